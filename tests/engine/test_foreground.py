"""What lies before a pattern, beside it or round it stays whole, and so does the pattern."""

import numpy as np
import pytest

from .pictures import bricks, disc, error, noise, photographed, rough
from .test_structure import band, filled

SHAPE = (260, 340)
YS, XS = np.indices(SHAPE)
HOLE = disc(SHAPE, 130, 170, 52)


def two_toned(is_dark):
    return np.where(is_dark[..., None], rough(SHAPE, (90, 70, 55), 6), rough(SHAPE, (160, 145, 125), 8, 1))


GROUNDS = {
    "bricks": bricks(SHAPE) + 5 * noise(SHAPE)[..., None],
    "siding": two_toned(YS % 14 < 6),
    "stripes": two_toned(np.sin((YS + 14 * noise(SHAPE, 0, 35)) / 3) > 0),
    "tiles": two_toned(((XS - 170) * 25 // (YS + 250) + 9000 // (YS + 250)) % 2 == 0),
}


def over(ground, cover, color):
    return ground * (1 - cover[..., None]) + cover[..., None] * color


def share_right(truth, where):
    return np.mean(error(filled(truth, HOLE), truth, HOLE & where).mean(axis=1) < 35)


@pytest.mark.parametrize("ground", ["bricks", "siding", "stripes"])
def test_a_hose_as_light_as_the_wall_crosses_it(ground):
    cover = band(XS - 200 + 0.3 * YS, 7)
    assert share_right(photographed(over(GROUNDS[ground], cover, (40, 70, 200))), cover == 1) > 0.95


@pytest.mark.parametrize(("ground", "lean"), [("bricks", 0), ("bricks", 0.2), ("tiles", 0.2), ("tiles", 0.4)])
def test_a_round_pipe_keeps_its_width_before_a_pattern(ground, lean):
    across = XS - 170 - lean * (YS - 130)
    cover, shading = band(across, 26), 1 - (across[..., None] / 13) ** 2 / 2
    assert share_right(photographed(over(GROUNDS[ground], cover, shading * (150, 170, 190))), cover == 1) > 0.92


@pytest.mark.parametrize(("width", "color"), [(22, (200, 60, 60)), (44, (70, 130, 200)), (60, (60, 140, 60))])
def test_siding_does_not_cut_through_a_post(width, color):
    cover = band(XS - 170, width)
    assert share_right(photographed(over(GROUNDS["siding"], cover, color)), cover == 1) > 0.95


@pytest.mark.parametrize("across", [YS - 130, YS - 62 - 0.4 * XS, np.hypot(YS + 60, XS - 120) - 200])
def test_a_double_line_on_a_road_stays_double(across):
    scene = rough(SHAPE, (100, 140, 70), 12)
    for width, color in ((60, (60, 60, 65)), (13, (240, 220, 60)), (4.5, (60, 60, 65))):
        scene = over(scene, band(across, width), rough(SHAPE, color, 4, 1))
    assert share_right(photographed(scene), abs(across) < 10) > 0.95


@pytest.mark.parametrize("angle", [0.6, 2.4, 3.0])
def test_hatching_runs_up_to_its_outline_and_no_further(angle):
    outside = np.hypot(YS - 40, XS - 80) - 135
    hatching = band((YS * np.cos(angle) + XS * np.sin(angle)) % 7 - 3.5, 1.3) * (outside < 0)
    truth = photographed(248 - 225 * np.maximum(hatching, band(outside, 3)))
    fill, within = filled(truth, HOLE), HOLE & (outside < -3) & (outside > -10)
    assert fill[HOLE & (outside > 4)].min() > 225
    assert fill[within].std() > 0.85 * truth[within].std()


def test_a_bundle_of_cables_is_not_taken_for_stripes():
    """They show below the hole only, and run on out of the picture."""
    across, hole = XS - 150 - 0.2 * YS, (YS < 130) & (abs(XS - 170) < 90)
    cover = sum(band(across - offset, 4) for offset in (-15, -7.5, 7.5, 15))
    truth = photographed(over(rough(SHAPE, (190, 210, 240), 2), cover, (60, 60, 90)))
    assert np.mean(filled(truth, hole)[hole & (cover == 1), 0] < 130) > 0.95
