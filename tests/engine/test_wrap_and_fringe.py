import numpy as np
import pytest

import lacuna
from lacuna_client import options, reach

from .pictures import as_bytes, damaged, disc, error, grass, noise, rectangle, redness

SHAPE = (128, 256)
YS, XS = np.indices(SHAPE)
TILE = as_bytes(128 + 60 * np.sin(XS * np.pi / 64) + 40 * np.sin(YS * np.pi / 64) + noise(SHAPE))


def largest_step(picture, axis):
    return np.abs(picture.astype(int) - np.roll(picture, 1, axis)).max()


@pytest.mark.parametrize(
    ("wrap", "hole"),
    [
        ("horizontal", np.roll(disc(SHAPE, 64, 128, 30), 128, 1)),
        ("horizontal", YS < 30),
        ("both", np.roll(disc(SHAPE, 64, 128, 30), (64, 128), (0, 1))),
        ("both", (YS < 16) | (XS < 24)),
    ],
    ids=["across the join", "all the way round", "across the corner", "round both ways"],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_hole_joins_up_across_the_edges(wrap, hole, seed):
    seen = []
    filled = lacuna.fill(damaged(TILE, hole), hole, seed=seed, wrap=wrap, progress=seen.append)
    axes = (0, 1) if wrap == "both" else (1,)
    assert max(largest_step(filled, axis) for axis in axes) < 14
    assert not np.array_equal(filled, lacuna.fill(damaged(TILE, hole), hole, seed=seed))
    assert np.array_equal(filled[~hole], TILE[~hole])
    assert seen == sorted(seen) and seen[-1] == 1


def test_growing_goes_round_the_join_and_a_soft_mask_is_blended_once():
    image, mask = np.full(SHAPE, 100, np.uint8), rectangle(SHAPE, 40, 0, 30, 20) * 0.5
    image[40:70, -3:] = image[40:70, :20] = 200
    filled = lacuna.fill(image, mask, wrap="horizontal", grow=3)
    assert (filled[40:70, :20] == 150).all() and (filled[44:66, -3:] == 150).all()


def test_marks_go_round_with_the_picture():
    image, hole = grass(SHAPE), np.roll(disc(SHAPE, 64, 128, 16), 128, 1)
    image[:, 60:110] = image[:, 60:110, [1, 0, 2]]
    filled = lacuna.fill(image, hole, wrap="horizontal", source=(XS >= 60) & (XS < 110), adapt_color=False)
    assert redness(filled[hole]).min() > 40


def fringed(width, centre=(64, 100), shape=SHAPE):
    hole = disc(shape, *centre, 25)
    share = np.clip(1 - (np.hypot(*(np.indices(shape) - np.reshape(centre, (2, 1, 1)))) - 25) / (width + 0.5), 0, 1)
    return as_bytes(grass(shape) + share[..., None] * ((250, 0, 0) - grass(shape).astype(float))), hole


@pytest.mark.parametrize("width", [1, 2, 5])
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_a_fringe_is_covered_and_no_more(width, dtype):
    image, hole = fringed(width)
    given = image if dtype == np.uint8 else np.float32(image / 255)
    covered, left = lacuna.fill(given, hole, cover_fringe=True), lacuna.fill(given, hole)
    assert redness(covered).max() < (-60 if dtype == np.uint8 else -60 / 255)
    assert np.array_equal(covered[~disc(SHAPE, 64, 100, 26.5 + width)], given[~disc(SHAPE, 64, 100, 26.5 + width)])
    assert np.array_equal(left[~hole], given[~hole])


def test_each_object_is_widened_by_its_own_fringe():
    image, hole = fringed(4)
    plain = disc(SHAPE, 64, 190, 20)
    changed = (lacuna.fill(image, hole | plain, cover_fringe=True) != image).any(axis=2)
    assert not changed[(XS > 150) & ~plain].any()
    assert changed[disc(SHAPE, 64, 100, 28)].all()


def test_without_a_fringe_the_fill_is_the_same():
    image, hole = grass(SHAPE), disc(SHAPE, 64, 100, 25)
    assert not error(lacuna.fill(image, hole, cover_fringe=True), lacuna.fill(image, hole), hole | True).any()


def test_a_plug_ins_crop_covers_the_same_fringe():
    image, hole = fringed(3, (250, 250), (500, 500))
    margin = reach.margin(51, 51, options.FillOptions(cover_fringe=True))
    crop = np.s_[225 - margin : 276 + margin, 225 - margin : 276 + margin]
    whole = lacuna.fill(image, hole, cover_fringe=True)
    assert np.array_equal(lacuna.fill(image[crop], hole[crop], cover_fringe=True), whole[crop])


def test_tasks_without_a_selection_refuse_to_cover_a_fringe():
    with pytest.raises(lacuna.LacunaError, match="cover_fringe has no meaning"):
        lacuna.extend(TILE, left=5, cover_fringe=True)
