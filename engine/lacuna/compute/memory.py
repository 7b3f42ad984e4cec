"""Running out of memory: telling beforehand, and saying it plainly."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lacuna_client.errors import OUT_OF_MEMORY, LacunaError, known_cause
from lacuna_client.language import _

_NOT_WORTH_ASKING = 200_000_000  # bytes
_SYSTEM, _CONTAINER = Path("/proc/meminfo"), Path("/sys/fs/cgroup")


def require(size: float) -> None:
    """Refuse now what is sure to need more bytes than there are. Linux would grant them, and kill the process later."""
    if size > _NOT_WORTH_ASKING and (size > _free() or not _is_granted(int(size))):
        raise LacunaError(f"{OUT_OF_MEMORY} ({_('this needs at least {size} GB').format(size=round(size / 1e9, 1))})")


@contextlib.contextmanager
def said_plainly() -> Iterator[None]:
    """Each library has an exception of its own for it."""
    try:
        yield
    except Exception as error:
        if known_cause(error) == OUT_OF_MEMORY and not isinstance(error, LacunaError):
            raise LacunaError(OUT_OF_MEMORY) from error
        raise


def _is_granted(size: int) -> bool:
    """Memory that is never touched costs nothing."""
    try:
        np.empty(size, np.uint8)
    except MemoryError:
        return False
    return True


def _free() -> float:
    """On Linux, with the swap space. Other systems refuse what they cannot give."""
    system = _numbers(_SYSTEM)
    swap = 1024 * system.get("SwapFree", 0)
    free = 1024 * system.get("MemAvailable", float("inf"))
    with contextlib.suppress(OSError, ValueError):  # there is no container, or it has no limit
        limit = int((_CONTAINER / "memory.max").read_text())
        free = min(free, limit - _numbers(_CONTAINER / "memory.stat").get("anon", 0))
    return free + swap


def _numbers(path: Path) -> dict[str, float]:
    try:
        return {name: int(number) for name, number in re.findall(r"(\w+):? +(\d+)", path.read_text())}
    except OSError:
        return {}
