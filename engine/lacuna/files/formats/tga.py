"""TGA."""

from __future__ import annotations

from typing import BinaryIO

from lacuna.pixels import pillow

from ..picture import CheckSize, Picture
from . import through_pillow

_KEPT = ("compression", "orientation", "id_section")


def read(file: BinaryIO, check_size: CheckSize) -> Picture:
    image = through_pillow.opened(file, "TGA", check_size)
    picture = through_pillow.to_picture(image)
    picture.encoding = {name: image.info[name] for name in _KEPT if name in image.info}
    if image.mode == "P" and not picture.has_alpha:  # Pillow writes no alpha into a palette
        picture.encoding["like"] = image.crop((0, 0, 1, 1))
    return picture


def write(picture: Picture, file: BinaryIO) -> None:
    how = dict(picture.encoding)
    like = how.pop("like", None)
    image = pillow.from_array(picture.samples, like) if like else through_pillow.to_image(picture)
    image.save(file, "TGA", **how)
