"""Copying round a point, or toward it: unrolled about the point, that is copying from beside or from above."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, padding, seams, warp

_FRAME = 24  # pixels kept on each side of the hole, across the way of copying
_OCTAVES = 4
_LONGEST = 8000
_LARGEST_STEP = 12


def toward(problem: Problem, point: tuple[float, float], solve: Callable[[Problem], np.ndarray]) -> np.ndarray:
    """For a point that was found, and not given. The light may change along the lines to it."""
    adapts = problem.steering.adapt_color is not False
    steering = replace(problem.steering, direction="toward", point=point, adapt_color=adapts)
    return complete(replace(problem, steering=steering), solve)


def complete(problem: Problem, solve: Callable[[Problem], np.ndarray]) -> np.ndarray:
    assert problem.steering.point is not None
    around, centre = problem.steering.direction == "around", complex(*problem.steering.point)
    spokes = np.arange(problem.shape[1]) + 1j * np.arange(problem.shape[0])[:, None] - centre
    facing = np.exp(1j * np.angle(spokes[problem.hole].mean()))  # the cut through the circle lies opposite the hole
    angles, radii = np.angle(spokes / facing), np.abs(spokes)
    outer = max(radii[problem.hole].max(), _FRAME)
    # Things shrink toward a vanishing point, so steps along the radius do too: it is a logarithm, softened near 0.
    knee = outer / 16
    rows = radii if around else outer * np.arcsinh(radii / knee)
    columns = angles * outer

    near = morphology.widened(problem.hole, _FRAME)
    row_axis, column_axis = _axis(rows[near] if around else rows), _axis(columns if around else columns[near])
    lengths = row_axis if around else knee * np.sinh(row_axis / outer)
    places = centre + facing * lengths[:, None] * np.exp(1j * column_axis / outer)
    unrolled = warp.straightened(problem, places.imag, places.real)
    if not (unrolled.sources.any() and unrolled.hole.any()):
        return solve(replace(problem, steering=replace(problem.steering, direction="vertical", point=None)))
    steering = replace(problem.steering, direction="horizontal" if around else "vertical", point=None)
    workable = padding.workable(replace(unrolled, steering=steering, watcher=None))
    filled = np.where(workable.hole[..., None], solve(workable), workable.pixels)[: len(row_axis), : len(column_axis)]

    box, estimate = Box.around(near).slices, problem.pixels.copy()
    ys, xs = (
        np.interp(own[box], axis, np.arange(len(axis))) for own, axis in ((rows, row_axis), (columns, column_axis))
    )
    estimate[box] = warp.sample(_prefiltered(filled, outer / np.maximum(lengths, 1), around), ys, xs)
    return seams.match_border(problem, estimate, _LARGEST_STEP)


def _prefiltered(unrolled: np.ndarray, crowding: np.ndarray, around: bool) -> np.ndarray:
    """Near the point, `crowding` pixels of a row fall on one, and would alias."""
    result = blurred = np.array(unrolled)
    for octave in range(1, _OCTAVES + 1):
        sigma = 2**octave / 3
        blurred = cv2.GaussianBlur(blurred, (0, 0), sigma, sigmaY=0.1 if around else sigma).reshape(unrolled.shape)
        share = np.clip(np.log2(crowding) - octave + 1, 0, 1).astype(np.float32)
        result = result + (blurred - result) * share[:, None, None]
    return result


def _axis(values: np.ndarray) -> np.ndarray:
    low, high = values.min(), values.max()
    return np.linspace(low, high, int(np.clip(high - low + 1, 2, _LONGEST)))
