"""PNG. libpng does the pixels; the chunks round them are carried over here, since no library keeps them at 16 bits."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import imagecodecs

from lacuna_client.errors import LacunaError

from ..picture import CheckSize, Picture, refuse_several
from .png_storage import Storage

Chunk = tuple[bytes, bytes]  # its name and its data

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_XMP = b"XML:com.adobe.xmp"
_OLD_EXIF = (b"Raw profile type exif", b"Raw profile type APP1")  # as ImageMagick and GIMP wrote it
_TEXT = (b"tEXt", b"zTXt", b"iTXt")
_KEPT = (b"gAMA", b"cHRM", b"sRGB", b"cICP", b"mDCV", b"cLLI", b"pHYs", b"oFFs", b"sCAL", *_TEXT)
_METRES_AN_INCH = 0.0254
_LARGEST_METADATA = 64 << 20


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
        "chunks": [chunk for chunk in chunks if not _take_metadata(picture, *chunk) and chunk[0] in _KEPT],
        "layout": Storage(depth, colour_type, named.get(b"PLTE", b""), named.get(b"tRNS", b"")),
        "background": [(b"bKGD", named[b"bKGD"])] if b"bKGD" in named else [],
    }
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    height, width, channels = picture.pixels.shape
    plain = Storage(8 * picture.pixels.itemsize, (0, 4, 2, 6)[channels - 1])
    layout = picture.encoding.get("layout", plain)
    file.write(_SIGNATURE)
    _write(file, [(b"IHDR", struct.pack(">IIBBxxx", width, height, layout.depth, layout.colour_type))])
    _write(file, [*_metadata(picture), *picture.encoding.get("chunks", [])])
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


def _take_metadata(picture: Picture, name: bytes, body: bytes) -> bool:
    """Move a chunk into the picture's own fields, if it is one of them."""
    keyword, _, rest = body.partition(b"\0")
    try:
        if name == b"iCCP":
            picture.icc = _inflate(rest[1:])
        elif name == b"eXIf":
            picture.exif = body.removeprefix(b"Exif\0\0")
        elif name == b"pHYs" and body[8:] == b"\1":
            x, y = struct.unpack(">IIx", body)
            picture.dpi = (x * _METRES_AN_INCH, y * _METRES_AN_INCH)
        elif name in _TEXT and keyword == _XMP:
            picture.xmp = _text(name, rest)
        elif name in _TEXT and keyword in _OLD_EXIF:
            digits = b"".join(_text(name, rest).split()[2:]).decode()
            picture.exif = picture.exif or bytes.fromhex(digits).removeprefix(b"Exif\0\0")
        else:
            return False
    except (zlib.error, ValueError, IndexError):
        picture.losses.append(f"the damaged {name.decode()} chunk")
    return True


def _text(name: bytes, rest: bytes) -> bytes:
    if name != b"iTXt":
        return rest if name == b"tEXt" else _inflate(rest[1:])
    text = rest[2:].split(b"\0", 2)[2]
    return _inflate(text) if rest[0] else text


def _inflate(data: bytes) -> bytes:
    stream = zlib.decompressobj()
    inflated = stream.decompress(data, _LARGEST_METADATA)
    if not stream.eof:
        raise ValueError("cut short, or too large")
    return inflated


def _metadata(picture: Picture) -> Iterator[Chunk]:
    if picture.icc:
        yield b"iCCP", b"ICC profile\0\0" + zlib.compress(picture.icc)
    if picture.dpi:
        yield b"pHYs", struct.pack(">IIB", *(min(round(v / _METRES_AN_INCH), 2**31 - 1) for v in picture.dpi), 1)
    if picture.exif:
        yield b"eXIf", picture.exif
    if picture.xmp:
        yield b"iTXt", _XMP + bytes(5) + picture.xmp
