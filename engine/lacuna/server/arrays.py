"""Between an editor's raw pixels and the engine's arrays."""

from __future__ import annotations

from typing import Any

import cv2
import numpy as np

from lacuna.space import nominal_white, to_gamma
from lacuna_client.pixels import Box, Layout, Pixels


def to_array(pixels: Pixels) -> np.ndarray:
    """H×W×C, with red before blue."""
    shape = (pixels.box.height, pixels.box.width, pixels.layout.channels)
    return _swapped(np.frombuffer(pixels.data, pixels.layout.dtype).reshape(shape), pixels.layout)


def to_pixels(array: np.ndarray, box: Box, layout: Layout) -> Pixels:
    return Pixels(box, layout, _swapped(array, layout).tobytes())


def color_keywords(layout: Layout) -> dict[str, Any]:
    """How to describe this layout to `fill`."""
    return {"color_model": layout.model if layout.model in ("cmyk", "lab") else "rgb", "linear": layout.linear}


def part(array: np.ndarray, lies_at: Box, wanted: Box) -> np.ndarray:
    inner = wanted.relative_to(lies_at)
    return array[inner.y : inner.bottom, inner.x : inner.right]


def to_unit(array: np.ndarray) -> np.ndarray:
    """As float32, with 1 for white."""
    return array.astype(np.float32) / np.float32(nominal_white(array.dtype))


def with_alpha(array: np.ndarray, has_alpha: bool, wanted: bool) -> np.ndarray:
    """`array` with an opaque alpha channel added, or its own dropped, as needed."""
    if has_alpha == wanted:
        return array
    if has_alpha:
        return array[..., :-1]
    return np.dstack([array, np.full(array.shape[:2], nominal_white(array.dtype), array.dtype)])


def to_srgb(array: np.ndarray, layout: Layout) -> np.ndarray:
    """8-bit RGBA that looks about like `array`. The editor's colour profile is not known here."""
    if array.dtype == np.uint8 and layout.model in ("rgb", "bgr") and not layout.linear:
        return with_alpha(array, layout.alpha, True)
    unit = np.nan_to_num(to_unit(with_alpha(array, layout.alpha, True)), copy=False)
    color, is_float = np.ascontiguousarray(unit[..., :-1]), array.dtype.kind == "f"
    if layout.model == "cmyk":
        paper = 1 - color / (100 if is_float else 1)
        color = paper[..., :3] * paper[..., 3:]
    elif layout.model == "lab":
        lab = color if is_float else (color * (100, 255, 255) - (0, 128, 128)).astype(np.float32)
        color = cv2.cvtColor(lab, cv2.COLOR_Lab2RGB)
    elif layout.linear:
        color = to_gamma(color)
    rgba = np.dstack([np.broadcast_to(color, (*color.shape[:2], 3)), unit[..., -1]])
    return (rgba.clip(0, 1) * 255 + 0.5).astype(np.uint8)


def _swapped(array: np.ndarray, layout: Layout) -> np.ndarray:
    return np.take(array, [2, 1, 0, 3][: layout.channels], axis=2) if layout.model == "bgr" else array
