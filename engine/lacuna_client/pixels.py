"""Raw pixels as an editor hands them over: where they lie, how they are laid out, and their bytes."""

from __future__ import annotations

import sys
from typing import NamedTuple

SAMPLE_BYTES = {"uint8": 1, "uint16": 2, "uint32": 4, "float16": 2, "float32": 4, "float64": 8}
COLOR_CHANNELS = {"gray": 1, "rgb": 3, "bgr": 3, "lab": 3, "cmyk": 4}


class Rect(NamedTuple):
    """A rectangle in the canvas's coordinates."""

    x: int
    y: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def is_empty(self) -> bool:
        return self.width <= 0 or self.height <= 0

    def padded(self, left: int, top: int, right: int, bottom: int) -> Rect:
        return Rect(self.x - left, self.y - top, self.width + left + right, self.height + top + bottom)

    def grown(self, margin: int) -> Rect:
        return self.padded(margin, margin, margin, margin)

    def relative_to(self, other: Rect) -> Rect:
        return Rect(self.x - other.x, self.y - other.y, self.width, self.height)

    def holds(self, other: Rect) -> bool:
        return self & other == other

    def __and__(self, other: Rect) -> Rect:
        x, y = max(self.x, other.x), max(self.y, other.y)
        return Rect(x, y, max(0, min(self.right, other.right) - x), max(0, min(self.bottom, other.bottom) - y))

    def __or__(self, other: Rect) -> Rect:
        x, y = min(self.x, other.x), min(self.y, other.y)
        return Rect(x, y, max(self.right, other.right) - x, max(self.bottom, other.bottom) - y)


class PixelFormat(NamedTuple):
    """One pixel: its colour channels, then straight alpha if it has any, in this machine's byte order."""

    dtype: str  # a key of SAMPLE_BYTES
    model: str  # a key of COLOR_CHANNELS
    alpha: bool = False
    linear: bool = False
    space: str = ""  # the editor's own name for the colour space; the engine only hands it back

    @property
    def channels(self) -> int:
        return COLOR_CHANNELS[self.model] + self.alpha

    def bytes_in(self, box: Rect) -> int:
        return box.width * box.height * self.channels * SAMPLE_BYTES[self.dtype]


class Pixels(NamedTuple):
    box: Rect
    layout: PixelFormat
    data: bytes  # row after row, unpadded

    def share_visible(self) -> float:
        """About what share of the pixels is not transparent, going by the highest byte of their alpha."""
        if not self.layout.alpha:
            return 1.0
        size = SAMPLE_BYTES[self.layout.dtype]
        step = size * self.layout.channels
        highest = self.data[step - (1 if sys.byteorder == "little" else size) :: step]
        return 1 - highest.count(0) / len(highest)
