"""The right folders, on made-up computers."""

import json
import os
import plistlib
import shutil
from pathlib import Path

import pytest

from installer import kritarc

from .conftest import snapshot

GIMP, KRITA = "plug-ins/lacuna-fill", "pykrita/lacuna_krita"
STORE_GIMP = "AppData/Local/Packages/GIMP.43237F745459_nq49gba4h4mx8/LocalCache"
STORE_KRITA = "AppData/Local/Packages/49800KritaProject.Krita_n3kgb906j1zjg/LocalCache"
FLATPAK = "var/lib/flatpak/app/{}/current/active/files/bin/{}"

# The system, what is on it, and the plug-in folders and Krita's settings file that are then due, from the home folder.
CASES = {
    "gimp never started": ("linux", ["usr/bin/gimp", "usr/bin/gimp-3.0"], [f".config/GIMP/3.0/{GIMP}"]),
    "gimp 2.10, 3.0 and 3.2": (
        "linux",
        ["~/.config/GIMP/2.10/", "~/.config/GIMP/3.0/", "usr/bin/gimp-3.2"],
        [f".config/GIMP/3.0/{GIMP}", f".config/GIMP/3.2/{GIMP}"],
    ),
    "krita never started": ("linux", ["usr/bin/krita"], [f".local/share/krita/{KRITA}", ".config/kritarc"]),
    "appimages": (
        "linux",
        ["~/Downloads/GIMP-3.2.0-x86_64.AppImage", "~/Applications/krita-5.2.9-x86_64.appimage"],
        [f".config/GIMP/3.2/{GIMP}", f".local/share/krita/{KRITA}", ".config/kritarc"],
    ),
    "flatpak gimp never started": (
        "linux",
        [FLATPAK.format("org.gimp.GIMP", "gimp-3.2")],
        [f".config/GIMP/3.2/{GIMP}", f".var/app/org.gimp.GIMP/config/GIMP/3.2/{GIMP}"],
    ),
    "flatpak gimp with the usual profile": (
        "linux",
        ["~/.var/app/org.gimp.GIMP/", "~/.config/GIMP/3.0/"],
        [f".config/GIMP/3.0/{GIMP}"],
    ),
    "flatpak gimp with a profile of its own": (
        "linux",
        ["~/.var/app/org.gimp.GIMP/config/GIMP/3.0/"],
        [f".var/app/org.gimp.GIMP/config/GIMP/3.0/{GIMP}"],
    ),
    "flatpak krita": (
        "linux",
        [FLATPAK.format("org.kde.krita", "krita")],
        [f".var/app/org.kde.krita/data/krita/{KRITA}", ".var/app/org.kde.krita/config/kritarc"],
    ),
    "snaps": (
        "linux",
        ["~/snap/gimp/current/.config/GIMP/3.0/", "~/snap/krita/current/"],
        [
            f".config/GIMP/3.0/{GIMP}",
            f"snap/gimp/current/.config/GIMP/3.0/{GIMP}",
            f"snap/krita/current/.local/share/krita/{KRITA}",
            "snap/krita/current/.config/kritarc",
        ],
    ),
    "windows": (
        "windows",
        ["~/AppData/Local/Programs/GIMP 3/bin/gimp-3.0.exe", "Program Files/Krita (x64)/bin/krita.exe"],
        [f"AppData/Roaming/GIMP/3.0/{GIMP}", f"AppData/Roaming/krita/{KRITA}", "AppData/Local/kritarc"],
    ),
    "store editors never started": (
        "windows",
        [f"~/{STORE_GIMP}/", "~/AppData/Local/Microsoft/WindowsApps/gimp-3.2.exe", f"~/{STORE_KRITA}/"],
        [
            f"AppData/Roaming/GIMP/3.2/{GIMP}",
            f"{STORE_GIMP}/Roaming/GIMP/3.2/{GIMP}",
            f"{STORE_KRITA}/Roaming/krita/{KRITA}",
            f"{STORE_KRITA}/Local/kritarc",
        ],
    ),
    "store gimp with a private profile, and both kritas": (
        "windows",
        [f"~/{STORE_GIMP}/Roaming/GIMP/3.0/", f"~/{STORE_KRITA}/Local/", "Program Files/Krita (x64)/bin/krita.exe"],
        [
            f"{STORE_GIMP}/Roaming/GIMP/3.0/{GIMP}",
            f"{STORE_KRITA}/Roaming/krita/{KRITA}",
            f"AppData/Roaming/krita/{KRITA}",
            "AppData/Local/kritarc",
        ],
    ),
    "macos": (
        "macos",
        ["~/Library/Application Support/GIMP/3.0/", "Applications/krita.app/"],
        [
            f"Library/Application Support/GIMP/3.0/{GIMP}",
            f"Library/Application Support/Krita/{KRITA}",
            "Library/Preferences/kritarc",
        ],
    ),
}


def engine_of(computer, plugin):
    return Path(json.loads((computer.home / plugin / "engine.json").read_text())["python"])


@pytest.mark.parametrize("case", CASES)
def test_each_editor_gets_its_plugin_twice_the_same_and_loses_it_again(computer, case):
    system, present, due = CASES[case]
    computer.runs(system)
    computer.has(*present, "~/Documents/keep.txt")
    before = snapshot(computer.home)
    said = computer.install()
    assert computer.plugins() == {path for path in due if not path.endswith("kritarc")}
    for path in due:
        if path.endswith("kritarc"):
            assert (computer.home / path).read_text() == "[python]\nenable_lacuna_krita=true\n"
        else:
            assert str(computer.home / path) in said
            assert engine_of(computer, path).is_file()
    once, builds = snapshot(computer.home), len(computer.built)
    computer.install()
    assert (snapshot(computer.home), len(computer.built)) == (once, builds)
    computer.install("--uninstall")
    assert snapshot(computer.home) == before


def test_the_plugins_are_whole_and_need_no_checkout(computer):
    computer.has("usr/bin/gimp-3.0", "usr/bin/krita")
    said = computer.install()
    shutil.rmtree(computer.project)
    gimp, krita = computer.home / ".config/GIMP/3.0" / GIMP, computer.home / ".local/share/krita"
    assert os.access(gimp / "lacuna-fill.py", os.X_OK)
    parts = [f"{KRITA}/__init__.py", f"{KRITA}.desktop", "actions/lacuna_krita.action"]
    assert [part for part in parts if not (krita / part).is_file()] == []
    assert (gimp / "lacuna_client/wire.py").is_file() and (krita / KRITA / "lacuna_client/wire.py").is_file()
    assert all(words in said for words in ("Filters > Lacuna", "Tools > Lacuna", "Remove Brush", "Dockers > Lacuna"))


def test_a_mac_gimp_that_was_never_started_is_known_by_its_bundle(computer):
    computer.runs("macos")
    plist = computer.has("Applications/GIMP.app/Contents/Info.plist")
    plist.write_bytes(plistlib.dumps({"CFBundleShortVersionString": "3.2.1"}))
    computer.install()
    assert computer.plugins() == {f"Library/Application Support/GIMP/3.2/{GIMP}"}


def test_a_snap_that_was_never_started_gets_no_folder_in_snapds_way(computer):
    revision = computer.has("snap/krita/104/")
    revision.with_name("current").symlink_to("104")
    computer.install()
    assert computer.plugins() == {f"snap/krita/104/.local/share/krita/{KRITA}"}
    assert not (computer.home / "snap/krita/current").exists()


def test_a_sandboxed_editor_gets_an_engine_that_it_can_reach(computer):
    computer.has("~/snap/krita/current/", "~/.var/app/org.gimp.GIMP/config/GIMP/3.0/")
    computer.install()
    data, snap = computer.machine.data_folder, computer.home / "snap/krita/common/lacuna"
    assert [built[:2] for built in computer.built] == [(data, True), (snap, True)]
    assert data in engine_of(computer, f".var/app/org.gimp.GIMP/config/GIMP/3.0/{GIMP}").parents
    assert snap in engine_of(computer, f"snap/krita/current/.local/share/krita/{KRITA}").parents


def test_gimps_own_snap_reads_the_real_profile_and_gets_an_engine_that_it_can_reach(computer):
    computer.has("~/snap/gimp/current/", "snap/gimp/current/usr/bin/gimp-3.0", "~/.config/GIMP/3.0/")
    computer.install()
    assert computer.plugins() == {f".config/GIMP/3.0/{GIMP}"}
    assert computer.home / "snap/gimp/common/lacuna" in engine_of(computer, f".config/GIMP/3.0/{GIMP}").parents


def test_two_kritas_that_share_their_resources_are_both_enabled(computer):
    computer.runs("windows")
    resources = computer.has("~/AppData/Roaming/krita/")
    both = [computer.has(f"~/{folder}/Local/kritarc") for folder in ("AppData", STORE_KRITA)]
    both[1].write_text(f"ResourceDirectory={resources}\n", "utf-8")
    computer.install()
    assert ["enable_lacuna_krita=true" in settings.read_text("utf-8") for settings in both] == [True, True]
    assert [self_contained for _, self_contained, _ in computer.built] == [False]


def test_nothing_is_installed_under_a_python_from_the_store(computer, monkeypatch):
    computer.runs("windows")
    monkeypatch.setattr("sys.base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.13_x64")
    assert "Microsoft Store" in computer.install(code=1)
    assert snapshot(computer.home) == {}


def test_without_a_python_for_the_sandbox_the_other_editors_still_get_theirs(computer):
    computer.has("~/.var/app/org.kde.krita/", "usr/bin/gimp-3.0")
    computer.build_fails = lambda self_contained: self_contained
    assert "Krita (Flatpak): NOT installed" in computer.install(code=1)
    assert computer.plugins() == {f".config/GIMP/3.0/{GIMP}"}


def test_moved_folders_are_followed(computer):
    resources = computer.has("~/my brushes/")
    computer.has("~/conf/GIMP/3.0/", "~/conf/kritarc").write_text(f"ResourceDirectory={resources}\n", "utf-8")
    computer.machine.environ.update(XDG_CONFIG_HOME=str(computer.home / "conf"), GIMP3_DIRECTORY="profile")
    computer.install()
    assert computer.plugins() == {f"conf/GIMP/3.0/{GIMP}", f"profile/{GIMP}", f"my brushes/{KRITA}"}


def test_a_folder_given_by_hand_is_remembered_for_the_upgrade(computer):
    computer.install("--gimp-folder", computer.home / "portable", "--with", "heic")
    computer.project.joinpath("engine/lacuna/new.py").touch()
    computer.install()
    assert engine_of(computer, f"portable/{GIMP}").is_file()
    assert len(list(computer.machine.data_folder.glob("engine-*"))) == 1
    assert [built[2] for built in computer.built] == [f"{computer.project}[heic]"] * 2


def test_only_gimp_2_10(computer):
    computer.has("usr/bin/gimp-2.10", "~/.config/GIMP/2.10/")
    assert "GIMP 2.10 is too old for the plug-in. Install GIMP 3" in computer.install()
    assert computer.plugins() == set()


def test_a_running_krita_must_be_closed_first(computer, monkeypatch):
    status = computer.has("usr/bin/krita", "proc/77/stat")
    status.write_text("77 (krita) S 1")
    assert "close it" in computer.install(code=1)
    assert snapshot(computer.home) == {}
    computer.at_the_prompt(monkeypatch, status.unlink)
    assert "press Enter" in computer.install()


def test_a_new_gimp_may_first_take_over_the_old_ones_settings(computer, monkeypatch):
    computer.has("usr/bin/gimp-3.0", "~/.config/GIMP/2.10/")
    computer.at_the_prompt(monkeypatch, (computer.home / ".config/GIMP/3.0").mkdir)
    assert "start it once now" in computer.install()
    assert computer.plugins() == {f".config/GIMP/3.0/{GIMP}"}


@pytest.mark.parametrize(("system", "listing"), [("windows", "krita.exe  77 Console"), ("macos", "77")])
def test_a_running_krita_is_seen_on_other_systems(computer, monkeypatch, system, listing):
    computer.runs(system)
    monkeypatch.setattr(kritarc, "output", lambda *command: listing)
    assert "close it" in computer.install("--krita-folder", computer.home / "k", code=1)


@pytest.mark.parametrize(
    "settings",
    [b"a=\xff\n\n[python]\nenable_other=true\n\n[z]\nb=%\n", b"top=1\r\n\r\n[theme][x]\r\nb[$e]=$HOME\r\n", b""],
)
def test_kritas_other_settings_stay_as_they_are(computer, settings):
    path = computer.has("~/.config/kritarc")
    path.write_bytes(settings)
    computer.install()
    lines = path.read_bytes().splitlines()
    assert lines[lines.index(b"[python]") + 1] == b"enable_lacuna_krita=true"
    computer.install("--uninstall")
    assert path.read_bytes() == settings


def test_uninstall_also_takes_the_settings_that_the_plugins_stored(computer):
    computer.has("~/.config/GIMP/3.0/plug-in-settings/GimpProcedureConfigRun-plug-in-other.last")
    settings = computer.has("~/.config/kritarc")
    settings.write_text("a=1\n\n[m]\nb=2\n")
    before = snapshot(computer.home)
    computer.install()
    computer.has("~/.config/GIMP/3.0/plug-in-settings/GimpProcedureConfigRun-python-fu-lacuna-fill.last")
    settings.write_text(settings.read_text().replace("[m]", '[lacuna]\nfill={"seed": [1]}\nextend={}\n\n[m]'))
    computer.install("--uninstall")
    assert snapshot(computer.home) == before


def test_a_failed_first_install_leaves_nothing_and_a_failed_upgrade_the_old_one(computer):
    computer.has("usr/bin/gimp-3.0", "usr/bin/krita")
    computer.build_fails = lambda _: len(computer.built) != 2
    assert "network" in computer.install(code=1)
    assert snapshot(computer.home) == {}
    computer.install()
    old = snapshot(computer.home)
    computer.project.joinpath("engine/lacuna_client/new.py").touch()
    computer.install(code=1)
    assert snapshot(computer.home) == old


def test_a_broken_engine_is_built_again(computer):
    computer.install()
    (computer.home / ".local/bin/lacuna").write_text("#!/bin/sh\nexit 1")
    computer.install()
    assert len(computer.built) == 2


def test_another_program_called_lacuna_is_left_alone(computer):
    computer.has("~/.local/bin/lacuna").write_text("theirs")
    before = snapshot(computer.home)
    assert "another program" in computer.install()
    computer.install("--uninstall")
    assert snapshot(computer.home) == before


@pytest.mark.parametrize("record", ["", "[1]", '{"format": 9, "paths": [3, "HOME/Documents"], "later": {}}'])
def test_uninstall_needs_no_sound_record(computer, record):
    computer.has("usr/bin/gimp-3.0", "usr/bin/krita", "~/Documents/keep.txt")
    computer.install()
    (computer.machine.data_folder / "install.json").write_text(record.replace("HOME", str(computer.home)), "utf-8")
    computer.install("--uninstall")
    assert not list(computer.home.rglob("*lacuna*"))
    assert (computer.home / "Documents/keep.txt").exists()
