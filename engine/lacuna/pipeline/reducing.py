"""A hole too large for the memory is filled at a smaller size, and then borrows the picture's finest detail.

Each small piece of that fill finds the source that it resembles, and takes what the reduction took from that source.
"""

import math
from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.patches import features
from lacuna.patches.difference import comparable
from lacuna.patches.lattice import Lattice
from lacuna.patches.search import Search
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Method, Problem, padding, palette, pyramid
from lacuna.problem.glimpse import Glimpse, seen_as

# Bytes that the default method takes for a pixel of the problem, of the hole's box, and of the hole.
_PER_PIXEL, _PER_BOX_PIXEL, _PER_HOLE_PIXEL = 55, 120, 120
_MOST_AT_FULL_SIZE, _MOST_REDUCED = 1.9e9, 1.3e9  # bytes; beside a reduced problem, the full one is still held
_LEAST_HOLE = 2_000_000  # pixels; a smaller one is not what takes the memory
_SURE = 0.5  # of the estimate: what any fill of a deep hole takes
_PATCH, _CELL = 7, 3  # a patch is matched, and lends detail to the cell in its middle
_RADII = (256, 256, 64, 16, 4, 2)  # of the sweeps
_SHADE, _SHADE_WEIGHT = 15, 0.25  # a fill adapts the shade of what it copies, so a mean this wide counts for little
_FILLING = 0.8  # of the progress


def least_memory(window: Box, box: Box, hole: int, channels: int) -> float:
    """The bytes that a hole of so many pixels is sure to take."""
    posed = window.area * (4 * channels + 10)
    if hole < _LEAST_HOLE:
        return posed
    estimate = _estimate(window.area, box.area, hole)
    return posed + _SURE * estimate / _factor(estimate) ** 2


def factor_for(problem: Problem) -> int:
    """By how much to reduce it. That depends on the problem alone, so the bytes are the same on any machine."""
    if problem.hole.size < _LEAST_HOLE or (hole := np.count_nonzero(problem.hole)) < _LEAST_HOLE or problem.is_thin:
        return 1
    return _factor(_estimate(problem.hole.size, Box.around(problem.hole).area, int(hole)))


def complete(method: Method, problem: Problem, factor: int) -> np.ndarray:
    small = pyramid.reduce(problem, factor)
    if np.count_nonzero(morphology.patch_corners(small.sources, _PATCH)) < _PATCH**2:  # they are too thin to reduce
        return method.complete(problem)

    def in_full(glimpse: Glimpse) -> Glimpse:
        return glimpse._replace(box=Box(*(factor * edge for edge in glimpse.box)).grown(0, problem.shape))

    posed = padding.workable(replace(small, watcher=seen_as(problem.watcher, in_full)))
    filled = method.complete(posed.during(0, _FILLING))[Box.whole(small.shape).slices]
    filled = np.where(small.hole[..., None], filled, small.pixels)
    shifts = _shifts(small.during(_FILLING, 1), filled)
    large = pyramid.enlarge(filled, factor, problem.shape, cv2.INTER_CUBIC)

    def add_detail(rows: slice) -> None:
        ys, xs = np.nonzero(problem.hole[rows])
        ys += rows.start
        down, right = (factor * shifts[ys // factor, xs // factor]).T
        large[ys, xs] += problem.pixels[ys + down, xs + right] - large[ys + down, xs + right]

    threads.by_rows(add_detail, problem.shape)
    return palette.kept(problem, large)


def _estimate(window: int, box: int, hole: int) -> int:
    return _PER_PIXEL * window + _PER_BOX_PIXEL * box + _PER_HOLE_PIXEL * hole


def _factor(estimate: float) -> int:
    return 1 if estimate <= _MOST_AT_FULL_SIZE else math.ceil(math.sqrt(estimate / _MOST_REDUCED))


def _shifts(problem: Problem, filled: np.ndarray) -> np.ndarray:
    """H×W×2: from each pixel of the hole to a source whose surroundings look the same."""
    quads = features.three_channels(filled)
    quads -= (1 - _SHADE_WEIGHT) * cv2.blur(quads, (_SHADE, _SHADE))
    lattice, allowed = Lattice.touching(problem.hole, _PATCH, _CELL), morphology.patch_corners(problem.sources, _PATCH)
    search = Search(comparable(quads), lattice, allowed, problem.rng)
    for done, radius in enumerate(_RADII, 1):
        search.sweep(radius)
        problem.progress(done / len(_RADII))
    rows, columns = (_nearest_patches(side) for side in problem.shape)
    grid = np.zeros((rows[-1] + 1, columns[-1] + 1, 2), np.int32)
    grid[tuple(lattice.cells.T)] = search.shifts
    return grid[rows][:, columns]


def _nearest_patches(length: int) -> np.ndarray:
    """For each pixel along a side, the number in the lattice of the patch whose middle is nearest."""
    return ((np.arange(length) - (_PATCH - _CELL) // 2) // _CELL).clip(0, -(-(length - _PATCH) // _CELL))
