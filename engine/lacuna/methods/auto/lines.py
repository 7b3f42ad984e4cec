"""A smooth guess that carries straight edges across the hole."""

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, tight
from lacuna.compute.simd import load, splat, store, total
from lacuna.pixels import morphology

from .levels import Level

_ANGLES = {"any": np.pi * np.arange(16) / 16, "horizontal": np.zeros(1), "vertical": np.array([np.pi / 2])}
_NOISE = 36  # squared feature units: a slope that is no edge yet
_FAVOUR = 3  # the power by which a line that runs along an edge outweighs the others


def carry(level: Level, direction: str) -> np.ndarray:
    """The level's box as float32, each pixel of the hole interpolated along the lines through it."""
    guess = level.known.astype(np.float32)
    clear = (~morphology.widened(level.hole, 1)).astype(np.float32)
    down, right = (cv2.Scharr(guess, -1, order, 1 - order, scale=1 / 32) for order in (0, 1))
    products = [cv2.transform(a * b, np.ones((1, 4))) * clear for a, b in ((down, down), (down, right), (right, right))]
    tensor = cv2.GaussianBlur(cv2.merge([*products, clear]), (0, 0), 1.2)
    tensor /= np.maximum(tensor[..., 3:], 1e-6)
    guess[level.hole] = guess[~level.hole].mean(axis=0)  # for pixels that no line reaches
    ways = np.column_stack([np.sin(_ANGLES[direction]), np.cos(_ANGLES[direction])])
    threads.each(
        lambda rows: _interpolate(guess, tensor.reshape(-1, 4), level.depth, ways, *rows), threads.spans(len(guess), 32)
    )
    return guess


@inline
def _end(depth: np.ndarray, y: int, x: int, down: float, right: float) -> tuple[int, float]:
    """The first known pixel this way, or −1, and how far it is."""
    length, clearance = 0.0, depth[y, x]
    while True:
        length += max(clearance - 1, 1)
        row, column = int(y + down * length + 1.5) - 1, int(x + right * length + 1.5) - 1
        if not (0 <= row < depth.shape[0] and 0 <= column < depth.shape[1]):
            return -1, length
        clearance = depth[row, column]
        if clearance == 0:
            return row * depth.shape[1] + column, length


@inline
def _slopes(tensor: np.ndarray, pixel: int, down: float, right: float) -> tuple[float, float]:
    """The squared slope round a pixel, along this way and across it."""
    along = tensor[pixel, 0] * down * down + 2 * tensor[pixel, 1] * down * right + tensor[pixel, 2] * right * right
    return max(along, 0), max(tensor[pixel, 0] + tensor[pixel, 2] - along, 0)


@tight
def _interpolate(
    guess: np.ndarray, tensor: np.ndarray, depth: np.ndarray, ways: np.ndarray, top: int, bottom: int
) -> None:
    for y in range(top, bottom):
        for x in range(depth.shape[1]):
            summed, weights = splat(0), 0.0
            for way in range(len(ways) if depth[y, x] else 0):
                down, right = ways[way, 0], ways[way, 1]
                (a, to_a), (b, to_b) = _end(depth, y, x, down, right), _end(depth, y, x, -down, -right)
                if a < 0 and b < 0:
                    continue
                if a < 0:  # a line with one end counts for less
                    a, to_a = b, 2 * to_b
                elif b < 0:
                    b, to_b = a, 2 * to_a
                (along_a, across_a), (along_b, across_b) = (
                    _slopes(tensor, a, down, right),
                    _slopes(tensor, b, down, right),
                )
                edge, gap = np.sqrt((across_a + _NOISE) * (across_b + _NOISE)), load(guess, a) - load(guess, b)
                fit = edge / ((along_a + along_b) / 2 + _NOISE + 0.05 * (edge + total(gap * gap)))
                weight = (fit + 0.3) ** _FAVOUR * (1 / to_a + 1 / to_b)
                summed += (load(guess, b) + gap * (to_b / (to_a + to_b))) * weight
                weights += weight
            if weights:
                store(guess, y * depth.shape[1] + x, summed * (1 / weights))
