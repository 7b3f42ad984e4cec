"""Rectangles of pixels."""

from typing import NamedTuple

import numpy as np


class Box(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @staticmethod
    def whole(shape: tuple[int, ...]) -> "Box":
        return Box(0, 0, shape[0], shape[1])

    @staticmethod
    def around(marked: np.ndarray) -> "Box":
        """The smallest box that holds every non-zero pixel; there must be one."""
        rows = np.flatnonzero(marked.any(axis=1))
        columns = np.flatnonzero(marked[rows[0] : rows[-1] + 1].any(axis=0))
        return Box(int(rows[0]), int(columns[0]), int(rows[-1]) + 1, int(columns[-1]) + 1)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    @property
    def area(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def grown(self, margin: int, shape: tuple[int, ...]) -> "Box":
        """This box with a margin on every side, cut to a picture of `shape`."""
        top, left = max(self.top - margin, 0), max(self.left - margin, 0)
        return Box(top, left, min(self.bottom + margin, shape[0]), min(self.right + margin, shape[1]))

    def clipped(self, shape: tuple[int, ...]) -> "Box":
        """The part that lies in a picture of `shape`, which may have no area."""
        return Box(*(min(max(edge, 0), side) for edge, side in zip(self, shape[:2] * 2, strict=True)))

    def moved(self, down: int, right: int) -> "Box":
        return Box(self.top + down, self.left + right, self.bottom + down, self.right + right)

    def within(self, outer: "Box") -> "Box":
        """This box, counted from the corner of `outer`."""
        return self.moved(-outer.top, -outer.left)

    def cells(self, outer: "Box", side: int) -> tuple[slice, slice]:
        """Where this box lies in a map of `outer` that is `side` times smaller. It begins on a cell's corner."""
        return Box(*(-(-edge // side) for edge in self.within(outer))).slices

    def joined(self, other: "Box") -> "Box":
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Box(top, left, max(self.bottom, other.bottom), max(self.right, other.right))

    def shared(self, other: "Box") -> "Box":
        return self.within(other).clipped(other.shape).moved(other.top, other.left)

    def tiles(self, height: int, width: int | None = None) -> list["Box"]:
        """This box cut up, row by row, into squares unless there is a `width`. Those at the far edges are smaller."""
        width = width or height
        tops, lefts = range(self.top, self.bottom, height), range(self.left, self.right, width)
        return [Box(y, x, min(y + height, self.bottom), min(x + width, self.right)) for y in tops for x in lefts]
