"""The four features that patches are matched on: lightness, two colours and texture energy."""

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel, tight
from lacuna.compute.simd import FEATURE_LIMIT, clamp, colors_and_energy, load, splat, store
from lacuna.patches import features
from lacuna.pixels import morphology, space
from lacuna.pixels.box import Box
from lacuna.problem import Problem

_COLOR_WEIGHT, _LEAST_COLOR_WEIGHT = 2.8, 1.4  # with less than the first, grey passes for a shaded colour
_SAMPLES = 64  # along each side
_TEXTURE_WEIGHT = 1.2


def as_pixels(values: np.ndarray, problem: Problem) -> np.ndarray:
    """The problem's own channels for these features. Of more than three, it is the likeliest that give them."""
    (zeros, gains), channels = _tuning(problem), problem.pixels.shape[2]
    colors = (values / gains + zeros).astype(np.float32)
    if channels <= 3:
        return colors[..., :channels]
    known = _sample(problem)
    mean, mixed = known.mean(axis=0), features.three_channels(known[None])[0]
    weights = np.linalg.lstsq(mixed - mixed.mean(axis=0), known - mean, rcond=1e-4)[0]
    return np.einsum("yxf,fc->yxc", colors - mixed.mean(axis=0), weights) + mean


def of_pixels(pixels: np.ndarray, problem: Problem) -> np.ndarray:
    """The features' colours, as float32, for some of the problem's pixels."""
    zeros, gains = _tuning(problem)
    return (features.three_channels(pixels) - zeros) * gains


def from_rgb() -> np.ndarray:
    """The matrix that gives an RGB picture's first three features. Its inverse shows any picture in false colours."""
    return space.basis(3) * np.array([[1], [_COLOR_WEIGHT], [_COLOR_WEIGHT]]) * features.STEPS_PER_LEVEL


def mix_of(detail: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """1×4: the way in which H×W×4 detail is strongest round the hole."""
    band = morphology.widened(hole, 16) & ~morphology.widened(hole, 4)
    detail = detail[band if band.any() else ~hole][:, :3]
    mix = np.linalg.eigh(np.einsum("ni,nj->ij", detail, detail))[1][:, -1]
    sign = -1 if np.sum(np.einsum("ni,i->n", detail, mix) ** 3) > 0 else 1  # lines are the rarer side
    return np.array([[*mix, 0]], np.float32) * sign / features.STEPS_PER_LEVEL


def _sample(problem: Problem) -> np.ndarray:
    some = tuple(slice(None, None, side // _SAMPLES + 1) for side in problem.shape)
    is_known = problem.matte[some] > 0
    return problem.pixels[some][is_known] if is_known.any() else problem.pixels[problem.sources]


def _tuning(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Each feature's zero and gain. Colours must fit the features' range, and Lab's and alpha lie far from 0."""
    colors = features.three_channels(_sample(problem)[:, None])[:, 0, 1:3]
    zeros, weights = np.zeros(4, np.float32), np.array([1, _COLOR_WEIGHT, _COLOR_WEIGHT, _TEXTURE_WEIGHT], np.float32)
    reach = FEATURE_LIMIT / features.STEPS_PER_LEVEL
    if np.abs(colors).max(initial=0) * _COLOR_WEIGHT > reach:
        low, high = colors.min(axis=0), colors.max(axis=0)
        zeros[1:3] = (low + high) / 2
        weights[1:3] = np.clip(2 * reach / (high - low + 1), _LEAST_COLOR_WEIGHT, _COLOR_WEIGHT)
    return zeros, weights * features.STEPS_PER_LEVEL


def describe(problem: Problem) -> np.ndarray:
    """Colour alone prefers smooth patches, and shrinking wipes texture out; its energy survives (Newson et al.)."""
    values, hole = np.empty((*problem.shape, 4), np.int16), problem.hole
    zeros, gains = _tuning(problem)

    def of_band(rows: slice) -> None:
        own = Box(rows.start, 0, rows.stop, hole.shape[1])
        band = own.grown(3, hole.shape)
        colors, inner = features.three_channels(problem.pixels[band.slices]), own.within(band).slices
        steps = cv2.blur(_steps(colors, hole[band.slices]), (5, 5))
        _pack(colors[inner], steps[inner], problem.matte[own.slices], zeros, gains, values[own.slices])

    threads.by_rows(of_band, hole.shape)
    return values


@kernel
def _steps(colors: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """Two channels: the change in lightness across each pixel, and 1 where that can be told."""
    height, width = hole.shape
    steps = np.zeros((height, width, 2), np.float32)
    for y in range(1, height - 1):
        for x in range(1, width - 1):
            if not (hole[y - 1, x] | hole[y + 1, x] | hole[y, x - 1] | hole[y, x + 1]):
                down, right = colors[y + 1, x, 0] - colors[y - 1, x, 0], colors[y, x + 1, 0] - colors[y, x - 1, 0]
                steps[y, x, 0], steps[y, x, 1] = min(abs(down) + abs(right), 512), 1
    return steps


@tight
def _pack(
    colors: np.ndarray, steps: np.ndarray, matte: np.ndarray, zeros: np.ndarray, gains: np.ndarray, values: np.ndarray
) -> None:
    for y in range(matte.shape[0]):
        for x in range(matte.shape[1]):
            pixel = y * matte.shape[1] + x
            energy = 0 if matte[y, x] < 1 else steps[y, x, 0] / max(steps[y, x, 1], 1e-3)
            color = load(colors, pixel) - load(zeros, 0) * (1.0 if matte[y, x] else 0.0)  # what is unknown stays 0
            store(values, pixel, clamp((color + colors_and_energy(0, energy)) * load(gains, 0), splat(FEATURE_LIMIT)))
