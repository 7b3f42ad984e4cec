"""BMP."""

from __future__ import annotations

import struct
from typing import BinaryIO

import cv2

from lacuna.pixels import pillow

from .. import convert
from ..picture import CheckSize, Picture
from . import through_pillow

_INCHES_A_METRE = 1 / 0.0254
_DENSITY = 38  # where the header holds it


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    image = through_pillow.opened(file, "BMP", check_size)
    picture = through_pillow.to_picture(image)
    if image.mode in ("1", "P"):
        picture.encoding = {"like": image.crop((0, 0, 1, 1))}
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    if picture.has_alpha:  # Pillow's header would not say that the fourth channel is alpha
        encoded = bytearray(cv2.imencode(".bmp", convert.grey_to_rgb(picture).pixels[..., [2, 1, 0, 3]])[1])
        struct.pack_into("<II", encoded, _DENSITY, *(round(dpi * _INCHES_A_METRE) for dpi in picture.dpi or (0, 0)))
        file.write(encoded)
        return
    like = picture.encoding.get("like")
    image = pillow.from_array(picture.samples, like) if like else through_pillow.to_image(picture)
    image.save(file, "BMP", dpi=picture.dpi or (0, 0))
