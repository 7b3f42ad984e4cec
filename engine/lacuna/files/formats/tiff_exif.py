"""EXIF inside a TIFF, where it is not one block but is spread among the picture's own tags.

Values are moved as raw bytes, in their own byte order: libraries that parse them change their types and accents.
"""

from __future__ import annotations

import contextlib
import io
import struct
from dataclasses import dataclass
from typing import Any, BinaryIO, Literal

import tifffile

_DESCRIPTION, _SOFTWARE = 270, 305
_DESCRIPTIVE = (269, 271, 272, 274, 285, 306, 315, 316, 33432)  # names, camera, orientation, date, artist, copyright
_POINTERS = (34665, 34853, 40965)  # to the directories of EXIF proper, of GPS and of interoperability
_BYTES_BY_TYPE = {1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 18: 8}
_LARGEST_VALUE = 1 << 24

Directory = dict[int, Any]  # a code's (type, count, bytes), or the directory that it points to


@dataclass(frozen=True)
class _Dialect:
    order: str  # "<" or ">"
    is_big: bool = False

    @property
    def word(self) -> struct.Struct:
        return struct.Struct(self.order + ("Q" if self.is_big else "I"))

    @property
    def counter(self) -> struct.Struct:
        return struct.Struct(self.order + ("Q" if self.is_big else "H"))

    @property
    def entry(self) -> struct.Struct:
        return struct.Struct(self.order + ("HHQ8s" if self.is_big else "HHI4s"))

    def pointer(self, code: int, offset: int) -> bytes:
        return self.entry.pack(code, 18 if self.is_big else 4, 1, self.word.pack(offset))

    def read(self, file: BinaryIO, offset: int, only: tuple[int, ...] = (), depth: int = 0) -> Directory:
        """As much of a directory as is undamaged."""
        directory: Directory = {}
        with contextlib.suppress(struct.error, OverflowError):
            file.seek(offset)
            count = min(self.counter.unpack(file.read(self.counter.size))[0], 4096)
            for code, kind, number, field in self.entry.iter_unpack(file.read(count * self.entry.size)):
                length = number * _BYTES_BY_TYPE.get(kind, 0)
                if (only and code not in only) or not 0 < length < _LARGEST_VALUE:
                    continue
                if length > len(field):
                    file.seek(self.word.unpack(field)[0])
                    field = file.read(length)
                if code in _POINTERS:
                    start = int.from_bytes(field[:length], "little" if self.order == "<" else "big")
                    directory[code] = self.read(file, start, depth=depth + 1) if depth < 2 else {}
                elif len(field) >= length:
                    directory[code] = (kind, number, field[:length])
        return {code: value for code, value in directory.items() if value}

    def to_bytes(self, directory: Directory, start: int) -> bytes:
        """A directory and its values, to be placed at `start`."""
        table, values = self.counter.pack(len(directory)), b""
        after_table = start + len(table) + len(directory) * self.entry.size + self.word.size
        for code, value in sorted(directory.items()):
            offset = after_table + len(values)
            if isinstance(value, dict):
                table += self.pointer(code, offset)
                values += self.to_bytes(value, offset)
            elif len(value[2]) <= self.word.size:
                table += self.entry.pack(code, *value)
            else:
                table += self.entry.pack(code, *value[:2], self.word.pack(offset))
                values += value[2] + bytes(len(value[2]) % 2)
        return table + self.word.pack(0) + values


def read(file: BinaryIO, page_offset: int, is_big: bool, order: str) -> bytes | None:
    """The page's descriptive tags, as the block that other formats hold."""
    tags = _Dialect(order, is_big).read(file, page_offset, (_DESCRIPTION, _SOFTWARE, *_DESCRIPTIVE, *_POINTERS[:2]))
    header = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, 8)
    return header + _Dialect(order).to_bytes(tags, len(header)) if tags else None


class Tags:
    """An EXIF block on its way into a TIFF.

    tifffile writes no directories, nor tags that point to one. So each pointer is written under the code just
    below its own, and is put right once the directory has been appended.
    """

    def __init__(self, exif: bytes | None) -> None:
        self.order: Literal["<", ">"] = ">" if exif and exif.startswith(b"MM") else "<"
        dialect = _Dialect(self.order)
        self._tags = dialect.read(io.BytesIO(exif), dialect.word.unpack(exif[4:8])[0]) if exif else {}
        self._pointers = [code for code in _POINTERS[:2] if code in self._tags]

    def keywords(self) -> dict[str, Any]:
        description, software = (self._tags.get(code, (0, 0, b""))[2] for code in (_DESCRIPTION, _SOFTWARE))
        return {"description": description or None, "software": software or False}

    def extratags(self) -> list[tuple[Any, ...]]:
        plain = [(code, *self._tags[code], True) for code in _DESCRIPTIVE if code in self._tags]
        return plain + [(code - 1, "I", 1, 0, True) for code in self._pointers]

    def append_to(self, file: BinaryIO) -> None:
        for code in self._pointers:
            file.seek(0)
            with tifffile.TiffFile(file, name="picture") as tiff:
                entry, dialect = tiff.pages.first.tags[code - 1].offset, _Dialect(self.order, tiff.is_bigtiff)
            start = file.seek(0, io.SEEK_END)
            start += file.write(bytes(start % 2))
            file.write(dialect.to_bytes(self._tags[code], start))
            file.seek(entry)
            file.write(dialect.pointer(code, start))
