import os
import shutil

import pytest

from installing.conftest import copy_project

from . import bench

ROAMING, DATA = bench.HOME / "AppData/Roaming", bench.HOME / "AppData/Local/Lacuna"
PLUGINS = ROAMING / "GIMP/3.0/plug-ins/lacuna-fill", ROAMING / "krita/pykrita/lacuna_krita"
CHECKOUT, COMMAND = bench.HOME / "Lacuna (unpacked)", DATA / "bin/lacuna.exe"


@pytest.fixture(scope="session")
def windows():
    """A user who has started GIMP and Krita, and has unpacked Lacuna."""
    if reason := bench.missing():
        (pytest.fail if os.environ.get("LACUNA_REQUIRE_HOSTS") == "1" else pytest.skip)(reason)
    for folder in (DATA, CHECKOUT, ROAMING / "GIMP", ROAMING / "krita"):
        shutil.rmtree(folder, ignore_errors=True)
    (DATA.parent / "kritarc").unlink(missing_ok=True)
    for plugin in PLUGINS:
        plugin.parents[1].mkdir(parents=True)
    copy_project(CHECKOUT)
    # While one program runs, Wine need not start anew for each of the others.
    with bench.start(bench.PYTHON, "-c", "print(flush=True); input()") as session:
        session.stdout.readline()
        yield


@pytest.fixture(scope="session")
def installed(windows):
    """What the launcher said."""
    return launch()


def launch(*words, **keywords):
    return bench.run("cmd", "/c", "install-windows.cmd", *words, typed="n\r\n\r\n", cwd=CHECKOUT, **keywords)
