"""EXIF inside a TIFF, where it is not one block but is spread among the picture's own tags."""

from __future__ import annotations

import struct
from typing import Any, BinaryIO

import tifffile
from PIL import Image, TiffImagePlugin

_DESCRIPTION, _SOFTWARE, _ORIENTATION = 270, 305, 274
_TEXTS = (269, 271, 272, 285, 306, 315, 316, 33432)  # names, the camera, the date, the artist, the copyright
_DIRECTORIES = (34665, 34853)  # EXIF proper, and GPS
_INTEROPERABILITY = 40965


def read(file: BinaryIO, page_offset: int, is_big: bool, byte_order: str) -> bytes | None:
    """The page's descriptive tags, as the block that other formats hold."""
    stored, kept = Image.Exif(), Image.Exif()
    stored.bigtiff, stored.endian = is_big, byte_order
    stored.load_from_fp(file, page_offset)
    kept.update({code: stored[code] for code in (_DESCRIPTION, _SOFTWARE, _ORIENTATION, *_TEXTS) if code in stored})
    kept.update(_directories(stored))
    return kept.tobytes().removeprefix(b"Exif\0\0") if kept else None


class Tags:
    """An EXIF block on its way into a TIFF.

    tifffile writes no directories, nor tags that point to one. So each pointer is written under the code just
    below its own, and is put right once the directory has been appended.
    """

    def __init__(self, exif: bytes | None) -> None:
        self.tags = Image.Exif()
        self.tags.load(exif or b"")
        self.directories = _directories(self.tags)

    def keywords(self) -> dict[str, Any]:
        return {"description": self._text(_DESCRIPTION) or None, "software": self._text(_SOFTWARE) or False}

    def extratags(self) -> list[tuple[Any, ...]]:
        tags: list[tuple[Any, ...]] = [(code, "s", 0, self._text(code), True) for code in _TEXTS if self._text(code)]
        if self.tags.get(_ORIENTATION) in range(1, 9):
            tags.append((_ORIENTATION, "H", 1, self.tags[_ORIENTATION], True))
        return tags + [(code - 1, "I", 1, 0, True) for code in self.directories]

    def append_to(self, file: BinaryIO) -> None:
        for code, entries in self.directories.items():
            file.seek(0)
            with tifffile.TiffFile(file, name="picture") as tiff:
                pointer, is_big = tiff.pages.first.tags[code - 1].offset, tiff.is_bigtiff
            header = b"II+\0\x08\0\0\0" + bytes(8) if is_big else b"II*\0" + bytes(4)
            directory = TiffImagePlugin.ImageFileDirectory_v2(header, group=code)
            directory.update(entries)
            start = file.seek(0, 2)
            start += file.write(bytes(start % 2))
            file.write(directory.tobytes(start))
            file.seek(pointer)
            file.write(struct.pack("<HHQQ", code, 18, 1, start) if is_big else struct.pack("<HHII", code, 4, 1, start))

    def _text(self, code: int) -> bytes:
        value = self.tags.get(code)
        return value.encode("latin-1", "replace") if isinstance(value, str) else b""  # as Pillow decoded it


def _directories(tags: Image.Exif) -> dict[int, dict[int, Any]]:
    found = {code: dict(tags.get_ifd(code)) for code in _DIRECTORIES if code in tags}
    if _INTEROPERABILITY in found.get(_DIRECTORIES[0], {}):
        found[_DIRECTORIES[0]][_INTEROPERABILITY] = dict(tags.get_ifd(_INTEROPERABILITY))
    return {code: entries for code, entries in found.items() if entries}
