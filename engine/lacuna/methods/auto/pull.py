"""Drawing an estimate of the hole toward the layout. Its shading and its texture energy move; its detail stays."""

import cv2
import numpy as np

from lacuna.compute.simd import FEATURE_LIMIT
from lacuna.patches.features import STEPS_PER_LEVEL

from .levels import Level

_SHARE, _ENERGY_SHARE = 0.9, 0.4  # of the gap, in each round
_DEPTH, _SIGMA = 12, 1.5  # the gap is measured at a size where the hole is this deep, and is blurred so much there
_SLIGHT = 5.0  # a gap of so many levels, plus the layout's leeway, counts half


class Pull:
    def __init__(self, level: Level, wanted: np.ndarray, leeway: np.ndarray) -> None:
        """`wanted` and `leeway` are the layout's, on this level."""
        reduction = max(1, int(level.depth.max() / _DEPTH))
        self._size = tuple(-(-side // reduction) for side in level.hole.shape[::-1])
        self._sigma = _SIGMA * max(1, float(level.depth.max()) / _DEPTH / reduction)
        self._wanted, self._hole = self._reduced(wanted), level.hole.view(np.uint8)
        self._slight = _SLIGHT * STEPS_PER_LEVEL + self._reduced(leeway)

    def applied(self, values: np.ndarray) -> np.ndarray:
        """Change `values`, the level's box."""
        gap = cv2.GaussianBlur(self._wanted - self._reduced(values), (0, 0), self._sigma)
        squares = np.einsum("yxc,yxc->yx", gap[..., :3], gap[..., :3])
        share = _SHARE * squares / (squares + self._slight**2)
        # Where the shading is right already, more energy would only call for scraps.
        energy_share = _ENERGY_SHARE * np.where(gap[..., 3] > 0, share, np.float32(1))
        shift = np.rint(gap * cv2.merge([share, share, share, energy_share])).astype(np.int16)
        cv2.add(values, cv2.resize(shift, self._hole.shape[::-1]), values, self._hole)
        return values.clip(-FEATURE_LIMIT, FEATURE_LIMIT, out=values)

    def _reduced(self, values: np.ndarray) -> np.ndarray:
        return cv2.resize(values, self._size, interpolation=cv2.INTER_AREA).astype(np.float32)
