"""A network sees each hole in a window of its own, on the finest level at which it can see across."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box

from ..analysis.pyramid import Level, Pyramid

_DEEPEST, _SHALLOWEST = 32, 3  # the network sees across holes of these depths
_LEAST_DEPTH = 5  # patches alone cross a shallower part of a hole
_MARGIN = 22
_CELL, _APART = 4, 4  # holes are told apart on cells of so many pixels, if twice so many cells lie between them
_MOST_AREA = 3  # of all windows, in that of the largest allowed


class Window(NamedTuple):
    level: Level
    box: Box  # on that level
    whole: Box  # of its hole, at full size

    def hole(self) -> np.ndarray:
        """What is open in the box, be it of this hole or of another."""
        both = self.level.box.joined(self.box)
        return np.ascontiguousarray(self.level.laid_in(both, self.level.open)[self.box.within(both).slices])


def of(pyramid: Pyramid, most_area: int) -> list[Window]:
    """The deepest first."""
    full, windows, room = pyramid.full, [], _MOST_AREA * most_area
    depths = morphology.greatest(full.depth, _CELL // 2)[::_CELL, ::_CELL]
    together = morphology.widened(depths > _LEAST_DEPTH, _APART).view(np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(together)
    deepest = np.zeros(count, np.float32)
    np.maximum.at(deepest, labels[depths > _LEAST_DEPTH], depths[depths > _LEAST_DEPTH])
    for label in np.argsort(-deepest, kind="stable")[: count - 1]:
        left, top, width, height = (_CELL * int(each) for each in stats[label, :4])
        near = Box(top, left, top + height, left + width)
        own = Box.around(full.hole[near.slices]).moved(top + full.box.top, left + full.box.left)
        for level in pyramid.levels:
            window = Window(level, reduced(own, level.step).grown(_MARGIN, level.sources.shape), own)
            if _SHALLOWEST <= deepest[label] / level.step <= _DEEPEST and window.box.area <= min(most_area, room):
                windows.append(window)
                room -= window.box.area
                break
    return windows


def reduced(box: Box, step: int) -> Box:
    return Box(box.top // step, box.left // step, box.bottom // step + 1, box.right // step + 1)
