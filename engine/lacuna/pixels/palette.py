"""Putting filled pixels back on a picture's own palette."""

from __future__ import annotations

import numpy as np

_COLOURS_AT_ONCE = 8192


def nearest(pixels: np.ndarray, palette: np.ndarray) -> np.ndarray:
    """The number of the palette entry nearest to each pixel. Both are uint8, with the same channels."""
    channels = palette.shape[1]
    packed = np.zeros((*pixels.shape[:2], 4), np.uint8)
    packed[..., :channels] = pixels.reshape(*pixels.shape[:2], channels)
    codes = packed.view(np.uint32)[..., 0]
    distinct = np.unique(codes)
    colours = distinct.view(np.uint8).reshape(-1, 4)[:, :channels].astype(np.int32)
    parts = np.array_split(colours, 1 + len(colours) // _COLOURS_AT_ONCE)
    numbers = np.concatenate([_distances(part, palette).argmin(axis=1) for part in parts])
    return numbers.astype(np.uint8)[np.searchsorted(distinct, codes)]


def _distances(colours: np.ndarray, palette: np.ndarray) -> np.ndarray:
    squares = (colours[:, None] - palette[None]) ** 2
    if palette.shape[1] in (2, 4):
        squares[..., -1] *= 4  # a wrong opacity shows more than a wrong colour
    return squares.sum(axis=2)
