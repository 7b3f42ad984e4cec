"""What a replaced file keeps, as far as the user may set them: its owner, permissions and extended attributes."""

import contextlib
import ctypes
import os
import shutil
import sys
from pathlib import Path

_ACL_AND_XATTR = 1 | 4  # flags of macOS's copyfile
_DESPITE_MERGE_ERRORS = 2  # a flag of Windows's ReplaceFile


def hand_on(old: Path, new: Path) -> None:
    """To a file that is still empty, so that a private picture is never open to others."""
    if sys.platform == "win32" or not old.exists():  # there `replace` does it
        return
    if sys.platform == "darwin":
        system = ctypes.CDLL(None)
        system.copyfile(bytes(old), bytes(new), None, _ACL_AND_XATTR)
        system.removexattr(bytes(new), b"com.apple.ResourceFork", 0)  # it holds an icon of the old picture
    else:
        with contextlib.suppress(OSError):
            for name in os.listxattr(old):
                with contextlib.suppress(OSError):
                    os.setxattr(new, name, os.getxattr(old, name))
    with contextlib.suppress(OSError):
        status = old.stat()
        os.chown(new, -1, status.st_gid)  # a member may give the group, but only root the owner
        os.chown(new, status.st_uid, -1)
    with contextlib.suppress(OSError):
        shutil.copymode(old, new)


def replace(old: Path, new: Path) -> None:
    """Give `new` the name of `old`, which need not exist."""
    if sys.platform == "win32" and ctypes.windll.kernel32.ReplaceFileW(
        str(old), str(new), None, _DESPITE_MERGE_ERRORS, None, None
    ):
        return
    new.replace(old)
