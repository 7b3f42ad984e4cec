"""Installing from inside an editor, as a new user does; and the editor's language."""

import shutil
import subprocess
import sys
import time

import pytest

from engine.pictures import redness
from translations import update

from . import bench
from .desktop import CHECKOUT, HOME, PLUGIN_FOLDERS, hand_over, outside, wait_for
from .scenes import hole, photo
from .test_things import PICTURE, SHIRT, rgba
from .window import OK, Window

DATA, DIST = f"{HOME}/new data", f"{HOME}/dist"


@pytest.fixture
def unpacked(editor):
    """The editor with its package for a plug-in, and a data folder of its own. Krita takes GIMP's engine."""
    subprocess.run([sys.executable, CHECKOUT / "install.py", "--package", outside(DIST)], check=True)
    folder, aside = outside(PLUGIN_FOLDERS[editor.name]), outside(f"{HOME}/installed plug-in")
    shutil.copytree(folder, aside, symlinks=True)
    try:
        if editor.name == "gimp":
            shutil.rmtree(folder)
            shutil.copytree(outside(f"{DIST}/lacuna-fill"), folder)
        hand_over()
        if editor.name == "krita":
            editor.import_plug_in(f"{DIST}/lacuna-krita.zip")
            # The variable moves Krita's own folder too.
            outside(DATA).mkdir(exist_ok=True)
            outside(f"{DATA}/krita").symlink_to(f"{HOME}/.local/share/krita")
            hand_over()
        assert not (folder / "engine.json").exists()
        editor.restart(XDG_DATA_HOME=DATA)
        yield editor
    finally:
        editor.quit()  # or the plug-in may still write in its folder
        time.sleep(1)
        editor.desktop.kill_engines()
        outside(f"{DATA}/krita").unlink(missing_ok=True)
        shutil.rmtree(folder)
        aside.rename(folder)
        hand_over()
        editor.restart()


def offered(editor):
    editor.open_dialog("Remove Thing", title="Install Lacuna")
    editor.desktop.keys("alt+i")


def test_the_engine_is_installed_from_inside_and_a_thing_is_removed(unpacked):
    editor, desktop = unpacked, unpacked.desktop
    editor.open(rgba(PICTURE))
    editor.prepare()
    if not any(outside(DATA).glob("lacuna/engine-*")):
        offered(editor)
        wait_for(lambda: desktop.shell.run("pgrep", "-f", "pip install"), "the download")
        desktop.keys("Escape")
        wait_for(lambda: not desktop.shell.run("pgrep", "-f", "install.py"), "the installer to stop")
        assert not outside(f"{DATA}/lacuna").exists()
    offered(editor)
    wait_for(lambda: not time.sleep(2) and desktop.window("^Remove Thing"), "the engine", 900)
    window = Window(editor, "Remove Thing", is_open=True)
    window.actual_size()
    window.stroke(SHIRT)
    wait_for(lambda: not time.sleep(1) and redness(window.pane()).max() < 40, "the thing to go")
    window.press(OK)
    wait_for(lambda: redness(editor.merged()).max() < 40, "the removal")
    assert outside(f"{DATA}/lacuna/models/sam2.1-hiera-tiny.safetensors").exists()


@pytest.mark.skipif(bench.DEBIAN == "experimental", reason="it has no translations of Krita 6")
def test_the_dialog_and_the_engine_speak_the_editors_language(editor):
    german = update.catalogue("de")
    editor.speak("de")
    try:
        editor.open(photo())
        editor.prepare(hole(0, 0, 420, 320))
        said = editor.run()
        assert (
            german[next(each.id for each in german if each.id.startswith("everything is selected"))].string[1:] in said
        )
        editor.prepare(hole())
        assert editor.run(output="new-layer") is None
        assert german["Content-Aware Fill"].string in editor.layers()
    finally:
        editor.speak(None)
