"""A picture in another depth, colour model or set of channels."""

from __future__ import annotations

import contextlib
import io
from dataclasses import replace

import numpy as np

from ..strokes import full_scale
from .picture import Picture


def to_dtype(picture: Picture, dtype: np.dtype | str) -> Picture:
    if picture.pixels.dtype == dtype:
        return picture
    return replace(picture, pixels=_from_unit(_unit(picture.pixels), np.dtype(dtype)))


def to_linear(picture: Picture, linear: bool) -> Picture:
    """To or from linear light, by sRGB's curve. The result is in floats."""
    if picture.linear == linear:
        return picture
    pixels = _unit(picture.pixels)
    colour = pixels[..., : picture.colours].clip(0, None)
    if linear:
        colour = np.where(colour > 0.04045, ((colour + 0.055) / 1.055) ** 2.4, colour / 12.92)
    else:
        colour = np.where(colour > 0.0031308, 1.055 * colour ** (1 / 2.4) - 0.055, colour * 12.92)
    return replace(_with_colour(replace(picture, pixels=pixels), colour), linear=linear)


def to_rgb(picture: Picture) -> Picture:
    """CMYK or Lab as 8-bit sRGB. Grey and RGB stay as they are."""
    if picture.color_model == "rgb":
        return picture
    from PIL import Image, ImageCms

    from .. import pillow

    picture = to_dtype(picture, "uint8")
    like = Image.new(picture.color_model.upper(), (1, 1))
    image = pillow.from_array(picture.pixels[..., : picture.colours], like)
    if picture.icc:
        with contextlib.suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(picture.icc), srgb, outputMode="RGB") or image
    return replace(_with_colour(picture, np.asarray(image.convert("RGB"))), color_model="rgb", icc=None)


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
        opaque = np.full(pixels.shape[:2], full_scale(pixels.dtype), pixels.dtype)
        return replace(picture, pixels=np.dstack([pixels, opaque]))
    white = np.array({"rgb": 1, "cmyk": 0, "lab": (1, 0.5, 0.5)}[picture.color_model], np.float32)
    colour, opacity = _unit(pixels[..., :-1]), _unit(pixels[..., -1:])
    return replace(picture, pixels=_from_unit(colour * opacity + white * (1 - opacity), pixels.dtype))


def from_bits(pixels: np.ndarray, bits: int) -> np.ndarray:
    """Integers of, say, 10 bits, stretched over their dtype's whole range."""
    if pixels.dtype.kind != "u" or bits == 8 * pixels.itemsize:
        return pixels
    return np.rint(pixels * (full_scale(pixels.dtype) / (2**bits - 1))).astype(pixels.dtype)


def to_bits(pixels: np.ndarray, bits: int) -> np.ndarray:
    """The inverse of `from_bits`."""
    if pixels.dtype.kind != "u" or bits == 8 * pixels.itemsize:
        return pixels
    return np.rint(pixels * ((2**bits - 1) / full_scale(pixels.dtype))).astype(pixels.dtype)


def _with_colour(picture: Picture, colour: np.ndarray) -> Picture:
    return replace(picture, pixels=np.dstack([colour, picture.pixels[..., picture.colours :]]))


def _unit(pixels: np.ndarray) -> np.ndarray:
    return pixels.astype(np.result_type(pixels.dtype, np.float32)) / full_scale(pixels.dtype)


def _from_unit(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
    if dtype.kind == "f":
        return values.astype(dtype)
    exact = values.astype(np.result_type(dtype, np.float32), copy=False)
    return np.rint(np.nan_to_num(exact).clip(0, 1) * full_scale(dtype)).astype(dtype)
