"""Sampling areas, references, guides, sketches, directions and variations."""

from itertools import combinations

import cv2
import numpy as np
import pytest

import lacuna
from lacuna.pixels import curves
from lacuna_client.options import STEADY_METHODS

from .pictures import METHODS, as_bytes, bricks, damaged, disc, error, grain, grass, noise, rectangle, redness, rough

SHAPE = (200, 240)
MIDDLE = rectangle(SHAPE, 60, 80, 80, 80)
YS, XS = np.indices(SHAPE)


def test_a_band_is_all_that_is_copied():
    image = np.where(disc(SHAPE, 100, 120, 62)[..., None], grass(SHAPE), bricks(SHAPE))
    other, hole = np.where(disc(SHAPE, 100, 120, 62)[..., None], image, 0), disc(SHAPE, 100, 120, 40)
    for picture in (image, other):
        assert redness(lacuna.fill(picture, hole, band=20)[hole]).max() < -60


def test_only_the_whole_picture_reaches_a_far_twin():
    image = np.full((100, 700), 100, np.uint8)
    image[30:70, 30:70] = image[30:70, 630:670] = as_bytes(100 + 40 * noise((40, 40), blur=1.5))
    hole = rectangle(image.shape, 42, 42, 16, 16)
    near, whole = (lacuna.fill(damaged(image, hole), hole, sampling=way) for way in ("auto", "whole"))
    assert error(whole, image, hole).mean() < 3 < error(near, image, hole).mean()


@pytest.mark.parametrize("method", METHODS)
def test_a_reference_is_the_only_source(method):
    image, reference = np.full((*SHAPE, 3), (60, 140, 50), np.uint8), grass((90, 110))
    filled = lacuna.fill(image, MIDDLE, method, reference=reference)
    assert grain(filled, MIDDLE) > grain(reference, np.s_[:]) / 2


def test_a_reference_keeps_its_colour_unless_that_is_adapted():
    kept, adapted = (
        lacuna.fill(grass(SHAPE), MIDDLE, reference=bricks((96, 96)) / 255, adapt_color=way) for way in (False, True)
    )
    assert redness(kept[MIDDLE]).mean() > 90
    assert redness(adapted[MIDDLE]).mean() < 0


@pytest.mark.parametrize("method", METHODS)
def test_an_edge_follows_its_guide(method):
    heights = 110 - 35 * np.exp(-(((np.arange(240) - 120) / 28) ** 2))  # a hill that nothing visible hints at
    image = np.where((heights < YS)[..., None], grass(SHAPE), rough(SHAPE, (120, 160, 230), 4))
    line = np.rint(np.column_stack([np.arange(240), heights])).astype(np.int32)
    guides = cv2.polylines(np.zeros(SHAPE, np.uint8), [line], False, 7, 3)
    wrong = (lacuna.fill(damaged(image, MIDDLE), MIDDLE, method, guides=guides)[..., 2] < 140) != (heights < YS)
    distance = cv2.distanceTransform(cv2.polylines(np.ones(SHAPE, np.uint8), [line], False, 0), cv2.DIST_L2, 5)
    assert distance[wrong].max(initial=0) <= 2


def test_a_guide_leaves_its_lines_far_background_behind():
    image, guides = rough(SHAPE, (120, 160, 230), 4), np.zeros(SHAPE, bool)
    image[170:], image[:, 118:123], guides[:, 120] = (60, 140, 50), 0, True
    filled = lacuna.fill(damaged(image, MIDDLE), MIDDLE, guides=guides)
    assert error(filled, image, MIDDLE).max() < 40


def test_crossing_guides_each_carry_their_own_line():
    image, guides = grass(SHAPE), np.zeros(SHAPE, np.int64)
    image[97:104], image[:, 117:124] = (250, 250, 250), (200, 0, 0)
    guides[99:102], guides[:, 119:122] = 1, 2
    filled = lacuna.fill(damaged(image, MIDDLE), MIDDLE, guides=guides)
    assert filled[100, np.r_[80:114, 127:160], 2].min() > 200
    assert redness(filled[np.r_[60:94, 107:140], 120]).min() > 150


@pytest.mark.parametrize("thickness", [1, 4, 9])
def test_a_closed_stroke_is_traced_along_its_middle(thickness):
    [curve] = curves.trace(cv2.circle(np.zeros(SHAPE, np.uint8), (120, 100), 70, 1, thickness) > 0)
    assert np.abs(np.hypot(*(curve - (100, 120)).T) - 70).max() < 2
    assert len(curve) > 2 * np.pi * 70


@pytest.mark.parametrize("method", METHODS)
def test_sketched_blobs_become_sky_and_foliage(method):
    sky, foliage = rough(SHAPE, (120, 160, 230), 3), grass(SHAPE)
    hole, sketch = rectangle(SHAPE, 40, 60, 120, 120), np.zeros((*SHAPE, 4), np.uint8)
    sketch[disc(SHAPE, 125, 92, 24)], sketch[disc(SHAPE, 75, 148, 24)] = (90, 150, 255, 255), (30, 160, 30, 255)
    filled = lacuna.fill(np.where((YS > 100)[..., None], foliage, sky), hole, method, sketch=sketch)
    for blob, wanted in ((disc(SHAPE, 125, 92, 14), sky), (disc(SHAPE, 75, 148, 14), foliage)):
        assert filled[blob].mean(axis=0) == pytest.approx(wanted[blob].mean(axis=0), abs=45)
        assert 0.5 < grain(filled, blob) / grain(wanted, blob) < 2


@pytest.mark.parametrize("direction", ["horizontal", "vertical"])
def test_a_direction_chooses_the_side_to_copy_from(direction):
    beside = (YS >= 60) & (YS < 140)
    image = np.where(beside[..., None], rough(SHAPE, (128, 128, 128), 25), rough(SHAPE, (128, 128, 128), 2))
    assert (grain(lacuna.fill(image, MIDDLE, direction=direction), MIDDLE) > 12) == (direction == "horizontal")


@pytest.mark.parametrize(
    ("direction", "point", "phase"),
    [
        ("around", (70, 110), np.hypot(XS - 70, YS - 110) / 2),
        ("toward", (130, -20), np.arctan2(XS - 130, YS + 20) * 40),
    ],
)
def test_rings_and_converging_stripes_close(direction, point, phase):
    image = as_bytes(128 + 90 * np.sin(phase))
    filled = lacuna.fill(damaged(image, MIDDLE), MIDDLE, direction=direction, point=point)
    assert error(filled, image, MIDDLE).mean() < 6


@pytest.mark.parametrize(
    ("option", "twin"),
    [
        ("mirror", lambda motif: motif[:, ::-1]),
        ("rotate", lambda motif: np.rot90(motif)),
        ("scale", lambda motif: cv2.resize(motif, None, fx=1.25, fy=1.25, interpolation=cv2.INTER_CUBIC)),
    ],
)
def test_a_changed_twin_is_found_only_if_allowed(option, twin):
    motif, image = as_bytes(128 + 45 * noise((64, 64), blur=2.5)), np.full((110, 180), 128, np.uint8)
    image[10:74, 10:74], other = motif, twin(motif)
    image[10 : 10 + len(other), 85 : 85 + len(other)] = other
    hole, off = disc(image.shape, 42, 42, 13), {"mirror": False, "rotate": False, "scale": False}
    without, allowed = (lacuna.fill(damaged(image, hole), hole, **{**off, option: way}) for way in (False, True))
    assert error(allowed, image, hole).mean() < error(without, image, hole).mean() / 2


@pytest.mark.parametrize("quality", ["draft", "normal", "best"])
def test_variations_differ(quality):
    fills = [lacuna.fill(grass(SHAPE), MIDDLE, quality=quality, seed=seed) for seed in range(4)]
    assert min(error(a, b, MIDDLE).mean() for a, b in combinations(fills, 2)) >= 3


@pytest.mark.parametrize("method", METHODS)
def test_the_methods_that_cannot_vary_are_declared(method):
    fills = [lacuna.fill(grass((120, 120)), disc((120, 120), 60, 60, 22), method, seed=seed) for seed in (0, 1)]
    assert np.array_equal(*fills) == (method in STEADY_METHODS)
