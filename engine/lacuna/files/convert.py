"""A picture in another depth, colour model or set of channels."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lacuna.metadata import icc
from lacuna.pixels import pillow
from lacuna.pixels.convert import from_unit, nominal_white, to_gamma, to_light, to_unit, with_alpha

from .picture import Picture


def to_dtype(picture: Picture, dtype: np.dtype | str) -> Picture:
    if picture.pixels.dtype == dtype:
        return picture
    return replace(picture, pixels=from_unit(to_unit(picture.pixels), np.dtype(dtype)))


def to_linear(picture: Picture, linear: bool) -> Picture:
    """To or from linear light, by sRGB's curve, in floats. The profile gets the same curve, or else is dropped."""
    if picture.linear == linear:
        return picture
    pixels = to_unit(picture.pixels)
    colour = (to_light if linear else to_gamma)(pixels[..., : picture.colours])
    profile = picture.icc and icc.with_curve(picture.icc, linear)
    return replace(_with_colour(replace(picture, pixels=pixels), colour), linear=linear, icc=profile)


def to_rgb(picture: Picture) -> Picture:
    """CMYK or Lab as 8-bit sRGB. Grey and RGB stay as they are."""
    if picture.color_model == "rgb":
        return picture
    from PIL import Image

    picture = to_dtype(picture, "uint8")
    image = pillow.from_array(picture.pixels[..., : picture.colours], Image.new(picture.color_model.upper(), (1, 1)))
    rgb = np.asarray(pillow.to_srgb(image, picture.icc))
    return replace(_with_colour(picture, rgb), color_model="rgb", linear=False, icc=None)


def grey_to_rgb(picture: Picture) -> Picture:
    if picture.colours != 1:
        return picture
    return replace(_with_colour(picture, picture.pixels[..., [0, 0, 0]]), icc=None)


def to_alpha(picture: Picture, has_alpha: bool) -> Picture:
    """With an opaque alpha added, or with the picture laid on white."""
    if picture.has_alpha == has_alpha:
        return picture
    pixels = picture.pixels
    if has_alpha:
        return replace(picture, pixels=with_alpha(pixels, False, True))
    white = np.array({"rgb": 1, "cmyk": 0, "lab": (1, 0.5, 0.5)}[picture.color_model], np.float32)
    colour, opacity = to_unit(pixels[..., :-1]), to_unit(pixels[..., -1:])
    return replace(picture, pixels=from_unit(colour * opacity + white * (1 - opacity), pixels.dtype))


def extra_as_alpha(picture: Picture) -> Picture:
    """With its first further channel as alpha, if it has no other."""
    if picture.has_alpha or picture.extras is None:
        return picture
    rest = picture.extras[..., 1:] if picture.extras.shape[2] > 1 else None
    encoding = {name: value for name, value in picture.encoding.items() if name != "extrasamples"}
    return replace(picture, pixels=np.dstack([picture.pixels, picture.extras[..., 0]]), extras=rest, encoding=encoding)


def from_bits(pixels: np.ndarray, bits: int) -> np.ndarray:
    """Integers of, say, 10 bits, stretched over their dtype's whole range."""
    if pixels.dtype.kind != "u" or bits == 8 * pixels.itemsize:
        return pixels
    return np.rint(pixels * (nominal_white(pixels.dtype) / (2**bits - 1))).astype(pixels.dtype)


def to_bits(pixels: np.ndarray, bits: int) -> np.ndarray:
    """The inverse of `from_bits`."""
    if pixels.dtype.kind != "u" or bits == 8 * pixels.itemsize:
        return pixels
    return np.rint(pixels * ((2**bits - 1) / nominal_white(pixels.dtype))).astype(pixels.dtype)


def _with_colour(picture: Picture, colour: np.ndarray) -> Picture:
    return replace(picture, pixels=np.dstack([colour, picture.pixels[..., picture.colours :]]))
