"""A problem in curved coordinates."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.problem import Problem, Steering


def sample(values: np.ndarray, ys: np.ndarray, xs: np.ndarray, how: int = cv2.INTER_LANCZOS4) -> np.ndarray:
    """`values` at the places in two equal 2-D arrays; beyond its edge, as at the edge."""
    xs, ys = np.ascontiguousarray(xs, np.float32), np.ascontiguousarray(ys, np.float32)
    planes = [cv2.remap(plane, xs, ys, how, borderMode=cv2.BORDER_REPLICATE) for plane in cv2.split(values)]
    return np.dstack(planes).reshape(*ys.shape, *values.shape[2:])


def straightened(problem: Problem, ys: np.ndarray, xs: np.ndarray) -> Problem:
    """The problem whose pixels are those at these places. What lies off the picture is known, but no source."""
    # Interpolation reads round each place, and must find nothing there that may not be copied.
    pixels = problem.pixels.reshape(-1, problem.pixels.shape[2])[morphology.nearest(problem.matte > 0)]
    clear = ~morphology.widened(~problem.sources, 3)
    inside = (ys >= 0) & (ys <= problem.shape[0] - 1) & (xs >= 0) & (xs <= problem.shape[1] - 1)
    matte = sample(cv2.erode(problem.matte, np.ones((3, 3), np.uint8)), ys, xs, cv2.INTER_NEAREST)

    def marks(marked: np.ndarray) -> np.ndarray:
        return sample(marked.view(np.uint8), ys, xs, cv2.INTER_NEAREST).view(bool)

    return replace(
        problem,
        pixels=sample(pixels, ys, xs) * (matte > 0)[..., None],
        matte=matte,
        sources=marks(clear) & inside,
        steering=Steering(adapt_color=problem.steering.adapt_color),
        guides=None,
        sketched=None if problem.sketched is None else marks(problem.sketched),
    )
