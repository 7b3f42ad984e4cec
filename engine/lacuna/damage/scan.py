"""A picture of any dtype and layout, as the finders see it: sRGB levels from 0 to 255."""

from dataclasses import replace

import numpy as np

from lacuna.compute import threads
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout, Scale, from_srgb, to_srgb
from lacuna.problem import pyramid

_SAMPLES = 200  # along the longer side
_DIM = 1 / 8  # deep pixels that stay below this share of white use only their lower bits
_BAND = 500_000  # pixels that are converted at once


class Scan:
    def __init__(self, pixels: np.ndarray, layout: Layout) -> None:
        self.pixels, self.layout, self.shape = pixels, layout, pixels.shape[:2]
        every = max(self.shape) // _SAMPLES + 1
        some = pixels[::every, ::every]
        self._scale = Scale.of(some, layout)
        peak = float(np.nan_to_num(self._scale.to_unit(some)[0], posinf=0).max())
        if pixels.itemsize > 1 and layout.color_model == "rgb" and 0 < peak < _DIM ** (1 + layout.linear):
            self._scale = replace(self._scale, white=self._scale.white * peak)

    def levels(self, box: Box, step: int = 1) -> np.ndarray:
        """H×W×3 float32, with each step×step block of `box` as one pixel."""
        rows = step * max(1, _BAND // (step * box.shape[1]))

        def band(top: int) -> np.ndarray:
            values = self.pixels[top : min(top + rows, box.bottom), box.left : box.right]
            with np.errstate(over="ignore"):
                plain = values.astype(np.float32)
            if values.dtype.kind == "f":
                plain = np.nan_to_num(plain, copy=False).clip(-1e30, 1e30)
            return self._to_levels(pyramid.shrink(plain, step) if step > 1 else plain).clip(0, 255)

        return np.concatenate(threads.each(band, range(box.top, box.bottom, rows)))

    def view(self, box: Box, step: int = 1) -> np.ndarray:
        """`levels`, as bytes."""
        if step == 1 and self.pixels.dtype == np.uint8 and replace(self.layout, has_alpha=False) == Layout(3, False):
            return np.ascontiguousarray(self.pixels[box.slices][..., :3])
        return np.rint(self.levels(box, step)).astype(np.uint8)

    def shows(self, box: Box) -> np.ndarray | bool:
        """Which pixels are there to be damaged: those that are finite, and not transparent."""
        pixels = self.pixels[box.slices]
        is_finite = np.isfinite(pixels).all(axis=2) if pixels.dtype.kind == "f" else True
        return is_finite & (pixels[..., -1] > 0 if self.layout.has_alpha else True)

    def less(self, pixels: np.ndarray, change: np.ndarray) -> np.ndarray:
        """N×C of the picture's own pixels, with a change of N×3 levels taken away."""
        colors, alpha = self._scale.to_unit(pixels[None])
        seen = to_srgb(colors, self.layout).astype(np.float32)
        # Only the difference goes through sRGB, which cannot hold every colour.
        wanted = np.clip(seen - change / np.float32(255), np.minimum(seen, 0), np.maximum(seen, 1))
        colors = np.clip(
            colors + (from_srgb(wanted, self.layout) - from_srgb(seen, self.layout)),
            np.minimum(colors, 0),
            np.maximum(colors, 1),
        )
        result = pixels.copy()
        result[:, : self.layout.colors] = self._scale.from_unit(colors, alpha, pixels.dtype)[0, :, : self.layout.colors]
        return result

    def _to_levels(self, values: np.ndarray) -> np.ndarray:
        if self.layout.color_model == "rgb" and self.layout.colors == 3 and not self.layout.linear:
            return values[..., :3] * np.float32(255 / self._scale.white)
        return (to_srgb(self._scale.to_unit(values)[0], self.layout) * 255).astype(np.float32)
