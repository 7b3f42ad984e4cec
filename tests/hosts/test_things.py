"""Clicking, lifting, moving, patching and refilling, by pointer and with the real models."""

import time

import cv2
import numpy as np
import pytest

from engine import street
from engine.pictures import away_from, damaged, error, overlap, redness

from .desktop import HOME, outside, wait_for
from .scenes import hole, photo, same
from .window import OK, Window, ends_up_as

PICTURE, THING, SHADOW = street.sunny()
SHIRT = (150, 135)


def rgba(picture):
    return cv2.cvtColor(picture, cv2.COLOR_RGB2RGBA)


def opened(editor, picture, label, mask=None):
    editor.open(rgba(picture))
    editor.prepare(mask)
    window = Window(editor, label)
    window.actual_size()
    return window


def shown(window, shape=street.SHAPE):
    x, y = window.in_pane(0, 0)
    return window.pane()[y:, x:][: shape[0], : shape[1]]


def applies_what_is_shown(editor, window, is_right):
    """Once the preview is right, and has stopped changing."""

    def settled():
        first = shown(window)
        return is_right(first) and not time.sleep(0.7) and np.array_equal(first, shown(window)) and [first]

    editor.desktop.keys("h")
    (seen,) = wait_for(settled, "the result")
    window.press(OK)
    ends_up_as(editor, rgba(seen))


def is_gone(seen):
    return redness(seen).max() < 40 and error(seen, street.pavement(), SHADOW).mean() < 12


def test_the_pointer_lights_a_thing_and_a_click_removes_it_with_its_shadow(editor):
    window = opened(editor, PICTURE, "Remove Thing")
    window.point_at(*SHIRT)
    wait_for(lambda: (shown(window) != PICTURE).any(axis=2)[THING | SHADOW].mean() > 0.85, "the light")
    window.stroke(SHIRT)
    applies_what_is_shown(editor, window, is_gone)


def test_shift_adds_ctrl_takes_away_and_it_can_just_select(editor, engine):
    picture = street.standing_on(PICTURE, street.figure(x=330, foot=150, height=100))
    editor.store("thing", '(output "selection")') if editor.name == "gimp" else editor.remember(
        "thing", {"output": "selection"}
    )
    window = opened(editor, picture, "Remove Thing")
    window.stroke(SHIRT)
    for key, point in (("shift", (330, 85)), ("ctrl", (141, 200))):
        window.point_at(*point, "keydown", key, "click", 1, "keyup", key, "mousemove", 0, 0)
    expected = engine("select", picture, [SHIRT, (330, 85)], [(141, 200)])
    wait_for(lambda: np.array_equal((shown(window) != picture).any(axis=2), expected), "the marks")
    window.press(OK)
    wait_for(lambda: editor.read_selection() and np.array_equal(editor.selection() > 0, expected), "the selection")
    same(editor.merged(), rgba(picture))


def test_people_are_removed_but_the_main_subject_once_their_model_is_accepted(editor):
    outside(f"{HOME}/.local/share/lacuna/models/detr-resnet-50.safetensors").unlink(missing_ok=True)
    editor.desktop.kill_engines()
    picture, points = street.gallery()
    picture, points = cv2.resize(picture, (600, 400)), [(2 * x // 3, 2 * y // 3) for x, y in points]
    window = opened(editor, picture, "Remove People")

    def changed():
        editor.desktop.keys("alt+d")
        seen = shown(window, picture.shape)
        return [bool(np.abs(seen[y, x].astype(int) - picture[y, x]).max() > 20) for x, y in points]

    wait_for(lambda: changed() == [False, True, True], "two to go", 180)
    window.stroke(points[1])
    wait_for(lambda: changed() == [False, False, True], "one to be spared")
    window.discard()


def test_a_person_is_moved_with_a_click_and_a_drag(editor):
    window, there = opened(editor, PICTURE, "Move Thing"), np.roll(THING, (-30, 140), (0, 1))
    window.stroke(SHIRT)
    wait_for(lambda: overlap((shown(window) != PICTURE).any(axis=2), THING) > 0.85, "the choice")
    window.stroke(SHIRT, (220, 120), (290, 105))
    applies_what_is_shown(
        editor, window, lambda seen: (seen[there] == PICTURE[THING]).mean() > 0.9 and redness(seen)[THING].max() < 40
    )


def test_a_window_is_patched_from_its_neighbour(editor):
    wall, frame = street.facade()
    window = opened(editor, damaged(wall, away_from(~frame) > 8), "Patch an Area")
    window.stroke((250, 120), (290, 120), (290, 190), (250, 190), (250, 125))
    window.stroke((270, 150), (200, 152), (128, 151))
    applies_what_is_shown(editor, window, lambda seen: error(seen, wall, frame).mean() < 3)


@pytest.mark.parametrize("way", ["selection", "brush"])
def test_a_shadow_is_lifted(editor, way):
    puddle, ground = street.puddle(), street.pavement()
    loose = np.uint8(255) * (away_from(puddle) < 10)
    window = opened(
        editor, street.shaded(ground, puddle), "Lift Shadow or Stain", loose if way == "selection" else None
    )
    if way == "brush":
        window.stroke(*[(round(210 + 80 * np.cos(a)), round(160 + 80 * np.sin(a))) for a in np.linspace(0, 6.2, 14)])
    applies_what_is_shown(editor, window, lambda seen: error(seen, ground, puddle).mean() < 15)


def test_gimp_lifts_in_a_script(editor, engine):
    picture, loose = rgba(street.shaded(street.pavement(), street.puddle())), away_from(street.puddle()) < 10
    editor.open(picture)
    editor.prepare(np.uint8(255) * loose)
    assert editor.run("lift", strength=60) is None
    same(editor.merged(), engine("lift", picture, loose, 60))


def test_a_refill_leaves_all_that_is_far_from_it_bit_for_bit(editor, engine):
    mask = hole(60, 130, 300, 60)
    window, first = opened(editor, photo()[..., :3], "Content-Aware Fill", mask), engine("fill", photo(), mask)[..., :3]
    window.wait_until_it_shows(first)
    editor.desktop.keys("d")
    window.stroke((100, 150), (100, 170))

    def is_redone(seen):
        changed = (seen != first).any(axis=2)
        return changed[145:175, 90:110].mean() > 0.5 and not changed[:, 117:].any() and not changed[mask == 0].any()

    applies_what_is_shown(editor, window, is_redone)


def test_krita_a_thing_is_clicked_away_on_the_canvas(editor):
    editor.open(rgba(PICTURE))
    editor.prepare()
    editor.turn_view(1.2, 20, False)
    editor.switch_canvas_brush(True, "thing")
    try:
        time.sleep(1)

        def shirt():
            return np.argwhere((editor.desktop.shell.screenshot() == (200, 40, 40)).all(axis=2))

        y, x = np.median(shirt(), axis=0).astype(int)
        editor.desktop.xdotool("mousemove", x - 1, y, "sleep", 0.2, "mousemove", x, y)
        wait_for(lambda: len(shirt()) < 100, "the light")
        editor.desktop.xdotool("keydown", "shift", "click", 1, "sleep", 2)
        assert editor.layers() == ["Photo"], "it waits for more"
        editor.desktop.xdotool("keyup", "shift")
        wait_for(lambda: is_gone(editor.merged()[..., :3]), "the removal")
    finally:
        editor.desktop.xdotool("keyup", "shift")
        editor.switch_canvas_brush(False)
