"""A selected thing, as coarse as the model sees it."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ..pixels.box import Box
from ..pixels.look import resampled

Point = tuple[float, float]  # x and y; a pixel's middle has whole numbers
NOTHING = -8.0  # the log odds far from any thing
SURE = 2.0  # log odds
_SPECK = 0.01  # of a thing's area


class Thing(NamedTuple):
    window: Box
    odds: np.ndarray  # log odds that it is there, over the window, at any size

    @property
    def cell(self) -> float:
        """The side of one of the odds, in pixels."""
        return math.sqrt(self.window.area / self.odds.size)

    @property
    def area(self) -> float:
        return np.count_nonzero(self.odds > 0) * self.cell**2

    @property
    def sides_reached(self) -> int:
        """Of its window's four."""
        return sum(bool((edge > 0).any()) for edge in (self.odds[0], self.odds[-1], self.odds[:, 0], self.odds[:, -1]))

    def box(self) -> Box:
        """It must have an area."""
        cells, per_cell = Box.around(self.odds > 0), np.divide(self.window.shape, self.odds.shape)
        corners = *np.floor(cells[:2] * per_cell), *np.minimum(np.ceil(cells[2:] * per_cell), self.window.shape)
        return Box(*map(int, corners)).moved(*self.window[:2])

    def over(self, box: Box, shape: tuple[int, ...]) -> np.ndarray:
        """Its odds there, as a map of this shape."""
        odds = resampled(self.odds, self.window, box, shape)
        inside = np.array(self.window.within(box)) * np.tile(np.divide(shape[:2], box.shape), 2)
        top, left, bottom, right = np.rint(inside).astype(int).clip(0)
        odds[:top] = odds[bottom:] = odds[:, :left] = odds[:, right:] = NOTHING
        return odds

    def tidied(self) -> "Thing":
        """Without the specks and pinholes of which the model is not sure."""
        odds = self.odds.copy()
        for sign in (1, -1):
            count, labels, stats, _ = cv2.connectedComponentsWithStats(np.uint8(sign * odds > 0))
            is_sure = np.bincount(labels[sign * odds > SURE], minlength=count) > 0
            is_speck = (stats[:, cv2.CC_STAT_AREA] < _SPECK * np.count_nonzero(self.odds > 0)) & ~is_sure
            odds[is_speck[labels] & (labels > 0)] = -sign * SURE
        return Thing(self.window, odds)

    def holds(self, point: Point) -> bool:
        x, y = map(round, point)
        return bool(self.over(Box(y, x, y + 1, x + 1), (1, 1))[0, 0] > 0)
