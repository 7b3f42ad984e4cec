"""The straight edges that run into the hole."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import morphology

from . import description
from .levels import Level

NEAR_RIM = 8
_SEARCH_DEPTH = 64  # they are sought on the finest level where the hole is no deeper
_LEAST_DEPTH = 14  # patches alone carry a line across a shallower hole
_MARGIN = 48
_LEAST_LENGTH = 8.0
_MOST_EDGES = 300


class Edges(NamedTuple):
    """N×2×2 points (y, x) of the level: each edge's far end, and where it meets the hole.

    An edge has its bright side on one hand, so one that enters can only go on as one that leaves.
    """

    level: Level
    entering: np.ndarray
    leaving: np.ndarray


def find(pyramid: list[Level]) -> Edges | None:
    searched = [level for level in pyramid if level.depth.max() <= _SEARCH_DEPTH and not level.hole.all()]
    if not searched or pyramid[-1].depth.max() < _LEAST_DEPTH:
        return None
    level = searched[-1]
    box, hole = level.surroundings(_MARGIN)
    shades = description.shades(level.values[box.slices], hole).ravel()[morphology.nearest(~hole)]
    grey = cv2.normalize(shades, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
    found = cv2.createLineSegmentDetector().detect(grey)[0]
    if found is None or not len(found):
        return None
    starts, ends = found.reshape(-1, 2, 2)[..., ::-1].transpose(1, 0, 2).astype(float)
    return Edges(level, *(_cut_at_rim(*each, hole) + box[:2] for each in ((starts, ends), (ends, starts))))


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
    kept = np.argsort(-seen, kind="stable")[: min(np.count_nonzero(seen >= _LEAST_LENGTH), _MOST_EDGES)]
    return np.stack([starts, starts + ways * seen[:, None]], axis=1)[kept]
