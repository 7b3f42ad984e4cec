"""The tools that stay open: Fill As I Select in GIMP, and the brush on Krita's canvas."""

import time

import cv2
import numpy as np
import pytest

from engine import damage_scenes

from .desktop import wait_for
from .scenes import blemished, blemishes, hole, painted, paper, photo, same, seen
from .window import ends_up_as


@pytest.fixture
def following(editor):
    """Opens Fill As I Select, and closes it after the test."""
    yield lambda: editor.open_dialog("Fill As I Select")
    close_window(editor)


def close_window(editor):
    if window := editor.desktop.window("^Fill As I Select"):
        editor.desktop.xdotool("windowactivate", "--sync", window, "key", "alt+c")
    wait_for(lambda: not editor.desktop.window("^Fill As I Select"), "the window to close", 15)


def test_gimp_fills_each_selection_as_it_is_made_with_one_engine(editor, engine, following):
    editor.open(photo())
    editor.prepare()
    following()
    expected, engines = [photo()], set()
    for mask in (hole(), hole(100, 100)):
        editor.prepare(mask)
        expected.append(engine("fill", expected[-1], mask, cover_fringe=True))
        ends_up_as(editor, expected[-1])
        engines.update(editor.desktop.engines())
    editor.undo()
    time.sleep(1)
    same(editor.merged(), expected[1])
    assert len(engines) == 1


def test_gimp_fills_selections_after_mending_and_sees_the_repairs(editor, engine, following):
    picture = cv2.cvtColor(damage_scenes.damaged("cracks")[0], cv2.COLOR_RGB2RGBA)
    editor.open(picture)
    editor.prepare()
    assert editor.run("mend", kind="cracks") is None
    mended, mask = editor.merged(), hole(150, 100, 80, 80, picture.shape[1::-1])
    assert (mended != picture)[mask > 0].any()
    following()
    editor.settle()
    editor.select(mask.tobytes(), (0, 0, *mask.shape[::-1]))
    wait_for(lambda: len(editor.layers()) == 3, "the fill")
    ends_up_as(editor, engine("fill", mended, mask, cover_fringe=True))
    assert editor.active() == ["Photo"]


def test_gimp_window_closes_quietly_after_its_picture_and_is_remembered(editor, following):
    editor.open(photo())
    editor.prepare()
    following()
    editor.close()
    logged = len(editor.log())
    close_window(editor)
    time.sleep(1)
    assert "parasite" not in editor.log()[logged:]
    assert '(sample "auto")' in editor.recall("follow")


@pytest.fixture
def brush(editor):
    yield lambda: editor.switch_canvas_brush(True) or time.sleep(1)
    editor.docker_setting("sample", "auto")
    editor.switch_canvas_brush(False)
    editor.trigger("KritaShape/KisToolBrush")


def spots(editor):
    """The blemishes' places on the screen."""
    screen = editor.desktop.shell.screenshot()
    _, _, sizes, middles = cv2.connectedComponentsWithStats(np.uint8((screen == (0, 0, 255)).all(axis=2)))
    areas = sizes[1:, cv2.CC_STAT_AREA]
    return middles[1:][(areas > 70) & (areas < 500)].round().astype(int)


def dab(editor, x, y, length=2):
    moves = ("mousedown", 1, "mousemove", x + length // 2, y + length // 2, "mousemove", x + length, y + length)
    editor.desktop.xdotool("mousemove", x, y, "sleep", 0.1, *moves, "mouseup", 1)


@pytest.mark.parametrize("view", [(1, 0, False), (1.3, 35, True)], ids=["plain", "turned"])
def test_krita_brush_on_the_canvas(editor, brush, view):
    editor.open(blemished())
    editor.prepare()
    editor.turn_view(*view)
    brush()
    for x, y in spots(editor):
        dab(editor, x, y)
    wait_for(lambda: blemishes(editor.merged()) == 0, "five fills")
    same(editor.pixels(), blemished())
    for step, left in ((editor.undo, 1), (editor.undo, 2), (editor.redo, 1)):
        step()
        wait_for(
            lambda left=left: (blemishes(editor.merged()), editor.layers()) == (left, ["Photo", "Remove Brush"]), "it"
        )
        wait_for(lambda: editor.active() == ["Photo"], "the artist's layer", 5)


def test_krita_strokes_that_wait_are_all_erased_from_a_drawing(editor, brush):
    editor.open(paper())
    editor.add("Lines", painted(np.uint8(255) * (blemished()[..., 2] > 220), (0, 0, 255)))
    editor.prepare(active=["Lines"])
    editor.turn_view(1, 0, False)
    brush()
    editor.desktop.signal_engines("STOP")
    for x, y in spots(editor):
        dab(editor, x, y)
    editor.desktop.signal_engines("CONT")
    wait_for(lambda: "Automatic samples this layer alone" in editor.said(), "the fills")
    assert editor.layers() == ["Photo", "Lines"] and not editor.pixels("Lines")[..., 3].any()
    editor.undo()
    assert editor.layers() == ["Photo", "Lines"] and blemishes(seen(editor.pixels("Lines"))) == 1


@pytest.mark.parametrize("way", ["key", "button"])
def test_krita_another_tool_switches_the_brush_off_and_works(editor, brush, way):
    editor.open(blemished())
    editor.prepare()
    editor.turn_view(1, 0, False)
    brush()
    editor.desktop.focus(editor.title)
    x, y = spots(editor)[0]
    if way == "key":
        editor.desktop.keys("ctrl+r")
    else:
        editor.desktop.xdotool("mousemove", *editor.place_of_tool("KisToolSelectRectangular"), "click", 1)
    wait_for(lambda: not editor.is_canvas_brush_on(), "the brush to be off", 10)
    time.sleep(0.5)
    dab(editor, x, y, 40)
    wait_for(editor.read_selection, "the selection", 10)
    assert editor.layers() == ["Photo"]


def test_krita_docker_has_room_for_its_settings_on_a_low_screen(editor, brush):
    editor.open(photo())
    editor.prepare()
    brush()
    wait_for(lambda: editor.is_in_view_in_docker("brush_size"), "the size to show", 10)


def test_krita_bracket_keys_size_lacunas_brush_and_not_kritas(editor, brush):
    editor.open(photo())
    editor.prepare()
    brush()
    editor.desktop.focus(editor.title)
    size = editor.brush_size()
    for key, shown in (("bracketright", 35), ("bracketleft", 30)):
        editor.desktop.keys(key)
        wait_for(lambda shown=shown: editor.docker_setting("brush_size") == shown, shown, 10)
        assert editor.brush_size() == size
    editor.switch_canvas_brush(False)
    time.sleep(0.3)
    editor.desktop.keys("bracketright")
    wait_for(lambda: editor.brush_size() > size, "Krita's brush to grow", 10)


def test_krita_brush_obeys_the_dockers_settings_and_not_the_dialogs(editor, brush):
    editor.open(blemished())
    editor.add("Empty", photo() * 0)
    editor.prepare(active=["Empty"])
    editor.turn_view(1, 0, False)
    editor.remember("brush", {"format": 2, "sample": "layer"})
    brush()
    first = spots(editor)[0]
    assert editor.docker_setting("sample") == "auto"
    dab(editor, *first)
    wait_for(lambda: blemishes(editor.merged()) == 4, "the fill")
    editor.docker_setting("sample", "layer")
    dab(editor, *spots(editor)[-1])
    wait_for(lambda: "misses this layer" in editor.said(), "the message")
    assert editor.recall("canvas")["sample"] == "layer"
