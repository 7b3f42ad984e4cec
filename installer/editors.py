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
_STORE_PACKAGES = {"gimp": "GIMP.*_*", "krita": "49800Krita*_*"}


@dataclass(frozen=True)
class Editor:
    kind: str  # "gimp" or "krita"
    folder: Path  # GIMP's profile, or Krita's resource folder
    version: tuple[int, ...] = ()
    settings: Path | None = None  # Krita's kritarc
    package: str = ""  # "Flatpak", "Snap" or "Microsoft Store"

    @property
    def is_sandboxed(self) -> bool:
        """Whether the system's own Python is out of its reach."""
        return self.package in ("Flatpak", "Snap")

    @property
    def title(self) -> str:
        words = ["GIMP" if self.kind == "gimp" else "Krita", ".".join(map(str, self.version))]
        return " ".join(filter(None, [*words, self.package and f"({self.package})"]))

    @property
    def too_old(self) -> bool:
        return () < self.version < (3, 0)


def find(machine: Machine, known: Iterable[tuple[str, Path]] = ()) -> list[Editor]:
    """One editor for each folder and settings file. Of two that share them the sandboxed one counts: it reaches less.

    `known` holds the kinds and folders of editors that may be in no usual place.
    """
    settings = {"krita": _krita_folders(machine)[1]}
    unusual = [Editor(kind, folder, settings=settings.get(kind)) for kind, folder in known]
    usual = {(editor.folder.resolve(), editor.settings): editor for editor in [*_gimps(machine), *_kritas(machine)]}
    taken = {folder for folder, _ in usual}
    others = {editor.folder.resolve(): editor for editor in unusual if editor.folder.resolve() not in taken}
    return sorted([*usual.values(), *others.values()], key=lambda editor: (editor.title, editor.folder))


def _gimps(machine: Machine) -> Iterator[Editor]:
    profiles = _gimp_profiles(machine)
    versions = _versions(profiles.glob("*")) | _versions(_programs(machine, "gimp"))
    yield from (_gimp(profiles, version) for version in sorted(versions))
    if machine.environ.get("GIMP3_DIRECTORY"):
        yield Editor("gimp", machine.home / machine.environ["GIMP3_DIRECTORY"])
    for cache in _store_caches(machine, "gimp"):
        aliases = _local_app_data(machine).glob("Microsoft/WindowsApps/gimp*.exe")
        yield from _packaged_gimps(profiles, cache / "Roaming/GIMP", aliases, "Microsoft Store")
    if machine.system != "linux":
        return
    if _has_flatpak(machine, "gimp"):
        programs = [path for files in _flatpak_files(machine, "gimp") for path in files.glob("bin/gimp-*")]
        yield from _packaged_gimps(profiles, _flatpak_home(machine, "gimp") / "config/GIMP", programs, "Flatpak")
    snap_home = _snap_home(machine, "gimp")
    if snap_home:
        # GIMP's own Snap reads the profile in the real home folder; an older one has its own.
        shared, private = machine.home / ".config/GIMP", snap_home / ".config/GIMP"
        for version in _packaged_versions(shared, private, machine.root.glob("snap/gimp/current/usr/bin/gimp-*")):
            yield _gimp(shared, version, "Snap")
            if _gimp(private, version).folder.is_dir():
                yield _gimp(private, version, "Snap")


def _packaged_gimps(shared: Path, private: Path, programs: Iterable[Path], package: str) -> Iterator[Editor]:
    """Builds differ in which of the two folders they read: take each that has a profile, or else both."""
    for version in _packaged_versions(shared, private, programs):
        both = [_gimp(profiles, version, package) for profiles in (shared, private)]
        yield from [editor for editor in both if editor.folder.is_dir()] or both


def _packaged_versions(shared: Path, private: Path, programs: Iterable[Path]) -> list[tuple[int, int]]:
    recent = {version for version in _versions(shared.glob("*")) if version >= (3, 0)}
    return sorted(_versions([*programs, *private.glob("*")]) or recent or {(3, 0)})


def _gimp(profiles: Path, version: tuple[int, int], package: str = "") -> Editor:
    return Editor("gimp", profiles / f"{version[0]}.{version[1]}", version, package=package)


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
    for cache in _store_caches(machine, "krita"):
        # It reads its private copy of a file, or else the usual one; what it makes goes to the private folder.
        own = cache / "Local/kritarc"
        is_shared = settings.exists() and not own.exists()
        yield _krita(cache / "Roaming/krita", settings if is_shared else own, "Microsoft Store")
    if machine.system != "linux":
        return
    if _has_flatpak(machine, "krita"):
        home = _flatpak_home(machine, "krita")
        yield _krita(home / "data/krita", home / "config/kritarc", "Flatpak")
    snap_home = _snap_home(machine, "krita")
    if snap_home:
        yield _krita(snap_home / ".local/share/krita", snap_home / ".config/kritarc", "Snap")


def _krita(resources: Path, settings: Path, package: str = "") -> Editor:
    return Editor("krita", kritarc.moved_resources(settings) or resources, settings=settings, package=package)


def _krita_folders(machine: Machine) -> tuple[Path, Path]:
    """The usual resource folder, and the settings file."""
    if machine.system == "windows":
        return machine.folder("APPDATA", "AppData/Roaming") / "krita", _local_app_data(machine) / "kritarc"
    if machine.system == "macos":
        return machine.home / "Library/Application Support/Krita", machine.home / "Library/Preferences/kritarc"
    data, config = machine.folder("XDG_DATA_HOME", ".local/share"), machine.folder("XDG_CONFIG_HOME", ".config")
    return data / "krita", config / "kritarc"


def _programs(machine: Machine, name: str) -> list[Path]:
    """The editor's programs, application bundles and AppImages, outside any sandbox."""
    any_case = "".join(f"[{letter}{letter.upper()}]" for letter in name)
    if machine.system == "windows":
        folders = [Path(machine.environ.get("PROGRAMFILES", machine.root / "Program Files"))]
        folders.append(_local_app_data(machine) / "Programs")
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


def _local_app_data(machine: Machine) -> Path:
    return machine.folder("LOCALAPPDATA", "AppData/Local")


def _store_caches(machine: Machine, name: str) -> list[Path]:
    """Where Windows puts what an editor from the Microsoft Store writes under AppData."""
    packages = _local_app_data(machine).glob(f"Packages/{_STORE_PACKAGES[name]}") if machine.system == "windows" else ()
    return [package / "LocalCache" for package in sorted(packages)]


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
