"""A guess at what lies where in the hole, and how far a fill may stray from it."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.simd import FEATURE_LIMIT
from lacuna.pixels.box import Box

from ..analysis.pyramid import Level

_BACKWARD = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP


class Guide(NamedTuple):
    """For the box of `level`."""

    target: np.ndarray  # H×W×4 int16 features; round the hole, the known ones
    doubt: np.ndarray  # H×W: by how much its colours are likely to be wrong
    level: Level

    def on(self, level: Level) -> "Guide":
        if level.step == self.level.step and level.box == self.level.box:
            return self
        target, doubt = (scaled(each, self.level, level) for each in (self.target, self.doubt))
        return Guide(cv2.copyTo(level.known, (~level.hole).view(np.uint8), target), doubt, level)

    def joined(self, near: "Guide", reach: float) -> "Guide":
        """With a guide that is better near the rim, but sees less far. `reach` is in that one's pixels."""
        share, deep = np.exp(-near.level.depth / reach), self.on(near.level)
        target = deep.target + share[..., None] * (near.target - deep.target)
        return Guide(as_features(target), deep.doubt + share * (near.doubt - deep.doubt), near.level)


def scaled(values: np.ndarray, own: Level, level: Level) -> np.ndarray:
    """From the box of one level to that of another."""
    return resampled(values, own.box, own.step, level.box, level.step)


def resampled(values: np.ndarray, own: Box, own_step: int, box: Box, step: int) -> np.ndarray:
    """From a box on the level of one step to a box on that of another."""
    scale = step / own_step
    top, left = np.multiply(box[:2], scale) - own[:2]
    smooth = cv2.GaussianBlur(values, (0, 0), scale / 2) if scale > 1 else values
    affine = np.array([[scale, 0, left], [0, scale, top]])
    return cv2.warpAffine(smooth, affine, box.shape[::-1], None, _BACKWARD, cv2.BORDER_REPLICATE)


def as_features(values: np.ndarray) -> np.ndarray:
    return np.rint(values).clip(-FEATURE_LIMIT, FEATURE_LIMIT).astype(np.int16)
