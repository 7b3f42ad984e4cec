"""The picture being completed at one scale, and the confidence in it (section 4)."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.kernels import inline
from lacuna.pixels.box import Box
from lacuna.problem import Problem, seams

COVERED = 0.6  # a pixel with this much alpha needs no fragment of its own
_REACH = 7
_FALLOFF = cv2.getGaussianKernel(2 * _REACH + 1, _REACH / 2).ravel().astype(np.float32)


class Canvas(NamedTuple):
    """The hole's box with a margin. Hints are kept apart from `colors`: they steer, and the engine blends them."""

    top: int
    left: int
    colors: np.ndarray  # not premultiplied; the approximation where `alpha` is 0
    alpha: np.ndarray  # 1 where known, and rising in the hole as fragments cover it
    matte: np.ndarray  # as given
    doubted: np.ndarray  # as in `seams.doubted`
    origins: np.ndarray  # H×W×3: each pixel's source y, x and pose, at first the coarser scale's; −1 for none
    record: np.ndarray  # H×W×2: the number and the radius of the fragment that covered each pixel; NaN for none
    strain: np.ndarray  # two sums over all fragments: their difference from what they were laid under, and its area
    inherited: float  # the confidence that the coarser scale lends

    @staticmethod
    def of(problem: Problem, box: Box, inherited: float) -> "Canvas":
        matte = problem.matte[box.slices].copy()
        colors, alpha = problem.pixels[box.slices].copy(), (matte == 1).astype(np.float32)
        origins, record = np.full((*box.shape, 3), -1, np.int32), np.full((*box.shape, 2), np.nan, np.float32)
        doubted = seams.doubted(problem, box)
        return Canvas(box.top, box.left, colors, alpha, matte, doubted, origins, record, np.zeros(2), inherited)

    @property
    def box(self) -> Box:
        return Box.whole(self.alpha.shape).moved(self.top, self.left)


def confidence_map(alpha: np.ndarray) -> np.ndarray:
    """β of Eq. 4."""
    nearby = cv2.sepFilter2D(alpha * alpha, -1, _FALLOFF, _FALLOFF, borderType=cv2.BORDER_REPLICATE)
    return np.where(alpha >= COVERED, np.float32(1), nearby)


@inline
def confidence_at(alpha: np.ndarray, y: int, x: int) -> float:
    """One pixel of `confidence_map`."""
    if alpha[y, x] >= COVERED:
        return 1.0
    height, width = alpha.shape
    total = 0.0
    for i in range(2 * _REACH + 1):
        v, row = min(max(y + i - _REACH, 0), height - 1), np.float32(0)
        for j in range(2 * _REACH + 1):
            value = alpha[v, min(max(x + j - _REACH, 0), width - 1)]
            row += _FALLOFF[j] * value * value
        total += _FALLOFF[i] * row
    return total
