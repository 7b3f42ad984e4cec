"""HEIC, through the optional pillow-heif."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np
import pillow_heif

from .. import exif
from ..picture import CheckSize, Picture, refuse_several
from . import through_pillow

_COLOUR_CODES = ("color_primaries", "transfer_characteristics")


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    heif = pillow_heif.open_heif(file, convert_hdr_to_8bit=False)
    check_size(*heif.size)
    refuse_several(len(heif), "pictures")
    picture = Picture(np.array(heif), lossy=True, **through_pillow.metadata_in(heif.info))
    picture.exif = exif.marked_upright(picture.exif)  # the decoder has turned it
    colour = heif.info.get("nclx_profile") or {}
    picture.encoding = {"bit_depth": heif.info["bit_depth"]} | {c: colour[c] for c in _COLOUR_CODES if c in colour}
    if heif.info.get("depth_images") or heif.info.get("aux"):
        picture.losses.append("the depth and gain maps")
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    height, width, channels = picture.pixels.shape
    deep = picture.pixels.itemsize == 2
    if deep and not picture.encoding:
        picture.losses.append("the depth beyond 12 bits")
    how = dict(picture.encoding)
    pillow_heif.options.SAVE_HDR_TO_12_BIT = how.pop("bit_depth", 12) == 12
    mode = ("L", "LA", "RGB", "RGBA")[channels - 1] + (";16" if deep else "")
    metadata = through_pillow.metadata_of(picture)
    pillow_heif.encode(mode, (width, height), picture.samples.tobytes(), file, quality=90, **how, **metadata)
