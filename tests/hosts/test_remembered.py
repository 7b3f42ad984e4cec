"""What the editors remember, and what an earlier release left them."""

import json
import re
import time

import cv2
import numpy as np

from engine import damage_scenes

from .desktop import CHECKOUT, wait_for
from .scenes import drawing, hole, paper, photo, same, seen
from .window import OK, WHEEL_UP, Window, ends_up_as

RELEASED = CHECKOUT / "tests/released"
GIMPS_FILL = (RELEASED / "292d099/GimpProcedureConfigRun-python-fu-lacuna-fill.last").read_text()


def retouching(editor):
    editor.open(photo())
    editor.add("Retouch", photo() * 0)
    editor.prepare(hole(), ["Retouch"])


def test_krita_old_defaults_become_automatic(editor):
    editor.remember("fill", json.loads(re.search("fill=(.*)", (RELEASED / "2d180cb/kritarc_group.ini").read_text())[1]))
    editor.open(paper())
    editor.add("Lines", drawing())
    editor.prepare(hole(), ["Lines"])
    Window(editor).press(OK)
    assert editor.finish() is None
    same(seen(editor.pixels("Lines")), drawing(stray=False))
    assert editor.recall("fill").items() >= {"format": 2, "sample": "auto", "output": "auto"}.items()


def test_gimp_old_defaults_become_automatic_and_a_preset_stays(editor, engine):
    editor.store("fill", GIMPS_FILL)
    editor.store("fill", GIMPS_FILL, "default")
    retouching(editor)
    Window(editor).press(OK)
    ends_up_as(editor, engine("fill", photo(), hole(), seed=2, cover_fringe=True))
    wait_for(lambda: '(sample "auto")\n(output "auto")' in editor.recall("fill"), "the last values")
    editor.prepare(hole(100, 100), ["Retouch"])
    editor.add("Other", photo(seed=1))
    editor.prepare(active=["Other"])
    window = Window(editor)
    window.click(-60, window.box.height + 62)  # Load Saved Settings
    window.press(OK)
    wait_for(lambda: '(sample "layer")\n(output "in-place")' in editor.recall("fill"), "the preset's values")
    assert editor.recall("fill", "default") == GIMPS_FILL
    time.sleep(0.5)
    retouching(editor)
    assert "empty there" in editor.run_as_artist()


def test_gimp_factory_defaults_are_automatic(editor, engine):
    editor.store("fill", '(sample "layer") (grow 3) (settings-format 2)')
    retouching(editor)
    window = Window(editor)
    height, width = window.screenshot().shape[:2]
    reset = ("mousemove", "--window", window.number, width - 255, height - 42, "sleep", 0.2, "click", 1, "sleep", 0.8)
    editor.desktop.xdotool(*reset, "key", "Up", "sleep", 0.2, "key", "Return", "sleep", 0.8)
    window.press(OK)
    ends_up_as(editor, engine("fill", photo(), hole()))


def test_mending_the_next_picture_starts_from_the_default_sensitivity(editor):
    def sensitivity_after(turns):
        editor.prepare()
        window = Window(editor, "Mend Damage")
        for _ in range(turns):
            window.scroll_setting("sensitivity", WHEEL_UP)
        window.press(OK)
        wait_for(editor.is_modified, "the repairs")
        time.sleep(1)
        stored = editor.recall("mend")
        return float(re.search(r"sensitivity ([\d.]+)", stored)[1] if editor.name == "gimp" else stored["sensitivity"])

    picture = cv2.cvtColor(damage_scenes.damaged("dust")[0], cv2.COLOR_RGB2RGBA)
    editor.open(picture)
    assert sensitivity_after(2) == 52
    editor.close_all()
    editor.open(np.ascontiguousarray(picture[::-1]))
    assert sensitivity_after(0) == 50
