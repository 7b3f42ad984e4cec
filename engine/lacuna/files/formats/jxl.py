"""JPEG XL, always written lossless. imagecodecs neither reads nor writes its colour profile."""

from __future__ import annotations

import struct
from typing import BinaryIO

import imagecodecs

from lacuna_client.errors import LacunaError

from .. import convert, orientation
from ..picture import CheckSize, Picture, refuse_several
from . import boxes

_BARE = b"\xff\x0a"
_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    data = file.read()
    parts = {b"jxlc": data} if data.startswith(_BARE) else dict(_inflated(*box) for box in [*boxes.each(data)][::-1])
    header = _Header(parts.get(b"jxlc") or parts[b"jxlp"][4:])
    check_size(*header.size)
    pixels = imagecodecs.jpegxl_decode(data)
    if pixels.ndim > 3 or (pixels.ndim == 3 and pixels.shape[2] > 4):
        raise LacunaError("it has further channels or layers: save it with only its colours and one alpha")
    picture = Picture(convert.from_bits(pixels, header.bits), xmp=parts.get(b"xml "), losses=boxes.unread(parts))
    if block := parts.get(b"Exif"):
        picture.read_exif(block[4 + int.from_bytes(block[:4], "big") :], is_turned=True)
    picture.encoding = {"bitspersample": header.bits} if pixels.dtype.kind == "u" else {}
    picture.losses.append("any colour profile but sRGB, which cannot be read from JPEG XL")
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    bits = picture.encoding.get("bitspersample", 8 * picture.pixels.itemsize)
    upright = Picture(convert.to_bits(orientation.upright(picture.pixels, picture.orientation), bits))
    how = {"lossless": True, "effort": 3, "usecontainer": True, "planar": False, **picture.encoding}
    file.write(imagecodecs.jpegxl_encode(upright.samples, photometric="rgb" if picture.colours == 3 else "gray", **how))
    block = picture.exif.marked_upright().block() if picture.exif else None
    for name, body in ((b"Exif", block and bytes(4) + block), (b"xml ", picture.xmp)):
        if body:
            file.write(struct.pack(">I4s", 8 + len(body), name) + body)


def _inflated(name: bytes, body: bytes) -> tuple[bytes, bytes]:
    return (body[:4], bytes(imagecodecs.brotli_decode(body[4:]))) if name == b"brob" else (name, body)


class _Header:
    """The first fields of a codestream (ISO/IEC 18181-1), which must be known before it is decoded."""

    def __init__(self, codestream: bytes) -> None:
        self._unread = int.from_bytes(codestream[len(_BARE) : 64], "little")
        self.size, self.bits = self._size(), 8
        if self._take(1):  # all the rest is default
            return
        if self._take(1):  # there are extra fields
            self._take(3)  # the orientation
            if self._take(1):
                self._size()
            if self._take(1):
                raise LacunaError("a JPEG XL with a preview inside cannot be read: save it as PNG or TIFF")
            refuse_several(2 * self._take(1), "frames or more")
        is_float, choice = self._take(1), self._take(2)
        self.bits = 1 + self._take(6) if choice == 3 else ((32, 16, 24) if is_float else (8, 10, 12))[choice]

    def _take(self, count: int) -> int:
        self._unread, value = divmod(self._unread, 1 << count)
        return value

    def _size(self) -> tuple[int, int]:
        small = self._take(1)

        def side() -> int:
            return 8 * (1 + self._take(5)) if small else 1 + self._take((9, 13, 18, 30)[self._take(2)])

        height, ratio = side(), self._take(3)
        return height * _RATIOS[ratio - 1][0] // _RATIOS[ratio - 1][1] if ratio else side(), height
