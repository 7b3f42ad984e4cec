"""Finding GIMP and Krita, however they were installed, and whether or not they have ever been started."""

from __future__ import annotations

import os
import plistlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from lacuna_client.installation import Machine

from . import kritarc

_FLATPAKS = {"gimp": "org.gimp.GIMP", "krita": "org.kde.krita"}


@dataclass(frozen=True)
class Editor:
    kind: str  # "gimp" or "krita"
    folder: Path  # GIMP's profile, or Krita's resource folder
    version: tuple[int, ...] = ()
    settings: Path | None = None  # Krita's kritarc
    sandbox: str = ""  # "Flatpak" or "Snap"

    @property
    def title(self) -> str:
        words = ["GIMP" if self.kind == "gimp" else "Krita", ".".join(map(str, self.version))]
        return " ".join(filter(None, [*words, self.sandbox and f"({self.sandbox})"]))

    @property
    def too_old(self) -> bool:
        return () < self.version < (3, 0)


def find(machine: Machine, known: Iterable[tuple[str, Path]] = ()) -> list[Editor]:
    """One editor for each folder. Where two share a folder the sandboxed one counts, as it can reach less.

    `known` holds the kinds and folders of editors that may be in no usual place.
    """
    settings = {"krita": _krita_folders(machine)[1]}
    unusual = [Editor(kind, folder, settings=settings.get(kind)) for kind, folder in known]
    found = {editor.folder.resolve(): editor for editor in [*unusual, *_gimps(machine), *_kritas(machine)]}
    return sorted(found.values(), key=lambda editor: (editor.title, editor.folder))


def _gimps(machine: Machine) -> Iterator[Editor]:
    profiles = _gimp_profiles(machine)
    versions = _versions(profiles.glob("*")) | _versions(_programs(machine, "gimp"))
    yield from (_gimp(profiles, version) for version in sorted(versions))
    if machine.environ.get("GIMP3_DIRECTORY"):
        yield Editor("gimp", machine.home / machine.environ["GIMP3_DIRECTORY"])
    if machine.system != "linux":
        return
    if _has_flatpak(machine, "gimp"):
        private = _flatpak_home(machine, "gimp") / "config/GIMP"
        programs = [path for files in _flatpak_files(machine, "gimp") for path in files.glob("bin/gimp-*")]
        for version in sorted(_versions([*programs, *private.glob("*")]) or versions or {(3, 0)}):
            # Builds differ in which of the two folders they read.
            if not _gimp(private, version).folder.is_dir() or _gimp(profiles, version).folder.is_dir():
                yield _gimp(profiles, version, "Flatpak")
            if not _gimp(profiles, version).folder.is_dir() or _gimp(private, version).folder.is_dir():
                yield _gimp(private, version, "Flatpak")
    snap_home = _snap_home(machine, "gimp")
    if snap_home:
        private = snap_home / ".config/GIMP"
        versions = _versions([*machine.root.glob("snap/gimp/current/usr/bin/gimp-*"), *private.glob("*")])
        yield from (_gimp(private, version, "Snap") for version in sorted(versions or {(3, 0)}))


def _gimp(profiles: Path, version: tuple[int, int], sandbox: str = "") -> Editor:
    return Editor("gimp", profiles / f"{version[0]}.{version[1]}", version, sandbox=sandbox)


def _gimp_profiles(machine: Machine) -> Path:
    if machine.system == "windows":
        return machine.folder("APPDATA", "AppData/Roaming") / "GIMP"
    if machine.system == "macos":
        return machine.home / "Library/Application Support/GIMP"
    return machine.folder("XDG_CONFIG_HOME", ".config") / "GIMP"


def _kritas(machine: Machine) -> Iterator[Editor]:
    resources, settings = _krita_folders(machine)
    if resources.is_dir() or settings.exists() or _programs(machine, "krita"):
        yield _krita(resources, settings)
    if machine.system != "linux":
        return
    if _has_flatpak(machine, "krita"):
        home = _flatpak_home(machine, "krita")
        yield _krita(home / "data/krita", home / "config/kritarc", "Flatpak")
    snap_home = _snap_home(machine, "krita")
    if snap_home:
        yield _krita(snap_home / ".local/share/krita", snap_home / ".config/kritarc", "Snap")


def _krita(resources: Path, settings: Path, sandbox: str = "") -> Editor:
    return Editor("krita", kritarc.moved_resources(settings) or resources, settings=settings, sandbox=sandbox)


def _krita_folders(machine: Machine) -> tuple[Path, Path]:
    """The usual resource folder, and the settings file."""
    if machine.system == "windows":
        roaming, local = machine.folder("APPDATA", "AppData/Roaming"), machine.folder("LOCALAPPDATA", "AppData/Local")
        return roaming / "krita", local / "kritarc"
    if machine.system == "macos":
        return machine.home / "Library/Application Support/Krita", machine.home / "Library/Preferences/kritarc"
    data, config = machine.folder("XDG_DATA_HOME", ".local/share"), machine.folder("XDG_CONFIG_HOME", ".config")
    return data / "krita", config / "kritarc"


def _programs(machine: Machine, name: str) -> list[Path]:
    """The editor's programs, application bundles and AppImages, outside any sandbox."""
    any_case = "".join(f"[{letter}{letter.upper()}]" for letter in name)
    if machine.system == "windows":
        folders = [Path(machine.environ.get("PROGRAMFILES", machine.root / "Program Files"))]
        folders.append(machine.folder("LOCALAPPDATA", "AppData/Local") / "Programs")
        return [path for folder in folders for path in folder.glob(f"{any_case}*/bin/{name}*.exe")]
    if machine.system == "macos":
        return [path for top in (machine.root, machine.home) for path in top.glob(f"Applications/{any_case}*.app")]
    on_path = [Path(p) for p in machine.environ.get("PATH", "").split(os.pathsep) if p and not p.endswith("snap/bin")]
    usual = [machine.home / p for p in ("", "Applications", "AppImages", "Desktop", "Downloads", "bin", ".local/bin")]
    installed = [path for folder in on_path for end in ("", "-[0-9]*") for path in _glob(folder, name + end)]
    images = f"{any_case}*.[aA]pp[iI]mage"
    return installed + [path for folder in [*usual, machine.root / "opt"] for path in _glob(folder, images)]


def _glob(folder: Path, pattern: str) -> list[Path]:
    try:
        return list(folder.glob(pattern))
    except OSError:  # PATH may name another user's folders
        return []


def _versions(paths: Iterable[Path]) -> set[tuple[int, int]]:
    """The versions that profiles, programs and bundles are named after."""
    names = (_bundle_version(path) if path.suffix == ".app" else path.name for path in paths)
    matches = (re.match(r"(?:gimp\D*)?(\d)\.(\d+)($|[.-])", name, re.IGNORECASE) for name in names)
    return {(int(match[1]), int(match[2])) for match in matches if match}


def _bundle_version(bundle: Path) -> str:
    try:
        return str(plistlib.loads((bundle / "Contents/Info.plist").read_bytes())["CFBundleShortVersionString"])
    except (OSError, ValueError, KeyError):
        return bundle.name


def _flatpak_home(machine: Machine, name: str) -> Path:
    return machine.home / ".var/app" / _FLATPAKS[name]


def _flatpak_files(machine: Machine, name: str) -> list[Path]:
    stores = (machine.root / "var/lib/flatpak", machine.folder("XDG_DATA_HOME", ".local/share") / "flatpak")
    return [files for store in stores for files in store.glob(f"app/{_FLATPAKS[name]}/current/active/files")]


def _has_flatpak(machine: Machine, name: str) -> bool:
    return _flatpak_home(machine, name).is_dir() or bool(_flatpak_files(machine, name))


def _snap_home(machine: Machine, name: str) -> Path | None:
    home, installed = machine.home / "snap" / name, machine.root / "snap" / name / "current"
    if (home / "current").is_dir():
        return home / "current"
    # snapd makes `current` as a link at the first start, and a folder of that name would be in its way.
    return home / installed.resolve().name if installed.is_symlink() else None
