"""Pillow images as arrays, and back. Pillow is imported only once one of its images is in hand."""

from __future__ import annotations

import contextlib
import io
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from . import convert, palette, strokes

if TYPE_CHECKING:
    from PIL.Image import Image

# Modes that the engine does not know, and the one that stands in for each.
_STAND_INS = {"1": "L", "La": "LA", "RGBa": "RGBA", "RGBX": "RGB", "PA": "RGBA", "HSV": "RGB", "YCbCr": "RGB"}
_COLOR_MODELS = {"CMYK": "cmyk", "LAB": "lab"}
_LAB_SIGNS = np.array([0, 128, 128], np.uint8)  # Pillow's a and b are signed bytes


def is_image(value: Any) -> bool:
    module = sys.modules.get("PIL.Image")
    return module is not None and isinstance(value, module.Image)


def to_array(image: Image) -> tuple[np.ndarray, str]:
    """The pixels, and their `color_model`."""
    mode = _working_mode(image)
    pixels = np.asarray(image if mode == image.mode else image.convert(mode))
    if mode == "LAB":
        pixels = pixels ^ _LAB_SIGNS
    elif mode == "I":
        pixels = pixels.astype(np.float64)
    return pixels.astype(pixels.dtype.newbyteorder("="), copy=False), _COLOR_MODELS.get(mode, "rgb")


def to_srgb(image: Image, icc: bytes | None = None) -> Image:
    """CMYK or Lab as sRGB, through its profile if it has one. Other images stay as they are."""
    from PIL import ImageCms

    if image.mode not in _COLOR_MODELS:
        return image
    if icc := icc or image.info.get("icc_profile"):
        with contextlib.suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(icc), srgb, outputMode="RGB") or image
    return image.convert("RGB")


def to_model(image: Image, color_model: str) -> np.ndarray:
    """The pixels in this colour model, whatever the image's own is."""
    if _COLOR_MODELS.get(image.mode, "rgb") == color_model or color_model not in _COLOR_MODELS.values():
        return to_array(image if color_model in _COLOR_MODELS.values() else to_srgb(image))[0]
    rgba = to_rgba(image)
    colors = convert.from_srgb(rgba[..., :3], convert.Layout(4 if color_model == "cmyk" else 3, False, color_model))
    return convert.from_unit(np.dstack([colors, rgba[..., 3]]), np.dtype(np.uint16))


def to_rgba(image: Image) -> np.ndarray:
    """sRGB and alpha, from 0 to 1."""
    pixels = np.atleast_3d(to_array(to_srgb(image))[0])
    layout = convert.Layout(3 if pixels.shape[2] > 2 else 1, has_alpha=pixels.shape[2] in (2, 4))
    colors, alpha = convert.Scale.of(pixels, layout).to_unit(pixels)
    return np.dstack([convert.to_srgb(colors, layout), alpha])


def to_mask(image: Image) -> np.ndarray:
    """The mask that the image shows, read as a mask file would be."""
    return strokes.to_mask(to_model(image, "rgb"), lossy=image.format == "JPEG")


def from_array(array: np.ndarray, like: Image) -> Image:
    """`array`, which has the layout that `to_array(like)` gives, as an image of the same mode and `info`."""
    from PIL import Image

    if like.mode == "P":
        image = _in_mode(palette.nearest(array, colours(like)), "P")
        assert like.palette is not None
        image.putpalette(like.getpalette(like.palette.mode) or [], like.palette.mode)
    elif like.mode == "PA":
        image = _in_mode(np.dstack([palette.nearest(array[..., :3], colours(like)), array[..., 3]]), "PA")
        image.putpalette(like.getpalette() or [])
    elif like.mode in _STAND_INS:
        image = _in_mode(array, _STAND_INS[like.mode]).convert(like.mode, dither=Image.Dither.NONE)
    else:
        image = _in_mode(array, like.mode)
    if like.mode in _STAND_INS and image.size == like.size:  # the detour through another mode is not exact
        image.paste(like, mask=Image.fromarray(np.atleast_3d(array == to_array(like)[0]).all(axis=2)))
    image.info = dict(like.info)
    return image


def colours(image: Image) -> np.ndarray:
    """A palette image's entries, N×3, or N×4 if some are transparent."""
    if image.mode == "PA":
        return np.array(image.getpalette(), np.uint8).reshape(-1, 3)
    count = len(image.getpalette() or []) // 3
    strip = image.crop((0, 0, count, 1))
    strip.frombytes(bytes(range(count)))
    return np.asarray(strip.convert(_working_mode(image)))[0]


def _working_mode(image: Image) -> str:
    if image.mode == "P":
        return "RGBA" if image.has_transparency_data else "RGB"
    return _STAND_INS.get(image.mode, image.mode)


def _in_mode(array: np.ndarray, mode: str) -> Image:
    from PIL import Image, ImageMode

    if mode == "LAB":
        array = array ^ _LAB_SIGNS
    elif mode == "I":
        array = np.rint(array)
    stored = array.astype(ImageMode.getmode(mode).typestr, copy=False)
    return Image.frombytes(mode, (array.shape[1], array.shape[0]), stored.tobytes())
