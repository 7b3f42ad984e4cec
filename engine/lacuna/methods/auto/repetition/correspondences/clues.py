"""What speaks for and against each correspondence, in each cell of the hole's box."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import kernel
from lacuna.compute.simd import load, store, total

from ...guidance.guide import Guide
from . import search
from .search import NOISE, Correspondences

CELL, CLUES = 3, 26
LAG, DOUBT = 12, 13  # of the clues, both logarithms: its misfit over the least one there; the guide's doubt
_BAND = 5.0
_NEAR, _MIDDLE, _FAR = 0.7, 2.0, 4.7  # σ, in cells
_TONE = 0.7  # so much of a correspondence's difference from the rim is taken for a change of light
_ACCORD = 4  # the power by which the correspondences that fit best decide what they have in common


class Question(NamedTuple):
    clues: np.ndarray  # h×w×K×CLUES
    offers: np.ndarray  # K×H×W×4: each correspondence less the guide; NaN where it has no source
    tones: np.ndarray  # K×h×w×4: what to take from them


class _Moments(NamedTuple):
    """Weighted sums over each of …×h×w cells."""

    weights: np.ndarray
    squares: np.ndarray
    sums: np.ndarray  # with an axis in front, for the four features

    @staticmethod
    def of(values: np.ndarray, weights: np.ndarray) -> "_Moments":
        """Of K×H×W×4 values."""
        sums, (totals, squares, _, _) = _summed(values, np.float32(weights)).transpose(3, 4, 0, 1, 2).copy()
        return _Moments(totals, squares, sums)

    def less(self, values: np.ndarray) -> "_Moments":
        """The moments once these are taken from each cell."""
        sums = self.sums - values * self.weights
        return _Moments(self.weights, self.squares - (values * (self.sums + sums)).sum(axis=0), sums)

    def mean(self, sigma: float) -> np.ndarray:
        return _blurred(self.sums, sigma) / (_blurred(self.weights, sigma) + 0.01)

    def size(self, sigma: float) -> np.ndarray:
        """The logarithm of the root mean square round each cell, or over all where none is near."""
        overall = self.squares.sum(axis=(1, 2), keepdims=True) / (self.weights.sum(axis=(1, 2), keepdims=True) + 1e-6)
        return _log((_blurred(self.squares, sigma) + 1e-4 * overall) / (_blurred(self.weights, sigma) + 1e-4))


def question(found: Correspondences, guide: Guide) -> Question:
    level, area = found.level, found.area.slices
    guide = guide.on(level)
    hole, guess, band = level.hole, guide.target.astype(np.float32), search.rim_weights(level, _BAND)
    sheet = level.values[area].astype(np.float32)
    sheet[~level.sources[area]] = np.nan
    offers = found.landed(sheet, np.indices(hole.shape).reshape(2, -1).T + level.box[:2]).reshape(-1, *guess.shape)
    offers -= guess
    rim, around = _Moments.of(offers, band), _Moments.of(guess[None], band)
    tones = _TONE * rim.mean(_MIDDLE)
    inside, misfit = _Moments.of(offers, hole).less(tones), rim.size(_MIDDLE)
    lag = misfit - misfit.min(axis=0)
    votes = np.exp(-_ACCORD * lag)
    common = (inside.sums * votes).sum(axis=1, keepdims=True) / ((inside.weights * votes).sum(axis=0) + 1e-9)
    plain = _Moments.of(np.dstack([guide.doubt, level.depth, 0 * band, 0 * band])[None], hole)
    doubt, depth, _, _ = plain.mean(_NEAR)
    doubt, contrast = _log(np.square(doubt)), around.less(around.mean(_MIDDLE))
    sizes = [
        *(rim.size(_NEAR), misfit, rim.size(_FAR), rim.less(tones).size(_MIDDLE)),
        *(each.size(sigma) for each in (contrast, inside, inside.less(common)) for sigma in (_NEAR, _MIDDLE)),
        *(contrast.size(_FAR), _log(np.square(common).sum(axis=0))),
    ]
    seen = [
        _blurred(own.weights, _MIDDLE) / (_blurred(every.weights, _MIDDLE) + 1e-6)
        for own, every in ((rim, around), (inside, plain))
    ]
    clues = [*(each - doubt for each in sizes), lag, doubt - 4.5, np.log1p(depth) - 1.5, *seen, *_overall(found)]
    stacked = np.stack(np.broadcast_arrays(*clues), dtype=np.float32)
    return Question(stacked.transpose(2, 3, 1, 0), offers, np.moveaxis(tones, 0, 3))


def _overall(found: Correspondences) -> np.ndarray:
    """…×K×1×1: how each is changed, how far it lies, and how rare its fit is."""
    level, matrices = found.level, found.maps[..., :2]
    middle, depth = np.add(level.box[:2], level.box[2:]) / 2, level.depth.max()
    shifts, signs = matrices @ middle + found.maps[..., 2] - middle, np.rint(matrices).clip(-1, 1)
    changes = (
        signs[:, 0, 0] < 0,
        signs[:, 1, 1] < 0,
        signs[:, 0, 0] == 0,
        5 * np.linalg.norm(matrices - signs, axis=(1, 2)),
    )
    places = *np.log(abs(shifts.T) / depth + 0.1), np.full(len(shifts), np.log(depth / 14))
    return np.array([*changes, *places, *found.rarities.T])[..., None, None]


def _log(squares: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(squares, 0) + 2 * NOISE) / 2


def _blurred(planes: np.ndarray, sigma: float) -> np.ndarray:
    """Over the last two axes. For so many small planes, matrices are quickest."""
    gaps = (np.subtract.outer(each, each) / sigma for each in map(np.arange, planes.shape[-2:]))
    down, right = (np.exp(-np.minimum(each**2 / 2, 18), dtype=np.float32) / (2.5 * sigma) for each in gaps)
    return down @ planes @ right


@kernel
def _summed(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """K×h×w×2×4: the sums of the values; and of the weights and the squares. NaN counts for nothing."""
    count, height, width, _ = values.shape
    rows, columns = -(-height // CELL), -(-width // CELL)
    sums = np.zeros((count, rows, columns, 2, 4), np.float32)
    for k in range(count):
        for y in range(height):
            for x in range(width):
                value, weight = load(values, (k * height + y) * width + x), weights[y, x]
                square = total(value * value)
                if weight > 0 and not np.isnan(square):
                    cell = 2 * ((k * rows + y // CELL) * columns + x // CELL)
                    store(sums, cell, load(sums, cell) + value * weight)
                    sums[k, y // CELL, x // CELL, 1, 0] += weight
                    sums[k, y // CELL, x // CELL, 1, 1] += weight * square
    return sums
