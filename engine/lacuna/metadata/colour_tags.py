"""Colours that a file states by numbers, as an ICC profile, which other formats can hold. None stands for sRGB."""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence

import numpy as np

from lacuna.pixels.convert import to_light

from . import icc

# x and y of white, red, green and blue, by their numbers in ITU-T H.273.
_D65 = (0.3127, 0.3290)
SRGB = (*_D65, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
_P3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
_PRIMARIES = {
    4: (0.310, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),
    5: (*_D65, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06),
    **dict.fromkeys((6, 7), (*_D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07)),
    9: (*_D65, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046),
    11: (0.314, 0.351, *_P3),
    12: (*_D65, *_P3),
    22: (*_D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077),
}
_POWERS = {4: 2.2, 5: 2.8, 8: 1.0, 17: 2.6}
_LIKE_SRGB = (1, 2, 6, 13, 14, 15)  # viewers show video's curve, and an unstated one, as sRGB's
_D50 = np.array([0.9642, 1.0, 0.8249])
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
_PAPER_WHITE = 203  # cd/m², by ITU-R BT.2408
_KNEE = 0.75  # of paper white; a profile ends at white, so brighter light is pressed into what is left


def is_srgb(primaries: int, transfer: int) -> bool:
    return primaries in (1, 2) and transfer in _LIKE_SRGB


def of_codes(primaries: int, transfer: int, is_grey: bool) -> bytes | None:
    """The profile repeats the codes, so that a viewer which knows HDR shows it as such."""
    if is_srgb(primaries, transfer):
        return None
    shown: Callable[[np.ndarray], np.ndarray] = {16: _shown_pq, 18: _shown_hlg}.get(transfer, to_light)
    curve = _power(_POWERS[transfer]) if transfer in _POWERS else icc.curve_of(shown(np.linspace(0, 1, 4096)))
    codes = {} if is_grey else {b"cicp": b"cicp" + bytes([0, 0, 0, 0, primaries % 256, transfer % 256, 0, 1])}
    return _profile(
        f"H.273 primaries {primaries}, curve {transfer}", _PRIMARIES.get(primaries, SRGB), curve, is_grey, codes
    )


def of_gamma(power: float | None, chromaticities: Sequence[float], is_grey: bool) -> bytes | None:
    """Light is the value to this power. Programs write 2.2 when they mean sRGB."""
    if (power is None or abs(power - 2.2) < 0.03) and np.allclose(chromaticities, SRGB, atol=0.002):
        return None
    if power is None:
        return _profile("sRGB curve", chromaticities, icc.curve_of(to_light(np.linspace(0, 1, 1024))), is_grey, {})
    return _profile(f"Gamma {power:.3g}", chromaticities, _power(power), is_grey, {})


def _profile(
    name: str, chromaticities: Sequence[float], curve: bytes, is_grey: bool, more: dict[bytes, bytes]
) -> bytes | None:
    x, y = np.reshape(chromaticities, (4, 2)).T
    corners = np.array([x, y, 1 - x - y])
    if y[0] < 0.1 or not 0.01 < abs(np.linalg.det(corners[:, 1:])) < 10:  # no colours at all, which viewers ignore
        return None
    white = corners[:, 0] / y[0]
    adapting = np.linalg.inv(_BRADFORD) @ np.diag((_BRADFORD @ _D50) / (_BRADFORD @ white)) @ _BRADFORD
    colourants = adapting @ (corners[:, 1:] * np.linalg.solve(corners[:, 1:], white))
    tags = {b"desc": icc.description(name, 4), b"cprt": icc.description("No copyright", 4)}
    tags |= {b"wtpt": _numbers(b"XYZ ", _D50), b"chad": _numbers(b"sf32", adapting), **more}
    for letter, colourant in zip((b"r", b"g", b"b"), colourants.T, strict=True):
        tags |= {b"kTRC": curve} if is_grey else {letter + b"XYZ": _numbers(b"XYZ ", colourant), letter + b"TRC": curve}
    space, made = b"GRAY" if is_grey else b"RGB ", (2026, 1, 1)
    header = struct.pack(">8x2B2x4s4s4s3H6x4s28x", 4, 0x40, b"mntr", space, b"XYZ ", *made, b"acsp")
    return icc.assembled(header + tags[b"wtpt"][8:], tags)


def _numbers(kind: bytes, values: np.ndarray) -> bytes:
    return kind + bytes(4) + np.rint(values * 65536).astype(">i4").tobytes()


def _power(power: float) -> bytes:
    return b"para" + bytes(8) + struct.pack(">i", round(min(power, 100) * 65536))


def _shown_pq(values: np.ndarray) -> np.ndarray:
    """SMPTE ST 2084."""
    root = values ** (32 / 2523)
    light = 10_000 * (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305)
    return _pressed(light / _PAPER_WHITE)


def _shown_hlg(values: np.ndarray) -> np.ndarray:
    """ITU-R BT.2100, on a display of 1000 cd/m²."""
    scene = np.where(values <= 0.5, values**2 / 3, (np.exp((values - 0.55991073) / 0.17883277) + 0.28466892) / 12)
    return _pressed(1000 * scene**1.2 / _PAPER_WHITE)


def _pressed(light: np.ndarray) -> np.ndarray:
    above = np.maximum(light - _KNEE, 0)
    return np.minimum(light, _KNEE) + (1 - _KNEE) * above / (above + 1 - _KNEE)
