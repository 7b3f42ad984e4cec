"""AVIF. Pillow keeps its metadata but only 8 bits; imagecodecs keeps 10 and 12 bits but no metadata."""

from __future__ import annotations

import re
import struct
import sys
from typing import BinaryIO

import imagecodecs

from lacuna.metadata import colour_tags, icc

from .. import convert, orientation
from ..picture import CheckSize, Picture
from . import boxes, through_pillow

_QUALITY, _SPEED = 90, 8


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    image = through_pillow.opened(file, "AVIF", check_size)
    file.seek(0)
    data = file.read()
    header = data.partition(b"mdat")[0]
    depth, colour = re.search(rb"pixi\0{4}.(.)", header, re.DOTALL), re.search(rb"colrnclx(.{4})", header, re.DOTALL)
    bits = depth[1][0] if depth else 8
    codes = struct.unpack(">HH", colour[1]) if colour else (1, 13)
    # Only imagecodecs can say again that a picture is HDR or of a wide gamut.
    plain = bits == 8 and (image.info.get("icc_profile") or colour_tags.is_srgb(*codes))
    if plain:
        picture = through_pillow.to_picture(image)
    else:
        pixels = convert.from_bits(imagecodecs.avif_decode(data), bits)
        picture = through_pillow.described(Picture(pixels), image.info)
        picture.encoding = {"bitspersample": bits, "primaries": codes[0], "transfer": codes[1]}
        picture.implied_icc = picture.icc or colour_tags.of_codes(codes[0], codes[1], picture.colours == 1)
    picture.lossy = True
    picture.losses += boxes.unread(dict(boxes.each(data)))
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    picture.turn(orientation.upright)  # given an orientation, Pillow would rewrite the EXIF and lose its accents
    picture.exif = picture.exif and picture.exif.without_orientation().sized(*picture.pixels.shape[1::-1])
    if picture.pixels.itemsize == 1 and not picture.encoding:
        metadata = through_pillow.metadata_of(picture)
        image = through_pillow.to_image(picture)
        image.save(file, "AVIF", quality=_QUALITY, speed=_SPEED, subsampling="4:4:4", max_threads=1, **metadata)
        return
    if not picture.encoding:
        picture.losses.append("the depth beyond 12 bits")
    how, codes = picture.encoding or {"bitspersample": 12}, icc.codes(picture.icc)
    if codes:
        how = {**how, "primaries": codes[0], "transfer": codes[1]}
    if (picture.icc and not codes) or picture.exif or picture.xmp:
        picture.losses.append("the ICC profile, EXIF and XMP, which cannot be written into a deep or HDR AVIF")
    if "primaries" in how and sys.version_info < (3, 11):  # the last imagecodecs for 3.10 takes no such keywords
        how = {"bitspersample": how["bitspersample"]}
        picture.losses.append("the primaries and the transfer curve, which need Python 3.11 or later")
    pixels = convert.to_bits(picture.pixels, how["bitspersample"])
    file.write(imagecodecs.avif_encode(Picture(pixels).samples, level=_QUALITY, speed=_SPEED, numthreads=1, **how))
