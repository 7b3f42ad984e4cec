"""WebP. It is written lossy only if it was read lossy."""

from __future__ import annotations

import struct
from typing import BinaryIO

from ..picture import CheckSize, Picture
from . import through_pillow


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    picture = through_pillow.to_picture(through_pillow.opened(file, "WEBP", check_size))
    picture.lossy = _is_lossy(file)
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    how = {"quality": 95} if picture.lossy else {"lossless": True, "quality": 50}
    # `exact` keeps the colour of transparent pixels.
    through_pillow.to_image(picture).save(file, "WEBP", exact=True, **how, **through_pillow.metadata_of(picture))


def _is_lossy(file: BinaryIO) -> bool:
    file.seek(12)
    while len(header := file.read(8)) == 8:
        name, length = struct.unpack("<4sI", header)
        if name == b"VP8 ":
            return True
        file.seek(length + length % 2, 1)
    return False
