"""Pillow images as arrays, and back. Pillow is imported only once one of its images is in hand."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from . import palette, strokes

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


def mask_to_array(image: Image) -> np.ndarray:
    """The mask that the image shows, read as a mask file would be."""
    pixels, _ = to_array(image.convert("RGB") if image.mode in _COLOR_MODELS else image)
    return strokes.to_mask(pixels, lossy=image.format == "JPEG")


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
