"""The training set: what may be copied at one scale, in the form that the search compares."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.compute.simd import FEATURE_LIMIT
from lacuna.patches.features import STEPS_PER_LEVEL, three_channels
from lacuna.pixels import morphology
from lacuna.problem import Problem, pyramid

from .distance import LANES

COLOR_LANES = 4  # lightness, two of colour, and roughness; the gradients follow
DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))
CORE = 5  # a random try is centred on a square of sources with this side
_MISSING = 16_000  # so far from every feature that it costs the most, as a source of confidence 0 does in Eq. 6
_MEAN_BIN, _BINS = 16, 16


class Library(NamedTuple):
    pixels: np.ndarray  # H×W×C, the last channel being roughness
    sources: np.ndarray
    mix: np.ndarray  # C×COLOR_LANES
    features: np.ndarray  # one row for each pixel of the picture with `margin` round it
    margin: int
    centres: np.ndarray  # N×2 int32
    statistics: np.ndarray  # radii × H/2 × W/2 × 2: the mean and deviation of lightness round each place
    frequency: np.ndarray  # radii × bins × bins: how many source fragments have such statistics


def gather(problem: Problem, radii: np.ndarray, least_scale: float) -> Library:
    pixels, (height, width) = problem.pixels, problem.shape
    mix = np.zeros((pixels.shape[2], COLOR_LANES), np.float32)
    mix[:-1], mix[-1, -1] = three_channels(np.eye(len(mix) - 1, dtype=np.float32)[None])[0], 1
    margin = int(radii.max() / least_scale) + 1
    features = np.full((height + 2 * margin, width + 2 * margin, LANES), _MISSING, np.int16)
    _describe(pixels, problem.sources, mix, features, margin)
    corners = morphology.patch_corners(problem.sources, CORE)
    centres = cv2.findNonZero(corners.view(np.uint8)).reshape(-1, 2)[:, ::-1] + np.int32(CORE // 2)
    statistics = _statistics(problem, radii)
    counted = np.ascontiguousarray(centres[:: len(centres) // 20_000 + 1])
    frequency = _count(statistics, counted)
    return Library(pixels, problem.sources, mix, features.reshape(-1, LANES), margin, centres, statistics, frequency)


def _statistics(problem: Problem, radii: np.ndarray) -> np.ndarray:
    weight = problem.sources.astype(np.float32)
    light = problem.pixels[..., 0].clip(-1000, 1000)
    moments = np.dstack([pyramid.shrink(values, 2) for values in (weight, weight * light, weight * light * light)])
    statistics = np.empty((len(radii), *moments.shape[:2], 2), np.float32)
    for plane, radius in zip(statistics, radii, strict=True):
        count, total, squares = cv2.split(cv2.blur(moments, (int(radius * 0.9) | 1,) * 2))
        count = np.maximum(count, 1e-6)
        plane[..., 0] = mean = total / count
        plane[..., 1] = np.sqrt(np.maximum(squares / count - mean * mean, 0))
    return statistics


@inline
def feature(value: float) -> int:
    return np.int16(np.rint(min(max(value * STEPS_PER_LEVEL, -FEATURE_LIMIT), FEATURE_LIMIT)))  # type: ignore[return-value]


@inline
def bins(statistics: np.ndarray, size: int, y: int, x: int) -> tuple[int, int]:
    mean, deviation = statistics[size, y // 2, x // 2, 0], statistics[size, y // 2, x // 2, 1]
    return int(min(max(mean / _MEAN_BIN, 0), _BINS - 1)), int(min(2 * np.log2(1 + deviation), _BINS - 1))


@kernel
def _count(statistics: np.ndarray, centres: np.ndarray) -> np.ndarray:
    frequency = np.zeros((len(statistics), _BINS, _BINS), np.int64)
    for size in range(len(statistics)):
        for i in range(len(centres)):
            row, column = bins(statistics, size, centres[i, 0], centres[i, 1])
            frequency[size, row, column] += 1
    return frequency


@kernel
def _describe(pixels: np.ndarray, sources: np.ndarray, mix: np.ndarray, features: np.ndarray, margin: int) -> None:
    height, width, channels = pixels.shape
    for y in range(height):
        for x in range(width):
            if not sources[y, x]:
                continue
            for lane in range(COLOR_LANES):
                value = np.float32(0)
                for channel in range(channels):
                    value += pixels[y, x, channel] * mix[channel, lane]
                features[y + margin, x + margin, lane] = feature(value)
            for lane in range(len(DIRECTIONS)):
                down, right = DIRECTIONS[lane]
                slope = np.float32(0)
                for sign in (-1, 1):
                    v, u = y + sign * down, x + sign * right
                    if 0 <= v < height and 0 <= u < width and sources[v, u]:
                        slope += sign * (pixels[v, u, 0] - pixels[y, x, 0])
                features[y + margin, x + margin, COLOR_LANES + lane] = feature(slope)
