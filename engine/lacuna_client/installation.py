"""Where Lacuna is installed, and the record of what the installer put where. Runs on Python 3.8, for the installer."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path

RECORD_NAME = "install.json"
BUNDLE, EDITION = (
    "setup",
    "edition",
)  # in a packaged plug-in: the installer's folder, and the file there that tells releases apart
FINISHED = "The engine is installed."  # that installer's last line


@dataclass(frozen=True)
class Machine:
    """The user's computer, as far as folders go. The defaults describe this one."""

    system: str = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
    home: Path = field(default_factory=Path.home)
    environ: Mapping[str, str] = field(default_factory=lambda: os.environ)
    root: Path = Path("/")

    def folder(self, variable: str, in_home: str) -> Path:
        """The folder that an environment variable names, or else its usual place in the home folder."""
        named = Path(self.environ.get(variable, ""))
        return named if named.is_absolute() else self.home / in_home

    @property
    def data_folder(self) -> Path:
        if self.system == "windows":
            return self.folder("LOCALAPPDATA", "AppData/Local") / "Lacuna"
        if self.system == "macos":
            return self.home / "Library/Application Support/Lacuna"
        return self.folder("XDG_DATA_HOME", ".local/share") / "lacuna"


def engine_data_folder() -> Path:
    """The folder that the running engine was installed into, or else the usual one."""
    above = Path(sys.prefix).parent
    return above if (above / RECORD_NAME).is_file() else Machine().data_folder


@dataclass
class Record:
    """What was installed, for `--uninstall`, an upgrade and `lacuna doctor`."""

    plugins: list[str] = field(default_factory=list)  # the folders that hold an engine.json
    paths: list[str] = field(default_factory=list)  # files and folders that are wholly Lacuna's
    krita_settings: list[str] = field(default_factory=list)  # the kritarc files that enable the plug-in
    made: list[str] = field(default_factory=list)  # made on the way, and removed only if empty
    extras: list[str] = field(default_factory=list)  # the optional packages, which an upgrade keeps

    @classmethod
    def load(cls, data_folder: Path) -> Record:
        """The stored record. What is missing or damaged in it counts as empty."""
        try:
            stored = dict(json.loads((data_folder / RECORD_NAME).read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return cls()
        lists = {f.name: stored[f.name] for f in fields(cls) if isinstance(stored.get(f.name), list)}
        return cls(**{name: [p for p in paths if isinstance(p, str)] for name, paths in lists.items()})

    def save(self, data_folder: Path) -> None:
        unfinished = data_folder / (RECORD_NAME + ".part")
        lists = {name: sorted(set(paths)) for name, paths in vars(self).items()}
        unfinished.write_text(json.dumps({"format": 1, **lists}, indent=1), encoding="utf-8")
        unfinished.replace(data_folder / RECORD_NAME)
