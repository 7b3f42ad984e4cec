"""Pixels from matches: each is the weighted mean of the patches over it."""

import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel, tight
from lacuna.compute.simd import FEATURE_LIMIT, PATCH, clamp, load, splat, store

from .patches import Matches, Patches

_PATCHES_PER_JOB = 1500
_COST_FLOOR = 0.3  # in median costs; keeps a perfect match from outvoting all others


def bell(sigma: float) -> np.ndarray:
    """A patch's weight over each of its pixels."""
    profile = np.exp(-0.5 * ((np.arange(PATCH) - (PATCH - 1) / 2) / sigma) ** 2)
    return np.outer(profile, profile).astype(np.float32)


def bands(height: int, patches: Patches) -> list[tuple[int, int]]:
    """The rows of the level's box, cut into jobs."""
    return threads.spans(height, max(2 * PATCH, height * _PATCHES_PER_JOB // len(patches.places)))


def weights(costs: np.ndarray, confidence: np.ndarray) -> np.ndarray:
    """A patch's weight falls with the power 1.5 of its cost."""
    some, result = np.sort(costs[:: len(costs) // 200 + 1]), np.empty_like(costs)
    _weigh(costs, confidence, some[len(some) // 2] + 1, result)
    return result


@tight
def _weigh(costs: np.ndarray, confidence: np.ndarray, usual: float, weights: np.ndarray) -> None:
    for i in range(len(costs)):
        cost = min(costs[i] / usual, 1e4) + _COST_FLOOR
        weights[i] = confidence[i] / (cost * np.sqrt(cost))


@kernel
def gather(
    sheets: np.ndarray,
    patches: Patches,
    matches: Matches,
    weights: np.ndarray,
    window: np.ndarray,
    hole: np.ndarray,
    known: np.ndarray,
    rows: tuple[int, int],
    voted: np.ndarray,
) -> None:
    """Set these rows of `voted`: to the vote in the hole, and to `known` round it."""
    (top, bottom), width, sheet_width = rows, hole.shape[1], sheets.shape[1]
    sums, totals = np.zeros((bottom - top, width, 4), np.float32), np.zeros((bottom - top) * width, np.float32)
    for i in range(len(weights)):
        y, x = patches.places[i, 0], patches.places[i, 1]
        if y + PATCH <= top or y >= bottom:
            continue
        shift = load(matches.shifts, i)
        for row in range(max(top - y, 0), min(bottom - y, PATCH)):
            pixel, origin = (
                (y + row - top) * width + x,
                (matches.places[i, 0] + row) * sheet_width + matches.places[i, 1],
            )
            for column in range(PATCH):
                weight = weights[i] * window[np.uint64(row), column]
                value = (load(sheets, origin + column) + shift) * weight
                store(sums, pixel + column, load(sums, pixel + column) + value)
                totals[np.uint64(pixel + column)] += weight
    for y in range(top, bottom):
        for x in range(width):
            if hole[y, x]:
                pixel = (y - top) * width + x
                store(voted, y * width + x, clamp(load(sums, pixel) * (1 / totals[pixel]), splat(FEATURE_LIMIT)))
            else:
                store(voted, y * width + x, load(known, y * width + x))
