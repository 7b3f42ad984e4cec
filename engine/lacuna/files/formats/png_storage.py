"""Storing pixels as their PNG did: on a palette, in fewer than 8 bits, or with one colour as the transparent one."""

from __future__ import annotations

import io
from dataclasses import dataclass

import imagecodecs
import numpy as np

from lacuna.pixels import palette

_GREY, _PALETTE = 0, 3


@dataclass(frozen=True)
class Storage:
    depth: int
    colour_type: int
    palette: bytes = b""
    transparency: bytes = b""  # an alpha for each palette entry, or the one transparent colour

    def encode(self, pixels: np.ndarray) -> bytes:
        """A PNG whose compressed data suit this layout. Its other chunks may not."""
        if self.colour_type == _PALETTE or self.depth < 8:
            return self._encode_numbers(palette.nearest(pixels, self._entries()[:, : pixels.shape[2]]))
        if self.transparency and pixels.shape[2] in (2, 4) and self.colour_type < 4:
            pixels = self._keyed(pixels)
        # On photographs, level 1 takes a fifth of the time of zlib's default, for 5 % more bytes.
        return bytes(imagecodecs.png_encode(np.ascontiguousarray(pixels), level=1, filter=imagecodecs.PNG.FILTER.PAETH))

    def _entries(self) -> np.ndarray:
        """Each storable number's colour and alpha."""
        if self.colour_type == _GREY:
            numbers = np.arange(2**self.depth)
            key = int.from_bytes(self.transparency, "big") if self.transparency else -1
            return np.column_stack([numbers * 255 // numbers[-1], (numbers != key) * 255]).astype(np.uint8)
        colours = np.frombuffer(self.palette, np.uint8).reshape(-1, 3)[: 2**self.depth]
        alpha = np.frombuffer(self.transparency.ljust(len(colours), b"\xff"), np.uint8)
        return np.column_stack([colours, alpha[: len(colours)]])

    def _encode_numbers(self, numbers: np.ndarray) -> bytes:
        from PIL import Image

        image, encoded = Image.fromarray(numbers), io.BytesIO()
        image.putpalette(bytes(3 * 2**self.depth))
        image.save(encoded, "PNG", bits=self.depth)
        return encoded.getvalue()

    def _keyed(self, pixels: np.ndarray) -> np.ndarray:
        key = np.frombuffer(self.transparency, ">u2").astype(pixels.dtype)
        colour, opaque = pixels[..., :-1].copy(), pixels[..., -1] > np.iinfo(pixels.dtype).max // 2
        colour[opaque & (colour == key).all(axis=2), 0] ^= 1  # a filled pixel must not vanish by chance
        colour[~opaque] = key
        return colour
