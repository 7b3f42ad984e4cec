"""A picture of any dtype and layout as the networks are shown it: sRGB, at any size."""

from dataclasses import replace

import cv2
import numpy as np

from .box import Box
from .convert import Layout, Scale, to_srgb

_SAMPLES = 200  # along the longer side
_DIM = 0.125  # a deep picture that is nowhere brighter holds fewer bits than its dtype
_BEHIND = 0.5  # the grey behind what is transparent


class Look:
    def __init__(self, pixels: np.ndarray, layout: Layout) -> None:
        """`pixels` is H×W×C."""
        self.pixels, self.layout, self.shape = pixels, layout, pixels.shape[:2]
        every = max(self.shape) // _SAMPLES + 1
        sample = pixels[::every, ::every]
        self.scale = Scale.of(sample, layout)
        if pixels.dtype != np.uint8 and layout.color_model == "rgb":
            peak = float(np.nan_to_num(self.scale.to_unit(sample)[0], posinf=0).max())
            self.scale = replace(self.scale, white=self.scale.white * peak) if 0 < peak < _DIM else self.scale

    def rgb(self, box: Box, shape: tuple[int, ...] | None = None) -> np.ndarray:
        """Bytes. Of a much larger box, only about four pixels are read for each that is wanted."""
        pixels, shape = self.pixels[box.slices], shape or box.shape
        step = max(1, min(box.shape[0] // shape[0], box.shape[1] // shape[1]) // 2)
        if step > 1 and pixels.dtype == np.uint8 and pixels.strides[1] == pixels.shape[2] <= 4:  # much quicker
            pixels = np.atleast_3d(cv2.resize(pixels, (2 * shape[1], 2 * shape[0]), interpolation=cv2.INTER_LINEAR))
        elif step > 1:
            pixels = pixels[step // 2 :: step, step // 2 :: step]
        return resized(self._bytes(pixels), shape)

    def _bytes(self, pixels: np.ndarray) -> np.ndarray:
        if pixels.dtype == np.uint8 and replace(self.layout, has_alpha=False) == Layout(3, False):
            if not self.layout.has_alpha:
                return np.ascontiguousarray(pixels)
            if cv2.extractChannel(pixels := np.ascontiguousarray(pixels), 3).min() == 255:
                return cv2.cvtColor(pixels, cv2.COLOR_RGBA2RGB)
        with np.errstate(over="ignore"):
            colours, alpha = (np.nan_to_num(each, copy=False).clip(0, 1) for each in self.scale.to_unit(pixels))
        return cv2.convertScaleAbs(_BEHIND + alpha * (to_srgb(colours, self.layout) - _BEHIND), alpha=255)


def resized(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if values.shape[:2] == tuple(shape[:2]):
        return values
    shrinks = values.shape[0] >= shape[0] and values.shape[1] >= shape[1]
    return cv2.resize(values, shape[1::-1], interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR)


def share_of(marked: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A mask at another size: how much of each pixel it covers."""
    return resized(np.ascontiguousarray(marked).view(np.uint8) * np.uint8(255), shape) * np.float32(1 / 255)


def fitted(shape: tuple[int, ...], side: float, cell: int = 1, longest: int = 10**9) -> tuple[int, int]:
    """About this shape, in whole cells, with the area of a square of this side."""
    scale = min(side / (shape[0] * shape[1]) ** 0.5, longest / max(shape[:2]))
    height, width = (cell * max(1, round(each * scale / cell)) for each in shape[:2])
    return height, width


def resampled(values: np.ndarray, lies_at: Box, wanted: Box, shape: tuple[int, ...]) -> np.ndarray:
    """A map of one box, as a map of this shape of another. Beyond its edge, the edge goes on."""
    per_pixel = np.divide(values.shape[:2], lies_at.shape)
    steps = per_pixel * wanted.shape / shape[:2]
    top, left = per_pixel * wanted.within(lies_at)[:2] + steps / 2 - 0.5
    move, flags = np.array([[steps[1], 0, left], [0, steps[0], top]]), cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(values, move, shape[1::-1], None, flags, cv2.BORDER_REPLICATE)
