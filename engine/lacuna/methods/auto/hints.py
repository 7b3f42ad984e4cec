"""Drawing an estimate of the hole toward what is hinted there."""

import cv2
import numpy as np

from lacuna.compute.kernels import tight
from lacuna.compute.simd import FEATURE_LIMIT, colors_and_energy, load, store

from .levels import Level

_SKETCH_SIGMA = 3.0


class Hints:
    def __init__(self, level: Level) -> None:
        hints = np.zeros((1, 1, 2), np.float32) if level.hints is None else level.hints * level.hole[..., None]
        exact = hints[..., 0] - hints[..., 1]
        self._level, self._known, self._pixels = level, level.known, np.flatnonzero(exact)
        self._weights, self._sketch = exact.ravel()[self._pixels], hints[..., 1:] if hints[..., 1].any() else None

    def applied(self, values: np.ndarray) -> np.ndarray:
        """Change `values`, the level's box. A sketch moves their colour as a whole, and leaves their detail."""
        _pull(values, self._known, self._pixels, self._weights)
        if self._sketch is not None:
            gap = (self._known - values)[..., :3] * self._sketch
            shift = (
                cv2.GaussianBlur(gap, (0, 0), max(_SKETCH_SIGMA / self._level.step, 0.7)) * self._level.hole[..., None]
            )
            values[..., :3] = np.clip(np.rint(values[..., :3] + shift), -FEATURE_LIMIT, FEATURE_LIMIT)
        return values


@tight
def _pull(values: np.ndarray, hinted: np.ndarray, pixels: np.ndarray, weights: np.ndarray) -> None:
    for i, pixel in enumerate(pixels):
        tells_texture = hinted[pixel // hinted.shape[1], pixel % hinted.shape[1], 3] > 0
        share = colors_and_energy(weights[i], weights[i] * tells_texture)
        store(values, pixel, load(values, pixel) + (load(hinted, pixel) - load(values, pixel)) * share)
