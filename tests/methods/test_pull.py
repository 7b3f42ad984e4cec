"""An estimate is drawn toward the guide."""

import numpy as np
import pytest

from lacuna.methods.auto.analysis.pyramid import Level
from lacuna.methods.auto.guidance.guide import Guide
from lacuna.methods.auto.guidance.pull import Pull
from lacuna.pixels import morphology
from lacuna.pixels.box import Box

HOLE = np.pad(np.ones((20, 20), bool), 10)
ESTIMATE = np.full((*HOLE.shape, 4), 200, np.int16)


def moved(lightness, energy, doubt=0):
    """How far the hole's lightness and texture energy move toward a guide that differs by so much."""
    level = Level(1, ESTIMATE, ~HOLE, Box.whole(HOLE.shape), HOLE, morphology.depth(HOLE), None)
    pull = Pull(level, Guide(ESTIMATE + np.int16([lightness, 0, 0, energy]), np.full(HOLE.shape, doubt, "f"), level))
    change = pull.applied(ESTIMATE.copy()) - ESTIMATE
    assert not change[~HOLE].any()
    return change[HOLE].mean(axis=0)[[0, 3]]


def test_shading_follows_the_guide_unless_that_is_in_doubt():
    assert 240 < moved(300, 0)[0] < 300
    assert moved(300, 0, doubt=1500)[0] < 40


@pytest.mark.parametrize("lightness", [0, 300])
def test_a_place_calms_down_if_the_guide_is_calmer(lightness):
    assert -60 < moved(lightness, -100)[1] < -25


def test_a_place_gets_rougher_only_if_its_shading_is_wrong_too():
    assert 25 < moved(300, 100)[1] < 60
    assert moved(0, 100)[1] == 0
