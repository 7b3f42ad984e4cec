"""A smooth guess that carries straight edges across the hole."""

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, kernel, tight
from lacuna.compute.simd import load, splat, store, total
from lacuna.pixels import morphology

from .levels import Level

_ANGLES = {"any": np.pi * np.arange(16) / 16, "horizontal": np.zeros(1), "vertical": np.array([np.pi / 2])}
_NOISE = 36  # squared feature units: a slope that is no edge yet
_FAVOUR = 3  # the power by which a line that runs along an edge outweighs the others


def carry(level: Level, direction: str) -> np.ndarray:
    """The level's box as float32, each pixel of the hole interpolated along the lines through it."""
    guess = level.known.astype(np.float32)
    tensor = cv2.GaussianBlur(_products(guess, morphology.widened(level.hole, 1)), (7, 7), 1.2)
    usual = np.array(cv2.mean(guess, (~level.hole).view(np.uint8)), np.float32)  # for pixels that no line reaches
    ways = np.column_stack([np.sin(_ANGLES[direction]), np.cos(_ANGLES[direction])])
    state = guess, tensor.reshape(-1, 4), level.depth, ways, usual
    threads.each(lambda rows: _interpolate(*state, *rows), threads.spans(len(guess), 32))
    return guess


@kernel
def _products(values: np.ndarray, unseen: np.ndarray) -> np.ndarray:
    """The structure tensor's three terms, from Scharr's slopes, and their weight."""
    height, width = unseen.shape
    sums = np.zeros((height, width, 4), np.float32)
    for y in range(height):
        above, below = max(y - 1, 0) * width, min(y + 1, height - 1) * width
        for x in range(width):
            if not unseen[y, x]:
                before, after = max(x - 1, 0), min(x + 1, width - 1)
                falling = load(values, below + after) - load(values, above + before)
                rising = load(values, below + before) - load(values, above + after)
                down = (falling + rising) * 3 + (load(values, below + x) - load(values, above + x)) * 10
                right = (falling - rising) * 3 + (
                    load(values, y * width + after) - load(values, y * width + before)
                ) * 10
                sums[y, x, 0], sums[y, x, 1] = total(down * down) / 32**2, total(down * right) / 32**2
                sums[y, x, 2], sums[y, x, 3] = total(right * right) / 32**2, 1
    return sums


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
    share = 1 / max(tensor[pixel, 3], 1e-6)
    return max(along, 0) * share, max(tensor[pixel, 0] + tensor[pixel, 2] - along, 0) * share


@tight
def _interpolate(
    guess: np.ndarray, tensor: np.ndarray, depth: np.ndarray, ways: np.ndarray, usual: np.ndarray, top: int, bottom: int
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
            elif depth[y, x]:
                store(guess, y * depth.shape[1] + x, load(usual, 0))
