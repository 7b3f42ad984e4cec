"""Between an editor's raw pixels and the engine's arrays."""

from __future__ import annotations

from typing import Any

import cv2
import numpy as np

from lacuna.pixels import convert
from lacuna_client.pixels import PixelFormat, Pixels, Rect


def to_array(pixels: Pixels) -> np.ndarray:
    """H×W×C, with red before blue."""
    shape = (pixels.box.height, pixels.box.width, pixels.layout.channels)
    return _swapped(np.frombuffer(pixels.data, pixels.layout.dtype).reshape(shape), pixels.layout)


def to_pixels(array: np.ndarray, box: Rect, layout: PixelFormat) -> Pixels:
    return Pixels(box, layout, _swapped(array, layout).tobytes())


def color_keywords(layout: PixelFormat) -> dict[str, Any]:
    """How to describe this layout to `fill`."""
    return {"color_model": layout.model if layout.model in ("cmyk", "lab") else "rgb", "linear": layout.linear}


def part(array: np.ndarray, lies_at: Rect, wanted: Rect) -> np.ndarray:
    inner = wanted.relative_to(lies_at)
    return array[inner.y : inner.bottom, inner.x : inner.right]


def to_srgb(array: np.ndarray, layout: PixelFormat) -> np.ndarray:
    """8-bit RGBA that looks about like `array`. The editor's colour profile is not known here."""
    if array.dtype == np.uint8 and layout.model in ("rgb", "bgr") and not layout.linear:
        return convert.with_alpha(array, layout.alpha, True)
    channels = convert.Layout(layout.channels - layout.alpha, layout.alpha, **color_keywords(layout))
    white = convert.nominal_white(array.dtype)
    in_percent = array.dtype.kind == "f" and channels.color_model != "rgb"
    scale = convert.Scale.in_percent(channels) if in_percent else convert.Scale(channels, white, white)
    colors, alpha = scale.to_unit(np.nan_to_num(array))
    return convert.from_unit(np.dstack([convert.to_srgb(colors, channels), alpha]), np.dtype(np.uint8))


def _swapped(array: np.ndarray, layout: PixelFormat) -> np.ndarray:
    if layout.model != "bgr":
        return array
    if array.dtype in (np.uint8, np.uint16):  # many times faster
        return cv2.cvtColor(array, cv2.COLOR_BGRA2RGBA if layout.alpha else cv2.COLOR_BGR2RGB)
    return np.take(array, [2, 1, 0, 3][: layout.channels], axis=2)
