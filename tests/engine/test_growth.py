"""Uncrop, healing transparency, and textures."""

import numpy as np
import pytest
from PIL import Image

import lacuna

from .pictures import METHODS, bricks, disc, grain, grass, redness, rough


def test_uncrop_keeps_the_original_and_carries_the_horizon():
    image = np.vstack([rough((70, 200), (120, 160, 230), 4), grass((80, 200))])
    wider = lacuna.extend(image, left=40, top=30, right=40, bottom=30)
    assert np.array_equal(wider[30:-30, 40:-40], image)
    assert np.abs((wider[..., 2] > 140).sum(axis=0) - 100).max() <= 2


def test_healing_lays_the_picture_over_the_fill():
    image = np.full((80, 80, 4), (200, 200, 200, 255), np.uint8)
    image[:20, :20], image[40, 40] = (0, 255, 0, 0), (100, 100, 100, 51)
    healed = lacuna.heal_transparency(image)
    assert healed[40, 40].tolist() == [180, 180, 180, 255]
    assert (healed[:20, :20] == (200, 200, 200, 255)).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_texture_is_like_its_sample(method):
    sample = grass((64, 64))
    grown = lacuna.texture(sample, 150, 110, method=method)
    assert grown.shape == (110, 150, 3)
    assert grown.mean(axis=(0, 1)) == pytest.approx(sample.mean(axis=(0, 1)), abs=8)
    assert grain(grown, np.s_[:]) / grain(sample, np.s_[:]) == pytest.approx(1, abs=0.35)


@pytest.mark.parametrize("size", [(200, 160), (64, 64)])
def test_a_tileable_texture_has_no_step_at_its_joins(size):
    tile = lacuna.texture(rough((80, 80), (128, 128, 128), 30, blur=2), *size, tileable=True).astype(float)
    for axis in (0, 1):
        steps = np.abs(tile - np.roll(tile, 1, axis)).mean(axis=(1 - axis, 2))
        assert steps[0] <= steps[1:].max()


def test_a_texture_uses_only_the_source():
    source = disc((90, 90), 45, 45, 35)
    grown = lacuna.texture(np.where(source[..., None], grass((90, 90)), bricks((90, 90))), 140, 140, source=source)
    assert redness(grown).max() < -50


def test_pillow_images_come_back_as_such():
    image, hole = grass((60, 60)), disc((60, 60), 30, 30, 9)
    filled = lacuna.fill(Image.fromarray(image), Image.fromarray(hole))
    assert np.array_equal(filled, lacuna.fill(image, hole))
    assert (filled.mode, lacuna.extend(filled, right=5).size) == ("RGB", (65, 60))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda image: lacuna.extend(image, left=-1), "left"),
        (lambda image: lacuna.extend(image, left=100_000, top=100_000), "megapixels"),
        (lambda image: lacuna.texture(image, 0, 10), "width"),
        (lambda image: lacuna.texture(image, 50, 50, feather=2), "no meaning for a texture"),
        (lambda image: lacuna.texture(image, 50, 50, colour=2), "no option 'colour'"),
        (lacuna.heal_transparency, "no transparency"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(lacuna.LacunaError, match=words):
        call(grass((20, 20)))
