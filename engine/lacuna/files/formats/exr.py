"""OpenEXR, through its optional wheel."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator
from numbers import Number
from typing import BinaryIO

import numpy as np
import OpenEXR

from lacuna.metadata import THUMBNAIL, colour_tags, named, text
from lacuna_client.errors import LacunaError

from .. import premultiplied
from ..picture import CheckSize, Picture, refuse_several

_LAYOUTS = ("Y", "YA", "RGB", "RGBA")
_LOSSLESS = ("NO_COMPRESSION", "RLE_COMPRESSION", "ZIPS_COMPRESSION", "ZIP_COMPRESSION", "PIZ_COMPRESSION")
_STORAGE = ("channels", "tiles", "type", "lineOrder", "chunkCount")
_MOST_NUMBERS = 16  # a matrix
_ONE_AT_A_TIME = threading.Lock()


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """The library prints its complaints about a damaged file, from C, as well as raising them."""
    with _ONE_AT_A_TIME, open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
        standard_error = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(standard_error, 2)
            os.close(standard_error)


@_silenced()
def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    parts = OpenEXR.File(file.name, header_only=True).parts
    refuse_several(len(parts), "parts")
    header = dict(parts[0].header)
    (left, top), (right, bottom) = (map(int, corner) for corner in header["dataWindow"])
    check_size(right - left + 1, bottom - top + 1)
    names = sorted(channel.name for channel in header["channels"])
    layout = next((layout for layout in _LAYOUTS if sorted(layout) == names), None)
    if layout is None:
        raise LacunaError(f"it has the channels {', '.join(names)}: save it with only Y or R, G and B, and A")
    channels = OpenEXR.File(file.name, separate_channels=True).channels()
    stored = np.dstack([channels[name].pixels for name in layout])
    if header["compression"].name not in _LOSSLESS:
        header["compression"] = OpenEXR.ZIP_COMPRESSION
    picture = Picture(premultiplied.straightened(stored) if "A" in layout else stored, linear=True)
    attributes = {name: value for name, value in header.items() if name not in _STORAGE}
    kept = {name: value for name, value in attributes.items() if _is_understood(value)}
    picture.encoding = {"header": kept, "stored": stored}
    picture.losses += [THUMBNAIL] * bool(attributes.pop("preview", None) is not None)
    picture.losses += named("the attributes", (name for name in attributes if name not in kept))
    if corners := kept.get("chromaticities"):  # white comes last
        picture.implied_icc = colour_tags.of_gamma(1, (*corners[6:], *corners[:6]), picture.colours == 1)
    return picture


def _is_understood(value: object) -> bool:
    if isinstance(value, (list, tuple)):
        return len(value) <= _MOST_NUMBERS and all(map(_is_understood, value))
    if isinstance(value, np.ndarray):
        return value.size <= _MOST_NUMBERS
    small = (Number, OpenEXR.Compression, OpenEXR.Envmap, OpenEXR.KeyCode, OpenEXR.TimeCode)
    return text.is_plain(value) if isinstance(value, str) else isinstance(value, small)


def write(picture: Picture, file: BinaryIO) -> None:
    pixels, original = picture.pixels, picture.encoding.get("stored")
    header = dict(picture.encoding.get("header", {"compression": OpenEXR.ZIP_COMPRESSION}))
    if original is not None and original.shape != pixels.shape:
        del header["dataWindow"], header["displayWindow"]
    if picture.has_alpha:
        pixels = premultiplied.again(pixels, original)
    layout = _LAYOUTS[pixels.shape[2] - 1]
    channels = {name: np.ascontiguousarray(pixels[..., index]) for index, name in enumerate(layout)}
    OpenEXR.File({**header, "type": OpenEXR.scanlineimage}, channels).write(file)
