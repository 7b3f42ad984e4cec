"""Which of several finished fills belongs best.

Patches see too little to tell: a smear or a stray piece agrees with itself. So the fills are cut into cells, each
described by its colour and by its lines on three scales, and compared with the picture and with each other.
"""

import cv2
import numpy as np

from lacuna.patches import features
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

_LEAST_CELL, _MOST_CELLS = 8, 600  # its side; how many cover the hole
_CONTEXT = 7  # cells round the hole
_SCALES = 3
_COLOR_UNITS = np.array([35, 8.5, 8.5], np.float32)  # levels
_GRAIN, _DIRECTION = 2.0, 2.0  # the weights of the finest slopes, and of the slopes' direction
_UNLIKE = 8.0  # the squared difference at which two cells are half unlike
_REMOTE = 0.03  # a like cell is so much less so for being e times as far as the rim
_ODDNESS, _MISFIT = 0.2, 0.15  # the weights of these against strangeness


class Ranking:
    def __init__(self, problem: Problem) -> None:
        self._side = 2 * max(_LEAST_CELL // 2, round(np.sqrt(np.count_nonzero(problem.hole) / _MOST_CELLS) / 2))
        self._box = Box.around(problem.hole).grown(_CONTEXT * self._side, problem.shape).slices
        hidden, seen = (self._pooled(each[self._box].astype(np.float32)) for each in (problem.hole, problem.sources))
        self._inner = hidden >= min(0.3, hidden.max())
        self._outer = (seen > 0.95) & morphology.widened(self._inner, _CONTEXT)

    def costs(self, described: np.ndarray, residuals: list[float]) -> np.ndarray:
        """For each fill, from its cells and from how ill the patches of its start agreed."""
        inner = described[:, self._inner]
        oddness = np.array([_unlike(np.square(own - inner).sum(axis=2)).mean() for own in inner])
        return self._strangeness(inner, described[0, self._outer]) + _ODDNESS * oddness + _MISFIT * np.log1p(residuals)

    def _strangeness(self, inner: np.ndarray, outer: np.ndarray) -> np.ndarray:
        """How unlike each fill's cells are to their likest ones near by."""
        if not len(outer):
            return np.zeros(len(inner))
        places = (np.argwhere(each).astype(np.float32) for each in (self._inner, self._outer))
        distances = np.sqrt(_squared_gaps(*places)) + 1
        remote = _REMOTE * np.log(distances / distances.min(axis=1, keepdims=True))
        return np.array([(_unlike(_squared_gaps(own, outer)) + remote).min(axis=1).mean() for own in inner])

    def described(self, fill: np.ndarray) -> np.ndarray:
        """Rows × columns of cells × traits."""
        colors = features.three_channels(fill[self._box])
        lightness, traits = cv2.extractChannel(colors, 0), [self._pooled(colors)[..., :3] / _COLOR_UNITS]
        traits.append(_GRAIN * self._strengths(lightness).mean(axis=2, keepdims=True))
        for _ in range(_SCALES):
            strengths = self._strengths(lightness := cv2.pyrDown(lightness))
            traits.append(strengths + (_DIRECTION - 1) * (strengths - strengths.mean(axis=2, keepdims=True)))
        return np.dstack(traits)

    def _strengths(self, lightness: np.ndarray) -> np.ndarray:
        """Each cell's slopes in four directions, on a scale on which the eye tells them apart about evenly."""
        down, right = (cv2.Scharr(lightness, -1, order, 1 - order, scale=1 / 32) for order in (0, 1))
        return 0.8 * np.sqrt(
            self._pooled(np.abs(cv2.merge([down, right, (down + right) * 0.7, (down - right) * 0.7]))) + 1
        )

    def _pooled(self, values: np.ndarray) -> np.ndarray:
        rows, columns = (max((each.stop - each.start) // self._side, 1) for each in self._box)
        return cv2.resize(values, (columns, rows), interpolation=cv2.INTER_AREA)


def _squared_gaps(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Between each row of the one and each of the other."""
    products = np.einsum("ic,cj->ij", first, np.ascontiguousarray(second.T))
    return np.maximum(np.square(first).sum(axis=1)[:, None] + np.square(second).sum(axis=1) - 2 * products, 0)


def _unlike(squares: np.ndarray) -> np.ndarray:
    """From 0 to 1, so that one wild cell does not decide."""
    return squares / (squares + _UNLIKE)
