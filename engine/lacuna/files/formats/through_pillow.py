"""What the formats that Pillow reads and writes have in common."""

from __future__ import annotations

from typing import Any, BinaryIO

from PIL import Image

from lacuna.pixels import pillow

from ..picture import CheckSize, Picture, refuse_several

Image.MAX_IMAGE_PIXELS = None  # Lacuna has its own limit


def opened(file: BinaryIO, name: str, check_size: CheckSize) -> Image.Image:
    """The image, with its header checked and its pixels not yet decoded."""
    image = Image.open(file, formats=[name])
    check_size(*image.size)
    if image.format != "MPO":  # a camera's JPEG with its previews
        refuse_several(getattr(image, "n_frames", 1), "frames")
    return image


def to_picture(image: Image.Image) -> Picture:
    pixels, color_model = pillow.to_array(image)
    picture = described(Picture(pixels, color_model), image.info)
    if all(value > 0 for value in image.info.get("dpi", [0])):
        picture.dpi = (float(image.info["dpi"][0]), float(image.info["dpi"][1]))
    return picture


def described(picture: Picture, info: dict[Any, Any], is_turned: bool = False) -> Picture:
    """The same picture, given the metadata in an image's `info`."""
    picture.icc, picture.xmp = info.get("icc_profile") or None, info.get("xmp") or None
    picture.read_exif(info.get("exif"), is_turned)
    return picture


def to_image(picture: Picture) -> Image.Image:
    height, width, channels = picture.pixels.shape
    mode = "CMYK" if picture.color_model == "cmyk" else ("L", "LA", "RGB", "RGBA")[channels - 1]
    return Image.frombuffer(mode, (width, height), picture.samples, "raw", mode, 0, 1)


def metadata_of(picture: Picture) -> dict[str, Any]:
    """Keywords for `Image.save`."""
    exif = picture.exif and b"Exif\0\0" + picture.exif.block()
    keywords = {"icc_profile": picture.icc, "exif": exif, "xmp": picture.xmp, "dpi": picture.dpi}
    return {name: value for name, value in keywords.items() if value}
