"""An estimate is drawn toward the layout."""

from types import SimpleNamespace

import numpy as np
import pytest

from lacuna.methods.auto.pull import Pull
from lacuna.pixels import morphology

HOLE = np.pad(np.ones((20, 20), bool), 10)
ESTIMATE = np.full((*HOLE.shape, 4), 200, np.int16)


def moved(lightness, energy, leeway=0):
    """How far the hole's lightness and texture energy move toward a layout that differs by so much."""
    level = SimpleNamespace(hole=HOLE, depth=morphology.depth(HOLE))
    pull = Pull(level, ESTIMATE + np.int16([lightness, 0, 0, energy]), np.full(HOLE.shape, leeway, np.float32))
    change = pull.applied(ESTIMATE.copy()) - ESTIMATE
    assert not change[~HOLE].any()
    return change[HOLE].mean(axis=0)[[0, 3]]


def test_shading_follows_the_layout_unless_that_is_in_doubt():
    assert 240 < moved(300, 0)[0] < 300
    assert moved(300, 0, leeway=900)[0] < 40


@pytest.mark.parametrize("lightness", [0, 300])
def test_a_place_calms_down_if_the_layout_is_calmer(lightness):
    assert -60 < moved(lightness, -100)[1] < -25


def test_a_place_gets_rougher_only_if_its_shading_is_wrong_too():
    assert 25 < moved(300, 100)[1] < 60
    assert moved(0, 100)[1] == 0
