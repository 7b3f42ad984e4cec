"""What users trip over in other tools, with the default method."""

import numpy as np
import pytest

import lacuna
from lacuna.pipeline import regions

from .pictures import (
    as_bytes,
    bricks,
    damaged,
    disc,
    error,
    grain,
    grass,
    noise,
    ramp,
    rectangle,
    redness,
    request_for,
    rough,
)

SHAPE = (200, 240)
MIDDLE = rectangle(SHAPE, 60, 80, 80, 80)

every_quality = pytest.mark.parametrize("quality", ["draft", "normal", "best"])


def mend(image, hole, **options):
    return lacuna.fill(damaged(image, hole), hole, **options)


@every_quality
def test_a_gradient_continues(quality):
    image = as_bytes(ramp(SHAPE))
    assert error(mend(image, MIDDLE, quality=quality), image, MIDDLE).max() < 2


@pytest.mark.parametrize("quality", ["normal", "best"])
@pytest.mark.parametrize("strength", [2, 8])
def test_grain_keeps_its_strength(quality, strength):
    image = as_bytes(ramp(SHAPE) + strength * noise((*SHAPE, 3)))
    assert grain(mend(image, MIDDLE, quality=quality), MIDDLE) / grain(image, MIDDLE) == pytest.approx(1, abs=0.2)


@every_quality
@pytest.mark.parametrize("square", [4, 7, 10, 16, 25])
def test_a_checkerboard_continues_in_phase(square, quality):
    shape = (square * 14 + 40, square * 16 + 40)
    image = ((np.indices(shape) // square).sum(axis=0) % 2 * 180 + 30).astype(np.uint8)
    hole = rectangle(shape, square * 4 + 23, square * 5 + 21, square * 6, square * 6)
    assert error(mend(image, hole, quality=quality), image, hole).mean() < 1


@pytest.mark.parametrize("grit", [0, 5])
def test_bricks_continue_in_phase(grit):
    image, hole = as_bytes(bricks(SHAPE) + grit * noise(SHAPE)[..., None]), rectangle(SHAPE, 63, 85, 72, 72)
    assert error(mend(image, hole), bricks(SHAPE), hole).mean() < 1 + grit


@pytest.mark.parametrize("slope", [0, 0.1, -0.3, 0.7])
def test_a_horizon_stays_straight(slope):
    ys, xs = np.indices(SHAPE)
    below = ys - 100 - slope * (xs - 120)
    image = np.where(below[..., None] > 0, grass(SHAPE), rough(SHAPE, (120, 160, 230), 4))
    wrong = (mend(image, MIDDLE)[..., 2] < 140) != (below > 0)
    assert np.abs(below[wrong]).max(initial=0) <= 2


@pytest.mark.parametrize("slope", [0, 0.37, 2.5])
def test_a_thin_line_crosses_the_hole(slope):
    ys, xs = np.indices(SHAPE)
    off = np.abs(ys - 100 - slope * (xs - 120)) / np.hypot(1, slope)
    image = as_bytes(grass(SHAPE) + 110 * np.clip(2.5 - off, 0, 1)[..., None])
    assert np.mean(mend(image, MIDDLE)[MIDDLE & (off < 0.5), 0] > 115) > 0.95


@pytest.mark.parametrize("angle", [0, 40, 90, 200])
@pytest.mark.parametrize(("radius", "thickness"), [(70, 14), (50, 6)])
def test_a_ring_closes(angle, radius, thickness):
    ys, xs = np.indices(SHAPE) - np.reshape([100, 120], (2, 1, 1))
    off = np.abs(np.hypot(ys, xs) - radius) - thickness / 2
    image = as_bytes(40 + 180 * np.clip(0.5 - off, 0, 1))
    hole = (np.abs((np.degrees(np.arctan2(ys, xs)) - angle + 180) % 360 - 180) < 30) & (off < 14)
    wrong = (mend(image, hole) > 130) != (off < 0)
    assert np.abs(off[wrong]).max(initial=0) <= 2


def test_a_darkening_texture_darkens():
    light = np.linspace(1, 0.5, SHAPE[1])[:, None]
    filled = mend(as_bytes(rough(SHAPE, (200, 180, 150)) * light), MIDDLE)
    for left in range(80, 160, 20):
        expected = 200 * light[left : left + 20].mean()
        assert filled[60:140, left : left + 20, 0].mean() == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize(
    ("dtype", "color"),
    [("uint8", (3, 200, 77)), ("uint32", (4_000_000_001, 7, 12345)), ("float64", (0.1, 1 / 3, 70.7)), ("float16", 0)],
)
def test_a_flat_colour_comes_back_exactly(dtype, color, linear):
    image = np.full((*SHAPE, 3), color, dtype)
    assert np.array_equal(mend(image, MIDDLE, linear=linear), image)


@pytest.mark.parametrize("feather", [0, 6])
def test_nothing_of_the_object_is_left(feather):
    image = grass(SHAPE)
    image[MIDDLE] = (255, 0, 0)
    assert redness(lacuna.fill(image, MIDDLE, feather=feather)).max() < -50


@pytest.mark.parametrize(
    "hole",
    [rectangle(SHAPE, 60, 0, 80, 50), rectangle(SHAPE, 140, 170, 60, 70), ~rectangle(SHAPE, 20, 20, 160, 200)],
    ids=["edge", "corner", "all edges"],
)
def test_a_hole_at_the_edge_has_no_dark_rim(hole):
    rim = hole & ~rectangle(SHAPE, 2, 2, 196, 236)
    assert mend(grass(SHAPE), hole)[rim].mean(axis=0) == pytest.approx((60, 140, 50), abs=8)


@pytest.mark.parametrize(
    "known", [rectangle(SHAPE, 60, 80, 64, 75), rectangle(SHAPE, 0, 0, 3, 240)], ids=["a tenth", "a thin strip"]
)
def test_a_hole_is_filled_from_what_there_is(known):
    image = grass(SHAPE)
    filled = mend(image, ~known)
    assert filled[~known].mean(axis=0) == pytest.approx((60, 140, 50), abs=10)
    assert grain(filled, ~known) > grain(image, ~known) / 2


def specks(shape, count):
    hole = np.zeros(shape, bool)
    ys, xs = np.random.default_rng(1).integers(np.subtract(shape, 1), size=(count, 2)).T
    hole[ys, xs] = hole[ys + 1, xs] = hole[ys, xs + 1] = True
    return hole


@pytest.mark.parametrize(
    "hole",
    [
        rectangle(SHAPE, 7, 9, 1, 1),
        np.eye(*SHAPE, dtype=bool),
        specks(SHAPE, 500),
        disc(SHAPE, 100, 120, 40) & ~disc(SHAPE, 100, 120, 15),
    ],
    ids=["pixel", "scratch", "specks", "ring with an island"],
)
def test_small_and_thin_holes(hole):
    image = as_bytes(ramp(SHAPE) + 3 * noise(SHAPE, blur=1)[..., None])
    filled = mend(image, hole)
    assert error(filled, image, hole).mean() < 5
    assert np.array_equal(filled[~hole], image[~hole])


def jobs(hole):
    request = request_for(np.zeros(hole.shape, np.uint8), hole)
    return regions.split(request.mask, request.options)


def test_specks_share_their_work():
    assert len(jobs(specks((1000, 1500), 500))) <= 5


def test_far_specks_are_small_jobs():
    found = jobs(rectangle((3000, 3000), 5, 5, 4, 4) | rectangle((3000, 3000), 2990, 2990, 4, 4))
    assert len(found) == 2
    assert all(job.window.area < 200**2 for job in found)


@pytest.mark.parametrize("shape", [(1, 2), (1, 60), (60, 1), (3, 3), (37, 53), (50, 20000)])
def test_any_size(shape):
    hole = rectangle(shape, shape[0] // 2, shape[1] // 2, shape[0] // 5 + 1, min(shape[1] // 5 + 1, 200))
    image = as_bytes(150 + np.random.default_rng(0).integers(-5, 6, shape))
    assert np.abs(mend(image, hole)[hole] - 150.0).max() < 15


def test_hidden_colour_is_not_copied():
    image = np.dstack([rough(SHAPE, (180, 60, 60)), np.full(SHAPE, 255, np.uint8)])
    image[:, :70] = (0, 255, 0, 0)
    filled = mend(image, MIDDLE)[MIDDLE]
    assert redness(filled).min() > 90
    assert (filled[:, 3] == 255).all()


def test_a_cut_outs_edge_continues_in_alpha():
    image = np.dstack([rough(SHAPE, (180, 60, 60)), np.full(SHAPE, 255, np.uint8)])
    image[:100] = (0, 255, 0, 0)
    filled = mend(image, MIDDLE)
    assert (filled[60:98, 80:160, 3] == 0).all()
    assert (filled[102:140, 80:160, 3] == 255).all()
    assert redness(filled[MIDDLE]).min() > 0


def test_a_ramp_within_one_8_bit_step_keeps_its_depth():
    image = np.tile(30000 + np.arange(SHAPE[1], dtype=np.uint16), (SHAPE[0], 1))
    assert error(mend(image, MIDDLE), image, MIDDLE).max() <= 2


@pytest.mark.parametrize("linear", [False, True])
def test_floats_keep_their_range(linear):
    image = np.where(bricks(SHAPE)[..., 1] > 100, 50, -2).astype(np.float32)
    filled = mend(image, MIDDLE, linear=linear)[MIDDLE]
    assert (filled.min(), filled.max()) == pytest.approx((-2, 50), abs=0.5)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_values_that_are_no_numbers(bad):
    clean = grass(SHAPE).astype(np.float32) / 255
    inside, outside = clean.copy(), clean.copy()
    inside[MIDDLE] = outside[50:70, 75:80, 1] = bad
    assert np.array_equal(lacuna.fill(inside, MIDDLE), lacuna.fill(clean, MIDDLE))
    filled = lacuna.fill(outside, MIDDLE)
    assert np.array_equal(filled[~MIDDLE], outside[~MIDDLE], equal_nan=True)
    assert filled[MIDDLE].mean(axis=0) * 255 == pytest.approx((60, 140, 50), abs=6)
