"""Pixels in another depth, scale, curve or colour model. No profiles are known here."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

_USUAL_WHITES = (255.0, 1023.0, 4095.0, 65535.0)  # of floats that were made from integers
_PERCENT = 100.0  # float CMYK and Lab often run to this
_OVERSHOOT = 1.15  # sharpening and resampling leave floats this far above their white
_BRIGHTEST_NOMINAL = 2.0  # with white at 1, most of a picture stays below this
_BRIGHTEST_LIGHT = 16.0  # and most of a linear one
_DIMMEST_PEAK = 32.0  # of a picture on one of the usual scales
_LAB_SPAN, _LAB_ZERO = np.array([100, 255, 255]), np.array([0, 128, 128])
_MOST_SAMPLES = 20_000


@dataclass(frozen=True)
class Layout:
    """What a picture's channels mean."""

    colors: int
    has_alpha: bool
    color_model: str = "rgb"
    linear: bool = False


def nominal_white(dtype: np.dtype) -> float:
    """The value of white, and of opaque."""
    return float(np.iinfo(dtype).max) if dtype.kind in "iu" else 1.0


def to_dtype(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """Rounded and clipped, but not scaled."""
    if dtype.kind == "f":
        return np.clip(values, np.finfo(dtype).min, np.finfo(dtype).max).astype(dtype)
    return np.clip(np.rint(values), 0, np.iinfo(dtype).max).astype(dtype)


def to_unit(pixels: np.ndarray) -> np.ndarray:
    """As floats that lose nothing, with 1 for the nominal white."""
    return pixels.astype(np.result_type(pixels.dtype, np.float32)) / nominal_white(pixels.dtype)


def from_unit(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
    if dtype.kind == "f":
        return values.astype(dtype)
    exact = np.nan_to_num(values.astype(np.result_type(dtype, np.float32)), copy=False)
    return to_dtype(exact.clip(0, 1) * nominal_white(dtype), dtype)


def to_gamma(light: np.ndarray) -> np.ndarray:
    """The sRGB curve, carried on past 1 and below 0."""
    size = np.abs(light)
    return np.copysign(np.where(size <= 0.0031308, size * 12.92, 1.055 * size ** (1 / 2.4) - 0.055), light)


def to_light(coded: np.ndarray) -> np.ndarray:
    size = np.abs(coded)
    return np.copysign(np.where(size <= 0.04045, size / 12.92, ((size + 0.055) / 1.055) ** 2.4), coded)


def with_alpha(pixels: np.ndarray, has_alpha: bool, wanted: bool) -> np.ndarray:
    """H×W×C pixels with an opaque alpha channel added, or their own dropped, as needed."""
    if has_alpha == wanted:
        return pixels
    if has_alpha:
        return pixels[..., :-1]
    return np.dstack([pixels, np.full(pixels.shape[:2], nominal_white(pixels.dtype), pixels.dtype)])


def from_srgb(rgb: np.ndarray, layout: Layout) -> np.ndarray:
    """H×W×3 sRGB as this layout's colours. Both run from 0 to 1."""
    rgb = np.ascontiguousarray(rgb, np.float32)
    if layout.color_model == "lab":
        return (cv2.cvtColor(rgb, cv2.COLOR_RGB2Lab) + _LAB_ZERO) / _LAB_SPAN
    if layout.color_model == "cmyk":
        light = rgb.max(axis=2, keepdims=True)
        return np.concatenate([(light - rgb) / np.maximum(light, 1e-3), 1 - light], axis=2)
    colors = rgb if layout.colors == 3 else cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)[..., None]
    return to_light(colors) if layout.linear else colors


def to_srgb(colors: np.ndarray, layout: Layout) -> np.ndarray:
    """The inverse of `from_srgb`."""
    if layout.color_model == "lab":
        return cv2.cvtColor((colors * _LAB_SPAN - _LAB_ZERO).astype(np.float32), cv2.COLOR_Lab2RGB)
    if layout.color_model == "cmyk":
        return (1 - colors[..., :3]) * (1 - colors[..., 3:])
    return np.broadcast_to(to_gamma(colors) if layout.linear else colors, (*colors.shape[:2], 3))


@dataclass(frozen=True)
class Scale:
    """The values that stand for white and for opaque in a picture. Floats may have any."""

    layout: Layout
    white: float
    opaque: float

    @staticmethod
    def of(pixels: np.ndarray, layout: Layout) -> "Scale":
        """As told by some of a picture's pixels, channels last."""
        white = nominal_white(pixels.dtype)
        rows = pixels.reshape(-1, pixels.shape[-1])
        if pixels.dtype.kind != "f":
            return Scale(layout, white, white)
        opaque = opaque_in(rows[:, -1]) if layout.has_alpha else white
        rows = rows[:: len(rows) // _MOST_SAMPLES + 1]
        rows = rows[np.isfinite(rows).all(axis=1) & (rows[:, -1] > 0 if layout.has_alpha else True)]
        return Scale(layout, _white_of(rows[:, : layout.colors], layout) if len(rows) else white, opaque)

    @staticmethod
    def in_percent(layout: Layout) -> "Scale":
        return Scale(layout, _PERCENT, 1.0)

    @property
    def _span_and_zero(self) -> tuple[np.ndarray | float, np.ndarray | float]:
        is_signed = self.layout.color_model == "lab" and self.white == _PERCENT
        return (_LAB_SPAN, _LAB_ZERO) if is_signed else (self.white, 0.0)

    def to_unit(self, pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The colours and the alpha of H×W×C pixels, from 0 to 1."""
        values, (span, zero) = pixels.astype(np.result_type(pixels.dtype, np.float32)), self._span_and_zero
        alpha = values[..., -1:] / self.opaque if self.layout.has_alpha else np.ones_like(values[..., :1])
        return (values[..., : self.layout.colors] + zero) / span, alpha

    def recoloured(self, pixels: np.ndarray, change: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """H×W×C pixels after a change to their sRGB. Only the difference goes through that: it lacks some colours."""
        colors, alpha = self.to_unit(pixels)
        seen = to_srgb(colors, self.layout).astype(np.float32)
        wanted = np.clip(change(seen), np.minimum(seen, 0), np.maximum(seen, 1))
        moved = colors + (from_srgb(wanted, self.layout) - from_srgb(seen, self.layout))
        moved = self.from_unit(np.clip(moved, np.minimum(colors, 0), np.maximum(colors, 1)), alpha, pixels.dtype)
        moved[..., self.layout.colors :] = pixels[..., self.layout.colors :]
        return moved

    def from_unit(self, colors: np.ndarray, alpha: np.ndarray, dtype: np.dtype) -> np.ndarray:
        """The inverse of `to_unit`."""
        span, zero = self._span_and_zero
        channels = [colors.astype(np.float64) * span - zero, alpha.astype(np.float64) * self.opaque]
        values = np.concatenate(channels[: 1 + self.layout.has_alpha], axis=2)
        return values.astype(dtype) if dtype.kind == "f" else to_dtype(np.nan_to_num(values), dtype)


def opaque_in(alpha: np.ndarray) -> float:
    """The value that stands for opaque in an alpha channel."""
    if alpha.dtype.kind != "f":
        return nominal_white(alpha.dtype)
    most = float(alpha.max(initial=0, where=np.isfinite(alpha)))
    return most if most > _BRIGHTEST_NOMINAL else 1.0


def _white_of(colors: np.ndarray, layout: Layout) -> float:
    """Highlights far above 1 are HDR. Most of a picture above it, or only whole numbers, is another scale."""
    brightness = (colors[:, 0] if layout.color_model == "lab" else colors.max(axis=1)).astype(np.float64)
    peak = float(brightness.max())
    was_integer = peak > 1 and bool((colors == np.rint(colors)).all())
    if not was_integer and np.percentile(brightness, 75) <= (_BRIGHTEST_LIGHT if layout.linear else _BRIGHTEST_NOMINAL):
        return 1.0
    if layout.color_model != "rgb" and peak <= _PERCENT * _OVERSHOOT:
        return _PERCENT
    if not was_integer and peak < _DIMMEST_PEAK:
        return peak
    return next((white for white in _USUAL_WHITES if peak <= white * _OVERSHOOT), peak)


def is_finite(pixels: np.ndarray) -> np.ndarray | bool:
    """For each pixel, whether all its channels are. Integers need no look."""
    return np.isfinite(pixels).all(axis=2) if pixels.dtype.kind == "f" else True
