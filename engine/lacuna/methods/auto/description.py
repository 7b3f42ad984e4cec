"""The four features that patches are matched on: lightness, two colours and texture energy."""

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel, tight
from lacuna.compute.simd import FEATURE_LIMIT, clamp, colors_and_energy, load, splat, store
from lacuna.patches import features
from lacuna.pixels.box import Box
from lacuna.problem import Problem

_COLOR_WEIGHT = 2.8  # with less, grey passes for a shaded colour; with more, the purest colours would be clipped
_TEXTURE_WEIGHT = 1.2
_SPAN = 4  # pixels over which a change of colour is measured


def colors_of(values: np.ndarray) -> np.ndarray:
    """The three colours that `describe` began with."""
    return values[..., :3] / (np.array([1, _COLOR_WEIGHT, _COLOR_WEIGHT], np.float32) * features.STEPS_PER_LEVEL)


def shades(values: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """The mix of the colours that changes most round the hole. A green slat can be just as light as a red wall."""
    colors, seen = values[::_SPAN, ::_SPAN, :3].astype(np.float32), ~hole[::_SPAN, ::_SPAN]
    down, right = np.diff(colors, axis=0)[seen[1:] & seen[:-1]], np.diff(colors, axis=1)[seen[:, 1:] & seen[:, :-1]]
    mix = np.linalg.eigh(sum(np.einsum("ni,nj->ij", steps, steps) for steps in (down, right)))[1][:, -1]
    return cv2.transform(values, np.append(mix, 0)[None])


def describe(problem: Problem) -> np.ndarray:
    """Colour alone prefers smooth patches, and shrinking wipes texture out; its energy survives (Newson et al.)."""
    values, hole = np.empty((*problem.shape, 4), np.int16), problem.hole
    gains = np.array([1, _COLOR_WEIGHT, _COLOR_WEIGHT, _TEXTURE_WEIGHT], np.float32) * features.STEPS_PER_LEVEL

    def of_band(rows: slice) -> None:
        own = Box(rows.start, 0, rows.stop, hole.shape[1])
        band = own.grown(3, hole.shape)
        colors, inner = features.three_channels(problem.pixels[band.slices]), own.within(band).slices
        steps = cv2.blur(_steps(colors, hole[band.slices]), (5, 5))
        _pack(colors[inner], steps[inner], hole[own.slices], gains, values[own.slices])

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
def _pack(colors: np.ndarray, steps: np.ndarray, hole: np.ndarray, gains: np.ndarray, values: np.ndarray) -> None:
    for y in range(hole.shape[0]):
        for x in range(hole.shape[1]):
            pixel = y * hole.shape[1] + x
            energy = 0 if hole[y, x] else steps[y, x, 0] / max(steps[y, x, 1], 1e-3)
            store(
                values,
                pixel,
                clamp((load(colors, pixel) + colors_and_energy(0, energy)) * load(gains, 0), splat(FEATURE_LIMIT)),
            )
