"""A stroke changes a finished fill only near itself; variations; and the views."""

import numpy as np
import pytest

import lacuna
from engine.pictures import away_from, disc, grass, rectangle, redness
from lacuna_client.editor import controls

from .desk import PANE, Desk
from .stand_in import StandIn, cut, opaque

SHAPE = (300, 400)
HOLE = rectangle(SHAPE, 120, 60, 60, 280)
PHOTO = opaque(np.where(HOLE[..., None], np.uint8(250), grass(SHAPE)))
same = np.testing.assert_array_equal


def changes(one, other):
    return (one != other).any(axis=2)


@pytest.fixture
def desk(engine):
    made = Desk(engine, StandIn(PHOTO, HOLE)).wait()
    made.space.shows_marks = False
    return made


def test_each_refill_changes_just_what_it_covers_and_can_be_undone(desk):
    fills = [desk.shown()]
    for _ in range(2):
        covered = desk.paint("redo", (100, 110), (100, 160), size=40)
        fills.append(desk.wait().shown())
        changed = changes(*fills[-2:])
        assert changed[covered & HOLE].mean() > 0.5 and not changed[~(covered & HOLE)].any()
    desk.space.key("ctrl+z", True)
    same(desk.shown(), fills[1])
    same(desk.ok(), fills[1])


@pytest.mark.parametrize("tool", ["guide", "sketch", "add", "take"])
def test_steering_changes_the_fill_only_near_itself(desk, tool):
    first, covered = desk.shown(), desk.paint(tool, (100, 90), (100, 210), size=16)
    shown = desk.wait().shown()
    changed = changes(first, shown)
    assert changed[HOLE].sum() > 500 and not changed[away_from(covered) > 17].any()
    assert (shown == PHOTO)[covered].all() == (tool == "take")
    same(desk.ok(), shown)


def test_never_copy_redoes_the_copies_of_that_thing_wherever_they_are(engine):
    photo, dots = PHOTO.copy(), sum(disc(SHAPE, y, x, 4) for y in range(0, 300, 12) for x in range(250, 400, 12)) > 0
    photo[dots & ~HOLE] = 230, 30, 30, 255
    desk = Desk(engine, StandIn(photo, HOLE)).wait()
    first = desk.shown()
    assert (redness(first) > 100)[HOLE].sum() > 500
    for y in (*range(10, 120, 20), *range(190, 300, 20)):
        desk.paint("never", (246, y), (400, y), size=22)
    desk.paint("never", (372, 100), (372, 200), size=66)
    result = desk.ok()
    assert (redness(result) > 100)[HOLE].sum() < 30
    same(result[:, :170], first[:, :170])


def test_a_refill_of_an_earlier_stroke_leaves_the_later_ones_and_the_picture(engine):
    desk = Desk(engine, StandIn(opaque(grass(SHAPE))), "brush")
    holes = [desk.paint("remove", spot, size=60) for spot in ((100, 150), (180, 150))]
    first, covered = desk.wait().shown(), desk.paint("redo", (70, 150), size=50)
    changed = changes(first, desk.ok())
    assert changed[covered & holes[0]].mean() > 0.5 and not changed[~(covered & holes[0])].any()


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
def test_a_stroke_may_follow_the_selections_fill_and_both_are_applied(engine, output):
    desk = Desk(engine, StandIn(PHOTO, HOLE), output=output, feather=6.0)
    covered = desk.paint("remove", (200, 110))
    shown = desk.wait().shown()
    assert changes(shown, lacuna.fill(PHOTO, HOLE, feather=6))[covered].mean() > 0.5
    assert np.abs(desk.ok().astype(int) - shown).max() <= 1


def show_variations(desk):
    desk.space.shows_variations = True
    while None in desk.work.variations(range(4)):
        desk.work.poll(0.05)
    return desk.screen()


def test_variations_are_shown_at_full_size_and_a_click_takes_one(desk, engine):
    screen = show_variations(desk)
    for seed, cell in enumerate(desk.space.cells):
        same(cut(screen, cell), lacuna.fill(PHOTO, HOLE, seed=seed)[28:272, 53:347])
    engine.stop()
    desk.space.press(0.2 * PANE.width, 0.8 * PANE.height)
    desk.space.release()
    assert not desk.work.is_busy
    same(desk.ok(), lacuna.fill(PHOTO, HOLE, seed=2))


def test_a_part_of_a_variation_is_brushed_into_the_result(desk):
    show_variations(desk)
    desk.space.move(0.8 * PANE.width, 50)
    covered = desk.paint("pan", (100, 150), (140, 150), size=40)
    result, core = desk.ok(), away_from(~covered) > 5
    same(result[core], lacuna.fill(PHOTO, HOLE, seed=1)[core])
    same(result[~covered], lacuna.fill(PHOTO, HOLE)[~covered])


def test_the_split_is_dragged_and_the_zoom_is_told(desk):
    after, desk.space.view = desk.shown(), "split"
    desk.paint("remove", (200, 20), (120, 20))
    shown = desk.shown()
    same(shown[:, :112], PHOTO[:, :112])
    same(shown[:, 128:], after[:, 128:])
    assert not desk.space.history.strokes and controls.zoom(desk.space) == "100 %"


def test_uncrop_is_redone_in_part(engine):
    desk = Desk(engine, StandIn(opaque(grass((120, 160)))), "uncrop", left=60).wait()
    covered = desk.paint("redo", (-30, 40), size=40)
    changed = changes(desk.ok(), lacuna.extend(opaque(grass((120, 160))), left=60))
    assert changed[covered].mean() > 0.5 and not changed[~covered].any()


def test_a_texture_is_shown_tiled_and_has_the_brushes(engine):
    sample = opaque(grass((90, 90)))
    sample[35:55, 35:55] = 230, 30, 30, 255
    desk = Desk(engine, StandIn(sample), "texture", width=160, height=160, tileable=True).wait()
    tile, screen = desk.shown(), desk.screen()
    same(cut(screen, desk.space.camera.placed(desk.space.frame).moved(160, -160)), tile)
    covered = desk.paint("redo", (20, 20), size=30)
    changed = changes(desk.wait().shown(), tile)
    assert changed[covered].mean() > 0.5 and not changed[~covered].any()
    desk.paint("never", (45, 45), size=40)
    desk.ok()
    assert redness(tile).max() > 100 > redness(desk.document.opened[0]).max()


def test_a_tools_key_takes_it_and_only_its_own_settings_show(desk):
    for key, shown in (("l", {"strength", "brush_size"}), ("m", {"keep", "thing_shadow"}), ("h", {"cover_shadow"})):
        desk.space.key(key, True)
        assert {name for name in ("brush_size", *desk.work.entry.front) if controls.is_shown(desk.space, name)} == {
            *shown,
            "output",
        }
    first = desk.work.replies()
    desk.put({"strength": 50})
    assert desk.work.replies() == first and not desk.work.is_busy
