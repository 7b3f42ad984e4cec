"""The histogram of the offsets between similar patches, and its peaks."""

import math

import cv2
import numpy as np

from lacuna.patches.difference import comparable
from lacuna.patches.lattice import Lattice
from lacuna.patches.search import Search
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

# By quality: how many patches vote at most, and the sweeps of the search.
_EFFORT = {"draft": (10_000, 3), "normal": (40_000, 5), "best": (160_000, 6)}
_LEAST_MARGIN = 32
_LEAST_PATCHES = 64
_STROKE_SHARE = 0.25  # of all votes, the least that the guides hold together
_STROKE_PAINT = -255.0  # as a roughness, unlike anything in a picture


def region(hole: np.ndarray, times: float) -> Box:
    """The hole's box, made `times` as long each way."""
    box = Box.around(hole)
    down, right = (max(round(side * (times - 1) / 2), _LEAST_MARGIN) for side in box.shape)
    return Box(box.top - down, box.left - right, box.bottom + down, box.right + right).grown(0, hole.shape)


def can_match(sources: np.ndarray, patch: int) -> bool:
    return int(np.count_nonzero(morphology.patch_corners(sources, patch))) >= _LEAST_PATCHES


def histogram(problem: Problem, box: Box, patch: int, nearest: float) -> np.ndarray:
    """Equations 1 and 2, over the source patches in `box`. Offsets no longer than `nearest` are excluded."""
    quads, sources = problem.pixels[box.slices], problem.sources[box.slices]
    stroke = np.zeros(box.shape, bool) if problem.guides is None else problem.guides[box.slices] != 0
    if stroke.any():  # painted over the picture and the hole alike, so that its patches match each other
        quads, sources = quads.copy(), sources | morphology.widened(stroke, patch)
        quads[morphology.widened(stroke, patch)] = 0
        quads[stroke, 3] = _STROKE_PAINT
    allowed = morphology.patch_corners(sources, patch)
    voters, sweeps = _EFFORT[problem.quality]
    lattice = Lattice(allowed, patch, math.ceil(math.sqrt(np.count_nonzero(allowed) / voters)))
    search = Search(comparable(quads), lattice, allowed, problem.rng, np.array([np.inf] * (int(nearest) + 1) + [0]))
    for sweep in range(sweeps):
        search.sweep(max(box.shape) // 4 if sweep < sweeps - 1 else 4)
        problem.progress((sweep + 1) / sweeps)

    votes = np.isfinite(search.costs).astype(np.float64)
    on_stroke = ~morphology.patch_corners(~stroke, patch)[tuple(lattice.places.T)]
    votes[on_stroke] *= max(1, _STROKE_SHARE * len(votes) / max(int(on_stroke.sum()), 1))
    counts = np.zeros((2 * box.shape[0] - 1, 2 * box.shape[1] - 1), np.float32)
    np.add.at(counts, tuple((search.shifts + box.shape - 1).T), votes.astype(np.float32))
    return counts


def smoothed(counts: np.ndarray, sigma: float) -> np.ndarray:
    return cv2.GaussianBlur(counts, (0, 0), sigma, borderType=cv2.BORDER_CONSTANT) if sigma else counts


def peaks(smooth: np.ndarray, window: int) -> np.ndarray:
    """N×2 offsets, highest first, that no bin within half a window exceeds."""
    highest = cv2.dilate(smooth, np.ones((window | 1,) * 2, np.uint8))
    bins = np.flatnonzero((smooth == highest) & (smooth > 0))
    bins = bins[np.argsort(-smooth.ravel()[bins], kind="stable")]
    return np.stack(np.divmod(bins, smooth.shape[1]), axis=1) - np.array(smooth.shape) // 2


def view(smooth: np.ndarray, dominant: np.ndarray) -> np.ndarray:
    """The part of the histogram that holds the dominant offsets, with its low bins lifted into sight."""
    y, x = np.array(smooth.shape) // 2
    return np.sqrt(smooth[Box(y, x, y + 1, x + 1).grown(np.abs(dominant).max(initial=0) + 8, smooth.shape).slices])
