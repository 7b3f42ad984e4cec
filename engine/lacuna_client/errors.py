"""The one error that users are meant to see, and plain words for the failures that are not Lacuna's own."""

from __future__ import annotations

import sys
from enum import Enum

from .language import _

RUNTIME = "MSVCP140.dll"  # the Windows wheels of numba, PyMaxflow and imagecodecs need it, and do not bring it
OUT_OF_MEMORY = _("out of memory: close other programs, or use a smaller picture, selection or sampling area")
EMPTY_THERE = _("this layer is empty there, so there is nothing to copy from: sample all visible layers")
NO_RUNTIME = _(
    "Windows lacks the Microsoft Visual C++ Redistributable ({file}): install it from {address}, then try again"
).format(file=RUNTIME, address="https://aka.ms/vs/17/release/vc_redist.x64.exe")
_MEMORY_SIGNS = ("Insufficient memory", "bad_alloc", "failed to map segment", "can't start new thread")


class Code(str, Enum):
    """What a program knows an error by. Its words are for people, and may change."""

    OTHER = "other"
    EMPTY_THERE = "empty-there"  # other layers may hold something to copy from
    STALE = "stale"  # the picture changed meanwhile, so the same fill can be tried again
    ENGINE_STOPPED = "engine-stopped"  # it was killed, so a new one may do better
    NO_LAYOUT_MODEL = "no-layout-model"  # these are missing or damaged, and a download cures that
    NO_SELECTION_MODEL = "no-selection-model"
    NO_PEOPLE_MODEL = "no-people-model"


class LacunaError(ValueError):
    """A fill cannot be done. The message names the cause and the cure."""

    def __init__(self, message: str, code: Code = Code.OTHER) -> None:
        super().__init__(message)
        self.code = code


def code_of(error: BaseException) -> Code:
    return error.code if isinstance(error, LacunaError) else Code.OTHER


def known_cause(error: BaseException) -> str | None:
    """The cause and the cure, unless the error is unexpected."""
    if isinstance(error, LacunaError):
        return str(error)
    if isinstance(error, MemoryError) or any(sign in str(error) for sign in _MEMORY_SIGNS):
        return OUT_OF_MEMORY
    return NO_RUNTIME if isinstance(error, ImportError) and _lacks_runtime() else None


def _lacks_runtime() -> bool:
    if sys.platform == "win32":
        import ctypes

        try:
            ctypes.WinDLL(RUNTIME)
        except OSError:
            return True
    return False
