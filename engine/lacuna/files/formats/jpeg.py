"""JPEG, written again with its own quantisation and subsampling, so that what is not filled barely changes."""

from __future__ import annotations

import struct
from typing import BinaryIO

from PIL import ImageFile, JpegImagePlugin

from lacuna.metadata import CREDENTIALS, GAIN_MAP, THUMBNAIL, VIDEO, named, photoshop, text

from ..picture import CheckSize, Picture
from . import through_pillow

_NEW = {"quality": 95, "subsampling": 0}
_YCCK = 2
_RESOURCES = b"Photoshop 3.0\0"
_LONGEST_SEGMENT = 65_533
# By how a segment begins.
_UNDERSTOOD = (b"JFIF\0", b"Exif\0", b"http://ns.adobe.com/xap/1.0/", b"ICC_PROFILE", b"Adobe", _RESOURCES)
_TITLES = {
    b"JFXX": THUMBNAIL,
    b"MPF\0": "the further pictures inside the JPEG (previews, a depth or gain map, a second view)",
    b"http://ns.adobe.com/xmp/extension/": "the extended XMP",
    b"urn:iso:std:iso:ts:21496": GAIN_MAP,
    b"JP": CREDENTIALS,
}


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    image = through_pillow.opened(file, "JPEG", check_size)
    assert isinstance(image, JpegImagePlugin.JpegImageFile)
    picture = through_pillow.to_picture(image)
    picture.lossy = True
    picture.photoshop = b"".join(body[len(_RESOURCES) :] for _, body in image.applist if body.startswith(_RESOURCES))
    picture.losses += _unread_segments(image.applist) + _unread_end(file, image.applist)
    comment = image.info.get("comment", b"").rstrip(b"\0")
    if not text.is_plain(comment):
        comment = b""
        picture.losses.append("the comment")
    picture.unportable += ["the comment"] * bool(comment)
    picture.encoding = {
        "qtables": image.quantization,
        "subsampling": max(JpegImagePlugin.get_sampling(image), 0),  # a rare one becomes none, which loses nothing
        "progressive": bool(image.info.get("progressive")),
        "comment": comment,
    }
    transform = image.info.get("adobe_transform")
    picture.encoding["keep_rgb"] = transform == 0 and image.mode == "RGB"
    if transform == _YCCK:  # Pillow writes only plain CMYK, which those tables do not suit
        picture.encoding |= {"qtables": None, "quality": 98, "subsampling": 0}
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    keywords = {**(picture.encoding or _NEW), **through_pillow.metadata_of(picture)}
    keywords["extra"] = _resource_segments(picture)
    usual = ImageFile.MAXBLOCK
    try:
        if keywords.get("progressive"):  # written in one block, whose size Pillow underestimates for fine tables
            ImageFile.MAXBLOCK = usual + 2 * picture.pixels.size
        through_pillow.to_image(picture).save(file, "JPEG", **keywords)
    finally:
        ImageFile.MAXBLOCK = usual


def _unread_segments(segments: list[tuple[str, bytes]]) -> list[str]:
    titles, unknown = [], []
    for marker, body in segments:
        if title := next((title for start, title in _TITLES.items() if body.startswith(start)), None):
            titles.append(title)
        elif marker != "COM" and not body.startswith(_UNDERSTOOD) and any(body):
            unknown.append(marker)
    return titles + named("the segments", unknown)


def _unread_end(file: BinaryIO, segments: list[tuple[str, bytes]]) -> list[str]:
    """What follows the picture. Cameras append previews there, and phones a video."""
    file.seek(sum(4 + len(body) for _, body in segments))  # past the thumbnails, which have an end of their own
    after = file.read().partition(b"\xff\xda")[2].partition(b"\xff\xd9")[2].strip(b"\0\xff")
    if b"ftyp" in after and b"moov" in after:
        return [VIDEO]
    is_named = any(body.startswith(b"MPF\0") for _, body in segments)
    return ["the data after the picture"] if after and not is_named else []


def _resource_segments(picture: Picture) -> bytes:
    """Photoshop's resources run on from one segment to the next."""
    block = photoshop.packed([photoshop.Resource(photoshop.IPTC, b"", picture.iptc)] if picture.iptc else [])
    block, room = block + (picture.photoshop or b""), _LONGEST_SEGMENT - len(_RESOURCES)
    bodies = (_RESOURCES + block[start : start + room] for start in range(0, len(block), room))
    return b"".join(b"\xff\xed" + struct.pack(">H", len(body) + 2) + body for body in bodies)
