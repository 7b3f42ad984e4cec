"""Cracks and specks all over a large picture are filled tile by tile, so that memory does not grow with it."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import pyramid

from .regions import Region
from .request import Request

MARGIN = 24  # what a tile reads beyond its own pixels
_SIDE = 400
_LEAST_AREA = 1_500_000  # of the mask's box
_CELL, _WIDEST = 4, 5  # a part that holds a square of so many cells is no crack or speck
_MOST_WIDE = 0.4  # of the mask
WIDE_SIDE, WIDE_MARGIN, _LARGEST_AT_ONCE = 1200, 128, 4_000_000


class Tiling(NamedTuple):
    tiles: list[Box]
    grid: Box
    wide: np.ndarray  # for each cell of `grid`: whether it lies in or beside a wide part

    def wide_in(self, tile: Box) -> np.ndarray:
        """Which of the tile's pixels are left for an ordinary fill."""
        cells = self.wide[tile.cells(self.grid, _CELL)]
        return cells.repeat(_CELL, 0).repeat(_CELL, 1)[: tile.shape[0], : tile.shape[1]]

    def wide_parts(self, values: np.ndarray) -> np.ndarray:
        """The mask of those pixels alone. Memory is taken only where there are some."""
        parts = np.zeros(values.shape, values.dtype)
        for tile in self.tiles:
            if self.wide[tile.cells(self.grid, _CELL)].any():
                parts[tile.slices] = values[tile.slices] * self.wide_in(tile)
        return parts


def of(request: Request) -> Tiling | None:
    """None unless the mask is scattered."""
    mask = request.mask
    if mask.values.size < _LEAST_AREA or not _is_local(request):
        return None
    grid = Box.around(mask.values).grown(mask.spread, mask.values.shape) if mask.values.any() else Box(0, 0, 0, 0)
    if grid.area < _LEAST_AREA:
        return None
    tiles, solid = grid.tiles(_SIDE), np.zeros([-(-side // _CELL) for side in grid.shape], bool)

    def count(tile: Box) -> int:
        marked = (mask.amount(tile) if mask.spread else mask.values[tile.slices]) > 0
        solid[tile.cells(grid, _CELL)] = pyramid.least(marked, _CELL)
        return int(np.count_nonzero(marked))

    counts = threads.each(count, tiles)
    wide = cv2.morphologyEx(solid.view(np.uint8), cv2.MORPH_OPEN, np.ones((_WIDEST,) * 2, np.uint8)).view(bool)
    if np.count_nonzero(wide) * _CELL**2 > _MOST_WIDE * sum(counts):
        return None
    return Tiling([tile for tile, some in zip(tiles, counts, strict=True) if some], grid, morphology.widened(wide, 3))


def is_wide_net(request: Request, job: Region) -> bool:
    """Whether a region is too large to fill at once, and shallow enough to be filled in tiles, one after another."""
    return job.box.area > _LARGEST_AT_ONCE and job.depth <= WIDE_MARGIN / 2 and _is_local(request)


def _is_local(request: Request) -> bool:
    """An explanation needs one job, and a turned source may lie beyond a tile."""
    options = request.options
    return request.is_local and request.trace is None and "on" not in (options.mirror, options.rotate, options.scale)
