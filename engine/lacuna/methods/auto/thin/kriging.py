"""Thin holes: each pixel is interpolated along the edges that cross it (kriging).

The same weights are then tried on a like place close by. What they miss there is grain, and is added here.
"""

import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, kernel, tight
from lacuna.compute.simd import PATCH
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from ..analysis import tensor
from . import donors

_ANGLES = np.arange(8) * 2 * np.pi / 8
_RAYS = np.rint(np.stack([np.sin(_ANGLES), np.cos(_ANGLES)], axis=1)[:, None] * np.arange(1, 25)[:, None]).astype(int)
_ENOUGH_PATCHES = 0.46  # the share of the pixels among thin holes at which a whole patch begins
_MARGIN = 32
_SIGMAS = (3.0, 1.6)  # over which the edges' direction is taken: first from the known pixels, then from the first pass
_ROUNDNESS, _NOISE = 0.015, 2.0  # a share of the squared slope, and squared levels, that count in every direction
_BUSY = 7.6  # levels a pixel; in a busier place neighbours tell less, and a donor's coarser grain is a misplaced thing
_NUGGET, _BUSY_NUGGET = 0.05, 0.4
_GRAIN_SHARE, _FINEST_SHARE = 0.45, 0.72  # the finest grain gives most sharpness for the least error
_BUSY_FINEST_SHARE = 0.82
_LANES = 128  # pixels are weighed side by side, so that the loops over them become vector instructions
_PIXELS_PER_JOB, _JOBS_PER_REPORT = 20_000, 16


def is_suited_to(problem: Problem) -> bool:
    """Whether the hole is specks all over, or a net of thin lines that leaves too few whole patches between them."""
    if problem.is_steered or problem.is_scattered or not problem.is_thin:
        return problem.is_scattered
    box = Box.around(problem.hole).grown(4 * PATCH, problem.shape).slices
    room = morphology.patch_corners(~problem.hole[box], PATCH).mean()
    return bool(room < _ENOUGH_PATCHES and problem.sources[box].any())


def filled(problem: Problem) -> np.ndarray:
    box = Box.around(problem.hole).grown(_MARGIN, problem.shape).slices
    first, hole, sources = (each[box].copy() for each in (problem.pixels, problem.hole, problem.sources))
    places, near = np.flatnonzero(hole), morphology.widened(hole, 8)
    nowhere = np.zeros((1, 1, 0, 2), np.int64)
    metric = tensor.smoothed(first, near & ~morphology.widened(hole, 1), _SIGMAS[0])
    _pass((first, hole, sources, metric, nowhere), places, 1, first, problem.during(0, 0.3))
    if (lost := np.isnan(first[..., 0])).any():  # no ray met a known pixel
        first = interpolation.spread(np.nan_to_num(first), ~lost)
    if problem.trace is not None:
        problem.trace.add("picture", "Thin hole, interpolated along edges", first)
    second, shifts = first.copy(), donors.find(first, hole, sources, problem.rng)
    metric = tensor.smoothed(first, near, _SIGMAS[1])
    _pass((first, hole, sources, metric, shifts), places, 2, second, problem.during(0.3, 1))
    if second.shape == problem.pixels.shape and not lost.any():
        return second
    pixels = problem.pixels.copy()
    pixels[box] = np.where(lost[..., None], first, second)
    return pixels


def _pass(state: tuple[np.ndarray, ...], places: np.ndarray, hits: int, result: np.ndarray, problem: Problem) -> None:
    jobs = [places[slice(*span)] for span in threads.spans(len(places), _PIXELS_PER_JOB)]
    list(threads.in_batches(lambda own: _krige(*state, own, hits, result), jobs, _JOBS_PER_REPORT, problem.progress))


@kernel
def _krige(
    pixels: np.ndarray,
    hole: np.ndarray,
    sources: np.ndarray,
    tensors: np.ndarray,
    shifts: np.ndarray,
    places: np.ndarray,
    hits: int,
    result: np.ndarray,
) -> None:
    """Fill `places` of `result` from the first `hits` known pixels on each ray; the second tells the slope."""
    (_, width, channels), count = pixels.shape, hits * len(_RAYS)
    near, metric = np.zeros((2, count + 1, _LANES), np.float32), np.ones((4, _LANES), np.float32)
    factor, weights = np.empty((count + 1, count, _LANES), np.float32), np.empty((count + 1, _LANES), np.float32)
    is_lost, flat = np.zeros(_LANES, np.bool_), pixels.reshape(-1)
    own, steps = np.empty(count, np.float32), np.empty(count, np.int64)
    for start in range(0, len(places), _LANES):
        lanes = min(_LANES, len(places) - start)
        for lane in range(lanes):
            y, x = divmod(places[start + lane], width)
            is_lost[lane] = not _neighbours(hole, y, x, hits, near, lane)
            extra = _ROUNDNESS * (tensors[y, x, 0] + tensors[y, x, 2]) + _NOISE * tensors[y, x, 3] + 1e-9
            scale = 1 / (tensors[y, x, 0] + tensors[y, x, 2] + 2 * extra)
            metric[0, lane], metric[2, lane] = (tensors[y, x, 0] + extra) * scale, (tensors[y, x, 2] + extra) * scale
            metric[1, lane] = 2 * tensors[y, x, 1] * scale
            metric[3, lane] = _NUGGET + (_BUSY_NUGGET - _NUGGET) * _busyness(tensors, y, x)
        _weigh(metric, near, factor, weights)
        for lane in range(lanes):
            y, x = divmod(places[start + lane], width)
            reach = 1
            for i in range(count):
                down, right = int(near[0, i, lane]), int(near[1, i, lane])
                own[i], steps[i] = weights[i, lane], (down * width + right) * channels
                reach = max(reach, abs(down), abs(right))
            donor, busy = donors.of(shifts, sources, y, x, reach) * channels, _busyness(tensors, y, x)
            grain, finest = _GRAIN_SHARE * (1 - busy), _FINEST_SHARE + (_BUSY_FINEST_SHARE - _FINEST_SHARE) * busy
            for channel in range(channels):
                value = _weighed(flat, (y * width + x) * channels + channel, steps, own)
                if donor >= 0:
                    value += grain * (flat[donor + channel] - _weighed(flat, donor + channel, steps, own))
                    value += finest * _finest(flat, donor + channel, channels, width * channels)
                result[y, x, channel] = np.nan if is_lost[lane] else value


@inline
def _busyness(tensors: np.ndarray, y: int, x: int) -> float:
    """From 0 to 1, by the slope in the calmest direction: along an edge it is not busy."""
    down, both, right = tensors[y, x, 0], tensors[y, x, 1], tensors[y, x, 2]
    least = (down + right - np.sqrt((down - right) ** 2 + 4 * both * both)) / (_BUSY**2 * tensors[y, x, 3] + 1e-9)
    return 1 - 1 / (1 + least * least)


@inline
def _weighed(flat: np.ndarray, place: int, steps: np.ndarray, weights: np.ndarray) -> np.float32:
    value = np.float32(0)
    for i in range(len(steps)):
        value += weights[i] * flat[np.uint64(place + steps[i])]
    return value


@inline
def _finest(flat: np.ndarray, place: int, right: int, down: int) -> float:
    return flat[place] - (flat[place - right] + flat[place + right] + flat[place - down] + flat[place + down]) / 4


@tight
def _neighbours(hole: np.ndarray, y: int, x: int, hits: int, near: np.ndarray, lane: int) -> bool:
    """Put the steps to the first known pixels on each ray into `near`. Some repeat if there are too few."""
    count = 0
    for ray in range(len(_RAYS)):
        most = count + hits
        for length in range(_RAYS.shape[1]):
            down, right = _RAYS[ray, length, 0], _RAYS[ray, length, 1]
            if count == most or not (0 <= y + down < hole.shape[0] and 0 <= x + right < hole.shape[1]):
                break
            near[0, count, lane], near[1, count, lane] = down, right
            count += not hole[y + down, x + right]
    for i in range(count, near.shape[1] - 1):
        for axis in range(2):
            near[axis, i, lane] = near[axis, i - count, lane] if count else 0
    return count > 0


@inline
def _variogram(metric: np.ndarray, near: np.ndarray, i: int, j: int, lane: int) -> float:
    """How much two pixels are expected to differ: by their distance."""
    down, right = near[0, i, lane] - near[0, j, lane], near[1, i, lane] - near[1, j, lane]
    length = np.sqrt(abs((metric[0, lane] * down + metric[1, lane] * right) * down + metric[2, lane] * right * right))
    return length + metric[3, lane] * np.float32(i != j)


@inline
def _subtract_products(values: np.ndarray, a: np.ndarray, b: np.ndarray, count: int) -> None:
    """Four at a time, which spares most of the loads and stores."""
    for k in range(0, count - 3, 4):
        for n in range(_LANES):
            values[n] -= (
                a[k, n] * b[k, n] + a[k + 1, n] * b[k + 1, n] + a[k + 2, n] * b[k + 2, n] + a[k + 3, n] * b[k + 3, n]
            )
    for k in range(count // 4 * 4, count):
        for n in range(_LANES):
            values[n] -= a[k, n] * b[k, n]


@tight
def _weigh(metric: np.ndarray, near: np.ndarray, factor: np.ndarray, weights: np.ndarray) -> None:
    """Ordinary kriging, by Cholesky on the differences from the last neighbour. The pixel itself is the last row."""
    count = factor.shape[1]
    last = count - 1
    for i in range(count + 1):
        for lane in range(_LANES):
            weights[i, lane] = _variogram(metric, near, i, last, lane)
    for i in range(count + 1):
        for j in range(min(i + 1, last) if i != last else 0):
            values = factor[last, 0]  # a row that is never needed
            for lane in range(_LANES):
                values[lane] = weights[i, lane] + weights[j, lane] - _variogram(metric, near, i, j, lane)
            _subtract_products(values, factor[i], factor[j], j)
            for lane in range(_LANES):  # the diagonal holds reciprocals
                factor[i, j, lane] = values[lane] * factor[j, j, lane]
            if i == j:
                for lane in range(_LANES):
                    factor[i, i, lane] = np.float32(1) / np.sqrt(max(values[lane], np.float32(1e-4)))
    weights[last] = 1
    for i in range(last - 1, -1, -1):
        for k in range(i + 1, last):
            for lane in range(_LANES):
                factor[count, i, lane] -= factor[k, i, lane] * weights[k, lane]
        for lane in range(_LANES):
            weights[i, lane] = factor[count, i, lane] * factor[i, i, lane]
            weights[last, lane] -= weights[i, lane]
