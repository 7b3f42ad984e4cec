"""The workspace's brushes, and the tools that stay open, driven by the pointer."""

import time

import cv2
import numpy as np
import pytest

from engine import damage_scenes
from engine.pictures import ring_round
from lacuna_client.editor.strokes import Dab, Stroke
from lacuna_client.editor.tools import GUIDE_WIDTH
from lacuna_client.editor.workspace import BRUSH_SIZE
from lacuna_client.pixels import Rect

from .desktop import wait_for
from .scenes import HEIGHT, IN_PLACE, SPOTS, WIDTH, blemished, blemishes, hole, photo, same
from .window import CANCEL, OK, Window, ends_up_as


def covered(*points, size=BRUSH_SIZE, tool="remove", pressure=1):
    marks = np.zeros((HEIGHT, WIDTH), bool)
    for y, left, right in Rect(0, 0, WIDTH, HEIGHT).clipped(
        Stroke(tool, [Dab.of(x + 0.5, y + 0.5, size, pressure) for x, y in points]).spans
    ):
        marks[y, left:right] = True
    return marks


def brushing(editor):
    editor.open(blemished())
    editor.prepare()
    window = Window(editor, "Remove Brush")
    window.actual_size()
    return window


def test_five_strokes_remove_five_blemishes_although_the_engine_is_killed(editor, engine):
    window, before, expected = brushing(editor), editor.state(), blemished()
    for number, (x, y) in enumerate(SPOTS):
        if number == 2:
            editor.desktop.signal_engines("STOP")
        window.stroke((x - 3, y), (x + 3, y))
        expected = engine("fill", expected, covered((x - 3, y), (x + 3, y)), cover_fringe=True)
    editor.desktop.kill_engines()
    window.wait_until_it_shows(expected)
    assert blemishes(expected) == 0 and editor.state() == before
    window.press(OK)
    ends_up_as(editor, expected)
    editor.undo()
    assert editor.state() == before


def test_a_loop_and_undo_and_cancel_which_leaves_no_trace(editor, engine):
    window, before = brushing(editor), editor.state()
    loop = [(160, 120), (240, 120), (240, 200), (160, 200), (160, 130)]
    window.stroke(*loop)
    assert covered(*loop)[160, 200]
    window.wait_until_it_shows(engine("fill", blemished(), covered(*loop), cover_fringe=True))
    editor.desktop.keys("ctrl+z")
    window.wait_until_it_shows(blemished())
    window.stroke(SPOTS[0])
    window.discard()
    assert editor.state() == before and not editor.is_modified()


def test_leaving_after_strokes_asks_and_they_can_be_kept(editor, engine):
    window = brushing(editor)
    window.stroke(SPOTS[0])
    for key in (CANCEL, "alt+F4", *["alt+c"] * (editor.name == "gimp")):  # Krita's Cancel has no key of its own
        editor.desktop.keys(key)
        window.answer("Escape")
        editor.desktop.focus("^Remove Brush")
    window.press(OK)
    ends_up_as(editor, engine("fill", blemished(), covered(SPOTS[0]), cover_fringe=True))


def test_krita_a_light_pen_paints_a_smaller_dab(editor, engine):
    window, light = brushing(editor), covered((300, 200), pressure=0.5)
    assert light.sum() < covered((300, 200)).sum() / 2
    editor.press_pen(0.5)
    window.stroke((300, 200))
    window.press(OK)
    ends_up_as(editor, engine("fill", blemished(), light, cover_fringe=True))


def test_never_copy_and_guide_strokes_steer_as_keywords_do(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    window, barred, line = Window(editor), [(230, 160), (310, 160), (310, 230)], [(190, 190), (270, 198), (350, 190)]
    window.actual_size()
    source, guides = ~covered(*barred, tool="never"), covered(*line, size=GUIDE_WIDTH, tool="guide")
    steered = engine("fill", photo(), hole(), source=source, guides=guides, seed=1)
    window.take("never")
    window.stroke(*barred)
    window.take("guide")
    window.stroke(*line)
    editor.desktop.keys("v", "alt+a")  # another variation is made anew, with all the strokes
    window.wait_until_it_shows(steered)
    editor.desktop.xdotool("keydown", "b")
    try:
        window.wait_until_it_shows(photo())
    finally:
        editor.desktop.xdotool("keyup", "b")
    window.press(OK)
    ends_up_as(editor, steered)
    assert len(editor.layers()) == 1 + (editor.name == "krita")


def test_uncrop_by_dragging_a_corner(editor, engine):
    picture = photo(size=(160, 120))
    editor.open(picture)
    editor.prepare()
    window = Window(editor, "Uncrop")
    window.actual_size()
    window.wait_until_it_shows(picture[8:-8, 8:-8])
    window.stroke((160, 120), (170, 125), (190, 130))
    window.press(OK)
    ends_up_as(editor, engine("extend", picture, right=30, bottom=10))


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_mending_gives_the_engines_pixels_on_a_new_layer_or_selects(editor, engine, dtype):
    picture = cv2.cvtColor(damage_scenes.damaged("cracks")[0], cv2.COLOR_RGB2RGBA).astype(dtype) * (
        1 if dtype == "uint8" else 257
    )
    editor.open(picture)
    editor.prepare()
    assert editor.run("mend", kind="cracks") is None
    same(editor.merged(), engine("mend", picture, "cracks"))
    same(editor.pixels(), picture)
    editor.undo()
    editor.prepare()
    assert editor.run("mend", kind="cracks", output="selection") is None
    assert np.array_equal(editor.selection() > 0, engine("find_damage", picture, "cracks"))


def test_mending_marks_what_it_found_and_leaves_alone_what_is_painted(editor, engine):
    picture = cv2.cvtColor(
        damage_scenes.laid(damage_scenes.sky((HEIGHT, WIDTH)), damage_scenes.specks((HEIGHT, WIDTH)), 250),
        cv2.COLOR_RGB2RGBA,
    )
    editor.open(picture)
    editor.prepare()
    window, spared = Window(editor, "Mend Damage"), [(20, 100), (400, 100), (400, 130), (20, 130)]
    window.actual_size()
    x, y = window.in_pane(0, 0)
    found = engine("find_damage", picture)
    wait_for(
        lambda: np.array_equal(
            (window.pane()[y:, x:][:HEIGHT, :WIDTH] != picture[..., :3]).any(axis=2), ring_round(found)
        ),
        "marks",
    )
    window.take("leave")
    window.stroke(*spared)
    window.press(OK)
    assert found[covered(*spared, tool="leave")].any()
    ends_up_as(editor, engine("mend", picture, within=~covered(*spared, tool="leave")))


def test_gimp_shows_a_large_picture_without_its_layer_previews(editor):
    editor.restart(settings=["layer-previews no"])
    try:
        editor.open(np.full((2000, 3000, 4), (180, 100, 60, 255), np.uint8))
        editor.prepare(hole(size=(3000, 2000)))
        editor.open_dialog()
        editor.desktop.xdotool("key", "alt+w", "sleep", 1)
        wait_for(
            lambda: (
                (editor.desktop.shell.screenshot(editor.desktop.window("^Content")) == (180, 100, 60))
                .all(axis=2)
                .mean()
                > 0.2
            ),
            "the picture",
            20,
        )
        editor.desktop.keys(CANCEL)
    finally:
        editor.restart()


@pytest.mark.parametrize("size", [(WIDTH, HEIGHT), (5000, 3000)], ids=["small", "large"])
def test_the_preview_is_colour_managed(editor, size):
    """Adobe RGB's (180, 100, 60) is sRGB's (202, 100, 54)."""
    picture = np.full((*size[::-1], 4), (180, 100, 60, 255), np.uint8)
    picture[:, :40, :3] = 0
    editor.open(picture)
    editor.assign_profile("Clay")
    editor.prepare(hole(200, 100, 120, 120, size))
    window = Window(editor)
    editor.desktop.keys("alt+w")
    wait_for(lambda: editor.desktop.engines(), "the engine")
    time.sleep(4)
    colors = window.pane().reshape(-1, 3).astype(int)
    assert (np.abs(colors - (202, 100, 54)).max(axis=1) <= 3).mean() > 0.4
    assert (np.abs(colors - (180, 100, 60)).max(axis=1) <= 3).sum() < 1000
    window.press(CANCEL)


def test_help_is_lacunas_own_and_the_size_is_remembered(editor):
    window = brushing(editor)
    editor.desktop.xdotool("windowsize", "--sync", window.number, 1150, 660, "sleep", 0.5)
    editor.desktop.keys("alt+h")
    editor.desktop.focus("^Lacuna Help")
    editor.desktop.keys("Escape")
    editor.desktop.focus("^Remove Brush")
    window.press(CANCEL)
    window = Window(editor, "Remove Brush")
    assert window.screenshot().shape[:2] == (660, 1150)
    window.press(CANCEL)


def test_a_repeat_leaves_out_what_belonged_to_one_fill(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    window = Window(editor)
    editor.desktop.keys("alt+a")
    time.sleep(0.5)
    window.press(OK)
    first = engine("fill", photo(), hole(), seed=1)
    ends_up_as(editor, first)
    editor.prepare(hole(100, 100))
    editor.desktop.focus(editor.title)
    editor.desktop.keys(editor.repeat_key)
    ends_up_as(editor, engine("fill", first, hole(100, 100)))


def test_gimp_ok_fills_the_selection_that_is_there_now(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    window = Window(editor)
    window.actual_size()
    window.wait_until_it_shows(engine("fill", photo(), hole()))
    editor.prepare(hole(100, 100))
    window.press(OK)
    ends_up_as(editor, engine("fill", photo(), hole(100, 100)))


def test_gimp_offers_to_sample_what_is_visible_for_an_empty_layer(editor, engine):
    editor.open(photo())
    editor.add("Empty", photo() * 0)
    editor.prepare(hole(), ["Empty"])
    assert "empty there" in editor.run()
    editor.store("fill", '(sample "layer") (settings-format 2)')
    editor.open_dialog()
    time.sleep(3)
    editor.desktop.keys("alt+i")
    time.sleep(0.5)
    editor.desktop.keys(OK)
    ends_up_as(editor, engine("fill", photo(), hole()))


def test_krita_twenty_fills_leave_one_row_and_each_undoes_by_itself(editor):
    editor.open(photo())
    merged = []
    for number in range(20):
        editor.prepare(hole(15 * number + 10, 100, 20, 20))
        merged.append(editor.merged())
        steps = editor.undo_steps()
        assert editor.run() is None
        assert editor.undo_steps() == steps + 1
    time.sleep(0.5)
    assert editor.rows() == ["Lacuna", "Photo"]
    editor.undo()
    same(editor.merged(), merged[-1])


def test_a_fill_under_an_earlier_one_shows_or_says_why_not(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    assert editor.run(output="new-layer") is None
    first = editor.merged()
    editor.prepare(hole(260, 185))
    assert "earlier fill covers" in editor.run(**IN_PLACE)
    assert editor.run_as_artist() is None
    same(editor.merged(), engine("fill", first, hole(260, 185)))


def test_krita_marks_of_another_picture_are_not_carried_over(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    editor.remember("fill", {"format": 1, "never_copy": "Photo", "seed": 3})
    editor.trigger("lacuna_fill")
    assert editor.finish() is None
    same(editor.merged(), engine("fill", photo(), hole()))


def test_krita_lists_layers_as_its_docker_does_without_the_picture(editor):
    editor.open(photo())
    for name in ("Lower", "Upper"):
        editor.add(name, photo() * 0)
    editor.prepare(hole())
    editor.trigger("lacuna_fill_dialog")
    assert editor.offered("never_copy") == ["None", "Upper", "Lower"]


@pytest.mark.parametrize("had_one", [False, True])
def test_krita_fills_an_ellipse_that_was_drawn_a_moment_ago(editor, engine, had_one):
    editor.open(photo())
    editor.prepare(hole(5, 5, 9, 9) if had_one else None)
    editor.trigger("KisToolSelectElliptical")
    window = editor.desktop.focus(editor.title)
    height, width = editor.desktop.shell.screenshot(window).shape[:2]
    x, y = width // 2 - 100, height // 2
    editor.desktop.xdotool(
        *(
            "mousemove",
            "--window",
            window,
            x,
            y,
            "sleep",
            0.5,
            "mousedown",
            1,
            "sleep",
            0.1,
            "mousemove_relative",
            20,
            20,
        ),
        *(
            "sleep",
            0.1,
            "mousemove_relative",
            30,
            20,
            "sleep",
            0.1,
            "mouseup",
            1,
            "key",
            "--delay",
            0,
            editor.repeat_key,
        ),
    )
    wait_for(lambda: len(editor.layers()) == 2 or editor.has_message(), "the fill", 20)
    assert editor.finish() is None
    assert np.array_equal(editor.pixels("Content-Aware Fill")[..., 3] > 0, editor.selection() > 0)
