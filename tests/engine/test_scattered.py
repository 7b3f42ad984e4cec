"""Cracks and specks all over a large picture, and wide margins round one."""

import tracemalloc

import cv2
import numpy as np
import pytest

import lacuna
from lacuna.compute import threads
from lacuna.pipeline import crop, regions, tiling
from lacuna.pipeline.mask import Mask
from lacuna.tasks import extend
from lacuna_client.options import FillOptions

from .damage_scenes import net
from .pictures import as_bytes, damaged, disc, error, grain, noise, ramp, request_for

SHAPE = (1300, 1400)


@pytest.fixture(scope="module")
def scene():
    return as_bytes(ramp(SHAPE) + 8 * noise(SHAPE, 0, 0.9)[..., None]), net(SHAPE) > 0.1


def test_no_seam_shows_between_tiles_and_the_grain_goes_on(scene):
    truth, hole = scene
    assert len(tiling.of(request_for(truth, hole)).tiles) == 16
    filled, seams = lacuna.fill(damaged(truth, hole), hole), np.abs((np.arange(SHAPE[1]) + 200) % 400 - 200) < 2
    assert np.array_equal(filled[~hole], truth[~hole])
    assert error(filled, truth, hole & seams).mean() < 1.2 * error(filled, truth, hole).mean() < 9
    assert grain(filled, hole) == pytest.approx(grain(truth, hole), rel=0.15)


def test_the_bytes_do_not_depend_on_the_threads_but_on_the_seed(scene):
    before = threads.count()
    try:
        fills = [threads.set_count(count) or lacuna.fill(*scene) for count in (1, 3)]
    finally:
        threads.set_count(before)
    assert np.array_equal(*fills)
    assert not np.array_equal(fills[0], lacuna.fill(*scene, seed=1))


@pytest.mark.parametrize("options", [{}, {"grow": 1, "feather": 2}])
def test_a_wide_part_among_cracks_is_filled_too(scene, options):
    truth, wide = scene[0], disc(SHAPE, 640, 640, 70)
    filled = lacuna.fill(damaged(truth, scene[1] | wide), scene[1] | wide, **options)
    assert error(filled, truth, wide | scene[1]).max() < 70
    assert grain(filled, wide) == pytest.approx(grain(truth, wide), rel=0.3)


def test_splitting_a_mask_makes_no_copy_of_it():
    values = np.zeros((6000, 6000), bool)
    values[::2900, ::2900] = True
    tracemalloc.start()
    jobs = regions.split(Mask.of(values), FillOptions())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(jobs) == 9 and peak < values.nbytes / 3


def test_a_net_of_wide_cracks_is_filled_tile_after_tile(monkeypatch):
    monkeypatch.setattr(tiling, "_LARGEST_AT_ONCE", 1000)
    monkeypatch.setattr(tiling, "WIDE_SIDE", 200)
    shape, sizes, pose = (380, 560), [], crop.pose
    monkeypatch.setattr(
        crop, "pose", lambda request, window, *more: sizes.append(window.area) or pose(request, window, *more)
    )
    truth, (ys, xs) = as_bytes(ramp(shape) + 8 * noise(shape, 0, 0.9)[..., None]), np.indices(shape)
    hole = (ys % 110 > 80) | (xs % 105 > 80)
    filled = lacuna.fill(damaged(truth, hole), hole, quality="draft").astype(float)
    assert len(sizes) == 6 and max(sizes) < hole.size
    assert error(filled, truth, hole).mean() < 11
    steps = np.abs(np.diff(filled, axis=1)).mean(axis=(0, 2))
    assert steps[[199, 399]].max() < 1.3 * np.median(steps)


def test_working_memory_does_not_grow_with_the_picture(scene):
    def beyond_the_result(picture, hole):
        tracemalloc.start()
        lacuna.fill(picture, hole)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - picture.nbytes

    small, large = (beyond_the_result(np.tile(scene[0], (n, 1, 1)), np.tile(scene[1], (n, 1))) for n in (2, 6))
    assert large < 1.3 * small


def test_a_large_picture_is_extended_side_by_side(monkeypatch):
    monkeypatch.setattr(extend, "_LARGEST_AT_ONCE", 1000)
    monkeypatch.setattr(extend, "_LEAST_STRIP", 60)
    truth, heard = as_bytes(ramp((260, 340)) + 4 * noise((260, 340), 0, 0.9)[..., None]), []
    extended = lacuna.extend(truth[15:-25, 20:-30], 20, 15, 30, 25, progress=heard.append)
    assert np.array_equal(extended[15:-25, 20:-30], truth[15:-25, 20:-30])
    assert np.percentile(cv2.absdiff(extended, truth), 99) < 30
    assert heard == sorted(heard) and heard[-1] == 1
