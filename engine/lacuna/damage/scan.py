"""A picture of any dtype, layout and exposure, as the finders see it: even sRGB levels, with white at 255."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout, Scale, to_srgb
from lacuna.problem import pyramid

from .exposure import BRIGHTEST, Exposure

_SAMPLES = 250  # along the longer side
_BAND = 500_000  # pixels that are converted at once


class Scan:
    def __init__(self, pixels: np.ndarray, layout: Layout) -> None:
        self.pixels, self.layout, self.shape = pixels, layout, pixels.shape[:2]
        every = max(self.shape) // _SAMPLES + 1
        self.sample = pixels[::every, ::every]
        self._scale = Scale.of(self.sample, layout)
        self._exposure = Exposure.measured(self._srgb_levels(self.sample, 1), self._showing(self.sample))
        ramp = np.arange(256, dtype=np.float32)[None, :, None].repeat(3, axis=2)
        is_srgb = pixels.dtype == np.uint8 and replace(layout, has_alpha=False) == Layout(3, False)
        self._table = self._evened(ramp) if is_srgb else None

    def levels(self, box: Box, step: int = 1) -> np.ndarray:
        """H×W×3 float32, with each step×step block of `box` as one pixel."""
        if step == 1 and self._table is not None:
            return cv2.LUT(np.ascontiguousarray(self.pixels[box.slices][..., :3]), self._table)
        rows = step * max(1, _BAND // (step * box.shape[1]))

        def band(top: int) -> np.ndarray:
            values = self.pixels[top : min(top + rows, box.bottom), box.left : box.right]
            return self._evened(self._srgb_levels(values, step))

        return np.concatenate(threads.each(band, range(box.top, box.bottom, rows)))

    def shows(self, box: Box) -> np.ndarray:
        """Which pixels are there to be damaged: those that are finite, and not transparent."""
        return self._showing(self.pixels[box.slices])

    def less(self, pixels: np.ndarray, change: np.ndarray) -> np.ndarray:
        """N×C of the picture's own pixels, with a change of N×3 levels taken away."""

        def lessened(seen: np.ndarray) -> np.ndarray:
            evened = self._exposure.evened(seen * 255)
            return seen + (self._exposure.original(evened - change) - self._exposure.original(evened)) / 255

        return self._scale.recoloured(pixels[None], lessened)[0]

    def _showing(self, pixels: np.ndarray) -> np.ndarray:
        is_opaque = pixels[..., -1] > 0 if self.layout.has_alpha else np.ones(pixels.shape[:2], bool)
        return is_opaque & np.isfinite(pixels).all(axis=2) if pixels.dtype.kind == "f" else is_opaque

    def _evened(self, levels: np.ndarray) -> np.ndarray:
        return np.minimum(self._exposure.evened(levels), BRIGHTEST)

    def _srgb_levels(self, pixels: np.ndarray, step: int) -> np.ndarray:
        with np.errstate(over="ignore"):
            values = pixels.astype(np.float32)
        if pixels.dtype.kind == "f":
            values = np.nan_to_num(values, copy=False).clip(-1e30, 1e30)
        values = pyramid.shrink(values, step) if step > 1 else values
        if replace(self.layout, has_alpha=False) == Layout(3, False):
            return values[..., :3] * np.float32(255 / self._scale.white)
        return (to_srgb(self._scale.to_unit(values)[0], self.layout) * 255).astype(np.float32, order="C")
