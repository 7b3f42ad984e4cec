"""What happens during a fill. A paused engine holds a fill for as long as a test needs."""

import time

import numpy as np
import pytest

from .desktop import HOME, wait_for
from .scenes import IN_PLACE, hole, photo, same

LARGE = (1200, 900)
FOREIGN = {"PYTHONHOME": "/usr", "PYTHONPATH": f"{HOME}/foreign", "LD_LIBRARY_PATH": f"{HOME}/foreign"}


def start_long_fill(editor):
    """As an artist does: OK in the dialog, long before the result is ready."""
    editor.open(photo(size=LARGE))
    editor.prepare(hole(200, 150, 800, 600, LARGE))
    editor.desktop.kill_engines()
    before = editor.state()
    editor.desktop.shell.pause_next_engine()
    editor.open_dialog()
    editor.desktop.keys("alt+o")
    wait_for(lambda: not editor.desktop.window("^Content-Aware Fill"), "the dialog to close")
    time.sleep(1.5)
    return before


def still_works(editor):
    wait_for(lambda: not editor.desktop.engines(), "the engine to end", 15)
    editor.close_all()
    editor.open(photo())
    editor.prepare(hole())
    assert editor.run() is None


def test_cancel(editor):
    before = start_long_fill(editor)
    editor.press_cancel()
    editor.desktop.signal_engines("CONT")
    wait_for(lambda: not editor.desktop.engines(), "the engine to end", 15)
    assert editor.state() == before
    assert not editor.is_modified()
    still_works(editor)


def test_engine_killed(editor):
    before = start_long_fill(editor)
    editor.desktop.kill_engines()
    editor.dismiss_message("engine was stopped")
    assert editor.state() == before
    still_works(editor)


def test_document_closed(editor):
    start_long_fill(editor)
    editor.desktop.focus(editor.title)
    editor.desktop.keys("ctrl+w")
    editor.dismiss_message("picture was closed")
    still_works(editor)


def hold_a_fill(editor, **settings):
    editor.open(photo())
    editor.prepare(hole(20, 20))
    assert editor.run(sample="layer", output="new-layer") is None
    editor.undo()
    editor.prepare(hole())
    editor.desktop.signal_engines("STOP")
    editor.begin(**settings)
    wait_for(lambda: editor.desktop.window("^Lacuna is filling"), "the progress window")


def resume(editor):
    editor.desktop.signal_engines("CONT")
    return editor.finish()


@pytest.mark.parametrize("settings", [{}, IN_PLACE], ids=["new-layer", "in-place"])
def test_krita_stroke_near_the_hole_makes_the_result_stale(editor, settings):
    hold_a_fill(editor, **settings)
    editor.paint(hole(260, 170))
    painted = editor.state()
    assert "picture changed during the fill" in resume(editor)
    assert editor.state() == painted
    assert not np.array_equal(editor.pixels(), photo())


def test_krita_stroke_far_from_the_hole_is_kept_with_the_fill(editor, engine):
    hold_a_fill(editor, **IN_PLACE)
    editor.paint(hole(10, 10))
    painted = editor.pixels()
    assert resume(editor) is None
    assert not np.array_equal(painted, photo())
    same(editor.pixels(), engine("fill", painted, hole()))


def test_krita_undo_during_a_fill_makes_it_stale(editor):
    hold_a_fill(editor)
    assert resume(editor) is None
    editor.desktop.signal_engines("STOP")
    editor.begin(grow=1)
    time.sleep(0.5)
    editor.undo()
    assert "picture changed" in resume(editor)
    assert editor.layers() == ["Photo"]


def test_krita_layer_deleted_during_a_fill(editor):
    hold_a_fill(editor)
    editor.add("Other", photo(seed=1))
    editor.remove("Photo")
    assert "layer was deleted" in resume(editor)
    assert editor.layers() == ["Other"]


def test_krita_window_stays_alive_while_the_engine_takes_no_input(editor):
    """More is sent than a pipe holds, so a blocking write would freeze Krita, and these calls with it."""
    hold_a_fill(editor, sampling="whole")
    editor.add("Meanwhile", photo(size=(24, 24)) * 0)
    assert editor.is_filling()
    assert resume(editor) is None


def test_krita_second_fill_waits_for_the_first(editor):
    hold_a_fill(editor)
    editor.trigger("lacuna_fill")
    assert "still running" in editor.take_message()
    assert resume(editor) is None
    assert len(editor.layers()) == 2


def test_gimp_engine_stays_warm_and_leaves_with_gimp(editor, engine):
    editor.open(photo())
    editor.desktop.kill_engines()
    expected, engines = photo(), []
    for mask in (hole(), hole(100, 100)):
        editor.prepare(mask)
        assert editor.run() is None
        expected = engine("fill", expected, mask)
        engines.append(editor.desktop.engines())
    same(editor.pixels(), expected)
    assert engines[0] == engines[1] and len(engines[0]) == 1
    editor.restart()
    wait_for(lambda: not editor.desktop.engines(), "the engine to leave", 10)


def test_krita_engine_stays_warm_then_leaves(editor):
    editor.open(photo())
    editor.prepare(hole())
    assert editor.run() is None
    first = editor.desktop.engines()
    editor.set_idle_time(60_000)
    assert editor.run() is None
    assert editor.desktop.engines() == first
    assert len(first) == 1
    editor.set_idle_time(200)
    wait_for(lambda: not editor.desktop.engines(), "the engine to leave", 10)
    editor.set_idle_time(300_000)


def test_krita_python_settings_do_not_reach_the_engine(editor):
    editor.desktop.shell.write(f"{HOME}/foreign/numpy.py", "raise SystemExit('foreign')")
    editor.desktop.shell.write(f"{HOME}/foreign/libstdc++.so.6", "foreign")
    editor.open(photo())
    editor.prepare(hole())
    editor.desktop.kill_engines()
    editor.set_variables({**FOREIGN, "PYTHONHOME": f"{HOME}/foreign"})
    try:
        assert editor.run() is None
    finally:
        editor.set_variables(dict.fromkeys(FOREIGN))


def test_gimp_python_settings_do_not_reach_the_engine(editor):
    """These settings must suit GIMP's own Python, so only what the engine alone loads is broken."""
    editor.desktop.shell.write(f"{HOME}/foreign/numpy.py", "raise SystemExit('foreign')")
    editor.desktop.shell.run("rm", "-f", f"{HOME}/foreign/libstdc++.so.6")
    editor.restart(**FOREIGN)
    try:
        editor.open(photo())
        editor.prepare(hole())
        assert editor.run() is None
    finally:
        editor.restart()
