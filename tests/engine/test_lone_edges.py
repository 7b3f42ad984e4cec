"""Straight edges that show on one side only, or only faintly on the other."""

import cv2
import numpy as np
import pytest

from .pictures import grain, photographed, rectangle, rough
from .test_structure import filled

SHAPE = (260, 420)
YS, XS = np.indices(SHAPE)


@pytest.mark.parametrize("seed", range(3))
def test_a_wake_runs_well_into_the_hole_and_fades(seed):
    is_wake = (abs(YS - 130) < 3) & (XS < 330)
    truth = photographed(rough(SHAPE, (70, 80, 100), 4, seed) + is_wake[..., None] * 120.0)
    middle = filled(truth, rectangle(SHAPE, 90, 140, 80, 220), seed=seed)[130, :, 0]
    assert middle[140:230].min() > 130
    assert middle[350:360].max() < 100


@pytest.mark.parametrize("seed", range(4))
def test_a_rail_that_pales_with_distance_is_not_broken(seed):
    is_rail, hole = abs(XS - 120 - 0.3 * YS) < 2, rectangle(SHAPE, 75, 100, 110, 130)
    truth = rough(SHAPE, (110, 100, 90), 14, seed) + (is_rail * np.interp(YS, (70, 190), (40, 145)))[..., None]
    on_rail = filled(photographed(truth), hole, seed=seed)[..., 0] * is_rail
    assert np.mean(on_rail.max(axis=1)[75:185] > 135) > 0.9


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_pickets_do_not_grow_up_the_wall_behind_them(seed):
    shape = (360, 380)
    ys, xs = np.indices(shape)
    is_picket = np.searchsorted(np.cumsum(np.random.default_rng(seed).integers(3, 8, 130)), xs) % 2 == 0
    fence = np.where(is_picket[..., None], rough(shape, (215, 200, 165), 5, 1), rough(shape, (130, 115, 90), 5, 2))
    wall, hole = rough(shape, (200, 185, 150), 12, blur=1.2), rectangle(shape, 100, 130, 125, 120)
    truth, above = cv2.GaussianBlur(np.where((ys > 200)[..., None], fence, wall), (0, 0), 0.6), hole & (ys < 180)
    assert grain(filled(truth, hole, seed=seed), above) < 1.3 * grain(truth, above)
