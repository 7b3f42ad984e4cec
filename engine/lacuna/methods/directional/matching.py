"""Finding the patch for one place on the canvas."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.compute.simd import load, splat, total

from .atlas import Atlas, spot_of
from .canvas import Canvas
from .training import Training, element, keep

_BESIDE = 1  # pixels to each side of an edge's line that the search along it covers
_GRID = 5  # a patch looks at this many places squared for matches to carry on
_NEAR = 160  # places that are tried round a patch
_GOLDEN_ANGLE = 2.39996


class Target(NamedTuple):
    y: int
    x: int
    steps: np.ndarray  # from the centre of a patch on the atlas to each pixel that counts
    values: np.ndarray  # N×4
    weights: np.ndarray
    spot: tuple[int, int]  # where it lies at full size
    proximity: float  # the share of its cost that a match pays for each full-size pixel of distance
    end: int  # no place from here on may be copied: full size copies from itself alone


@kernel
def target_at(canvas: Canvas, atlas: Atlas, emphasis: np.ndarray, y: int, x: int, proximity: float) -> Target:
    """`emphasis` weighs the pixels of a patch."""
    reach, count = len(emphasis) // 2, 0
    steps, weights = np.empty(emphasis.size, np.int64), np.empty(emphasis.size, np.float32)
    values = np.empty((emphasis.size, 4), np.float32)
    for down in range(-reach, reach + 1):
        for right in range(-reach, reach + 1):
            weights[count] = emphasis[down + reach, right + reach] * canvas.trust[y + down, x + right]
            steps[count] = down * atlas.pixels.shape[1] + right
            for channel in range(4):
                values[count, channel] = canvas.pixels[y + down, x + right, channel]
            count += weights[count] > 0
    spot = (y + canvas.top) << canvas.level, (x + canvas.left) << canvas.level
    end = len(atlas.centres) if canvas.level else atlas.corners[1, 0] * atlas.pixels.shape[1]
    return Target(y, x, steps[:count], values, weights, spot, proximity / (1 << canvas.level), end)


@kernel
def pattern_at(canvas: Canvas, training: Training, y: int, x: int) -> tuple[np.ndarray, np.ndarray]:
    """The 1×K O-shaped pattern round (y, x), and the trust in each element."""
    taps = training.taps
    pattern, trust = np.empty((1, len(taps)), np.float32), np.empty(len(taps), np.float32)
    for k in range(len(taps)):
        pattern[0, k] = element(canvas.pixels, y + taps[k, 0], x + taps[k, 1], taps[k, 2])
        trust[k] = canvas.trust[y + taps[k, 0], x + taps[k, 1]]
    return pattern, trust


@kernel
def offer(atlas: Atlas, target: Target, place: int, spread: int, costs: np.ndarray, found: np.ndarray) -> None:
    """Compare the patches within `spread` of a place directly, and keep the best in a short list."""
    pixels, centres, steps, values, weights = atlas.pixels, atlas.centres, target.steps, target.values, target.weights
    y, x = spot_of(atlas, place)
    factor = 1 + target.proximity * np.sqrt((y - target.spot[0]) ** 2 + (x - target.spot[1]) ** 2)
    for down in range(-spread, spread + 1):
        for right in range(-spread, spread + 1):
            centre = place + down * pixels.shape[1] + right
            if 0 <= centre < target.end and centres[centre]:
                sums = splat(0)
                for i in range(len(steps)):
                    gap = load(pixels, centre + steps[i]) - load(values, i)
                    sums += gap * gap * weights[i]
                keep(costs, found, total(sums) * factor, centre)


@inline
def offer_along(
    atlas: Atlas,
    canvas: Canvas,
    target: Target,
    shape: tuple[int, int],
    tangent: tuple[float, float],
    costs: np.ndarray,
    found: np.ndarray,
) -> None:
    """Offer the patches on the line of an edge, both ways, to the ends of the level."""
    length = shape[0] + shape[1]
    for distance in range(-length, length + 1, 2):
        y, x = target.y + round(distance * tangent[0]), target.x + round(distance * tangent[1])
        if 0 <= y + canvas.top < shape[0] and 0 <= x + canvas.left < shape[1]:
            offer(atlas, target, canvas.home + y * atlas.pixels.shape[1] + x, np.int64(_BESIDE), costs, found)


@inline
def offer_mapped(
    atlas: Atlas, canvas: Canvas, target: Target, reach: int, costs: np.ndarray, found: np.ndarray
) -> None:
    """Offer the patches that carry on the matches under this one, most of them mapped from the coarser level."""
    for i in range(_GRID * _GRID):
        down, right = 2 * reach * (i // _GRID) // (_GRID - 1) - reach, 2 * reach * (i % _GRID) // (_GRID - 1) - reach
        origin = canvas.origins[target.y + down, target.x + right]
        if origin >= 0:
            offer(atlas, target, origin - down * atlas.pixels.shape[1] - right, np.int64(0), costs, found)


@inline
def offer_near(
    atlas: Atlas, canvas: Canvas, target: Target, reach: float, costs: np.ndarray, found: np.ndarray
) -> None:
    """Offer patches of this level on a spiral round the target: the eigenspace knows nothing of distance."""
    for i in range(_NEAR):
        radius, angle = reach * np.sqrt((i + 0.5) / _NEAR), _GOLDEN_ANGLE * (i + target.x + target.y)
        y, x = target.y + round(radius * np.sin(angle)), target.x + round(radius * np.cos(angle))
        offer(atlas, target, canvas.home + y * atlas.pixels.shape[1] + x, np.int64(0), costs, found)
