"""A thing's shadow goes with it, and shadows and stains are lifted."""

import cv2
import numpy as np
import pytest
from PIL import Image

import lacuna
from lacuna.pixels.convert import Layout, from_srgb

from . import street
from .damage_scenes import real
from .pictures import as_bytes, away_from, disc, error, grain, rectangle, rough
from .street import SHAPE

GROUND, PUDDLE = street.pavement(), street.puddle()
LOOSE, SHADED = away_from(PUDDLE) < 10, street.shaded(GROUND, PUDDLE)
same = np.testing.assert_array_equal


@pytest.mark.parametrize("ground", [GROUND, rough(SHAPE, (200, 180, 140), 6)], ids=["pavement", "sand"])
def test_a_things_shadow_goes_and_another_stays(ground):
    ground = street.shaded(ground, other := disc(SHAPE, 90, 330, 40))
    picture, thing, shadow = street.sunny(ground)
    clean = lacuna.fill(picture, thing, grow=1, cover_shadow=True)
    assert error(clean, ground, shadow).mean() < 0.15 * error(picture, ground, shadow).mean()
    same(clean[other], picture[other])
    same(lacuna.fill(picture, thing)[shadow], picture[shadow])


def test_a_thing_without_a_shadow_is_filled_as_ever():
    thing = street.figure()
    picture = street.standing_on(GROUND, thing)
    same(lacuna.fill(picture, thing, cover_shadow=True), lacuna.fill(picture, thing))


def test_a_reflection_goes_too():
    water, thing = rough(SHAPE, (150, 180, 210), 3), street.figure(foot=170, height=110)
    picture, mirrored = street.standing_on(water, thing), np.roll(thing[::-1], 23, axis=0)
    picture[mirrored] = (0.7 * np.roll(picture[::-1], 23, axis=0) + 0.2 * water)[mirrored]
    assert error(lacuna.fill(picture, thing, grow=1, cover_shadow=True), water, mirrored).mean() < 10


@pytest.mark.parametrize(
    "veiled",
    [
        SHADED,
        street.shaded(GROUND, PUDDLE, (0.9, 0.78, 0.55)),
        as_bytes(GROUND + 0.4 * PUDDLE[..., None] * (255 - GROUND)),
    ],
    ids=["shadow", "stain", "fog"],
)
def test_the_veil_goes_and_joints_and_grain_stay(veiled):
    lifted, inner = lacuna.lift(veiled, LOOSE), away_from(~PUDDLE) > 10
    assert error(lifted, GROUND, PUDDLE).mean() < 0.25 * error(veiled, GROUND, PUDDLE).mean()
    assert grain(lifted, inner) == pytest.approx(grain(GROUND, inner), rel=0.2)
    same(lifted[~LOOSE], veiled[~LOOSE])


def test_sound_parts_of_a_very_loose_selection_stay():
    lifted, far = lacuna.lift(SHADED, away_from(PUDDLE) < 40), away_from(PUDDLE) > 14
    assert error(lifted, GROUND, PUDDLE).mean() < 12 and (lifted == SHADED)[far].mean() > 0.99


@pytest.mark.parametrize("picture", [GROUND, real("portrait"), real("map"), real("handwriting"), street.launch_pad()])
def test_with_nothing_to_lift_the_picture_comes_back(picture):
    height, width = picture.shape[:2]
    for mask in (disc(picture.shape, height / 2, width / 2, height / 4), np.zeros((height, width), bool)):
        same(lacuna.lift(picture, mask), picture)


def test_strength_and_a_soft_mask_take_a_part():
    full, half, soft = (
        each[PUDDLE].mean()
        for each in (lacuna.lift(SHADED, LOOSE), lacuna.lift(SHADED, LOOSE, 50), lacuna.lift(SHADED, LOOSE * 0.5))
    )
    assert SHADED[PUDDLE].mean() + 20 < half < full - 20 and soft == pytest.approx(
        (SHADED[PUDDLE].mean() + full) / 2, abs=2
    )
    same(lacuna.lift(SHADED, LOOSE, 0), SHADED)


def test_where_nothing_is_left_the_fill_takes_over():
    blot = disc(SHAPE, 160, 210, 22)
    assert error(lacuna.lift(SHADED * ~blot[..., None], LOOSE), GROUND, blot).mean() < 25


@pytest.mark.parametrize(
    ("convert", "keywords"),
    [
        (lambda rgb: np.uint16(rgb) * 257, {}),
        (lambda rgb: np.uint32(rgb) * 0x01010101, {}),
        (np.float64, {}),
        (lambda rgb: np.float32(rgb / 255) ** 2.2, {"linear": True}),
        (lambda rgb: rgb[..., 1], {}),
        (lambda rgb: np.dstack([rgb, np.full(SHAPE, 250, np.uint8)]), {}),
        (lambda rgb: from_srgb(rgb / 255, Layout(4, False, "cmyk")), {"color_model": "cmyk"}),
        (lambda rgb: from_srgb(rgb / 255, Layout(3, False, "lab")), {"color_model": "lab"}),
        (Image.fromarray, {}),
    ],
    ids=["16 bits", "32 bits", "0 to 255", "linear", "grey", "alpha", "cmyk", "lab", "Pillow"],
)
def test_every_layout_is_lifted(convert, keywords):
    lifted, given, truth = map(
        np.asarray, (lacuna.lift(convert(SHADED), LOOSE, **keywords), convert(SHADED), convert(GROUND))
    )
    assert (
        lifted.dtype == given.dtype and error(lifted, truth, PUDDLE).mean() < 0.25 * error(given, truth, PUDDLE).mean()
    )
    same(lifted[~LOOSE], given[~LOOSE])


def test_a_large_shadow_and_several_small_ones():
    large = [cv2.resize(np.uint8(each), None, None, 6, 6) for each in (SHADED, GROUND, PUDDLE, LOOSE)]
    assert error(lacuna.lift(large[0], large[3]), large[1], large[2] > 0).mean() < 12
    spots = disc(SHAPE, 60, 60, 25) | rectangle(SHAPE, 200, 250, 30, 150)
    assert error(lacuna.lift(street.shaded(GROUND, spots), away_from(spots) < 6), GROUND, spots).mean() < 15


@pytest.mark.parametrize("mask", [np.ones(SHAPE, bool), disc(SHAPE, 0, 0, 0), rectangle(SHAPE, 5, 0, 1, 420)])
def test_odd_selections_do_no_harm_outside(mask):
    same(lacuna.lift(SHADED, mask)[~mask], SHADED[~mask])
    assert lacuna.fill(SHADED, mask & ~disc(SHAPE, 300, 400, 90), cover_shadow=True).shape == SHADED.shape
