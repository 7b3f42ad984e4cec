"""IPTC's datasets. Pillow reads them only from a JPEG or TIFF that it has opened, and writes none."""

from __future__ import annotations

import struct

from . import THUMBNAIL, named, text

Dataset = tuple[int, int, bytes]  # its record, its number and its value

_MARKER = 0x1C
_PICTURES = {(2, 125), (2, 200), (2, 201), (2, 202)}  # a drawn caption, and a preview
_IN_UTF8 = (1, 90, b"\x1b%G")
# The XMP property of each dataset of record 2, and its container.
_IN_XMP = {
    5: ("dc:title", "Alt"),
    25: ("dc:subject", "Bag"),
    40: ("photoshop:Instructions", None),
    55: ("photoshop:DateCreated", None),
    80: ("dc:creator", "Seq"),
    85: ("photoshop:AuthorsPosition", None),
    90: ("photoshop:City", None),
    92: ("Iptc4xmpCore:Location", None),
    95: ("photoshop:State", None),
    100: ("Iptc4xmpCore:CountryCode", None),
    101: ("photoshop:Country", None),
    105: ("photoshop:Headline", None),
    110: ("photoshop:Credit", None),
    115: ("photoshop:Source", None),
    116: ("dc:rights", "Alt"),
    120: ("dc:description", "Alt"),
    122: ("photoshop:CaptionWriter", None),
}


def parsed(block: bytes, left_out: list[str]) -> list[Dataset]:
    """The words of the envelope and of the description."""
    datasets, unknown, start = [], [], 0
    while start + 5 <= len(block) and block[start] == _MARKER:
        record, number, length = struct.unpack_from(">xBBH", block, start)
        start += 5
        if length >= 0x8000:  # then it tells how many bytes the length takes
            length, start = int.from_bytes(block[start : start + length - 0x8000], "big"), start + length - 0x8000
        value, start = block[start : start + length], start + length
        if (record, number) in _PICTURES:
            left_out.append(THUMBNAIL)
        elif record in (1, 2) and len(value) == length < 0x8000 and (length <= 2 or text.is_plain(value.rstrip(b"\0"))):
            datasets.append((record, number, value))
        else:
            unknown.append(f"{record}:{number}")
    left_out += named("the IPTC fields", unknown) + ["the damaged part of the IPTC"] * any(block[start:])
    return datasets


def packed(datasets: list[Dataset]) -> bytes:
    return b"".join(struct.pack(">BBBH", _MARKER, *key, len(value)) + value for *key, value in datasets)


def in_xmp(datasets: list[Dataset]) -> list[tuple[str, list[str], str | None]]:
    """For a format without IPTC: the names, values and containers of the same properties."""
    encoding, found = "utf-8" if _IN_UTF8 in datasets else "cp1252", dict[int, list[str]]()
    for record, number, value in datasets:
        words = "".join(char for char in value.decode(encoding, "replace") if char >= " " or char in "\t\n\r")
        if record == 2 and number in _IN_XMP and words:
            found.setdefault(number, []).append(f"{words[:4]}-{words[4:6]}-{words[6:]}" if number == 55 else words)
    return [(_IN_XMP[number][0], values, _IN_XMP[number][1]) for number, values in found.items()]
