"""At `best`, holes that lie apart are filled one by one."""

import numpy as np
import pytest

import lacuna
from lacuna.pipeline import completion

from .pictures import damaged, disc, error, grass, redness, request_for
from .test_layout import KNOB, on_a_door
from .test_structure import filled

SHAPE = (300, 680)
HOLES = disc(SHAPE, 150, 480, 60), disc(SHAPE, 120, 150, 30), disc(SHAPE, 200, 320, 5) | disc(SHAPE, 40, 330, 4)
ALL = np.any(HOLES, axis=0)


def test_a_small_shape_closes_as_well_beside_a_large_hole_as_alone():
    door = np.hstack([on_a_door(disc((300, 340), 160, 185, 24)), on_a_door(KNOB[0] & False)])
    small, large = disc(SHAPE, 143, 166, 30), disc(SHAPE, 150, 400, 130)
    alone, beside = (
        np.mean(error(filled(door, hole, quality="best"), door, small).max(axis=1) > 80)
        for hole in (small, small | large)
    )
    assert beside < alone + 0.02


def test_every_part_is_filled_and_nothing_of_the_objects_is_seen():
    truth = grass(SHAPE)
    marked = np.where(ALL[..., None], np.uint8([255, 0, 0]), truth)
    fill = lacuna.fill(marked, ALL, quality="best")
    assert np.array_equal(fill, filled(truth, ALL, quality="best"))
    assert np.array_equal(fill[~ALL], truth[~ALL])
    assert np.abs(redness(fill) + 80).max() < 15


def shown(**options):
    """For each glimpse, which holes lie in its box."""
    glimpses, done = [], []
    request = request_for(
        damaged(grass(SHAPE), ALL), ALL, watcher=lambda make: glimpses.append(make()), progress=done.append, **options
    )
    completion.run(request)
    assert done == sorted(done)
    return {tuple(bool(hole[each.box.slices].sum() == hole.sum()) for hole in HOLES[:2]) for each in glimpses}


def test_each_glimpse_lies_on_its_own_hole():
    assert shown(quality="best") == {(True, False), (False, True)}


@pytest.mark.parametrize("options", [{}, {"quality": "best", "sampling": "whole"}], ids=["normal", "from afar"])
def test_other_fills_take_all_at_once(options):
    assert shown(**options) == {(True, True)}
