"""Writing a picture, with a warning for whatever its format cannot hold."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from lacuna.metadata import icc, in_one_line
from lacuna.pixels.convert import nominal_white
from lacuna_client.errors import LacunaError

from . import atomic, blocks, convert, orientation
from .formats import Format
from .picture import Notify, Picture

_METADATA = {
    "icc": "the ICC profile",
    "exif": "EXIF",
    "xmp": "XMP",
    "iptc": "IPTC",
    "photoshop": "Photoshop's paths and notes",
    "dpi": "the resolution",
}
_PLANES = {"extras": "the further channels", "infrared": "the infrared page"}


def check_fits(width: int, height: int, target: Format) -> None:
    target.codec()
    if max(width, height) > target.longest_side:
        raise LacunaError(f"{target.name} holds at most {target.longest_side} pixels a side: write PNG or TIFF")


def write_picture(
    picture: Picture,
    path: Path,
    target: Format,
    force: bool,
    notify: Notify,
    when_whole: Callable[[BinaryIO], None] = lambda file: None,
) -> None:
    """Write the whole file or none of it. One that exists is replaced only with `force`.

    `when_whole` sees the file before it takes its name, and may raise to prevent that.
    """
    picture = blocks.rebuilt(picture, target)
    if picture.format != target.name:
        picture = _fitted(picture, target)
    picture.turn(orientation.as_stored)
    picture.exif = picture.exif and picture.exif.sized(picture.pixels.shape[1], picture.pixels.shape[0])
    with atomic.replacing(path, force) as file:
        target.codec().write(picture, file)
        when_whole(file)
    if picture.losses:
        notify(f"{path.name} ({target.name}) drops {in_one_line(picture.losses)}")


def _fitted(original: Picture, target: Format) -> Picture:
    """A copy that holds only what `target` can, with what was dropped in its `losses`."""
    picture, losses = replace(original, icc=original.implied_icc or original.icc), list(original.losses)
    losses += original.unportable
    if picture.color_model not in target.color_models:
        losses.append(f"the {'CMYK' if picture.color_model == 'cmyk' else 'Lab'} colours (converted to 8-bit sRGB)")
        picture = convert.to_rgb(picture)
    if picture.has_alpha and not target.alpha:
        see_through = picture.pixels[..., -1].min() < nominal_white(picture.pixels.dtype)
        losses.append("the alpha channel" + (" (transparency is laid on white)" if see_through else ""))
        picture = convert.to_alpha(picture, False)
    if picture.colours == 1 and not target.grey:
        losses += ["the grey ICC profile"] if picture.icc else []
        picture = convert.grey_to_rgb(picture)
    losses += [title for name, title in _PLANES.items() if getattr(picture, name) is not None]
    picture = _in_depth(replace(picture, extras=None, infrared=None), target, losses)
    for name, title in _METADATA.items():
        if getattr(picture, name) and name not in target.metadata:
            setattr(picture, name, None)
            losses.append(title)
    return replace(picture, encoding={}, losses=losses)


def _in_depth(picture: Picture, target: Format, losses: list[str]) -> Picture:
    """In a dtype of the target's. OpenEXR holds linear light, and fewer bits need a curve."""
    dtype, had_profile = picture.pixels.dtype, bool(picture.icc)
    fitting = dtype.name if dtype.name in target.dtypes else target.dtypes[-1]
    if fitting != dtype.name and (dtype.itemsize > 2 or fitting != "float32"):
        losses.append(f"the {8 * dtype.itemsize}-bit{' float' if dtype.kind == 'f' else ''} depth")
    if target.name == "OpenEXR":
        picture = replace(picture, linear=picture.linear or icc.is_linear(picture.icc or b""))
        picture = convert.to_linear(picture, True)
    elif fitting != dtype.name:
        picture = convert.to_linear(picture, False)
    if had_profile and not picture.icc:
        losses.append(_METADATA["icc"])
    return convert.to_dtype(picture, fitting)
