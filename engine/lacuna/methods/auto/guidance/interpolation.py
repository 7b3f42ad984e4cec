"""A smooth guess that carries straight edges across the hole."""

import cv2
import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.compute.simd import load, store, total
from lacuna.pixels import morphology

from ..analysis import tensor

_ANGLES = {"any": np.pi * np.arange(16) / 16, "horizontal": np.zeros(1), "vertical": np.array([np.pi / 2])}
_NOISE = 36  # squared feature units: a slope that is no edge yet
_LOOSE = 0.1  # how much a line counts that leaves the picture, and so has but one end
_FAVOUR = 3  # the power by which a line that runs along an edge outweighs the others


def along_lines(values: np.ndarray, hole: np.ndarray, direction: str = "any") -> np.ndarray:
    """H×W×4 features as float32, each pixel of the hole interpolated along the lines through it."""
    guess = values.astype(np.float32, order="C")
    edges = tensor.smoothed(guess, morphology.widened(hole, 5) & ~morphology.widened(hole, 1), 1.2)
    sums, weights = np.zeros_like(guess), np.zeros(hole.shape, np.float32)
    for angle in _ANGLES[direction]:
        _add_lines(guess, edges.reshape(-1, 4), hole, np.sin(angle), np.cos(angle), sums, weights.ravel())
    usual = np.array(cv2.mean(guess, (~hole).view(np.uint8)), np.float32)  # for pixels that no line reaches
    guess[hole & (weights == 0)] = usual
    return cv2.copyTo(sums / cv2.merge([weights + np.float32(1e-30)] * 4), (weights > 0).view(np.uint8), guess)


@inline
def _slopes(tensor: np.ndarray, pixel: int, down: float, right: float) -> tuple[float, float]:
    """The squared slope round a pixel, along this way and across it."""
    along = tensor[pixel, 0] * down * down + 2 * tensor[pixel, 1] * down * right + tensor[pixel, 2] * right * right
    share = 1 / max(tensor[pixel, 3], 1e-6)
    return max(along, 0) * share, max(tensor[pixel, 0] + tensor[pixel, 2] - along, 0) * share


@kernel
def _add_lines(
    values: np.ndarray,
    tensor: np.ndarray,
    hole: np.ndarray,
    down: float,
    right: float,
    sums: np.ndarray,
    weights: np.ndarray,
) -> None:
    """Walks all lines of one direction, which between them pass each pixel once."""
    is_steep, (height, width) = abs(down) > abs(right), hole.shape
    length, breadth, onward, aside = (height, width, width, 1) if is_steep else (width, height, 1, width)
    slope, is_hole = right / down if is_steep else down / right, hole.ravel()
    shifts, line = np.empty(length, np.int64), np.empty(length, np.int64)
    for step in range(length):
        shifts[step] = np.floor(step * slope + 0.5)
    for start in range(-max(shifts[-1], 0), breadth - min(shifts[-1], 0)):
        before, count = -1, 0
        for step in range(length):
            if 0 <= start + shifts[step] < breadth:
                pixel = step * onward + (start + shifts[step]) * aside
                if is_hole[pixel]:
                    line[count], count = pixel, count + 1
                    continue
                if count:
                    _add_run(values, tensor, line[:count], before, pixel, down, right, sums, weights)
                before, count = pixel, 0
        if count and before >= 0:
            _add_run(values, tensor, line[:count], before, -1, down, right, sums, weights)


@inline
def _add_run(
    values: np.ndarray,
    tensor: np.ndarray,
    run: np.ndarray,
    before: int,
    after: int,
    down: float,
    right: float,
    sums: np.ndarray,
    weights: np.ndarray,
) -> None:
    """For a run of the hole between two known pixels, of which one may be −1."""
    a, b = before if before >= 0 else after, after if after >= 0 else before
    (along_a, across_a), (along_b, across_b) = _slopes(tensor, a, down, right), _slopes(tensor, b, down, right)
    edge, gap = np.sqrt((across_a + _NOISE) * (across_b + _NOISE)), load(values, a) - load(values, b)
    fit = edge / ((along_a + along_b) / 2 + _NOISE + 0.05 * (edge + total(gap * gap)))
    favour = (fit + 0.3) ** _FAVOUR * max(abs(down), abs(right))  # a slanting line takes longer steps
    favour *= 1 if min(before, after) >= 0 else _LOOSE
    for step in range(len(run)):
        to_a, to_b = step + 1, len(run) - step
        if before < 0:
            to_a = 2 * to_b
        elif after < 0:
            to_b = 2 * to_a
        share = to_b / (to_a + to_b)
        weight = favour / (to_a * share)
        store(sums, run[step], load(sums, run[step]) + (load(values, b) + gap * share) * weight)
        weights[run[step]] += weight
