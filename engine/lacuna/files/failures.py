"""What goes wrong while files are filled, as the user should hear of it."""

from __future__ import annotations

import contextlib
import logging
import warnings
from collections.abc import Iterator

from lacuna_client.errors import LacunaError

_OUT_OF_MEMORY = "out of memory: close other programs, or use a smaller picture or selection"
_MEMORY_SIGNS = ("Insufficient memory", "bad_alloc", "failed to map segment", "can't start new thread")


def describe(error: BaseException) -> str:
    if isinstance(error, LacunaError):
        return str(error)
    if isinstance(error, MemoryError) or any(sign in str(error) for sign in _MEMORY_SIGNS):
        return _OUT_OF_MEMORY
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return f"unexpected {type(error).__name__} ({error}): run `lacuna doctor`, or set LACUNA_DEBUG=1 to see where"


@contextlib.contextmanager
def libraries_silenced() -> Iterator[None]:
    """Codecs remark on harmless oddities in files, and on the damage that our own message names."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logging.disable(before)
