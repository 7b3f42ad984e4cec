"""The few correspondences that are believed enough to be copied from, as they lie: shifted, mirrored or scaled."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.simd import PATCH
from lacuna.pixels.box import Box
from lacuna.pixels.interpolation import at

from ...analysis.pyramid import Level

_MOST = 4
_BELIEVED, _LEAST_AREA = 0.25, 30  # a correspondence needs this share of the guide in so many pixels
_SAME = 1.5  # pixels between two correspondences that are one
_MARGIN = PATCH + 4


class Piece(NamedTuple):
    affine: np.ndarray  # 2×3: from (y, x) in the hole to its source, in the pixels of `level`
    beliefs: np.ndarray  # from 0 to 1, for the box of `level`
    level: Level

    def sources(self, places: np.ndarray, level: Level) -> np.ndarray:
        """For N×2 places in any level."""
        return places @ self.affine[:, :2].T + self.affine[:, 2] * (self.level.step / level.step)

    def beliefs_at(self, places: np.ndarray, level: Level) -> np.ndarray:
        return at(self.beliefs, places * (level.step / self.level.step) - self.level.box[:2])

    def source_box(self, level: Level) -> Box:
        places = (np.argwhere(self.beliefs > _BELIEVED / 2) + self.level.box[:2]) * (self.level.step / level.step)
        landed = self.sources(places, level).astype(int).clip(0, np.subtract(level.sources.shape, 1))
        return Box(*landed.min(axis=0), *landed.max(axis=0)).grown(_MARGIN, level.sources.shape)


def chosen(maps: np.ndarray, shares: np.ndarray, level: Level) -> list[Piece]:
    """Many stretches of the rim find the same correspondence, and each has a part of its share."""
    places = np.argwhere(level.hole)[::5]
    landed = maps[..., :2] @ (places + level.box[:2]).T + maps[..., 2:]
    weights, found, is_left = shares[:, places[:, 0], places[:, 1]] ** 2, list[Piece](), np.ones(len(maps), bool)
    for number in np.argsort(-weights.sum(axis=1), kind="stable")[: 2 * _MOST]:
        if is_left[number] and weights[number].any() and len(found) < _MOST:
            gaps = np.average(np.hypot(*(landed - landed[number]).swapaxes(0, 1)), axis=1, weights=weights[number])
            beliefs, is_left = shares[is_left & (gaps < _SAME)].sum(axis=0), is_left & (gaps >= _SAME)
            if np.count_nonzero(beliefs > _BELIEVED) >= _LEAST_AREA:
                found.append(Piece(maps[number], beliefs, level))
    return found
