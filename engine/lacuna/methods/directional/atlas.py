"""Every level of the pyramid on one sheet, so that one number names a patch of any level."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline
from lacuna.pixels import morphology
from lacuna.problem import Problem


class Atlas(NamedTuple):
    """Full size is on top, and the smaller levels lie side by side below it. A place is a flat index."""

    pixels: np.ndarray  # H×W×4
    centres: np.ndarray  # bool for each place: whether the patch round it is all sources
    corners: np.ndarray  # each level's top and left

    @staticmethod
    def of(levels: list[Problem], patch: int) -> "Atlas":
        lefts = np.cumsum([0] + [level.shape[1] for level in levels[1:]])
        corners = np.array([(0, 0)] + [(levels[0].shape[0], left) for left in lefts[:-1]], np.int64)
        shape = sum(level.shape[0] for level in levels[:2]), max(levels[0].shape[1], lefts[-1])
        pixels, centres = np.zeros((*shape, 4), np.float32), np.zeros(shape, bool)
        for level, (top, left) in zip(levels, corners, strict=True):
            part = np.s_[top : top + level.shape[0], left : left + level.shape[1]]
            pixels[part] = level.pixels
            centres[part] = np.roll(morphology.patch_corners(level.sources, patch), patch // 2, axis=(0, 1))
        return Atlas(pixels, centres.ravel(), corners)

    def view(self, level: int, shape: tuple[int, int]) -> np.ndarray:
        top, left = self.corners[level]
        return self.pixels[top : top + shape[0], left : left + shape[1]]

    def level_of(self, places: np.ndarray) -> np.ndarray:
        ys, xs = np.divmod(places, self.pixels.shape[1])
        return np.where(ys < self.corners[1, 0], 0, np.searchsorted(self.corners[1:, 1], xs, side="right"))

    def mapped(self, places: np.ndarray, level: int) -> np.ndarray:
        """The same spots of the picture at this level; in a larger one, the top left of each."""
        width, own = self.pixels.shape[1], self.level_of(places)
        spots = np.column_stack(np.divmod(places, width)) - self.corners[own]
        spots = (spots << own[:, None] >> level) + self.corners[level]
        return spots[:, 0] * width + spots[:, 1]

    def enlarged(self, places: np.ndarray, down: np.ndarray, right: np.ndarray) -> np.ndarray:
        """A quarter of each pixel, on the level below that pixel's own; −1 where there is none."""
        width, own = self.pixels.shape[1], self.level_of(places)
        spots = 2 * (np.column_stack(np.divmod(places, width)) - self.corners[own]) + self.corners[own - 1]
        return np.where((own > 0) & (places >= 0), (spots[:, 0] + down) * width + spots[:, 1] + right, -1)


@inline
def spot_of(atlas: Atlas, place: int) -> tuple[int, int]:
    """Where a place of any level lies at full size."""
    (y, x), level = divmod(place, atlas.pixels.shape[1]), 0
    while y >= atlas.corners[1, 0] and level + 1 < len(atlas.corners) and x >= atlas.corners[level + 1, 1]:
        level += 1
    return (y - atlas.corners[level, 0]) << level, (x - atlas.corners[level, 1]) << level
