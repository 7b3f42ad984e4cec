"""The picture that planes and vanishing points are sought in."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import interpolation
from lacuna.pixels.box import Box
from lacuna.problem import Problem, pyramid

SHADING = 10.0  # the σ, in the view's pixels, from which a change is light and not pattern
_LEAST_MARGIN, _MARGIN_PER_DEPTH = 80, 3.0
_LARGEST_VIEW = 200_000  # pixels; larger surroundings are reduced


class Surroundings(NamedTuple):
    """The hole's surroundings at a size that is quick to search."""

    box: Box
    step: int
    detail: np.ndarray  # lightness without the shading; 0 where it is not known
    known: np.ndarray
    hole: np.ndarray

    @staticmethod
    def of(problem: Problem) -> "Surroundings":
        margin = max(_LEAST_MARGIN, round(_MARGIN_PER_DEPTH * problem.depth))
        box = Box.around(problem.hole).grown(margin, problem.shape)
        step = min(int(np.ceil(np.sqrt(box.area / _LARGEST_VIEW))), min(box.shape) // 16)
        box = Box(box.top, box.left, box.bottom - box.shape[0] % step, box.right - box.shape[1] % step)
        grey = cv2.extractChannel(problem.pixels[box.slices], 0)
        grey = cv2.resize(grey, None, None, 1 / step, 1 / step, cv2.INTER_AREA)
        known, hole = pyramid.least(problem.sources[box.slices], step), ~pyramid.least(~problem.hole[box.slices], step)
        return Surroundings(box, step, (grey - interpolation.blurred(grey, known, SHADING)) * known, known, hole)

    def in_problem(self, place: np.ndarray) -> np.ndarray:
        return (place + 0.5) * self.step - 0.5 + self.box[:2]
