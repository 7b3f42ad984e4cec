"""The chunks of a PNG that tell of its picture."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator

from lacuna.metadata import CREDENTIALS, GAIN_MAP, colour_tags, icc, named, text

from ..picture import Picture

Chunk = tuple[bytes, bytes]  # its name and its data

_XMP = "XML:com.adobe.xmp"
_RAW = "Raw profile type "  # how ImageMagick and GIMP store the blocks of other formats
_BLOCKS = {"xmp": "xmp", "iptc": "iptc", "8bim": "photoshop", "icc": "icc", "icm": "icc"}
_TEXT = (b"tEXt", b"zTXt", b"iTXt")
# Those of a few numbers, and how many bytes these take at most.
_NUMBERS = {
    b"gAMA": 4,
    b"cHRM": 32,
    b"sRGB": 1,
    b"cICP": 4,
    b"mDCV": 24,
    b"cLLI": 8,
    b"pHYs": 9,
    b"oFFs": 9,
    b"sCAL": 64,
}
_STORAGE = (b"IHDR", b"IEND", b"PLTE", b"tRNS", b"bKGD", b"sBIT", b"hIST", b"sPLT", b"tIME", b"iDOT", b"acTL", b"fcTL")
_TITLES = {b"caBX": CREDENTIALS, b"gmAP": GAIN_MAP, b"gdAT": GAIN_MAP}
_METRES_AN_INCH = 0.0254
_LARGEST_METADATA = 64 << 20


def take(picture: Picture, chunks: list[Chunk]) -> list[Chunk]:
    """Move into the picture's own fields what they can hold. Returns the other chunks that are understood."""
    kept, unknown = [], list[str]()
    for name, body in sorted(chunks, key=lambda chunk: chunk[0] in _TEXT):  # a raw profile only stands in
        keyword, _, rest = body.partition(b"\0")
        try:
            if name == b"iCCP":
                picture.icc = _inflate(rest[1:])
            elif name == b"eXIf":
                picture.read_exif(body)
            elif name == b"pHYs" and body[8:] == b"\1":
                x, y = struct.unpack(">IIx", body)
                picture.dpi = (x * _METRES_AN_INCH, y * _METRES_AN_INCH)
            elif name in _TEXT:
                kept += _take_text(picture, name, keyword.decode("latin-1"), _text(name, rest), unknown)
            elif len(body) <= _NUMBERS.get(name, -1):
                kept.append((name, body))
            elif name in _TITLES:
                picture.losses.append(_TITLES[name])
            elif name not in _STORAGE:
                unknown.append(name.decode("latin-1"))
        except (zlib.error, ValueError, IndexError):
            picture.losses.append(f"the damaged {name.decode()} chunk")
    picture.losses += named("the chunks", unknown)
    picture.unportable += named("the texts", (b.partition(b"\0")[0].decode("latin-1") for n, b in kept if n in _TEXT))
    picture.implied_icc = _implied_profile(picture, dict(kept))
    return kept


def chunks_of(picture: Picture) -> Iterator[Chunk]:
    if picture.icc:
        yield b"iCCP", b"ICC profile\0\0" + zlib.compress(picture.icc)
    if not picture.encoding and (codes := icc.codes(picture.icc)):
        yield b"cICP", bytes([*codes, 0, 1])
    if picture.dpi:
        yield b"pHYs", struct.pack(">IIB", *(min(round(v / _METRES_AN_INCH), 2**31 - 1) for v in picture.dpi), 1)
    if picture.exif:
        yield b"eXIf", picture.exif.block()
    if picture.xmp:
        yield b"iTXt", _XMP.encode() + bytes(5) + picture.xmp
    for name, block in (("iptc", picture.iptc), ("8bim", picture.photoshop)):
        if block:
            lines = block.hex("\n", -36)
            yield b"zTXt", f"{_RAW}{name}\0\0".encode() + zlib.compress(f"\n{name}\n{len(block):8}\n{lines}\n".encode())
    yield from picture.encoding.get("chunks", [])


def _take_text(picture: Picture, name: bytes, keyword: str, words: bytes, unknown: list[str]) -> list[Chunk]:
    kind = keyword.removeprefix(_RAW).lower() if keyword.startswith(_RAW) else None
    if keyword == _XMP:
        picture.xmp = words
    elif kind in ("exif", "app1"):
        picture.read_exif(None if picture.exif else text.raw_profile(words))
    elif kind in _BLOCKS:
        block = text.raw_profile(words)
        field = "photoshop" if block.startswith(b"8BIM") else _BLOCKS[kind]  # IPTC may come inside resources
        before = getattr(picture, field) or b""
        setattr(picture, field, before + block if field == "photoshop" else before or block)
    elif text.is_caption(keyword, words):
        return [
            (b"iTXt" if name == b"iTXt" else b"tEXt", keyword.encode() + bytes(5 if name == b"iTXt" else 1) + words)
        ]
    else:
        unknown.append(keyword)
    return []


def _implied_profile(picture: Picture, chunks: dict[bytes, bytes]) -> bytes | None:
    """The order is that in which a viewer heeds them."""
    codes, gamma, corners = (chunks.get(name, b"") for name in (b"cICP", b"gAMA", b"cHRM"))
    if len(codes) == 4:
        return colour_tags.of_codes(codes[0], codes[1], picture.colours == 1)
    if picture.icc or b"sRGB" in chunks:
        return None
    power = 100_000 / int.from_bytes(gamma, "big") if any(gamma) else None
    stated = [each / 100_000 for each in struct.unpack(">8I", corners)] if len(corners) == 32 else colour_tags.SRGB
    return colour_tags.of_gamma(power, stated, picture.colours == 1)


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
