"""Thin holes: each pixel is interpolated along the edges that cross it (kriging), then given the grain beside it."""

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, kernel
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

_ANGLES = np.arange(12) * 2 * np.pi / 12
_RAYS = np.rint(np.stack([np.sin(_ANGLES), np.cos(_ANGLES)], axis=1)[:, None] * np.arange(1, 12)[:, None]).astype(int)
_HITS = 2  # known pixels on each ray; the second tells the slope
_SIGMAS = (3.0, 1.6)  # over which the edges' direction is taken: first from the known pixels, then from the first pass
_ROUNDNESS, _NOISE = 0.015, 2.0  # a share of the squared slope, and squared levels, that count in every direction
_NUGGET = 0.05
_GRAIN_SHIFTS = [(3, 7), (-7, 3), (-3, -7), (7, -3), (0, 11), (11, 0), (0, -11), (-11, 0), (4, 4), (-4, -4), (4, -4)]
_GRAIN_SHARE = 0.8  # interpolation has left some of the grain
_ROWS_PER_JOB, _JOBS_PER_REPORT = 32, 8


def filled(problem: Problem) -> np.ndarray:
    pixels, box = problem.pixels.copy(), Box.around(problem.hole).grown(_RAYS.shape[1] + 1, problem.shape).slices
    hole = np.ascontiguousarray(problem.hole[box])
    smooth = _interpolated(np.ascontiguousarray(pixels[box]), hole, problem)
    pixels[box][hole] = smooth[hole] + _grain(smooth, hole, problem.sources[box])
    if problem.trace is not None:
        problem.trace.add("picture", "Thin hole, interpolated along edges", smooth)
    return pixels


def _interpolated(pixels: np.ndarray, hole: np.ndarray, problem: Problem) -> np.ndarray:
    smooth, seen = interpolation.spread(pixels, ~hole), ~morphology.widened(hole, 1) + np.float32(0.05)
    jobs = threads.spans(len(hole), _ROWS_PER_JOB)
    for number, sigma in enumerate(_SIGMAS):
        state = pixels, hole, _metric(smooth, seen + np.float32(number / 2), sigma), smooth
        for first, stop in threads.spans(len(jobs), _JOBS_PER_REPORT):
            threads.each(lambda rows, state=state: _krige(*state, *rows), jobs[first:stop])  # type: ignore[misc]
            problem.progress((number + stop / len(jobs)) / len(_SIGMAS))
    return smooth


def _metric(smooth: np.ndarray, seen: np.ndarray, sigma: float) -> np.ndarray:
    """The structure tensor, scaled to a trace of 1: by it, pixels along an edge are near each other."""
    down, right = (cv2.Scharr(smooth, -1, order, 1 - order, scale=1 / 32).reshape(smooth.shape) for order in (0, 1))
    products = [np.einsum("yxc,yxc->yx", a, b) for a, b in ((down, down), (down, right), (right, right))]
    tensor = interpolation.blurred(cv2.merge(products), seen, sigma)
    tensor[..., ::2] += _ROUNDNESS * (tensor[..., :1] + tensor[..., 2:]) + _NOISE
    return tensor / (tensor[..., :1] + tensor[..., 2:])


def _grain(smooth: np.ndarray, hole: np.ndarray, sources: np.ndarray) -> np.ndarray:
    """For each pixel of the hole, the finest detail of a source close by, no stronger than is usual at both."""
    detail = smooth - cv2.GaussianBlur(smooth, (0, 0), 1.0).reshape(smooth.shape)
    usual = interpolation.blurred(np.abs(detail[..., 0]), ~hole, 2.0)
    ys, xs = np.nonzero(hole)
    grain, waiting = np.zeros((len(ys), smooth.shape[2]), np.float32), np.arange(len(ys))
    for down, right in _GRAIN_SHIFTS:
        vs, us = (ys[waiting] + down).clip(0, hole.shape[0] - 1), (xs[waiting] + right).clip(0, hole.shape[1] - 1)
        fits = sources[vs, us]
        taken, origins = waiting[fits], (vs[fits], us[fits])
        limit = 2 * np.minimum(usual[ys[taken], xs[taken]], usual[origins])[:, None]
        grain[taken], waiting = _GRAIN_SHARE * detail[origins].clip(-limit, limit), waiting[~fits]
    return grain


@kernel
def _krige(pixels: np.ndarray, hole: np.ndarray, metric: np.ndarray, smooth: np.ndarray, top: int, bottom: int) -> None:
    most = _HITS * len(_RAYS)
    near, factor = np.empty((most + 1, 2), np.float32), np.empty((most + 1, most), np.float32)
    weights = np.empty(most + 1, np.float32)
    for y in range(top, bottom):
        for x in range(hole.shape[1]):
            count = _neighbours(hole, y, x, near) if hole[y, x] else 0
            if count:
                _weigh((metric[y, x, 0], metric[y, x, 1], metric[y, x, 2]), near, count, factor, weights)
                for channel in range(pixels.shape[2]):
                    value = np.float32(0)
                    for i in range(count):
                        value += weights[i] * pixels[y + int(near[i, 0]), x + int(near[i, 1]), channel]
                    smooth[y, x, channel] = value


@inline
def _neighbours(hole: np.ndarray, y: int, x: int, near: np.ndarray) -> int:
    """Put the steps to the first known pixels on each ray into `near`. Returns how many there are."""
    count = 0
    for ray in range(len(_RAYS)):
        hits = 0
        for length in range(_RAYS.shape[1]):
            down, right = _RAYS[ray, length, 0], _RAYS[ray, length, 1]
            if hits == _HITS or not (0 <= y + down < hole.shape[0] and 0 <= x + right < hole.shape[1]):
                break
            if not hole[y + down, x + right]:
                is_new = True
                for i in range(count):
                    is_new &= (near[i, 0] != down) | (near[i, 1] != right)
                near[count, 0], near[count, 1] = down, right
                count, hits = count + is_new, hits + 1
    return count


@inline
def _variogram(metric: tuple[float, float, float], near: np.ndarray, i: int, j: int) -> float:
    """How much two pixels are expected to differ: their distance to the power 1.25."""
    down, right = near[i, 0] - near[j, 0], near[i, 1] - near[j, 1]
    length = np.sqrt(metric[0] * down * down + np.float32(2) * metric[1] * down * right + metric[2] * right * right)
    return length * np.sqrt(np.sqrt(length)) + np.float32(_NUGGET * (i != j))


@inline
def _weigh(
    metric: tuple[float, float, float], near: np.ndarray, count: int, factor: np.ndarray, weights: np.ndarray
) -> None:
    """Ordinary kriging, by Cholesky on the differences from the last neighbour. The pixel itself is the last row."""
    last, near[count, 0], near[count, 1] = count - 1, 0, 0
    for i in range(count + 1):
        weights[i] = _variogram(metric, near, i, last)
    for i in range(count + 1):
        for j in range(min(i + 1, last) if i != last else 0):
            value = weights[i] + weights[j] - _variogram(metric, near, i, j)
            for k in range(j):
                value -= factor[i, k] * factor[j, k]
            factor[i, j] = value / factor[j, j] if j < i else np.sqrt(max(value, np.float32(1e-4)))
    weights[last] = 1
    for i in range(last - 1, -1, -1):
        value = factor[count, i]
        for k in range(i + 1, last):
            value -= factor[k, i] * weights[k]
        weights[i] = value / factor[i, i]
        weights[last] -= weights[i]
