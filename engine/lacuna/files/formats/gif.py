"""Still GIF."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np
from PIL import Image

from lacuna.metadata import text
from lacuna.pixels import pillow

from .. import convert
from ..picture import CheckSize, Picture
from . import through_pillow

_CLEAR = 255  # the number that a new palette keeps for transparency


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    image = through_pillow.opened(file, "GIF", check_size)
    image.load()
    # Pillow takes a palette of greys in order for no palette.
    paletted = image if image.mode == "P" else image.convert("P")
    picture = through_pillow.to_picture(paletted if "transparency" in image.info else image)
    like = picture.encoding["like"] = paletted.crop((0, 0, 1, 1))
    if not text.is_plain(like.info.get("comment", "")):
        del like.info["comment"]
        picture.losses.append("the comment")
    if not image.info.get("extension", [b"NETSCAPE"])[0].startswith(b"NETSCAPE"):  # that one only says to loop
        picture.losses.append("an application's data")
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    picture, like = convert.grey_to_rgb(picture), picture.encoding.get("like")
    image = pillow.from_array(picture.samples, like) if like else _on_new_palette(picture)
    image.save(file, "GIF", optimize=False, interlace=False)


def _on_new_palette(picture: Picture) -> Image.Image:
    colours, most = Image.fromarray(np.ascontiguousarray(picture.pixels[..., :3])), 256 - picture.has_alpha
    if colours.getcolors(most) is None:
        picture.losses.append(f"all but {most} colours")
    image = colours.quantize(most)
    if picture.has_alpha:
        alpha = picture.pixels[..., 3]
        if ((alpha > 0) & (alpha < 255)).any():
            picture.losses.append("partial transparency")
        image.putpalette(bytes(image.getpalette() or []).ljust(3 * 256, b"\0"))
        image.paste(_CLEAR, mask=Image.fromarray(alpha < 128))
        image.info["transparency"] = _CLEAR
    return image
