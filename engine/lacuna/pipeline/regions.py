"""Splitting a mask into jobs, so that cost follows the hole and not the picture."""

from dataclasses import dataclass

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import pyramid
from lacuna_client import reach
from lacuna_client.options import FillOptions

from .mask import Mask

_CELL = 16  # holes are told apart on a grid this coarse
_BAND = 2_000_000  # pixels
_JOB_COST = 60_000  # setting a job up takes as long as this many pixels of surroundings
_LARGEST_SHARED = 3_000_000  # pixels; bounds the memory that a field of specks takes
_THIN_MARGIN, _MARGIN_PER_DEPTH = 300, 8  # a long, thin hole needs less of its surroundings than its length suggests


@dataclass(frozen=True, eq=False)
class Region:
    box: Box  # holds the pixels to write
    window: Box  # holds the pixels to read
    depth: float  # of its deepest part, roughly
    _cells: np.ndarray
    _grid: Box
    _labels: list[int]

    def owned(self, part: Box) -> np.ndarray:
        """Which pixels in this part of `box` are this region's to write; its box can overlap another's."""
        inner = part.within(self._grid)
        rows, columns = (np.arange(part.start, part.stop) // _CELL for part in inner.slices)
        own = np.isin(self._cells[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], self._labels)
        return own[rows - rows[0]][:, columns - columns[0]]


def split(mask: Mask, options: FillOptions) -> list[Region]:
    """Independent regions that cover the mask. They depend on the mask alone, not on how much lies round it."""
    shape = mask.values.shape
    if not mask.values.any():
        return []
    grid = mask.box()
    marked = mask.values[grid.slices]
    occupied = morphology.widened(_occupied(marked), -(-mask.spread // _CELL))
    count, cells, stats, _ = cv2.connectedComponentsWithStats(occupied.view(np.uint8))
    depths = np.zeros(count)
    np.maximum.at(depths, cells[occupied], morphology.depth(np.pad(occupied, 1))[1:-1, 1:-1][occupied] * _CELL)

    parts = []
    for label in range(1, count):
        left, top, width, height = (int(value) * _CELL for value in stats[label, :4])
        own = Box(top, left, top + height, left + width)
        if not marked[own.slices].any():
            continue
        box = Box.around(marked[own.slices]).moved(grid.top + top, grid.left + left)
        window = _window(box, depths[label], shape, options)
        parts.append((box.grown(mask.spread, shape), window.shared(mask.readable or window), [label]))
    return [
        Region(box, window, float(depths[labels].max()), cells, grid, labels) for box, window, labels in _share(parts)
    ]


def _occupied(values: np.ndarray) -> np.ndarray:
    """The cells that hold some of the mask. It goes by bands, since a scan's whole mask is large."""
    rows = _CELL * (_BAND // (_CELL * values.shape[1]) + 1)
    bands = (np.ascontiguousarray(values[top : top + rows] <= 0) for top in range(0, len(values), rows))
    return ~np.concatenate([pyramid.least(band, _CELL) for band in bands])


def _window(box: Box, depth: float, shape: tuple[int, ...], options: FillOptions) -> Box:
    margin = reach.margin(*box.shape, options)
    if margin is None:
        return Box.whole(shape)
    if options.sampling == "auto":
        margin = min(margin, reach.spread(options) + max(_THIN_MARGIN, round(_MARGIN_PER_DEPTH * depth)))
    return box.grown(margin, shape)


_Part = tuple[Box, Box, list[int]]


def _share(parts: list[_Part]) -> list[_Part]:
    """Join parts wherever one job is cheaper than two."""
    while True:
        jobs: list[_Part] = []
        windows = np.empty((len(parts), 4), np.int64)
        for box, window, labels in sorted(parts, key=lambda part: -part[1].area):
            others = windows[: len(jobs)]
            areas = (others[:, 2:] - others[:, :2]).prod(axis=1)
            joined = (np.maximum(others[:, 2:], window[2:]) - np.minimum(others[:, :2], window[:2])).prod(axis=1)
            saving = np.where(
                joined <= np.maximum(_LARGEST_SHARED, areas), areas + window.area + _JOB_COST - joined, -1
            )
            best = int(saving.argmax()) if jobs else 0
            if jobs and saving[best] >= 0:
                jobs[best] = (jobs[best][0].joined(box), jobs[best][1].joined(window), jobs[best][2] + labels)
            else:
                best = len(jobs)
                jobs.append((box, window, labels))
            windows[best] = jobs[best][1]
        if len(jobs) == len(parts):
            return jobs
        parts = jobs
