"""The `info` of a Pillow image, from which `save` takes metadata."""

from __future__ import annotations

import warnings
from numbers import Number
from typing import Any

from . import icc, iptc, named, photoshop, text, xmp
from .exif import PREFIX, Exif

_XMP_KEYS = ("xmp", "XML:com.adobe.xmp")
_RAW_EXIF, _RAW_XMP = "Raw profile type exif", "Raw profile type xmp"
_WORDS = ("compression", "version", "id_section", "icc_profile_type", "extension")  # how its file was stored
_MOST_NUMBERS = 64


def rebuilt(info: dict[Any, Any], size: tuple[int, int], left_out: list[str]) -> dict[Any, Any]:
    """For a result of this size."""
    kept, unknown = dict[Any, Any](), []
    for key, value in info.items():
        try:
            kept |= _understood(key, value, size, left_out)
        except ValueError:
            unknown.append(str(key))
    left_out += named("the entries", unknown)
    return kept


def _understood(key: Any, value: Any, size: tuple[int, int], left_out: list[str]) -> dict[Any, Any]:
    if key == "icc_profile" and value:
        return {key: icc.trimmed(value, left_out)}
    if key == "transparency" or _is_numbers(value) or (isinstance(value, (str, bytes)) and not value):
        return {key: value}
    if key in (_RAW_EXIF, _RAW_XMP):
        return _understood(key.split()[-1], text.raw_profile(value.encode()), size, left_out)
    if key == "exif":
        with warnings.catch_warnings():  # of damage, which `left_out` names
            warnings.simplefilter("ignore")
            exif = Exif.of_block(value if isinstance(value, bytes) else value.tobytes(), left_out)
        return {key: PREFIX + exif.sized(*size).block()} if exif else {}
    if key in _XMP_KEYS and isinstance(value, (str, bytes)):
        packet = xmp.packed(xmp.parsed(value.encode() if isinstance(value, str) else value, left_out), left_out)
        return {key: packet.decode() if isinstance(value, str) else packet} if packet else {}
    if key == "photoshop":
        kept = {code: data for code, data in value.items() if _is_numbers(data) or photoshop.is_kept(code, left_out)}
        if photoshop.IPTC in kept:
            kept[photoshop.IPTC] = iptc.packed(iptc.parsed(kept[photoshop.IPTC], left_out))
        return {key: kept}
    if key in _WORDS or (isinstance(value, (str, bytes)) and text.is_caption(str(key), value)):
        return {key: value}
    raise ValueError(key)


def _is_numbers(value: Any) -> bool:
    if isinstance(value, (dict, list, tuple)):
        parts = value.values() if isinstance(value, dict) else value
        return len(parts) <= _MOST_NUMBERS and all(map(_is_numbers, parts))
    return value is None or isinstance(value, Number)
