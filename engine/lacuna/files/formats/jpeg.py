"""JPEG, written again with its own quantisation and subsampling, so that what is not filled barely changes."""

from __future__ import annotations

import struct
from typing import BinaryIO

from PIL import ImageFile, JpegImagePlugin

from ..picture import CheckSize, Picture
from . import through_pillow

_NEW = {"quality": 95, "subsampling": 0}
_YCCK = 2
_IPTC = 0x0404  # its number among Photoshop's resources
_LONGEST = {"exif": 65_533, "xmp": 65_504, "iptc": 65_500}  # each must fit one segment


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    image = through_pillow.opened(file, "JPEG", check_size)
    assert isinstance(image, JpegImagePlugin.JpegImageFile)
    picture = through_pillow.to_picture(image)
    picture.lossy = True
    picture.iptc = image.info.get("photoshop", {}).get(_IPTC)
    picture.encoding = {
        "qtables": image.quantization,
        "subsampling": max(JpegImagePlugin.get_sampling(image), 0),  # a rare one becomes none, which loses nothing
        "progressive": bool(image.info.get("progressive")),
        "comment": image.info.get("comment"),
    }
    transform = image.info.get("adobe_transform")
    picture.encoding["keep_rgb"] = transform == 0 and image.mode == "RGB"
    if transform == _YCCK:  # Pillow writes only plain CMYK, which those tables do not suit
        picture.encoding |= {"qtables": None, "quality": 98, "subsampling": 0}
    if image.format == "MPO":
        picture.losses.append("the further pictures inside the JPEG (previews, a depth or gain map, a second view)")
    if any(segment.startswith(b"http://ns.adobe.com/xmp/extension/") for _, segment in image.applist):
        picture.losses.append("the extended XMP data")
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    for name, longest in _LONGEST.items():
        if len(getattr(picture, name) or b"") + len(through_pillow.EXIF_PREFIX) > longest:
            setattr(picture, name, None)
            picture.losses.append(f"the {name.upper()} data, too large for JPEG")
    keywords = {**(picture.encoding or _NEW), **through_pillow.metadata_of(picture)}
    if picture.iptc:
        keywords["extra"] = _photoshop_segment(picture.iptc)
    usual = ImageFile.MAXBLOCK
    try:
        if keywords.get("progressive"):  # written in one block, whose size Pillow underestimates for fine tables
            ImageFile.MAXBLOCK = usual + 2 * picture.pixels.size
        through_pillow.to_image(picture).save(file, "JPEG", **keywords)
    finally:
        ImageFile.MAXBLOCK = usual


def _photoshop_segment(iptc: bytes) -> bytes:
    body = b"Photoshop 3.0\x008BIM" + struct.pack(">HHI", _IPTC, 0, len(iptc)) + iptc + bytes(len(iptc) % 2)
    return b"\xff\xed" + struct.pack(">H", len(body) + 2) + body
