"""The straight edges that run into the hole."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels.interpolation import at

from . import description
from .levels import Level

NEAR_RIM = 8
_SEARCH_DEPTH = 64  # they are sought on the finest level where the hole is no deeper
_LEAST_DEPTH = 14  # patches alone carry a line across a shallower hole
_MARGIN = 48
_LEAST_LENGTH = 8.0
_MOST_EDGES = 120  # of each hand
_ALIKE = 0.25  # of their contrast: the most by which two ends' common side differs
_MOST_PAIRS = 24
_SIDE = 2.0  # pixels from an edge, at which its colours are read


class Edges(NamedTuple):
    """N edges, in the level's pixels."""

    level: Level
    far: np.ndarray  # N×2: y and x of the far end
    rim: np.ndarray  # and of where it meets the hole
    hands: np.ndarray  # on which hand its bright side lies, as it heads for the hole

    @property
    def ways(self) -> np.ndarray:
        return self.rim - self.far

    @property
    def lengths(self) -> np.ndarray:
        return np.hypot(*self.ways.T)

    @property
    def normals(self) -> np.ndarray:
        return self.ways[:, ::-1] * [1, -1] / self.lengths[:, None]

    def only(self, chosen: np.ndarray) -> "Edges":
        return Edges(self.level, self.far[chosen], self.rim[chosen], self.hands[chosen])

    def may_be_one(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Whether their bright sides agree, or one side's colour: a pole is darker than sky, and lighter than grass."""
        sides = self.sides()
        contrasts = np.linalg.norm(sides[0] - sides[1], axis=1)
        change = np.linalg.norm(sides[:, first] - sides[::-1, second], axis=2).min(axis=0)
        least = np.minimum(contrasts[first], contrasts[second])
        return (self.hands[first] != self.hands[second]) | (change < _ALIKE * least)

    def matched(self, pairs: np.ndarray, costs: np.ndarray) -> tuple[list[int], np.ndarray]:
        """The numbers of the cheapest of N×2 pairs that share no edge, and which edges are in none of them."""
        chosen, is_lone = list[int](), np.ones(len(self.far), bool)
        for number in np.argsort(costs, kind="stable"):
            if is_lone[pairs[number]].all() and len(chosen) < _MOST_PAIRS:
                is_lone[pairs[number]] = False
                chosen.append(number)
        return chosen, is_lone

    def sides(self, places: np.ndarray | None = None) -> np.ndarray:
        """2×…×N×3: the colours on each hand, at …×N×2 places or else along the edges."""
        if places is None:
            return self.sides(np.linspace(self.far, self.rim, 7)[1:-1]).mean(axis=1)
        colors = [at(self.level.values, places + way * _SIDE * self.normals)[..., :3] for way in (1, -1)]
        return np.array(colors, np.float32)


def find(pyramid: list[Level]) -> Edges | None:
    searched = [level for level in pyramid if level.depth.max() <= _SEARCH_DEPTH and not level.hole.all()]
    if not searched or pyramid[-1].depth.max() < _LEAST_DEPTH:
        return None
    level = searched[-1]
    box, hole = level.surroundings(_MARGIN)
    shades = description.shades(level.values[box.slices], hole)
    shades[hole] = shades[~hole].mean()  # any smoother fill would draw each edge on a little, and bend its segment
    grey = cv2.normalize(shades, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
    found = cv2.createLineSegmentDetector().detect(grey)[0]
    if found is None or not len(found):
        return None
    starts, ends = found.reshape(-1, 2, 2)[..., ::-1].transpose(1, 0, 2).astype(float)
    entering, leaving = _cut_at_rim(starts, ends, hole), _cut_at_rim(ends, starts, hole)
    far, rim = np.concatenate([entering, leaving]).swapaxes(0, 1) + box[:2]
    return Edges(level, far, rim, np.arange(len(far)) < len(entering)) if len(far) else None


def _cut_at_rim(starts: np.ndarray, ends: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """The longest of the segments that head into the hole, each up to where it enters."""
    lengths = np.hypot(*(ends - starts).T)
    ways, reaches = (ends - starts) / lengths[:, None], np.int64(lengths) + NEAR_RIM + 1
    owners, firsts = np.repeat(np.arange(len(starts)), reaches), np.cumsum(reaches) - reaches
    steps = np.arange(len(owners)) - firsts[owners]
    ys, xs = (np.rint(starts[owners, axis] + ways[owners, axis] * steps).astype(int) for axis in (0, 1))
    inside = hole[ys.clip(0, len(hole) - 1), xs.clip(0, hole.shape[1] - 1)]
    seen = np.minimum.reduceat(np.where(inside, steps - 1.0, np.inf), firsts)
    seen[np.isinf(seen)] = 0
    middles, across = starts + ways * seen[:, None] / 2, _SIDE * ways[:, ::-1] * [1, -1]
    seen[at(hole, middles + across) | at(hole, middles - across)] = 0  # it is the hole's own outline
    kept = np.argsort(-seen, kind="stable")[: min(np.count_nonzero(seen >= _LEAST_LENGTH), _MOST_EDGES)]
    return np.stack([starts, starts + ways * seen[:, None]], axis=1)[kept]
