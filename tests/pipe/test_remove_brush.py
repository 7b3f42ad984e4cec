"""Strokes that are filled one after another: in the dialog, and on the canvas."""

import time

import numpy as np
import pytest

import lacuna
from engine.pictures import disc, grass
from lacuna_client.editor import canvas
from lacuna_client.editor.menu import BRUSH
from lacuna_client.editor.strokes import Dab, Stroke

from .desk import Desk
from .stand_in import StandIn, opaque

SHAPE = (300, 400)
PHOTO = opaque(grass(SHAPE))
SPOTS = [(60, 60), (75, 66), (200, 150), (330, 240), (390, 10)]
same = np.testing.assert_array_equal


def in_turn(holes, picture=PHOTO, **options):
    for hole in holes:
        picture = lacuna.fill(picture, hole, **options)
    return picture


@pytest.mark.parametrize("sample", ["layer", "all"])
@pytest.mark.parametrize("output", ["in-place", "new-layer"])
def test_each_stroke_sees_the_fills_before_it_and_ok_writes_what_is_shown(engine, sample, output):
    desk = Desk(engine, StandIn(PHOTO, disc(SHAPE, 9, 9, 5)), "brush", sample=sample, output=output, grow=2)
    expected = in_turn([desk.paint("remove", spot) for spot in SPOTS], grow=2)
    same(desk.wait().shown(), expected)
    same(desk.document.merged(), PHOTO)
    same(desk.ok(), expected)
    assert len(desk.document.sheets) == 1 + (output == "new-layer")


def test_undo_redo_the_eraser_and_a_variation_of_the_last_stroke(engine):
    desk = Desk(engine, StandIn(PHOTO), "brush")
    holes = [desk.paint("remove", spot) for spot in SPOTS[:2]]
    desk.wait().space.key("ctrl+z", True)
    same(desk.shown(), in_turn(holes[:1]))
    desk.space.key("ctrl+y", True)
    same(desk.shown(), in_turn(holes))
    desk.space.key("ctrl+z", True)
    holes[1] = desk.paint("remove", SPOTS[2])
    desk.put({"seed": 3})
    same(desk.wait().shown(), in_turn(holes[1:], in_turn(holes[:1]), seed=3))
    erased = desk.paint("erase", (50, 60))
    same(desk.ok(), in_turn(holes[1:], in_turn([holes[0] & ~erased]), seed=3))


def test_a_guide_steers_only_the_hole_that_it_crosses(engine):
    desk = Desk(engine, StandIn(PHOTO), "brush")
    first, guide = desk.paint("remove", (200, 150), size=40), desk.paint("ruler", (130, 150), (270, 150))
    second = desk.paint("remove", (60, 60))
    same(desk.ok(), in_turn([second], lacuna.fill(PHOTO, first, guides=guide)))


def test_no_stroke_is_lost_to_a_killed_engine_or_a_changed_picture(engine):
    desk = Desk(engine, StandIn(PHOTO), "brush")
    holes = [desk.paint("remove", spot) for spot in SPOTS]
    desk.work.poll()
    engine.running().close()
    same(desk.wait().shown(), in_turn(holes))
    desk.document.photo[140:145, 170:180] = 255
    changed = desk.document.photo.copy()
    same(desk.ok(), in_turn(holes, changed))


def test_a_stroke_off_the_picture_holds_up_no_other(engine):
    desk = Desk(engine, StandIn(PHOTO), "brush")
    same(desk.ok(), PHOTO)
    desk.paint("remove", (-60, 100))
    assert "misses" in desk.wait().work.remark
    hole = desk.paint("remove", SPOTS[2])
    same(desk.ok(), in_turn([hole]))


def test_on_the_canvas_strokes_wait_their_turn(engine):
    document, queue = StandIn(PHOTO), canvas.Queue(engine, BRUSH)
    for x, y in SPOTS:
        queue.add(document, BRUSH.remembered({}), Stroke("remove", [Dab(x + 0.5, y + 0.5, 10.5)]))
    queue.poll()
    engine.running().close()
    while queue.waiting:
        queue.poll()
        time.sleep(0.01)
    same(document.photo, in_turn(disc(SHAPE, y, x, 10.5) for x, y in SPOTS))


def test_only_a_selection_not_seen_before_is_new(monkeypatch):
    monkeypatch.setattr(canvas, "_STEADY_SECONDS", 0)
    document, selections = StandIn(PHOTO), canvas.Selections()
    for x, is_new in ((50, False), (90, True), (90, False), (50, False), (130, True)):
        document.mask = disc(SHAPE, 50, x, 9)
        assert selections.new({1: document}) == [document] * is_new
