"""Hiding seams in the gradient domain."""

from typing import Any

import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.compute.multigrid import STEPS, Laplacian
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

_OPEN_FADE = 8  # pixels over which a correction fades in an open hole
_SKETCH_MARGIN = 3  # the edge that a sketch asks for may lie this far outside it
_FIXED = 1e4
_FOREIGN = 25.0  # levels; a step this large, to pixels that may not be copied, is a border with something else


def doubted(problem: Problem, box: Box | None = None) -> np.ndarray:
    """The known pixels whose colour the fill takes on only if it is near its own: those that it may not copy."""
    part = (box or Box.whole(problem.shape)).slices
    return ~(problem.sources[part] | problem.hole[part]) & (problem.steering.adapt_color is None)


@inline
def smoothed_share(squared_step: Any) -> Any:
    """The share of a step to a doubted pixel that is smoothed away."""
    return 1 / (1 + (squared_step / _FOREIGN**2) ** 4)


def membrane(pixels: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """A copy of the H×W×C float32 pixels, with the hole filled as smoothly as can be."""
    system, smooth = Laplacian(hole), pixels.copy()
    smooth[system.ys, system.xs] = system.solve(_border_sums(smooth, hole, system.ys, system.xs))
    return smooth


def match_border(problem: Problem, estimate: np.ndarray, largest_step: float = np.inf) -> np.ndarray:
    """Shift an estimate of the hole, and of the known pixels that touch it, smoothly so that it meets those."""
    if problem.steering.adapt_color is not False:
        steps, rim = problem.pixels - estimate, doubted(problem) & morphology.widened(problem.hole, 1)
        steps[rim] *= smoothed_share.py_func((steps[rim].astype(float) ** 2).sum(axis=1, keepdims=True))
        estimate = estimate + membrane(np.clip(steps, -largest_step, largest_step, out=steps), problem.hole)
    return np.where(problem.hole[..., None], estimate, problem.pixels)


def compose(problem: Problem, origins: np.ndarray) -> np.ndarray:
    """Copy each pixel of the hole from its origin, and hide the seams between the pieces and round them.

    `origins` is H×W int32: in the hole, the flat index of a source pixel.
    """
    pixels, hole = problem.pixels.copy(), problem.hole
    pixels[hole] = problem.pixels.reshape(-1, pixels.shape[2])[origins[hole]]
    if problem.steering.adapt_color is not False:
        system = Laplacian(hole, _hold(problem))
        steps = _seam_steps(pixels, hole, problem.sources, doubted(problem), origins, system.ys, system.xs)
        pixels[system.ys, system.xs] += system.solve(steps, progress=problem.during(0.95, 1).progress)
    return pixels


def _hold(problem: Problem) -> np.ndarray | float:
    """How firmly each pixel of the hole keeps the colour that it was copied with."""
    hole = problem.hole
    # Where the hole outgrows its sources toward an edge, no known pixel holds the colour, and a piece that is
    # repeated would add its own slope each time.
    reaches_edge = hole[[0, -1]].any() or hole[:, [0, -1]].any()
    is_open = reaches_edge and np.count_nonzero(hole) > np.count_nonzero(problem.sources)
    hold = _OPEN_FADE**-2.0 if is_open else 0.0
    if problem.sketched is None:
        return hold
    return np.where(morphology.widened(problem.sketched, _SKETCH_MARGIN)[hole], _FIXED, hold)


@kernel
def _border_sums(pixels: np.ndarray, hole: np.ndarray, ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
    height, width, channels = pixels.shape
    sums = np.zeros((len(ys), channels), np.float32)
    for i in range(len(ys)):
        for down, right in STEPS:
            y, x = ys[i] + down, xs[i] + right
            if 0 <= y < height and 0 <= x < width and not hole[y, x]:
                for channel in range(channels):
                    sums[i, channel] += pixels[y, x, channel]
    return sums


@kernel
def _seam_steps(
    pixels: np.ndarray,
    hole: np.ndarray,
    sources: np.ndarray,
    doubt: np.ndarray,
    origins: np.ndarray,
    ys: np.ndarray,
    xs: np.ndarray,
) -> np.ndarray:
    """For each pixel, how far the steps to its neighbours exceed the steps that their sources have there."""
    height, width, channels = pixels.shape
    flat, excess = pixels.reshape(-1, channels), np.zeros((len(ys), channels), np.float32)
    gap = np.empty(channels, np.float32)
    for i in range(len(ys)):
        here, own = ys[i] * width + xs[i], origins[ys[i], xs[i]]
        for down, right in STEPS:
            y, x, step = ys[i] + down, xs[i] + right, down * width + right
            if not (0 <= y < height and 0 <= x < width):
                continue
            other = origins[y, x] if hole[y, x] else -1
            squared = 0.0
            ours = _continues(sources, own, down, right)
            theirs = other >= 0 and _continues(sources, other, -down, -right)
            for channel in range(channels):
                wanted = flat[own + step, channel] - flat[own, channel] if ours else 0.0
                wanted += flat[other, channel] - flat[other - step, channel] if theirs else 0.0
                gap[channel] = flat[here + step, channel] - flat[here, channel] - wanted / max(ours + theirs, 1)
                squared += gap[channel] ** 2
            for channel in range(channels):
                excess[i, channel] += gap[channel] * (smoothed_share(squared) if doubt[y, x] else 1)
    return excess


@kernel
def _continues(sources: np.ndarray, origin: int, down: int, right: int) -> bool:
    height, width = sources.shape
    y, x = origin // width + down, origin % width + right
    return 0 <= y < height and 0 <= x < width and sources[y, x]
