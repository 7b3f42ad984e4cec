"""Photoshop's image resources. Pillow reads them without their names, by which a clipping path is found."""

from __future__ import annotations

import struct
from typing import NamedTuple

from . import THUMBNAIL

IPTC = 1028
PATHS = {1025, *range(2000, 3000)}  # the working path, the saved ones, and the name of the one that clips
_NAMES = {
    1006,
    1007,
    1034,
    1035,
    1045,
    1053,
    1077,
}  # further channels' names and inks, and the copyright's flag and link
_THUMBNAILS = (1033, 1036)
_RESTATED = (1005, 1061)  # the resolution, and a checksum of the IPTC
_SIGNATURE = b"8BIM"


class Resource(NamedTuple):
    code: int
    name: bytes
    data: bytes


def is_kept(code: int, left_out: list[str]) -> bool:
    """IPTC is, and is then checked as such."""
    if code == IPTC or code in PATHS or code in _NAMES:
        return True
    if code not in _RESTATED:
        left_out.append(THUMBNAIL if code in _THUMBNAILS else "Photoshop's settings")
    return False


def parsed(block: bytes, left_out: list[str]) -> list[Resource]:
    resources, start = [], 0
    while block.startswith(_SIGNATURE, start) and start + 12 <= len(block):
        code, name_length = struct.unpack_from(">HB", block, start + 4)
        name, body = block[start + 7 : start + 7 + name_length], start + 12 + name_length // 2 * 2
        end = body + int.from_bytes(block[body - 4 : body], "big")
        if end > len(block):
            break
        if is_kept(code, left_out):
            resources.append(Resource(code, name, block[body:end]))
        start = end + end % 2
    left_out += ["the damaged part of Photoshop's resources"] * any(block[start:])
    return resources


def packed(resources: list[Resource]) -> bytes:
    def even(data: bytes) -> bytes:
        return data + bytes(len(data) % 2)

    return b"".join(
        _SIGNATURE
        + struct.pack(">H", code)
        + even(bytes([len(name)]) + name)
        + struct.pack(">I", len(data))
        + even(data)
        for code, name, data in resources
    )
