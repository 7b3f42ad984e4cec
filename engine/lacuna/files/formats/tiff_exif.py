"""EXIF inside a TIFF, where it is not one block but is spread among the picture's own tags.

tifffile writes no directories, nor tags that point to one. So each pointer is written under the code just below its
own, and is put right once the directory has been appended.
"""

from __future__ import annotations

import io
import struct
from typing import Any, BinaryIO

import tifffile
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from tifffile import DATATYPE

from lacuna.metadata.exif import DESCRIPTIVE, MAIN, Exif

_KEYWORDS = {"description": Tag.ImageDescription, "software": Tag.Software}
_FRACTIONS = (DATATYPE.RATIONAL, DATATYPE.SRATIONAL)


def keywords(exif: Exif | None) -> dict[str, Any]:
    """For `TiffWriter.write`."""
    fields = {tag: field for (name, tag), field in (exif.fields if exif else {}).items() if name == MAIN}
    texts = {name: fields.pop(tag).value for name, tag in _KEYWORDS.items() if tag in fields}
    tags: list[tuple[Any, ...]] = [(code - 1, "I", 1, 0, True) for code in _pointers(exif)]
    for tag, (kind, value) in fields.items():
        if tag in DESCRIPTIVE and value:
            terms = [term for each in value for term in (each.numerator, each.denominator)] if kind in _FRACTIONS else 0
            tags.append((tag, kind, len(value), terms or value, True))
    return {"software": False, "extratags": tags} | {k: v for k, v in texts.items() if v and isinstance(v, bytes)}


def byte_order(exif: Exif | None) -> Any:
    """The file takes the EXIF's, in which a comment may be encoded."""
    return ">" if exif and exif.order == b"MM" else "<"


def append(exif: Exif | None, file: BinaryIO) -> None:
    for code in _pointers(exif):
        assert exif is not None
        file.seek(0)
        with tifffile.TiffFile(file, name="picture") as tiff:
            entry, is_big = tiff.pages.first.tags[code - 1].offset, tiff.is_bigtiff
        start = file.seek(0, io.SEEK_END)
        start += file.write(bytes(start % 2))
        file.write(exif.packed(code, start, is_big))
        file.seek(entry)
        layout, kind = ("HHQQ", DATATYPE.IFD8) if is_big else ("HHII", DATATYPE.LONG)
        file.write(struct.pack(byte_order(exif) + layout, code, kind, 1, start))


def _pointers(exif: Exif | None) -> list[int]:
    return [code for code in (IFD.Exif, IFD.GPSInfo) if exif and exif.has(code)]
