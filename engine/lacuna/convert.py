"""Bringing a second picture, a reference or a sketch, into the first one's channels and depth."""

import cv2
import numpy as np

from lacuna_client.errors import LacunaError

from .space import Layout, nominal_white, to_dtype, to_light


def conform(picture: np.ndarray, own: Layout, dtype: np.dtype, layout: Layout) -> np.ndarray:
    """`picture` with this dtype and layout, and with an alpha channel last whether or not the layout has one."""
    values: np.ndarray = picture.astype(np.float32 if picture.itemsize < 4 else np.float64)
    values /= nominal_white(picture.dtype)
    colors = values[..., : own.colors]
    alpha = values[..., -1:] if own.has_alpha else np.ones_like(values[..., :1])
    if not (alpha > 0).any():
        raise LacunaError("the reference is wholly transparent: give one with something to copy")
    if own.colors != layout.colors:
        colors = colors.mean(axis=2, keepdims=True).repeat(layout.colors, axis=2)
    scaled = np.concatenate([colors, alpha], axis=2) * np.float64(nominal_white(dtype))
    return to_dtype(scaled, dtype) if dtype.kind == "u" else scaled.astype(dtype)


def from_srgb(rgb: np.ndarray, layout: Layout, dtype: np.dtype, brightest: float) -> np.ndarray:
    """H×W×3 float32 sRGB from 0 to 1 as opaque pixels of a picture whose greatest colour value is `brightest`.

    It uses no profiles: a sketch's colours need only be near.
    """
    white = nominal_white(dtype)
    percent = dtype.kind == "f" and brightest > 2  # float CMYK and Lab often run to 100
    if layout.color_model == "lab":
        colors = cv2.cvtColor(rgb, cv2.COLOR_RGB2Lab)
        colors = colors if percent else (colors + np.array([0, 128, 128])) / np.array([100, 255, 255]) * white
    elif layout.color_model == "cmyk":
        light = rgb.max(axis=2, keepdims=True)
        colors = np.concatenate([(light - rgb) / np.maximum(light, 1e-3), 1 - light], axis=2)
        colors = colors * np.float64(100 if percent else white)
    else:
        colors = rgb if layout.colors == 3 else cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)[..., None]
        colors = (to_light(colors) if layout.linear else colors) * np.float64(white)
    if layout.has_alpha:
        colors = np.concatenate([colors, np.full_like(colors[..., :1], white)], axis=2)
    return to_dtype(colors, dtype)
