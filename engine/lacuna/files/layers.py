"""The files that go with a picture: its masks, guides, sketch and reference."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np

from lacuna.pixels import strokes
from lacuna.pixels.convert import nominal_white
from lacuna_client.errors import LacunaError

from . import convert
from .picture import Notify, Picture
from .reading import read_picture


@dataclass(frozen=True)
class Layers:
    """Reads each file so that it lies over `picture`."""

    picture: Picture
    max_megapixels: float
    notify: Notify
    result_shape: tuple[int, int] | None = None

    def mask(self, path: Path, role: str, invert: bool = False) -> np.ndarray:
        return self._scaled(_read_mask(path, _version(path), invert, self.max_megapixels), path, role)

    def area(self, path: Path, role: str) -> np.ndarray:
        """A mask without soft edges."""
        mask = self.mask(path, role)
        return mask > nominal_white(mask.dtype) / 2

    def guides(self, path: Path) -> np.ndarray:
        return self._scaled(strokes.to_guides(_painted(path, self.max_megapixels).pixels), path, "guides")

    def sketch(self, path: Path) -> np.ndarray:
        sketch = convert.grey_to_rgb(convert.to_linear(_painted(path, self.max_megapixels), False))
        return self._scaled(convert.to_alpha(sketch, True).pixels, path, "sketch")

    def reference(self, path: Path) -> np.ndarray:
        """Of any size and depth, in the picture's own colour model."""
        like, reference = self.picture, read_picture(path, self.max_megapixels)
        if like.color_model == "rgb":
            reference = convert.to_rgb(reference)
        elif reference.color_model != like.color_model:
            raise LacunaError(f"the picture is {like.color_model.upper()} but the reference {path} is not: convert it")
        if "OpenEXR" in (like.format, reference.format):  # of other files, nothing says whether they are linear
            reference = convert.to_linear(reference, like.linear)
        return reference.pixels

    def _scaled(self, layer: np.ndarray, path: Path, role: str) -> np.ndarray:
        (height, width), (rows, columns) = self.picture.pixels.shape[:2], layer.shape[:2]
        is_drawing = role in ("guides", "sketch")
        if (rows, columns) == (height, width) or (is_drawing and (rows, columns) == self.result_shape):
            return layer
        sizes = f"the {role} {path} is {columns}×{rows} and the picture {width}×{height}"
        # Each side of the smaller may have been rounded by a pixel.
        if abs(columns * height - rows * width) > max(height, width, rows, columns):
            raise LacunaError(f"{sizes}, another shape: draw it over the picture as a viewer shows it")
        self.notify(f"{sizes}: it is scaled to fit")
        return (_resampled if is_drawing else _resized_mask)(layer, width, height)


@lru_cache(maxsize=3)  # a batch lays the same mask, source and area to avoid over every picture
def _read_mask(path: Path, version: object, invert: bool, max_megapixels: float) -> np.ndarray:
    painted = _painted(path, max_megapixels)
    return strokes.to_mask(painted.pixels, invert=invert, lossy=painted.lossy)


def _painted(path: Path, max_megapixels: float) -> Picture:
    return convert.to_rgb(convert.extra_as_alpha(read_picture(path, max_megapixels)))


def _version(path: Path) -> object:
    status = path.stat() if path.is_file() else None
    return status and (status.st_ino, status.st_mtime_ns, status.st_size)


def _resampled(layer: np.ndarray, width: int, height: int) -> np.ndarray:
    rows, columns = layer.shape[:2]
    if layer.ndim == 2 and rows > height:  # so that no thin line falls between the samples
        layer = cv2.dilate(layer, np.ones((-(-rows // height),) * 2, np.uint8))
    middles = ((np.arange(height) + 0.5) * rows / height, (np.arange(width) + 0.5) * columns / width)
    return layer[np.ix_(middles[0].astype(int), middles[1].astype(int))]


def _resized_mask(mask: np.ndarray, width: int, height: int) -> np.ndarray:
    """A hard mask stays hard, and loses no speck."""
    shrinks = mask.shape[0] > height
    amount = mask.astype(np.float32) / np.float32(nominal_white(mask.dtype))
    resized = cv2.resize(amount, (width, height), interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR)
    if ((amount == 0) | (amount == 1)).all():
        return resized > (1e-4 if shrinks else 0.25)
    return np.round(resized, 4).clip(0, 1)  # so that 1 stays exactly 1
