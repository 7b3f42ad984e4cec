"""Files that appear whole or not at all."""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from lacuna_client.errors import LacunaError

from . import attributes

_PREFIX = ".lacuna-"
_UNFINISHED = re.compile(r"\.lacuna-[0-9a-f]{16}\.[0-9a-f]+")


class _CheckedFile(io.BufferedRandom):
    """Hides its descriptor. Given one, Pillow and numpy write to it themselves, and miss that the disk is full."""

    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")


def check_writable(path: Path, force: bool) -> None:
    """Raise now what `replacing` would raise only after a long fill."""
    if path.exists() and not path.is_file():
        raise LacunaError(f"cannot write {path}: it is not a plain file")
    if path.exists() and not force:
        raise LacunaError(f"{path} exists: choose another name, or replace it with --force")
    if not path.parent.is_dir():
        raise LacunaError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise LacunaError(f"cannot write {path}: no permission to write in its folder")


@contextlib.contextmanager
def replacing(path: Path, force: bool) -> Iterator[BinaryIO]:
    """A hidden file beside `path`, which takes its name once it is all on the disk."""
    target = Path(os.path.realpath(path))
    unfinished = target.with_name(f"{_stem(target)}.{os.urandom(4).hex()}")
    try:
        with _CheckedFile(io.FileIO(unfinished, "x+")) as file:
            _hold(file.raw.fileno())
            attributes.hand_on(target, unfinished)
            yield file
            file.flush()
            os.fsync(file.raw.fileno())
            check_writable(path, force)
            if sys.platform == "win32":  # it renames no open file; elsewhere this one stays held to the end
                file.close()
            attributes.replace(target, unfinished)
    except OSError as error:
        reason = error.strerror.lower() if error.strerror else f"the disk may be full ({error})"
        raise LacunaError(f"cannot write {path}: {reason}") from error
    finally:
        with contextlib.suppress(OSError):
            unfinished.unlink()


def remove_leftovers(paths: Iterable[Path]) -> None:
    """Remove the hidden files of processes that were killed while writing in the folders of `paths`."""
    stems = {target.with_name(_stem(target)) for target in (Path(os.path.realpath(path)) for path in paths)}
    for folder in {stem.parent for stem in stems}:
        for leftover in (path for path in folder.glob(_PREFIX + "*") if _UNFINISHED.fullmatch(path.name)):
            with contextlib.suppress(OSError):  # it is being written, or is not the user's to remove
                # Another picture's may be so new that it is not held yet.
                if leftover.with_suffix("") in stems or leftover.stat().st_size:
                    with open(leftover, "r+b" if os.access(leftover, os.W_OK) else "rb") as file:  # NFS locks only so
                        _hold(file.fileno())
                    leftover.unlink()


def _hold(descriptor: int) -> None:
    """Until it is closed. Raises if a living process holds the file; on Windows, having it open does that."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except OSError:  # the disk knows no locks
            pass


def _stem(path: Path) -> str:
    return _PREFIX + hashlib.sha256(os.fsencode(path.name)).hexdigest()[:16]  # the name itself may be too long
