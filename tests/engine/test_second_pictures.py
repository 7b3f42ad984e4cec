"""A reference, a sketch or guides come out right whatever their own scale, colour model and size."""

import cv2
import numpy as np
import pytest
from PIL import Image

import lacuna

from .pictures import damaged, disc, grass, rough

SHAPE = (96, 96)
HOLE, CORE = disc(SHAPE, 48, 48, 20), disc(SHAPE, 48, 48, 10)
RED = (200, 60, 40)
WHITES = [1, 255, 4095, 65535]


def floats(picture, white, alpha=False):
    """Not whole numbers, which would give the scale away."""
    values = (picture + np.float32(0.3)) * np.float32(white / 255)
    return np.dstack([values, np.full(picture.shape[:2], white, np.float32)]) if alpha else values


def middle(filled, white=255):
    return np.asarray(filled)[CORE][:, :3].mean(axis=0) * 255 / white


@pytest.mark.parametrize("alpha", [False, True])
@pytest.mark.parametrize("white", WHITES)
def test_an_8_bit_reference_comes_on_the_pictures_scale(white, alpha):
    filled = lacuna.fill(floats(grass(SHAPE), white, alpha), HOLE, reference=rough(SHAPE, RED), adapt_color=False)
    assert middle(filled, white) == pytest.approx(RED, abs=12)
    assert (filled[..., 3:] == white).all()


@pytest.mark.parametrize(("own", "white"), [(255, None), (65535, None), (1, 255), (255, 1), (255, 255)])
def test_a_float_reference_does_too(own, white):
    picture = grass(SHAPE) if white is None else floats(grass(SHAPE), white)
    filled = lacuna.fill(picture, HOLE, reference=floats(rough(SHAPE, RED), own), adapt_color=False)
    assert middle(filled, white or 255) == pytest.approx(RED, abs=12)


@pytest.mark.parametrize("linear", [False, True])
def test_highlights_do_not_move_the_white_of_an_hdr_picture(linear):
    picture = floats(grass(SHAPE), 1)
    picture[:8] = 200.5
    filled = lacuna.fill(picture, HOLE, reference=rough(SHAPE, RED), adapt_color=False, linear=linear)
    assert middle(filled, 1) == pytest.approx(RED, abs=12)


def test_an_8_bit_lab_reference_comes_in_a_float_pictures_units():
    picture = cv2.cvtColor(floats(grass(SHAPE), 1), cv2.COLOR_RGB2Lab)
    reference = cv2.cvtColor(rough(SHAPE, RED), cv2.COLOR_RGB2Lab)
    filled = lacuna.fill(picture, HOLE, reference=reference, color_model="lab", adapt_color=False)
    assert middle(cv2.cvtColor(filled, cv2.COLOR_Lab2RGB), 1) == pytest.approx(RED, abs=12)


@pytest.mark.parametrize(("white", "sketch_white"), [*((white, None) for white in WHITES), (1, 255), (255, 255)])
def test_a_sketch_comes_on_the_pictures_scale(white, sketch_white):
    picture = rough(SHAPE, (20, 30, 20), 5)
    picture[:, :20] = rough((96, 20), RED)
    picture[:, -20:] = rough((96, 20), (240, 240, 240), 5)
    sketch = (disc(SHAPE, 48, 48, 17)[..., None] * (*RED, 255)).astype(np.uint8 if sketch_white is None else np.float32)
    filled = lacuna.fill(floats(picture, white), HOLE, sketch=sketch, sketch_strength=100)
    assert middle(filled, white) == pytest.approx(RED, abs=30)


def test_transparency_is_healed_on_the_pictures_scale():
    picture = np.dstack([grass(SHAPE), np.where(HOLE, 128, 255)]).astype(np.float32)
    picture[HOLE, :3] = RED
    healed = lacuna.heal_transparency(picture)
    assert (healed[..., 3] == 255).all()
    assert middle(healed) == pytest.approx(np.add(RED, (60, 140, 50)) / 2, abs=20)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "CMYK", "LAB"])
@pytest.mark.parametrize("other", ["RGB", "CMYK", "LAB", "P"])
def test_a_pillow_reference_is_converted(mode, other):
    picture, reference = Image.fromarray(grass(SHAPE)).convert(mode), Image.fromarray(rough(SHAPE, RED)).convert(other)
    filled = lacuna.fill(picture, HOLE, reference=reference, adapt_color=False)
    assert middle(filled.convert("RGB")) == pytest.approx(RED, abs=15)


def test_the_black_of_a_cmyk_reference_darkens_an_array():
    inks = Image.frombytes("CMYK", SHAPE, bytes([0, 0, 0, 155]) * HOLE.size)
    assert middle(lacuna.fill(grass(SHAPE), HOLE, reference=inks, adapt_color=False)) == pytest.approx([100] * 3, abs=3)


def lined(shape, slope):
    """Grass with a white line, and the guide along it."""
    ys, xs = np.indices(shape)
    off = np.abs(ys - shape[0] / 3 - slope * xs)
    return np.where((off < 3)[..., None], np.uint8(240), grass(shape)), off < 1.5


def test_a_guide_is_followed_while_the_rest_comes_from_a_reference():
    (picture, guide), hole = lined((160, 200), 0.25), disc((160, 200), 78, 100, 30)
    filled = lacuna.fill(damaged(picture, hole), hole, guides=guide, reference=rough(SHAPE, RED), adapt_color=False)
    assert filled[guide & hole].min() > 200
    assert filled[100, 100, 0] > 150 > filled[100, 100, 1]


@pytest.mark.parametrize("slope", [0, 0.3])
def test_extend_carries_on_a_guide_that_reaches_the_edge(slope):
    (whole, guide), kept = lined((160, 260), slope), np.s_[:, 50:200]
    extended = lacuna.extend(whole[kept], left=50, right=60, guides=guide[kept])
    assert (extended[guide].min(axis=1) > 200).mean() > 0.97


@pytest.mark.parametrize("name", ["guides", "sketch"])
def test_extend_says_what_marks_that_miss_the_margins_need(name):
    marks = HOLE if name == "guides" else HOLE[..., None] * np.uint8([255] * 4)
    with pytest.raises(lacuna.LacunaError, match=r"reaches the new margins.*the result('s size)? \(126×96\)"):
        lacuna.extend(grass(SHAPE), right=30, **{name: marks})
