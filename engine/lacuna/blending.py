"""Hiding seams in the gradient domain."""

import numpy as np

from .kernels import kernel
from .multigrid import STEPS, Laplacian
from .problem import Problem


def membrane(pixels: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """A copy of the H×W×C float32 pixels, with the hole filled as smoothly as can be."""
    system, smooth = Laplacian(hole), pixels.copy()
    smooth[system.ys, system.xs] = system.solve(_border_sums(smooth, hole, system.ys, system.xs))
    return smooth


def match_border(problem: Problem, estimate: np.ndarray, largest_step: float = np.inf) -> np.ndarray:
    """Shift an estimate of the hole, and of the known pixels that touch it, smoothly so that it meets those."""
    if problem.steering.adapt_color is not False:
        estimate = estimate + membrane(np.clip(problem.pixels - estimate, -largest_step, largest_step), problem.hole)
    return np.where(problem.hole[..., None], estimate, problem.pixels)


def compose(problem: Problem, origins: np.ndarray) -> np.ndarray:
    """Copy each pixel of the hole from its origin, and hide the seams between the pieces and round them.

    `origins` is H×W int32: in the hole, the flat index of a source pixel.
    """
    pixels, hole = problem.pixels.copy(), problem.hole
    pixels[hole] = problem.pixels.reshape(-1, pixels.shape[2])[origins[hole]]
    if problem.steering.adapt_color is not False:
        system = Laplacian(hole)
        steps = _seam_steps(pixels, hole, problem.sources, origins, system.ys, system.xs)
        pixels[system.ys, system.xs] += system.solve(steps)
    return pixels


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
    pixels: np.ndarray, hole: np.ndarray, sources: np.ndarray, origins: np.ndarray, ys: np.ndarray, xs: np.ndarray
) -> np.ndarray:
    """For each pixel, how far the steps to its neighbours exceed the steps that their sources have there."""
    height, width, channels = pixels.shape
    flat, excess = pixels.reshape(-1, channels), np.zeros((len(ys), channels), np.float32)
    for i in range(len(ys)):
        here, own = ys[i] * width + xs[i], origins[ys[i], xs[i]]
        for down, right in STEPS:
            y, x, step = ys[i] + down, xs[i] + right, down * width + right
            if not (0 <= y < height and 0 <= x < width):
                continue
            other = origins[y, x] if hole[y, x] else -1
            ours = _continues(sources, own, down, right)
            theirs = other >= 0 and _continues(sources, other, -down, -right)
            for channel in range(channels):
                wanted = flat[own + step, channel] - flat[own, channel] if ours else 0.0
                wanted += flat[other, channel] - flat[other - step, channel] if theirs else 0.0
                excess[i, channel] += flat[here + step, channel] - flat[here, channel] - wanted / max(ours + theirs, 1)
    return excess


@kernel
def _continues(sources: np.ndarray, origin: int, down: int, right: int) -> bool:
    height, width = sources.shape
    y, x = origin // width + down, origin % width + right
    return 0 <= y < height and 0 <= x < width and sources[y, x]
