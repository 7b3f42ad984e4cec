"""HEIC, through the optional pillow-heif."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np
import pillow_heif

from lacuna.metadata import DEPTH_MAP, GAIN_MAP, colour_tags, icc

from ..picture import CheckSize, Picture, refuse_several
from . import boxes, through_pillow

_COLOUR_CODES = ("color_primaries", "transfer_characteristics")
_LIGHT = ("content_light_level", "mastering_display_colour_volume", "ambient_viewing_environment")
_STEREO = b"ster"


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    data = file.read()
    heif, parts = pillow_heif.open_heif(data, convert_hdr_to_8bit=False), dict(boxes.each(data))
    check_size(*heif.size)
    if _STEREO not in boxes.groups(parts):
        refuse_several(len(heif), "pictures")
    picture = through_pillow.described(Picture(np.array(heif), lossy=True), heif.info, is_turned=True)
    colour = heif.info.get("nclx_profile") or {}
    picture.encoding = {name: heif.info[name] for name in ("bit_depth", *_LIGHT) if name in heif.info}
    if colour:
        picture.encoding |= {name: colour[name] for name in _COLOUR_CODES}
        primaries, transfer = (colour[name] for name in _COLOUR_CODES)
        picture.implied_icc = picture.icc or colour_tags.of_codes(primaries, transfer, picture.colours == 1)
    picture.losses += boxes.unread(parts) + ["the spatial photo's other views"] * (len(heif) > 1)
    picture.losses += [DEPTH_MAP] * bool(heif.info.get("depth_images"))
    picture.losses += [GAIN_MAP if "gainmap" in kind else "the mattes" for kind in heif.info.get("aux", ())]
    picture.losses += ["the camera maker's notes"] * bool(heif.info.get("metadata"))
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    height, width, channels = picture.pixels.shape
    deep = picture.pixels.itemsize == 2
    if deep and not picture.encoding:
        picture.losses.append("the depth beyond 12 bits")
    how, metadata = dict(picture.encoding), through_pillow.metadata_of(picture)
    if not how and (codes := icc.codes(picture.icc)):  # beside a profile, the encoder would leave them out
        how = dict(zip(_COLOUR_CODES, codes, strict=True))
        del metadata["icc_profile"]
    pillow_heif.options.SAVE_HDR_TO_12_BIT = how.pop("bit_depth", 12) == 12
    mode = ("L", "LA", "RGB", "RGBA")[channels - 1] + (";16" if deep else "")
    pillow_heif.encode(mode, (width, height), picture.samples.tobytes(), file, quality=90, **how, **metadata)
