"""WebP. It is written lossy only if it was read lossy."""

from __future__ import annotations

import struct
from typing import BinaryIO

from lacuna.metadata import CREDENTIALS, named

from ..picture import CheckSize, Picture
from . import through_pillow

_UNDERSTOOD = ("VP8 ", "VP8L", "VP8X", "ALPH", "ANIM", "ANMF", "ICCP", "EXIF", "XMP ")


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    picture = through_pillow.to_picture(through_pillow.opened(file, "WEBP", check_size))
    names = _chunk_names(file)
    picture.lossy = "VP8 " in names
    picture.losses += [CREDENTIALS] * ("C2PA" in names)
    picture.losses += named("the chunks", (name for name in names if name not in (*_UNDERSTOOD, "C2PA")))
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    how = {"quality": 95} if picture.lossy else {"lossless": True, "quality": 50}
    # `exact` keeps the colour of transparent pixels.
    through_pillow.to_image(picture).save(file, "WEBP", exact=True, **how, **through_pillow.metadata_of(picture))


def _chunk_names(file: BinaryIO) -> list[str]:
    names = []
    file.seek(12)
    while len(header := file.read(8)) == 8:
        name, length = struct.unpack("<4sI", header)
        names.append(name.decode("latin-1"))
        file.seek(length + length % 2, 1)
    return names
