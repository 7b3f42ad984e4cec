"""The boxes of ISO/IEC 14496-12, of which HEIC, AVIF and JPEG XL files are made."""

from __future__ import annotations

import struct
from collections.abc import Iterator

from lacuna.metadata import CREDENTIALS, GAIN_MAP, THUMBNAIL, VIDEO, named

_TITLES = {b"mpvd": VIDEO, b"jumb": CREDENTIALS, b"jhgm": GAIN_MAP, b"tmap": GAIN_MAP, b"thmb": THUMBNAIL}
_UNDERSTOOD = (b"ftyp", b"meta", b"mdat", b"free", b"skip", b"JXL ", b"jxl", b"jbrd", b"Exif", b"xml ")
_C2PA = bytes.fromhex("d8fec3d61b0e483c92975828877ec481")


def each(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Names and bodies."""
    start = 0
    while start + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, start)
        body = start + (16 if length == 1 else 8)
        length = int.from_bytes(data[start + 8 : body], "big") if length == 1 else length or len(data) - start
        end = max(start + length, body)
        yield name, data[body:end]
        start = end


def groups(boxes: dict[bytes, bytes]) -> set[bytes]:
    """The kinds of the groups that the file's pictures form."""
    return {name for name, _ in each(_in_meta(boxes, b"grpl"))}


def unread(boxes: dict[bytes, bytes]) -> list[str]:
    """What a file of these boxes holds beside its picture, EXIF and XMP."""
    names = [b"jumb" if body.startswith(_C2PA) else name for name, body in boxes.items()]
    unknown = [name.decode("latin-1") for name in names if name not in _TITLES and not name.startswith(_UNDERSTOOD)]
    names += [name for name, _ in each(_in_meta(boxes, b"iref")[4:])] + [b"tmap"] * (b"tmap" in boxes.get(b"ftyp", b""))
    return [_TITLES[name] for name in names if name in _TITLES] + named("the boxes", unknown)


def _in_meta(boxes: dict[bytes, bytes], name: bytes) -> bytes:
    return dict(each(boxes.get(b"meta", b"")[4:])).get(name, b"")  # a version comes first
