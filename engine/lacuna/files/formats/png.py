"""PNG. libpng does the pixels; the chunks round them are written here, since no library keeps them at 16 bits."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import imagecodecs

from lacuna_client.errors import LacunaError

from ..picture import CheckSize, Picture, refuse_several
from . import png_metadata
from .png_storage import Storage

_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    width, height, depth, colour_type = struct.unpack(">16xIIBB", file.read(26))
    check_size(width, height)
    file.seek(0)
    data = file.read()
    chunks = [(name, bytes(body)) for name, body in _chunks(data) if name != b"IDAT"]
    named = dict(chunks)
    refuse_several(int.from_bytes(named.get(b"acTL", b"")[:4], "big"), "frames")
    picture = Picture(imagecodecs.png_decode(data))
    picture.encoding = {
        "chunks": png_metadata.take(picture, chunks),
        "layout": Storage(depth, colour_type, named.get(b"PLTE", b""), named.get(b"tRNS", b"")),
        "background": [(b"bKGD", named[b"bKGD"])] if b"bKGD" in named else [],
    }
    if not data.rstrip(b"\0").endswith(b"IEND\xaeB`\x82"):
        picture.losses.append("the data after the picture")
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    height, width, channels = picture.pixels.shape
    plain = Storage(8 * picture.pixels.itemsize, (0, 4, 2, 6)[channels - 1])
    layout = picture.encoding.get("layout", plain)
    file.write(_SIGNATURE)
    _write(file, [(b"IHDR", struct.pack(">IIBBxxx", width, height, layout.depth, layout.colour_type))])
    _write(file, png_metadata.chunks_of(picture))
    _write(file, (chunk for chunk in [(b"PLTE", layout.palette), (b"tRNS", layout.transparency)] if chunk[1]))
    _write(file, picture.encoding.get("background", []))
    _write(file, (chunk for chunk in _chunks(layout.encode(picture.pixels)) if chunk[0] in (b"IDAT", b"IEND")))


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    start, name = len(_SIGNATURE), b""
    while name != b"IEND":
        end = start + 12 + int.from_bytes(data[start : start + 4], "big")
        if end > len(data):
            raise LacunaError("the PNG file is truncated")
        name = data[start + 4 : start + 8]
        yield name, memoryview(data)[start + 8 : end - 4]
        start = end


def _write(file: BinaryIO, chunks: Iterable[tuple[bytes, bytes | memoryview]]) -> None:
    for name, body in chunks:
        file.writelines(
            [struct.pack(">I", len(body)), name, body, struct.pack(">I", zlib.crc32(body, zlib.crc32(name)))]
        )
