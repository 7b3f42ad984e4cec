"""The messages between a plug-in and the engine.

A message is MAGIC, the header's length and CRC-32, the header, then each picture's raw bytes. The header is JSON:
{"version", "kind", "id", "fields", "pictures": {name: [box, layout]}}. A reply carries its request's id.
"""

from __future__ import annotations

import io
import json
import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any

from .errors import LacunaError
from .language import _
from .limits import check_size
from .pixels import COLOR_CHANNELS, SAMPLE_BYTES, PixelFormat, Pixels, Rect

VERSION = 3  # raised with every change to a request or a reply
MAGIC = b"LCNA"
PREFIX = struct.Struct("<4sII")
MAX_HEADER_BYTES = 2**24
MAX_PICTURES = 20
CHUNK_BYTES = 2**20


@dataclass
class Message:
    kind: str
    id: int = 0
    fields: dict[str, Any] = field(default_factory=dict)
    pictures: dict[str, Pixels] = field(default_factory=dict)


def write(stream: IO[bytes], message: Message) -> None:
    pictures = {name: [pixels.box, pixels.layout] for name, pixels in message.pictures.items()}
    header = {"version": VERSION, "kind": message.kind, "id": message.id, "fields": message.fields}
    stream.write(framed(json.dumps({**header, "pictures": pictures}).encode()))
    for pixels in message.pictures.values():
        stream.write(pixels.data)
    stream.flush()


def framed(header: bytes) -> bytes:
    return PREFIX.pack(MAGIC, len(header), zlib.crc32(header)) + header


def read(take: Callable[[int], bytes]) -> Message | None:
    """The next message, or None at the stream's end. `take(n)` gives up to n bytes.

    After an error the stream is out of step, and must not be read again.
    """
    first = take(1)
    if not first:
        return None
    magic, length, checksum = PREFIX.unpack(first + _exactly(take, PREFIX.size - 1))
    _require(magic == MAGIC, "it is not in Lacuna's format")
    _require(length <= MAX_HEADER_BYTES, "its header is too long")
    text = _exactly(take, length)
    _require(zlib.crc32(text) == checksum, "its header is damaged")
    header = _header(text)
    shapes = {name: _shape(name, entry) for name, entry in header["pictures"].items()}
    pictures = {name: Pixels(box, lay, _exactly(take, lay.bytes_in(box))) for name, (box, lay) in shapes.items()}
    return Message(header["kind"], header["id"], header["fields"], pictures)


def box_from(value: Any) -> Rect:
    _require(_is_list_of(value, int, int, int, int), "a box is not four whole numbers")
    box = Rect(*value)
    _require(not box.is_empty, "a box is empty")
    check_size(box.width, box.height)
    _require(max(abs(box.x), abs(box.y)) < 2**30, "a box lies too far away")
    return box


def malformed(reason: str) -> LacunaError:
    return LacunaError(
        _("a message between the plug-in and the engine is malformed ({details})").format(details=reason)
    )


def _header(text: bytes) -> dict[str, Any]:
    try:
        header = json.loads(text)
    except (ValueError, RecursionError):
        raise malformed("its header is not JSON") from None
    _require(isinstance(header, dict) and "version" in header, "its header has no version")
    if header["version"] != VERSION:
        raise LacunaError(_("the plug-in and the engine are of different releases: run install.py again"))
    for name, kind in (("kind", str), ("id", int), ("fields", dict), ("pictures", dict)):
        _require(type(header.get(name)) is kind, f"its header has no proper {name!r}")
    _require(len(header["pictures"]) <= MAX_PICTURES, "it holds too many pictures")
    return header


def _shape(name: str, entry: Any) -> tuple[Rect, PixelFormat]:
    described = _is_list_of(entry, list, list) and _is_list_of(entry[1], str, str, bool, bool, str)
    _require(described, f"the picture {name!r} has no box and layout")
    layout = PixelFormat(*entry[1])
    _require(layout.dtype in SAMPLE_BYTES and layout.model in COLOR_CHANNELS, f"{name!r} has an unknown layout")
    return box_from(entry[0]), layout


def _exactly(take: Callable[[int], bytes], count: int) -> bytes:
    # Memory is taken as bytes arrive, so a header that lies about a size costs nothing.
    received = io.BytesIO()  # it hands its bytes over without a copy
    while missing := count - received.tell():
        _require(received.write(take(min(missing, CHUNK_BYTES))) > 0, "it is cut short")
    return received.getvalue()


def _is_list_of(value: Any, *kinds: type) -> bool:
    return isinstance(value, list) and tuple(map(type, value)) == kinds


def _require(condition: bool, reason: str) -> None:
    if not condition:
        raise malformed(reason)
