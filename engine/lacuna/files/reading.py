"""Reading a picture, or saying plainly why it cannot be read."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import BinaryIO

from lacuna_client.errors import LacunaError, known_cause
from lacuna_client.limits import MAX_MEGAPIXELS

from . import formats, orientation
from .picture import Picture


def read_picture(path: Path, max_megapixels: float = MAX_MEGAPIXELS) -> Picture:
    """The picture, upright."""
    try:
        with open(path, "rb") as file:
            picture = _decode(file, max_megapixels)
    except LacunaError as error:
        raise LacunaError(f"cannot read {path}: {error}") from error
    except OSError as error:
        raise LacunaError(f"cannot read {path}: {(error.strerror or str(error)).lower()}") from error
    picture.turn(orientation.upright)
    return picture


def _decode(file: BinaryIO, max_megapixels: float) -> Picture:
    found = formats.of_content(file.read(64))
    codec = found.codec()
    file.seek(0)
    try:
        picture: Picture = codec.read(file, partial(_check_size, max_megapixels=max_megapixels))
    except Exception as error:  # each codec has its own exceptions for bad data, and many
        if known_cause(error):
            raise
        detail = "" if "cannot identify" in str(error) else f" ({str(error) or type(error).__name__})"
        raise LacunaError(f"the {found.name} file is truncated or damaged{detail}") from error
    picture.format = found.name
    return picture


def _check_size(width: int, height: int, max_megapixels: float) -> None:
    if width < 1 or height < 1:
        raise LacunaError(f"a picture of {width}×{height} pixels holds nothing")
    if width * height > max_megapixels * 1e6:
        raise LacunaError(
            f"{width}×{height} pixels is over the limit of {max_megapixels:g} megapixels: "
            "if that size is right, raise the limit with --max-megapixels"
        )
