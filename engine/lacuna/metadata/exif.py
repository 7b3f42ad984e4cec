"""EXIF. Pillow parses and writes each directory; its own `Exif` class would change types and accents."""

from __future__ import annotations

import io
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, BinaryIO, ClassVar, NamedTuple

from PIL import ExifTags, TiffTags
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from . import CREDENTIALS, THUMBNAIL, maker_notes, named, text

PREFIX = b"Exif\0\0"
MAIN = 0
_CHILDREN: dict[int, tuple[int, ...]] = {MAIN: (IFD.Exif, IFD.GPSInfo), IFD.Exif: (IFD.Interop,)}
_WINDOWS_TEXTS = range(Tag.XPTitle, Tag.XPSubject + 1)
_CODED_TEXTS = (Tag.UserComment, ExifTags.GPS.GPSProcessingMethod, ExifTags.GPS.GPSAreaInformation)
RESOLUTION = {Tag.XResolution, Tag.YResolution, Tag.ResolutionUnit}
DESCRIPTIVE = {
    *(Tag.DocumentName, Tag.ImageDescription, Tag.PageName, Tag.Make, Tag.Model, Tag.Orientation, Tag.DateTime),
    *(Tag.Software, Tag.ProcessingSoftware, Tag.HostComputer, Tag.Artist, Tag.Copyright, Tag.WhitePoint),
    *(Tag.PrimaryChromaticities, Tag.Rating, Tag.RatingPercent, Tag.CameraSerialNumber, Tag.LensInfo, *_WINDOWS_TEXTS),
}
_OPAQUE = {Tag.MakerNote, Tag.OECF, Tag.SpatialFrequencyResponse, Tag.DeviceSettingDescription}
_SHOT = {  # the standard's fields, which Pillow knows up to EXIF 2.32
    *(tag for tag in Tag if Tag.ExposureProgram <= tag <= Tag.Gamma),
    *(Tag.ExposureTime, Tag.FNumber, *range(0xA436, 0xA43D)),
} - _OPAQUE
_KEPT: dict[int, Collection[int]] = {
    MAIN: {*DESCRIPTIVE, *RESOLUTION, *_SHOT, Tag.YCbCrCoefficients, Tag.YCbCrPositioning},
    IFD.Exif: {*DESCRIPTIVE, *_SHOT},  # writers put fields in the wrong directory
    IFD.GPSInfo: set(ExifTags.GPS),
    IFD.Interop: {1, 2, Tag.RelatedImageWidth, Tag.RelatedImageLength},
}
# How the pixels were stored, and padding. Nobody misses them.
_STORAGE = {*range(254, 267), 273, *range(277, 282), 284, 292, 293, 297, 317, *range(320, 326), 332, 334}
_STORAGE |= {*range(338, 342), 347, 530, 532, 0xEA1C, 0xEA1D}
_TITLES = {Tag.MakerNote: "the camera maker's notes", Tag.SubIFDs: "the reduced copies", 0xCD41: CREDENTIALS}
_LONGEST_VALUE = 64  # numbers, or bytes that are not text
_MOST_SLACK = 256  # bytes of a block, which the entries that nobody misses take
_UTF8 = 129  # EXIF 3's type of text


class Field(NamedTuple):
    kind: int  # one of TIFF's types
    value: bytes | tuple[Any, ...]


class _Directory(ImageFileDirectory_v2):
    _load_dispatch: ClassVar = {  # type: ignore[misc]
        **ImageFileDirectory_v2._load_dispatch,
        _UTF8: ImageFileDirectory_v2._load_dispatch[TiffTags.ASCII],
    }

    @classmethod
    def of(cls, order: bytes, is_big: bool, name: int) -> _Directory:
        return cls(b"II+\0" + bytes(12) if is_big else b"II*\0" + bytes(4), order, name or None)


@dataclass(frozen=True)
class Exif:
    """It holds only fields that may be written."""

    order: bytes  # II or MM
    fields: dict[tuple[int, int], Field]  # by directory and tag

    @staticmethod
    def of_block(block: bytes, left_out: list[str]) -> Exif | None:
        block = block.removeprefix(PREFIX)
        if len(block) < 8 or not block.startswith((b"II*\0", b"MM\0*")):
            left_out.append("the damaged EXIF")
            return None
        start = int.from_bytes(block[4:8], "little" if block.startswith(b"II") else "big")
        known = len(left_out)
        exif = Exif.of_tiff(io.BytesIO(block), start, left_out)
        unlisted = len(block) - block.count(0) - len(exif.block() if exif else b"")
        left_out += ["unlisted data in the EXIF"] * (len(left_out) == known and unlisted > _MOST_SLACK)
        return exif

    @staticmethod
    def of_tiff(file: BinaryIO, start: int, left_out: list[str], handled: Collection[int] = ()) -> Exif | None:
        """From the directory at `start`. The caller sees to the `handled` tags."""
        file.seek(0)
        header, has_notes = file.read(4), False
        exif, waiting, unknown = Exif(header[:2], {}), [(MAIN, start)], []
        for name, offset in waiting:
            directory = _Directory.of(exif.order, b"+" in header, name)
            directory.next = None  # which stays unless the directory is whole
            file.seek(min(offset, file.seek(0, io.SEEK_END)))
            directory.load(file)
            if directory.next is None:
                left_out.append("the damaged part of the EXIF")
            elif directory.next and name == MAIN and not handled:
                left_out.append(THUMBNAIL)
            has_notes |= Tag.MakerNote in directory
            for tag in sorted(set(directory) - set(handled) - _STORAGE):
                if tag in _CHILDREN.get(name, ()) and isinstance(child := directory[tag], int) and child > 0:
                    waiting.append((tag, child))
                elif tag in _KEPT[name] and (field := _understood(directory, tag)):
                    exif.fields[name, tag] = field
                elif tag in _TITLES:
                    left_out.append(_TITLES[tag])
                else:
                    unknown.append(_name(name, tag))
        left_out += named("the EXIF fields", unknown)
        if has_notes:
            make = exif.fields.get((MAIN, Tag.Make), Field(TiffTags.ASCII, b"")).value
            for tag, (kind, value) in maker_notes.standard_fields(file, make).items():
                exif.fields.setdefault((IFD.Exif, tag), Field(kind, value))
        return exif if exif.fields else None

    @property
    def orientation(self) -> int | None:
        field = self.fields.get((MAIN, Tag.Orientation))
        return field.value[0] if field and field.value else None

    def marked_upright(self) -> Exif:
        return self._with({(MAIN, Tag.Orientation): Field(TiffTags.SHORT, (1,))})

    def without_orientation(self) -> Exif:
        return replace(self, fields={key: f for key, f in self.fields.items() if key != (MAIN, Tag.Orientation)})

    def sized(self, width: int, height: int) -> Exif:
        sides = {Tag.ExifImageWidth: width, Tag.ExifImageHeight: height}
        return self._with({(IFD.Exif, tag): Field(TiffTags.LONG, (side,)) for tag, side in sides.items()})

    def within(self, length: int, left_out: list[str]) -> Exif:
        """Without its longest fields, as far as that takes."""
        exif, dropped = replace(self, fields=dict(self.fields)), []
        while len(exif.block()) > length:
            longest = max(exif.fields, key=lambda key: len(exif.fields[key].value))
            del exif.fields[longest]
            dropped.append(_name(*longest))
        left_out += named("the overlong EXIF fields", dropped)
        return exif

    def block(self) -> bytes:
        """As files hold it, without the PREFIX."""
        return (b"II*\0\x08\0\0\0" if self.order == b"II" else b"MM\0*\0\0\0\x08") + self.packed(MAIN, 8)

    def has(self, name: int) -> bool:
        return any(own == name for own, _ in self.fields) or any(map(self.has, _CHILDREN.get(name, ())))

    def packed(self, name: int, start: int, is_big: bool = False) -> bytes:
        """A directory and those below it, to be placed at `start`."""
        directory, below = _Directory.of(self.order, is_big, name), b""
        pointer = Field(TiffTags.LONG8 if is_big else TiffTags.LONG, (0,))
        children = dict.fromkeys(filter(self.has, _CHILDREN.get(name, ())), pointer)
        for tag, field in ({tag: field for (own, tag), field in self.fields.items() if own == name} | children).items():
            directory.tagtype[tag] = field.kind
            directory[tag] = field.value
        end = start + len(directory.tobytes(start))
        for child in children:
            directory[child] = end + len(below)
            below += self.packed(child, end + len(below), is_big)
        return directory.tobytes(start) + below

    def _with(self, changes: dict[tuple[int, int], Field]) -> Exif:
        """Only the fields that it has are changed."""
        return replace(self, fields={key: changes.get(key, field) for key, field in self.fields.items()})


def _name(directory: int, tag: int) -> str:
    return (ExifTags.GPSTAGS if directory == IFD.GPSInfo else ExifTags.TAGS).get(tag, f"0x{tag:04X}")


def _understood(directory: _Directory, tag: int) -> Field | None:
    kind, value = directory.tagtype[tag], directory[tag]
    if isinstance(value, tuple) and isinstance(value[0], (str, bytes)):
        value = value[0]
    if isinstance(value, str):  # it ends at a zero, but a second holder of rights may follow
        parts = value.encode("latin-1").split(b"\0")[: 2 if tag == Tag.Copyright else 1]
        return Field(TiffTags.ASCII, b"\0".join(parts).rstrip(b"\0")) if all(map(text.is_plain, parts)) else None
    if not isinstance(value, bytes):
        numbers = value if isinstance(value, tuple) else (value,)
        return Field(kind, numbers) if len(numbers) <= _LONGEST_VALUE and kind <= TiffTags.DOUBLE else None
    if len(value) <= _LONGEST_VALUE:
        return Field(kind, value)
    if tag not in _WINDOWS_TEXTS and tag not in _CODED_TEXTS:
        return None
    code, words = (b"", value) if tag in _WINDOWS_TEXTS else (value[:8], value[8:])
    encoding = "latin-1" if code and code != b"UNICODE\0" else "utf-16-le"
    encoding = "utf-16-be" if code == b"UNICODE\0" and directory.prefix == b"MM" else encoding
    said = words.decode(encoding, "replace").rstrip("\0")
    return Field(kind, code + (said + "\0" * (not code)).encode(encoding)) if text.is_plain(said) else None
