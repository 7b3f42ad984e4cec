"""Raw pixels as an editor hands them over: where they lie, how they are laid out, and their bytes."""

from __future__ import annotations

import re
import struct
import sys
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple, Tuple

Span = Tuple[int, int, int]  # part of a row: its y, its first x, and the x after its last

SAMPLE_BYTES = {"uint8": 1, "uint16": 2, "uint32": 4, "float16": 2, "float32": 4, "float64": 8}
COLOR_CHANNELS = {"gray": 1, "rgb": 3, "bgr": 3, "lab": 3, "cmyk": 4}
_FLOATS = {"float16": "e", "float32": "f", "float64": "d"}  # as `struct` calls them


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

    def moved(self, right: int, down: int) -> Rect:
        return Rect(self.x + right, self.y + down, self.width, self.height)

    def has(self, x: float, y: float) -> bool:
        return self.x <= x < self.right and self.y <= y < self.bottom

    def relative_to(self, other: Rect) -> Rect:
        return Rect(self.x - other.x, self.y - other.y, self.width, self.height)

    def holds(self, other: Rect) -> bool:
        return self & other == other

    def spans(self) -> Iterator[Span]:
        return ((y, self.x, self.right) for y in range(self.y, self.bottom))

    def clipped(self, spans: Iterable[Span]) -> Iterator[Span]:
        x, top, right, bottom = self.x, self.y, self.right, self.bottom
        return ((y, max(a, x), min(b, right)) for y, a, b in spans if top <= y < bottom and a < right and b > x)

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


GREY, RGBA = PixelFormat("uint8", "gray"), PixelFormat("uint8", "rgb", True)  # of marks, and for the screen


class Pixels(NamedTuple):
    box: Rect
    layout: PixelFormat
    data: bytes  # row after row, unpadded

    @staticmethod
    def blank(box: Rect, layout: PixelFormat) -> Pixels:
        return Pixels(box, layout, bytes(layout.bytes_in(box)))

    def row(self, y: int, left: int, right: int) -> slice:
        """Where a part of one row lies in `data`."""
        size, start = self.layout.channels * SAMPLE_BYTES[self.layout.dtype], (y - self.box.y) * self.box.width
        return slice((start + left - self.box.x) * size, (start + right - self.box.x) * size)

    def cut(self, box: Rect) -> Pixels:
        if box == self.box:
            return self
        rows = (self.data[self.row(y, box.x, box.right)] for y in range(box.y, box.bottom))
        return Pixels(box, self.layout, b"".join(rows))

    def pasted(self, patches: Iterable[tuple[Pixels, Iterable[Span] | None]]) -> Pixels:
        """With these over it, in turn: each whole, or only its spans. They have this layout."""
        data = None
        for patch, spans in patches:
            shared = patch.box & self.box
            if not shared.is_empty:
                data = data or bytearray(self.data)
                for span in shared.spans() if spans is None else shared.clipped(spans):
                    data[self.row(*span)] = patch.data[patch.row(*span)]
        return self if data is None else self._replace(data=bytes(data))

    @staticmethod
    def painted(box: Rect, layout: PixelFormat, layers: Iterable[tuple[Iterable[Span], bytes]]) -> Pixels:
        """Blank, but for these spans, each in its colour."""
        data = bytearray(layout.bytes_in(box))
        for spans, color in layers:
            paint(data, box, spans, color)
        return Pixels(box, layout, bytes(data))

    def marked_spans(self, within: Iterable[Span] | None = None) -> Iterator[Span]:
        """Of one byte a pixel: the runs that are not 0."""
        for y, left, right in self.box.spans() if within is None else self.box.clipped(within):
            for run in re.finditer(rb"[^\0]+", self.data[self.row(y, left, right)]):
                yield y, left + run.start(), left + run.end()

    def coarse(self) -> Pixels:
        """The highest byte of each pixel's last channel, which is 0 where it is transparent or not selected."""
        return Pixels(
            self.box, GREY, self._alpha_byte(SAMPLE_BYTES[self.layout.dtype] - 1 if sys.byteorder == "little" else 0)
        )

    def share_visible(self) -> float:
        """About what share of the pixels is not transparent."""
        return 1 - self.coarse().data.count(0) / (self.box.width * self.box.height) if self.layout.alpha else 1.0

    def is_opaque(self) -> bool:
        return self.clear_box() is None

    def clear_box(self) -> Rect | None:
        """Round all that is not opaque."""
        (x, y, width, height), boxes = self.box, []
        for place, byte in enumerate(self._opaque if self.layout.alpha else b""):
            alphas, opaque = self._alpha_byte(place), bytes([byte])
            whole = opaque * width
            for row in (row for row in range(height) if not alphas.startswith(whole, row * width)):
                own = alphas[row * width : (row + 1) * width].rstrip(opaque)
                length = len(own.lstrip(opaque))
                boxes.append(Rect(x + len(own) - length, y + row, length, 1))
        return reduce(or_, boxes) if boxes else None

    def is_hard(self) -> bool:
        """Whether each pixel is opaque or clear."""
        return not any(
            self._alpha_byte(place).translate(None, bytes([0, byte])) for place, byte in enumerate(self._opaque)
        )

    @property
    def _opaque(self) -> bytes:
        dtype = self.layout.dtype
        return struct.pack(_FLOATS[dtype], 1) if dtype in _FLOATS else b"\xff" * SAMPLE_BYTES[dtype]

    def _alpha_byte(self, place: int) -> bytes:
        size = SAMPLE_BYTES[self.layout.dtype]
        return self.data[size * (self.layout.channels - 1) + place :: size * self.layout.channels]


def paint(data: bytearray, box: Rect, spans: Iterable[Span], color: bytes) -> None:
    """`data` holds the box, in pixels as long as `color`."""
    for y, left, right in box.clipped(spans):
        start = len(color) * ((y - box.y) * box.width + left - box.x)
        data[start : start + len(color) * (right - left)] = color * (right - left)
