"""Stripes and columns: where the rim has a clear direction, its colours flow along it through the hole."""

import cv2
import numpy as np

from lacuna.compute.kernels import inline, tight
from lacuna.compute.simd import load, store, total
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import interpolation, morphology

from . import description

_SIGMA = 4.0
_FAINT = (3.0 * STEPS_PER_LEVEL) ** 2  # a squared slope that has no direction yet
_UNCLEAR, _CLEAR = 0.45, 0.75  # a direction's coherence
_DOUBT_DEPTH = 12  # pixels from the rim, by which a doubt counts in full
_LEAST_SHARE = 0.18  # of the hole
_STEP = 1.5
_OUTSIDE = -2  # the end of a flow that leaves the picture
_CALM = 2 * STEPS_PER_LEVEL  # texture energy
_FORKING, _CALM_FORKING = 4, 25  # by how many times their texture energy the two ends may differ
_NEAR = 5  # steps from the rim, within which even a doubtful flow is believed
_LONGEST_LOOSE = 8  # steps of a flow with one end
_STRAIGHT = 0.85  # the cosine of the most that a flow turns: a column must not bend into a beam


def carry(values: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """Fills the hole of `values`, and returns how far to believe each pixel."""
    ways, clarity = _directions(description.shades(values, hole), hole)
    weights, doubts = np.zeros((2, *hole.shape), np.float32)
    if clarity[hole].mean() < _LEAST_SHARE:
        return weights
    _trace(values, hole, ways, clarity, weights, doubts)
    if (calm := ~hole & (values[..., 3] < _CALM)).any():  # in doubt, the smooth surroundings meet halfway
        doubts *= np.minimum(morphology.depth(hole) / _DOUBT_DEPTH, 1)
        values += (interpolation.spread(values, calm) - values) * doubts[..., None]
    return np.where(hole, weights, clarity)


def _directions(grey: np.ndarray, hole: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors along the lines, smoothly across the hole, and how clear they are, from 0 to 1."""
    down, right = (cv2.Scharr(grey, -1, order, 1 - order, scale=1 / 32) for order in (0, 1))
    seen = ~morphology.widened(hole, 1)
    products = cv2.merge([right * right - down * down, 2 * right * down, right * right + down * down])
    tensor = interpolation.blurred(products, seen, _SIGMA)
    doubled = interpolation.spread(tensor[..., :2] / (tensor[..., 2:] + np.float32(_FAINT)), seen)
    across = np.arctan2(doubled[..., 1], doubled[..., 0]) / 2
    clarity = interpolation.spread(np.hypot(doubled[..., 0], doubled[..., 1]), seen)
    return cv2.merge([np.cos(across), -np.sin(across)]), np.clip((clarity - _UNCLEAR) / (_CLEAR - _UNCLEAR), 0, 1)


@inline
def _end(hole: np.ndarray, ways: np.ndarray, y: float, x: float, down: float, right: float) -> tuple[int, int]:
    """The known pixel that the flow reaches from here, or a negative number, and in how many steps."""
    (height, width), first_down, first_right = hole.shape, down, right
    for steps in range(1, height + width):
        y, x = y + _STEP * down, x + _STEP * right
        row, column = int(y + 1.5) - 1, int(x + 1.5) - 1
        if not (0 <= row < height and 0 <= column < width):
            return _OUTSIDE, 1_000_000
        if down * first_down + right * first_right < _STRAIGHT:
            break
        if not hole[row, column]:
            return row * width + column, steps
        onward = 1 if ways[row, column, 0] * down + ways[row, column, 1] * right >= 0 else -1
        down, right = onward * ways[row, column, 0], onward * ways[row, column, 1]
    return -1, 1_000_000


@tight
def _trace(
    values: np.ndarray, hole: np.ndarray, ways: np.ndarray, clarity: np.ndarray, weights: np.ndarray, doubts: np.ndarray
) -> None:
    """Each pixel of the hole takes the colours at its flow's ends, mostly the nearer or clearer one's."""
    width = hole.shape[1]
    for y in range(hole.shape[0]):
        for x in range(width):
            if hole[y, x]:
                down, right = ways[y, x, 0], ways[y, x, 1]
                (a, to_a), (b, to_b) = _end(hole, ways, y, x, down, right), _end(hole, ways, y, x, -down, -right)
                clear_a = clarity[a // width, a % width] if a >= 0 else 0.0
                clear_b = clarity[b // width, b % width] if b >= 0 else 0.0
                own, other = (clear_a + 0.1) / to_a**2, (clear_b + 0.1) / to_b**2
                share = own / (own + other)
                store(values, y * width + x, load(values, max(a, 0)) * share + load(values, max(b, 0)) * (1 - share))
                weights[y, x] = min(clear_a * share + clear_b * (1 - share), 2 * clarity[y, x])
                if min(a, b) == _OUTSIDE:  # nothing on the other side says that it runs on
                    weights[y, x] *= max(1 - min(to_a, to_b) / _LONGEST_LOOSE, 0)
                elif min(a, b) < 0:  # it runs into lines of another direction
                    weights[y, x] /= 1 + min(to_a, to_b) / _NEAR
                else:  # stripes may fork, but a colour that comes out as quite another has not flowed there
                    gap = load(values, a) - load(values, b)
                    energy = min(values[a // width, a % width, 3], values[b // width, b % width, 3])
                    unlike = total(gap * gap) / (energy + STEPS_PER_LEVEL) ** 2
                    if energy < _CALM:
                        doubts[y, x] = 1 - 1 / (1 + (unlike / _CALM_FORKING**2) ** 2)
                    else:
                        weights[y, x] /= 1 + unlike / _FORKING**2 * min(min(to_a, to_b) / _NEAR, 1)
