"""The target fragment: its size (section 5.1), and its pixels as the search compares them."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline, kernel

from .canvas import COVERED, Canvas, confidence_at
from .distance import BLOCK, LANES
from .library import COLOR_LANES, DIRECTIONS, Library, feature
from .poses import Poses, nearest, step

_CONTRAST_PIXELS = 256
_LEAST_CONFIDENCE = 0.02  # so that a source which has nothing to give to the unknown part still pays for it
_WEIGHTS = 1024 * np.array([1, 1.5, 1.5, 1, 0.25, 0.25, 0.25, 0.25])  # lightness, colour, roughness, gradients


class Discs(NamedTuple):
    radii: np.ndarray  # rising
    steps: np.ndarray  # N×2: the discs' pixels, each disc shuffled so that its first few stand for it all
    starts: np.ndarray  # of each disc in `steps`, and the end
    detail: float  # the most that a fragment's radius times its contrast may be

    @staticmethod
    def of(radii: list[int], detail: float, rng: np.random.Generator) -> "Discs":
        discs = [rng.permutation(np.argwhere(np.hypot(*np.ogrid[-r : r + 1, -r : r + 1]) <= r) - r) for r in radii]
        starts = np.cumsum([0, *map(len, discs)], dtype=np.int64)
        return Discs(
            np.array(radii, np.int64), np.concatenate(discs).astype(np.int64, order="C"), starts, float(detail)
        )


class Target(NamedTuple):
    y: int  # in the picture
    x: int
    size: int  # which of the radii
    radius: int
    offsets: np.ndarray  # poses × N: from the source's centre to each pixel, in rows of the library's features
    values: np.ndarray  # orientations × N × LANES
    weights: np.ndarray  # N × LANES
    shares: np.ndarray  # the sum of the weights up to the end of each block
    mean: float  # of lightness, by confidence
    deviation: float


@kernel
def adaptive_size(colors: np.ndarray, discs: Discs, y: int, x: int) -> int:
    """The largest disc that is calm enough for its size. Contrast is the widest range of any channel."""
    height, width, channels = colors.shape
    for size in range(len(discs.radii) - 1, 0, -1):
        contrast = 0.0
        for channel in range(channels - 1):
            low = high = colors[y, x, channel]
            for i in range(discs.starts[size], min(discs.starts[size + 1], discs.starts[size] + _CONTRAST_PIXELS)):
                v, u = y + discs.steps[i, 0], x + discs.steps[i, 1]
                if 0 <= v < height and 0 <= u < width:
                    low, high = min(low, colors[v, u, channel]), max(high, colors[v, u, channel])
            contrast = max(contrast, high - low)
        if contrast * discs.radii[size] <= discs.detail:
            return size
    return 0


@kernel
def describe(
    canvas: Canvas, library: Library, poses: Poses, discs: Discs, size: int, y: int, x: int, most_pixels: int
) -> Target:
    """The fragment round a place on the canvas, by at most `most_pixels` of its pixels."""
    height, width = canvas.alpha.shape
    first, stride = discs.starts[size], library.sources.shape[1] + 2 * library.margin
    count = min(discs.starts[size + 1] - first, most_pixels)
    room = (count + BLOCK - 1) // BLOCK * BLOCK
    offsets, shares = np.zeros((len(poses.turn), room), np.int64), np.zeros(room // BLOCK)
    values, weights = np.zeros((len(poses.turns), room, LANES), np.int16), np.zeros((room, LANES), np.int16)
    weight = light = squares = share = 0.0
    for i in range(count):
        down, right = discs.steps[first + i, 0], discs.steps[first + i, 1]
        if 0 <= y + down < height and 0 <= x + right < width:
            for pose in range(len(poses.turn)):
                v, u = step(poses.matrix, pose, down, right)
                offsets[pose, i] = nearest(v) * stride + nearest(u)
            confidence, lightness = _colors(canvas, library, y + down, x + right, values, i)
            known = _gradients(canvas, poses.turns, y + down, x + right, values, i)
            for lane in range(LANES):
                weights[i, lane] = _WEIGHTS[lane] * confidence * (known or lane < COLOR_LANES)
                share += weights[i, lane]
            weight, light = weight + confidence, light + confidence * lightness
            squares += confidence * lightness * lightness
        shares[i // BLOCK] = share
    mean = light / max(weight, 1e-9)
    deviation = np.sqrt(max(squares / max(weight, 1e-9) - mean * mean, 0.0))
    radius = discs.radii[size]
    return Target(y + canvas.top, x + canvas.left, size, radius, offsets, values, weights, shares, mean, deviation)


@inline
def _colors(canvas: Canvas, library: Library, y: int, x: int, values: np.ndarray, i: int) -> tuple[float, float]:
    """Note a pixel's colour, in which a hint and the canvas count by their confidence. Returns β and lightness."""
    own = canvas.inherited + (1 - canvas.inherited) * max(confidence_at(canvas.alpha, y, x), _LEAST_CONFIDENCE)
    hint, channels = canvas.matte[y, x], len(library.mix)
    trust, lightness = hint / (hint + (1 - hint) * own), 0.0
    for lane in range(COLOR_LANES):
        value = 0.0
        for channel in range(channels):
            color = canvas.colors[y, x, channel]
            if channel < channels - 1:  # a hint tells nothing of roughness
                color += trust * (library.pixels[y + canvas.top, x + canvas.left, channel] - color)
            value += color * library.mix[channel, lane]
        for turn in range(len(values)):
            values[turn, i, lane] = feature(value)
        lightness = value if lane == 0 else lightness
    return own + hint * hint * (1 - own), lightness


@inline
def _gradients(canvas: Canvas, turns: np.ndarray, y: int, x: int, values: np.ndarray, i: int) -> bool:
    """Note a pixel's gradients as a source in each orientation would have them, if all round it is known."""
    height, width = canvas.alpha.shape
    if not (0 < y < height - 1 and 0 < x < width - 1):
        return False
    for v in range(y - 1, y + 2):
        for u in range(x - 1, x + 2):
            if canvas.alpha[v, u] < COVERED:
                return False
    for turn in range(len(turns)):
        for lane in range(len(DIRECTIONS)):
            v, u = DIRECTIONS[lane]
            down, right = turns[turn, 0, 0] * v + turns[turn, 1, 0] * u, turns[turn, 0, 1] * v + turns[turn, 1, 1] * u
            slope = canvas.colors[y + down, x + right, 0] - canvas.colors[y - down, x - right, 0]
            values[turn, i, COLOR_LANES + lane] = feature(slope)
    return True
