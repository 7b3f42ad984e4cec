"""What a finder makes of one part of the picture."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels.box import Box
from lacuna.problem import pyramid

SURE = 12.0  # log odds; no sensitivity reaches so far
_SPAN = 5.0  # the threshold at a sensitivity of 0, and its negative at 100
_SIDE = 768


def threshold(sensitivity: float) -> float:
    return _SPAN * (1 - sensitivity / 50)


class Evidence(NamedTuple):
    """Each of the maps' pixels stands for step×step of the picture's."""

    box: Box
    step: int
    odds: np.ndarray  # log odds of damage
    hidden: np.ndarray  # log odds that it leaves too little of the picture to keep
    change: np.ndarray  # ×3: what it added to the picture, in levels
    is_swarm: bool = False  # the picture is full of such marks, and they may be its subject

    @staticmethod
    def opaque(box: Box, step: int, odds: np.ndarray) -> "Evidence":
        """Of damage that leaves nothing of the picture."""
        hidden, change = np.broadcast_to(np.float32(SURE), odds.shape), np.broadcast_to(np.float32(0), (*odds.shape, 3))
        return Evidence(box, step, odds, hidden, change)

    def found(self, sensitivity: float) -> np.ndarray:
        return self.odds > threshold(sensitivity)

    def slices_of(self, box: Box) -> tuple[slice, slice]:
        return box.cells(self.box, self.step)

    def cut_to(self, box: Box) -> "Evidence":
        inner = self.slices_of(box)
        return self._replace(box=box, odds=self.odds[inner], hidden=self.hidden[inner], change=self.change[inner])

    def compact(self) -> "Evidence":
        """To be kept for a while."""
        return self._replace(odds=self.odds.copy(), hidden=self.hidden.copy(), change=self.change.astype(np.float16))

    def in_full(self, sensitivity: float) -> Iterator["Evidence"]:
        """The pieces in which something is found, with maps of the picture's own size. They keep the `step`."""
        for tile in self.box.tiles(-(-_SIDE // self.step) * self.step):
            if not self.cut_to(tile).found(sensitivity).any():
                continue
            around = tile.within(self.box).grown(2 * self.step, self.box.shape).moved(*self.box[:2])
            maps = [each.astype(np.float32, order="C") for each in self.cut_to(around)[2:5]]
            if self.step > 1:
                maps = [pyramid.enlarge(each, self.step, around.shape, cv2.INTER_CUBIC) for each in maps]
            odds, hidden, change = (each[tile.within(around).slices] for each in maps)
            yield Evidence(tile, self.step, odds, hidden, change)
