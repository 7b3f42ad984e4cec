"""The tags of an ICC profile. Pillow can apply a profile, but can neither read its curves nor make one."""

from __future__ import annotations

import struct

import numpy as np

from lacuna.pixels.convert import to_light

_CURVES = (b"rTRC", b"gTRC", b"bTRC", b"kTRC")
_TABLES = (b"A2B0", b"A2B1", b"A2B2", b"D2B0")  # a reader would prefer these to the curves
_STALE = (b"cicp", b"dscm")  # another statement of the curve, and of the name
_HEADER, _CHECKSUM = 128, slice(84, 100)


def is_linear(profile: bytes) -> bool:
    curves = [body for name, body in _tags(profile).items() if name in _CURVES]
    return bool(curves) and all(map(_is_straight, curves))


def with_curve(profile: bytes, linear: bool) -> bytes | None:
    """The same primaries with a straight curve, or with sRGB's. None if the profile is not made of curves."""
    tags = {name: body for name, body in _tags(profile).items() if name not in _STALE}
    if not tags.keys() & _CURVES or tags.keys() & _TABLES:
        return None
    curve = curve_of(to_light(np.linspace(0, 1, 0 if linear else 1024)))
    tags |= dict.fromkeys(tags.keys() & _CURVES, curve)
    tags[b"desc"] = description(f"The original's primaries, {'linear' if linear else 'sRGB curve'}", profile[8])
    return assembled(profile[:_HEADER], tags)


def codes(profile: bytes | None) -> tuple[int, int] | None:
    """The numbers of its primaries and its curve in ITU-T H.273, if it states them."""
    tag = _tags(profile or b"").get(b"cicp", b"")
    return (tag[8], tag[9]) if len(tag) >= 12 else None


def trimmed(profile: bytes, left_out: list[str]) -> bytes | None:
    """Without whatever follows its last tag, or None if it is no profile."""
    if profile[36:40] != b"acsp":
        left_out.append("the damaged ICC profile")
        return None
    end = max([int.from_bytes(profile[:4], "big"), *(start + length for _, start, length in _entries(profile))])
    left_out += ["the data after the ICC profile"] * any(profile[end:])
    return profile[:end]


def curve_of(light: np.ndarray) -> bytes:
    """The tag for evenly spaced samples. With none, it is straight."""
    return struct.pack(">4s4xI", b"curv", len(light)) + np.rint(light * 65535).astype(">u2").tobytes()


def assembled(header: bytes, tags: dict[bytes, bytes]) -> bytes:
    start, table, bodies = _HEADER + 4 + 12 * len(tags), b"", b""
    for name, body in tags.items():
        table += struct.pack(">4sII", name, start + len(bodies), len(body))
        bodies += body + bytes(-len(body) % 4)
    sized = bytearray(struct.pack(">I", start + len(bodies)) + header[4:].ljust(_HEADER - 4, b"\0"))
    sized[_CHECKSUM] = bytes(16)  # which means "not computed"
    return bytes(sized) + struct.pack(">I", len(tags)) + table + bodies


def _entries(profile: bytes) -> list[tuple[bytes, int, int]]:
    count = int.from_bytes(profile[_HEADER : _HEADER + 4], "big")
    table = profile[_HEADER + 4 : _HEADER + 4 + 12 * count]
    return list(struct.iter_unpack(">4sII", table)) if len(table) == 12 * count else []


def _tags(profile: bytes) -> dict[bytes, bytes]:
    """Empty for a damaged profile."""
    entries = _entries(profile)
    whole = all(start + length <= len(profile) for _, start, length in entries)
    return {name: profile[start : start + length] for name, start, length in entries} if whole else {}


def _is_straight(curve: bytes) -> bool:
    if curve.startswith(b"para"):  # its first parameter is the power, in 65536ths
        return abs(int.from_bytes(curve[12:16], "big") / 65536 - 1) < 0.01
    count = min(int.from_bytes(curve[8:12], "big"), max(len(curve) - 12, 0) // 2)
    points = np.frombuffer(curve[12 : 12 + 2 * count], ">u2")
    # A single point is a power, in 256ths.
    return bool(np.allclose(points / 65535, np.linspace(0, 1, count), atol=0.01) if count != 1 else points[0] == 256)


def description(text: str, version: int) -> bytes:
    if version < 4:
        return struct.pack(">4s4xI", b"desc", len(text) + 1) + text.encode() + bytes(79)
    return struct.pack(">4s4xII4sII", b"mluc", 1, 12, b"enUS", 2 * len(text), 28) + text.encode("utf-16-be")
