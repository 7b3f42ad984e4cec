"""Changes to the user's folders, each written to the record first, so that even an install cut short can be undone."""

from __future__ import annotations

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from lacuna_client.installation import Record

from . import kritarc


class Ledger:
    def __init__(self, data_folder: Path) -> None:
        self.data_folder = data_folder
        self.record = Record.load(data_folder)

    @contextlib.contextmanager
    def first_time_undone(self) -> Iterator[None]:
        """Makes the data folder. If a first install then fails, nothing is left of it."""
        is_first = not self.data_folder.exists()
        self.make_folder(self.data_folder)
        try:
            yield
        except BaseException:
            if is_first:
                self.undo()
            raise

    def make_folder(self, folder: Path) -> None:
        self.record.made += [str(path) for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        self.record.save(self.data_folder)

    def claim(self, path: Path) -> Path:
        """Note that `path` will be wholly Lacuna's, and make the folder that it goes in."""
        self.record.paths.append(str(path))
        self.make_folder(path.parent)
        return path

    def enable_in_krita(self, settings: Path) -> None:
        self.record.krita_settings.append(str(settings))
        if not settings.exists():
            self.record.made.append(str(settings))
        self.make_folder(settings.parent)
        kritarc.enable(settings)

    def undo(self) -> list[Path]:
        """Take away all that is on record. Returns what was removed."""
        for settings in self.record.krita_settings:
            kritarc.forget(Path(settings))
        # A record that was tampered with or damaged must not cost the user a folder of their own.
        ours = [Path(path) for path in sorted(set(self.record.paths)) if "lacuna" in Path(path).name.lower()]
        removed = [path for path in [*ours, self.data_folder] if remove(path)]
        for made in sorted(map(Path, set(self.record.made)), reverse=True):
            with contextlib.suppress(OSError):  # not empty, so no longer ours alone
                if made.is_dir():
                    made.rmdir()
                elif made.stat().st_size == 0:
                    made.unlink()
        return removed


def remove(path: Path) -> bool:
    """Remove a file, a link or a whole folder. Returns whether it was there."""
    if path.is_symlink() or path.is_file():
        path.unlink()
    elif path.is_dir():
        shutil.rmtree(path)
    else:
        return False
    return True
