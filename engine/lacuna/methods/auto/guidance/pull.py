"""Drawing an estimate of the hole toward the guide, and toward the artist's hints, in each round of matching."""

import cv2
import numpy as np

from lacuna.compute.kernels import tight
from lacuna.compute.simd import FEATURE_LIMIT, colors_and_energy, load, store
from lacuna.patches.features import STEPS_PER_LEVEL

from ..analysis.pyramid import Level
from .guide import Guide

_SHARE, _ENERGY_SHARE = 0.9, 0.4  # of the gap in shading, in each round
_DEPTH, _SIGMA = 12, 1.5  # that gap is measured at a size where the hole is this deep, and is blurred so much there
_SLIGHT, _LEEWAY = 5.0 * STEPS_PER_LEVEL, 0.6  # a gap of so much, plus this share of the doubt, counts half
_FIRMEST, _CLEAR = 0.7, 0.5  # the weight of a contour, which is half that if it stands out by this share of the doubt
_EXACT = 0.2  # of the squared doubt
_COLORS = np.array([1, 1, 1, 0], np.float32)
_FINER = 2  # contours are held on levels up to so many times finer than the guide's


class Pull:
    """Shading and texture energy move everywhere, and leave the detail. Contours and hints move pixel by pixel."""

    def __init__(self, level: Level, guide: Guide | None) -> None:
        self._level, self._target = level, level.known
        self.weights = np.zeros(level.hole.shape, np.float32)  # how firmly each pixel is held
        self._hole, self._size = level.hole.view(np.uint8), level.hole.shape[::-1]
        self._sketch = self._shading = None
        self.needless_below = 0.0  # matches that cost less have found the hidden thing's twin, and know better
        if guide is not None:
            own = guide.on(level)
            self._target = cv2.copyTo(own.target, level.open.view(np.uint8), level.known)
            reduction = max(1, int(level.depth.max() / _DEPTH))
            self._size = tuple(-(-side // reduction) for side in level.hole.shape[::-1])
            self._sigma = _SIGMA * max(1, float(level.depth.max()) / _DEPTH / reduction)
            self._shading, self._slight = self._reduced(own.target), _SLIGHT + _LEEWAY * self._reduced(own.doubt)
            self.needless_below = _EXACT * np.square(own.doubt[level.hole]).mean() * (level.hints is None)
            if level.step * _FINER >= guide.level.step:
                self.weights = _FIRMEST * _clarity(own) * level.hole
        exact = self.weights
        if level.hints is not None:
            hinted, sketched = cv2.split(level.hints * level.hole[..., None])
            exact, self.weights = np.maximum(exact, hinted - sketched), np.maximum(exact, hinted)
            self._target = np.where(hinted[..., None] > 0, level.known, self._target)
            self._sketch = sketched[..., None] if sketched.any() else None
        self._pixels = np.flatnonzero(exact > 0.02)
        self._exact = exact.ravel()[self._pixels]

    def applied(self, values: np.ndarray) -> np.ndarray:
        """Change `values`, the level's box."""
        if self._shading is not None:
            gap = cv2.GaussianBlur(self._shading - self._reduced(values), (0, 0), self._sigma)
            squares = np.einsum("yxc,yxc->yx", gap[..., :3], gap[..., :3])
            share = _SHARE * squares / (squares + self._slight**2)
            # Where the shading is right already, more energy would only call for scraps.
            energy_share = _ENERGY_SHARE * np.where(gap[..., 3] > 0, share, np.float32(1))
            self._add(values, gap * cv2.merge([share, share, share, energy_share]))
        _pull(values, self._target, self._pixels, self._exact)
        if self._sketch is not None:  # it tells colour, but nothing of texture
            gap = (self._target - values) * self._sketch * _COLORS
            self._add(values, cv2.GaussianBlur(gap, (0, 0), max(2 * _SIGMA / self._level.step, 0.7)))
        return values.clip(-FEATURE_LIMIT, FEATURE_LIMIT, out=values)

    def _add(self, values: np.ndarray, shift: np.ndarray) -> None:
        cv2.add(values, cv2.resize(np.rint(shift).astype(np.int16), self._hole.shape[::-1]), values, self._hole)

    def _reduced(self, values: np.ndarray) -> np.ndarray:
        return cv2.resize(values, self._size, interpolation=cv2.INTER_AREA).astype(np.float32)


def _clarity(guide: Guide) -> np.ndarray:
    """From 0 to 1: how far the guide's own detail stands out from its doubt."""
    colors = guide.target.astype(np.float32)
    detail = colors - cv2.blur(colors, (5, 5))
    power = cv2.blur(cv2.transform(detail * detail, _COLORS[None]), (5, 5))
    return power / (power + np.square(_CLEAR * cv2.blur(guide.doubt, (5, 5)) + _SLIGHT / 2))


@tight
def _pull(values: np.ndarray, target: np.ndarray, pixels: np.ndarray, weights: np.ndarray) -> None:
    for i, pixel in enumerate(pixels):
        tells_texture = target[pixel // target.shape[1], pixel % target.shape[1], 3] > 0
        share = colors_and_energy(weights[i], weights[i] * tells_texture)
        store(values, pixel, load(values, pixel) + (load(target, pixel) - load(values, pixel)) * share)
