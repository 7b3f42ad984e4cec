"""The real windows, worked with keys and clicks, after install.py and with the checkout deleted."""

import time

import numpy as np
import pytest

from . import bench
from .desktop import CHECKOUT, GIMP_FOLDER, KRITA_FOLDER, wait_for
from .scenes import fringed, hole, photo, photograph, same
from .window import CANCEL, OK, WHEEL_DOWN, WHEEL_UP, Window, ends_up_as

ROUND_THE_HOLE = np.s_[165:225, 235:305]
TRY_ANOTHER, BACK = "alt+a", "alt+b"


def previewing(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    window = Window(editor)
    window.actual_size()
    return window, window.wait_until_it_shows(engine("fill", photo(), hole())[ROUND_THE_HOLE])


def test_the_menu_entry_fills_a_photograph(editor, engine):
    picture, mask = photograph()
    editor.open(picture)
    editor.prepare(mask)
    Window(editor).press(OK)
    ends_up_as(editor, engine("fill", picture, mask, cover_fringe=True))


def test_the_first_dialog_covers_the_fringe_and_a_repeat_does_too(editor, engine):
    picture = fringed(photo(), hole() | hole(100, 100))
    editor.open(picture)
    editor.prepare(hole())
    Window(editor).press(OK)
    first = engine("fill", picture, hole(), cover_fringe=True)
    assert (first != picture)[hole() == 0].any()
    ends_up_as(editor, first)

    editor.prepare(hole(100, 100), editor.active())
    editor.desktop.focus(editor.title)
    editor.desktop.keys(editor.repeat_key)
    ends_up_as(editor, engine("fill", first, hole(100, 100), cover_fringe=True))


def test_settings_from_before_there_was_cover_fringe_leave_it_off(editor, engine):
    released, picture = CHECKOUT / "tests/released/2d180cb", fringed(photo(), hole())
    if editor.name == "gimp":
        name = "GimpProcedureConfigRun-python-fu-lacuna-fill.last"
        stored = (released / name).read_text().replace("(grow 3)", "(grow 0)")
        editor.desktop.shell.write(f"{GIMP_FOLDER}/plug-in-settings/{name}", stored)
    else:
        editor.remember("fill", {"format": 1, "seed": 1})
    editor.open(picture)
    editor.prepare(hole())
    Window(editor).press(OK)
    ends_up_as(editor, engine("fill", picture, hole(), seed=1))


def test_ok_applies_the_previewed_variation_without_the_engine(editor, engine):
    window, _ = previewing(editor, engine)
    fills = [engine("fill", photo(), hole(), seed=seed) for seed in (1, 2)]
    assert not np.array_equal(*fills)
    for fill in fills:
        editor.desktop.keys(TRY_ANOTHER)
        window.wait_until_it_shows(fill[ROUND_THE_HOLE])
    editor.desktop.signal_engines("STOP")
    editor.desktop.keys(BACK)
    window.wait_until_it_shows(fills[0][ROUND_THE_HOLE])
    window.press(OK)
    ends_up_as(editor, fills[0])


def test_ok_pressed_early_waits_for_the_real_result_and_is_remembered(editor, engine):
    window, _ = previewing(editor, engine)
    editor.desktop.signal_engines("STOP")
    window.show_settings()
    window.scroll_setting("grow", WHEEL_UP)
    window.press(OK)
    time.sleep(0.5)
    assert not editor.is_modified()
    editor.desktop.signal_engines("CONT")
    first = engine("fill", photo(), hole(), grow=1)
    ends_up_as(editor, first)

    editor.prepare(hole(100, 100), editor.active())
    editor.desktop.focus(editor.title)
    editor.desktop.keys(editor.repeat_key)
    ends_up_as(editor, engine("fill", first, hole(100, 100), grow=1))


def test_cancel_after_many_previews_leaves_no_trace(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    earlier = editor.state()
    editor.add("Last step", photo(size=(24, 24), seed=1))
    editor.prepare()
    before = editor.state()
    window = Window(editor)
    window.actual_size()
    window.show_settings()
    for _ in range(3):
        window.scroll_setting("sample", WHEEL_DOWN)
    for seed in (1, 2, 3):
        editor.desktop.keys(TRY_ANOTHER)
        window.wait_until_it_shows(engine("fill", photo(), hole(), seed=seed)[ROUND_THE_HOLE])
    window.press(CANCEL)
    assert editor.state() == before
    assert not editor.is_modified()
    editor.undo()
    assert editor.state() == earlier


def test_pan_zoom_before_and_sampling_area(editor, engine):
    window, (x, y) = previewing(editor, engine)
    after = engine("fill", photo(), hole())[ROUND_THE_HOLE]
    window.drag(30, 20)
    assert window.wait_until_it_shows(after) == (x + 30, y + 20)
    window.next_view()
    assert window.wait_until_it_shows(photo()[ROUND_THE_HOLE]) == (x + 30, y + 20)
    window.next_view()
    window.next_view()
    wait_for(lambda: not window.place_of(photo()[ROUND_THE_HOLE]), "the sampling area")
    tint = window.pane()[y + 20 :, x + 30 :][:60, :70].astype(int) - photo()[ROUND_THE_HOLE][..., :3]
    assert (tint[20:40, 20:50, 0] > tint[20:40, 20:50, 1]).all(), "the hole is red"
    assert (tint[:10, :, 1] > tint[:10, :, 0]).all(), "its surroundings are green"
    covered = window.covered()
    window.click(100, 100, WHEEL_DOWN)
    wait_for(lambda: window.covered() < 0.9 * covered, "the zoom", 10)
    window.press(CANCEL)


def test_a_right_click_sets_the_point(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    if editor.name == "gimp":
        editor.store("fill", '(direction "around")')
    else:
        editor.remember("fill", {"format": 2, "direction": "around"})
    window = Window(editor)
    window.actual_size()
    window.click(*window.in_pane(215, 155), 3)
    expected = engine("fill", photo(), hole(), direction="around", point=(215, 155))
    window.press(OK)
    ends_up_as(editor, expected)


@pytest.mark.parametrize("label", ["Heal Transparency", "Uncrop"])
def test_the_other_menu_entries(editor, engine, label):
    picture = photo(size=(160, 120))
    picture[:20, :20] *= np.uint8(label == "Uncrop")
    editor.open(picture)
    editor.prepare()
    window = Window(editor, label)
    if label == "Uncrop":
        for _ in range(3):
            window.scroll_setting("left", WHEEL_UP)
    expected = engine("extend", picture, left=3) if label == "Uncrop" else engine("heal_transparency", picture)
    window.actual_size()
    window.wait_until_it_shows(expected[8:50, :50])
    window.press(OK)
    ends_up_as(editor, expected)


def test_gimp_painting_under_the_open_dialog_makes_its_result_stale(editor, engine):
    window, _ = previewing(editor, engine)
    editor.paint(hole(260, 170))
    painted = editor.state()
    window.press(OK)
    editor.dismiss_message("picture changed")
    assert editor.state() == painted


def test_krita_dialog_opens_on_spoilt_settings(editor, engine):
    editor.open(photo())
    editor.remember("fill", {"output": "in-place", "grow": "junk", "unknown": 1, "guides": "Of another picture"})
    editor.prepare(hole())
    editor.trigger("lacuna_fill_dialog")
    editor.press_ok()
    assert editor.finish() is None
    same(editor.pixels(), engine("fill", photo(), hole()))


@pytest.mark.skipif(bench.DEBIAN != "stable", reason="the experimental bench has Krita 6 itself")
def test_krita_plugin_imports_under_pyqt6(desktop):
    """Krita 5 has PyQt5, so the dialog is built under PyQt6 on its own, where it must get as far as a preview."""
    report = desktop.shell.run("sh", "-c", 'python3 ~/puppets/under_qt6.py "$0" 2>&1', f"{KRITA_FOLDER}/pykrita")
    assert report.strip().endswith("PyQt6 previewed")
