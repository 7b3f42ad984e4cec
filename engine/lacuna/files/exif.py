"""The few EXIF fields that a fill affects. They are changed in place: a rewrite would break makers' own notes."""

from __future__ import annotations

import contextlib
import struct

import numpy as np

_ORIENTATION, _EXIF_DIRECTORY, _WIDTH, _HEIGHT = 0x0112, 0x8769, 0xA002, 0xA003
_THUMBNAIL_START, _THUMBNAIL_LENGTH = 0x0201, 0x0202
_SHORT = 3
# For each orientation: whether rows and columns swap, and then the steps through the rows and the columns.
_TURNS = {2: (0, 1, -1), 3: (0, -1, -1), 4: (0, -1, 1), 5: (1, 1, 1), 6: (1, 1, -1), 7: (1, -1, -1), 8: (1, -1, 1)}
_DAMAGED = (struct.error, KeyError)


def upright(stored: np.ndarray, exif: bytes | None) -> np.ndarray:
    """A view of the pixels the way a viewer shows them."""
    swap, rows, columns = _turn(exif)
    return (stored.swapaxes(0, 1) if swap else stored)[::rows, ::columns]


def as_stored(pixels: np.ndarray, exif: bytes | None) -> np.ndarray:
    """The inverse of `upright`."""
    swap, rows, columns = _turn(exif)
    return pixels[::rows, ::columns].swapaxes(0, 1) if swap else pixels[::rows, ::columns]


def marked_upright(exif: bytes | None) -> bytes | None:
    block = _Block(exif)
    with contextlib.suppress(*_DAMAGED):
        block.set(block.main()[_ORIENTATION], 1)
    return bytes(block.data) or None


def after_fill(exif: bytes | None, width: int, height: int) -> bytes | None:
    """With the picture's new size, and without the thumbnail, which would still show what was removed."""
    if not exif or len(exif) < 8 or not exif.startswith((b"II*\0", b"MM\0*")):
        return None
    block = _Block(exif)
    with contextlib.suppress(*_DAMAGED):
        block.erase_thumbnail()
    with contextlib.suppress(*_DAMAGED):
        entries = block.entries(block.get(block.main()[_EXIF_DIRECTORY]))
        block.set(entries[_WIDTH], width)
        block.set(entries[_HEIGHT], height)
    return bytes(block.data) or None


def _turn(exif: bytes | None) -> tuple[int, int, int]:
    block = _Block(exif)
    try:
        return _TURNS[block.get(block.main()[_ORIENTATION])]
    except _DAMAGED:
        return 0, 1, 1


class _Block:
    def __init__(self, exif: bytes | None) -> None:
        self.data = bytearray(exif or b"")
        self.order = "<" if self.data.startswith(b"II") else ">"

    def main(self) -> dict[int, int]:
        return self.entries(self._number("I", 4))

    def entries(self, directory: int) -> dict[int, int]:
        """Where each tag's entry lies."""
        return {self._number("H", entry): entry for entry in range(directory + 2, self._end(directory), 12)}

    def get(self, entry: int) -> int:
        return self._number(self._kind(entry), entry + 8)

    def set(self, entry: int, value: int) -> None:
        self.data[entry + 8 : entry + 12] = struct.pack(self.order + self._kind(entry), value).ljust(4, b"\0")

    def erase_thumbnail(self) -> None:
        link = self._end(self._number("I", 4))
        if directory := self._number("I", link):
            self.data[link : link + 4] = bytes(4)
            entries = self.entries(directory)
            start = self.get(entries[_THUMBNAIL_START])
            thumbnail = slice(start, start + self.get(entries[_THUMBNAIL_LENGTH]))
            self.data[thumbnail] = bytes(len(self.data[thumbnail]))

    def _end(self, directory: int) -> int:
        return directory + 2 + 12 * self._number("H", directory)

    def _kind(self, entry: int) -> str:
        return "H" if self._number("H", entry + 2) == _SHORT else "I"

    def _number(self, kind: str, position: int) -> int:
        return int(struct.unpack_from(self.order + kind, self.data, position)[0])
