import numpy as np
import pytest

from lacuna.compute.kernels import kernel
from lacuna.patches.difference import LARGEST_SIDE, comparable, difference
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.patches.lattice import Lattice
from lacuna.patches.voting import Vote

from .patch_scenes import box_hole, grain


@kernel
def compiled_difference(packed, a, b, rows, columns):
    return difference(packed, a, b, rows, columns)


def test_difference_is_the_sum_of_squares_for_every_rectangle_up_to_the_last_pixel():
    packed = comparable(grain((30, 27, 4), contrast=90))
    values = packed / STEPS_PER_LEVEL
    for rows in range(1, 21):
        for columns in range(1, 21):
            expected = ((values[2 : 2 + rows, 3 : 3 + columns] - values[-rows:, -columns:]) ** 2).sum()
            last = (30 - rows) * 27 + 27 - columns
            assert compiled_difference(packed, 2 * 27 + 3, last, rows, columns) == pytest.approx(expected, rel=1e-5)


def test_difference_does_not_overflow_at_the_largest_size_and_contrast():
    side = LARGEST_SIDE
    packed = comparable(np.repeat(np.float32([1e6, -1e6]), side * side * 4).reshape(2 * side, side, 4))
    expected = side * side * 4 * (2 * int(packed.max()) / STEPS_PER_LEVEL) ** 2
    assert compiled_difference(packed, 0, side * side, side, side) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("size", range(4, 14))
def test_layers_list_every_window_over_a_pixel_and_hold_none_that_overlap(size):
    hole = np.random.default_rng(size).random((37, 42)) < 0.02
    hole[-1, -1] = True
    lattice, pixels = Lattice.touching(hole, size, size // 2), np.argwhere(np.ones_like(hole))
    layers = lattice.layers(pixels)
    assert (layers >= 0).any(axis=0)[hole.ravel()].all()
    for node, place in enumerate(lattice.places):
        under = ((pixels >= place) & (pixels < place + size)).all(axis=1)
        assert any(np.array_equal(layer == node, under) for layer in layers)


@pytest.mark.parametrize("size", range(4, 14))
@pytest.mark.parametrize("shape", [(61, 70), (64, 67)])
def test_a_window_lies_within_its_parent(size, shape):
    hole = np.zeros(shape, bool)
    hole[[0, 30, -1], [17, -1, 40]] = True
    small = np.zeros((-(-shape[0] // 2), -(-shape[1] // 2)), bool)
    small[tuple((np.argwhere(hole) // 2).T)] = True
    for step in (1, size // 2):
        fine, coarse = Lattice.touching(hole, size, step), Lattice.touching(small, size, step)
        parents = coarse.parents(fine, 2)
        inset = fine.places - 2 * coarse.places[parents]
        assert (parents >= 0).all() and (inset >= 0).all() and (inset <= size).all()


@pytest.mark.parametrize("channels", [1, 4, 5])
def test_a_vote_is_the_weighted_mean_of_the_scaled_windows_every_time(channels):
    rng, pixels = np.random.default_rng(0), grain((150, 30, channels))
    hole = box_hole(pixels.shape, 5, 22, 140, 8)
    lattice = Lattice.touching(hole, 5)
    weights = rng.random(len(lattice)) + 0.1
    vote = Vote(lattice, weights, hole)
    for _ in range(2):
        sources, gains = rng.integers(0, 25, (len(lattice), 2)), rng.uniform(0.9, 1.1, len(lattice))
        sums, totals = np.zeros(pixels.shape), np.zeros((*hole.shape, 1))
        for (y, x), (v, u), weight, gain in zip(lattice.places, sources, weights, gains, strict=True):
            sums[y : y + 5, x : x + 5] += weight * gain * pixels[v : v + 5, u : u + 5]
            totals[y : y + 5, x : x + 5] += weight
        mean = vote.mean(pixels, (sources @ [30, 1]).astype(np.int32), gains.astype(np.float32))
        np.testing.assert_allclose(mean, sums[hole] / totals[hole], atol=1e-3)
