"""Straight edges that show on one side only, or only faintly on the other."""

from types import SimpleNamespace

import numpy as np
import pytest

from lacuna.methods.auto import rulers
from lacuna.methods.auto.edges import Edges

from .pictures import noise, photographed, rectangle, rough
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


@pytest.mark.parametrize(("start", "length"), [(60, 110), (150, 14)], ids=["long", "short"])
def test_a_ruler_measures_a_crooked_stub_of_an_edge_before_dead_leaves(start, length):
    values = np.zeros((*SHAPE, 4), np.int16)
    values[..., 0] = np.where((YS > 110 + 0.1 * XS) & (start < XS), -300, 120 * noise(SHAPE, 0, 1.3))
    level = SimpleNamespace(values=values, sources=XS <= 170)
    ruled = rulers.lengthened(Edges(level, np.array([[127.0, 156]]), np.array([[127.0, 170]]), np.array([True])))
    assert ruled.lengths[0] == pytest.approx(length, abs=6)
    assert ruled.ways[0, 0] / ruled.ways[0, 1] == pytest.approx(0.1 * (length > 14), abs=0.02)
