"""Shores, horizons and storeys: level strata that show on both sides of the hole.

Their edges are often too ragged to have a direction at the rim, but the means of the rows agree from side to side.
"""

import cv2
import numpy as np

from lacuna.compute.kernels import inline, tight
from lacuna.compute.simd import load, splat, store, total

_LENGTH = 20  # pixels of a row, on each side, whose mean is taken
_EVERY = 4  # the rows are compared in one column of so many
_ROWS = 13  # that are compared at once
_SHADE = 0.7  # the share of an overall difference between the sides that is forgiven
_NOISE = 200.0  # squared feature units
_DOUBTFUL, _CLEAR = 0.3, 0.45  # the share of all variance that both sides' rows have in common
_SPREAD, _UNLIKE = 15, 0.6  # an edge vouches for so many rows round it, as far as their sides are alike


def carried(
    values: np.ndarray, hole: np.ndarray, sources: np.ndarray, hinted: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`values` with each row of the hole interpolated between its sides' means, and how far to believe that."""
    # What lies beyond a drawn edge says nothing of this side of it.
    sources = sources & ~cv2.dilate(hinted.view(np.uint8), np.ones((1, 2 * _LENGTH + 1), np.uint8)).view(bool)
    layers, shape = values.copy(), (len(hole), -(-hole.shape[1] // _EVERY))
    sides, scatter = np.zeros((2, *shape, 4), np.float32), np.full(shape, -1, np.float32)
    _interpolate(layers, hole, sources, sides[0], sides[1], scatter)
    (left, right), seen = sides, (scatter >= 0).astype(np.float32)
    counts, gaps = cv2.blur(seen, (1, _ROWS)) + np.float32(1e-6), _dot(left - right, left - right)
    scatter *= seen
    terms = cv2.merge([_dot(left, right), gaps, scatter])
    lefts, rights, terms = (cv2.blur(each, (1, _ROWS)) / counts[..., None] for each in (left, right, terms))
    common = np.maximum(terms[..., 0] - _dot(lefts, rights), 0)
    misfit = np.maximum(terms[..., 1] - _SHADE * _dot(lefts - rights, lefts - rights) + terms[..., 2], 0)
    edges = np.clip((common / (common + misfit / 2 + _NOISE) - _DOUBTFUL) / (_CLEAR - _DOUBTFUL), 0, 1) * seen
    near, contrast = (cv2.dilate(each, np.ones((_SPREAD, 5), np.uint8)) for each in (edges, edges * common))
    belief = np.maximum(edges, near * seen * contrast / (contrast + _UNLIKE * (gaps + scatter) + 1))
    belief = cv2.dilate(belief, np.ones((1, 3), np.uint8)).repeat(_EVERY, axis=1)[:, : hole.shape[1]]
    return layers, belief * (layers != values).any(axis=2)


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return cv2.transform(first * second, np.ones((1, 4)))


@inline
def _side(values: np.ndarray, sources: np.ndarray, y: int, start: int, stop: int) -> tuple[np.ndarray, float]:
    """The mean of these sources in a row, and their variance; −1 if there are too few."""
    summed, squares, count = splat(0), 0.0, 0
    for x in range(max(start, 0), min(stop, sources.shape[1])):
        if sources[y, x]:
            value = load(values, y * sources.shape[1] + x)
            summed, squares, count = summed + value, squares + total(value * value), count + 1
    mean = summed * (1 / max(count, 1))
    return mean, max(squares / count - total(mean * mean), 0) if 3 * count > _LENGTH else -1.0


@tight
def _interpolate(
    values: np.ndarray, hole: np.ndarray, sources: np.ndarray, left: np.ndarray, right: np.ndarray, scatter: np.ndarray
) -> None:
    """Along each run of the hole that has two sides. The sampled columns get those sides, and their variance."""
    for y in range(hole.shape[0]):
        start = 0
        for stop in range(hole.shape[1]):
            if hole[y, stop]:
                continue
            if start < stop:
                before, one = _side(values, sources, y, start - _LENGTH, start)
                after, other = _side(values, sources, y, stop, stop + _LENGTH)
                for x in range(start, stop if min(one, other) >= 0 else start):
                    share = (x - start + 1) / (stop - start + 1)
                    store(values, y * hole.shape[1] + x, before + (after - before) * share)
                    if x % _EVERY == 0:
                        store(left, y * scatter.shape[1] + x // _EVERY, before)
                        store(right, y * scatter.shape[1] + x // _EVERY, after)
                        scatter[y, x // _EVERY] = (one + other) / 2
            start = stop + 1
