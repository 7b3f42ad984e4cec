"""The guide, mended by what recurs; and the pieces that the patches may then copy."""

from itertools import pairwise

import cv2
import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.problem import Steering
from lacuna.problem.trace import Trace

from ...analysis.pyramid import Pyramid
from ...guidance.guide import Guide, as_features, scaled
from . import clues, pieces, rating, search
from .pieces import Piece
from .search import NOISE, Correspondences

_SHALLOWEST = 6
_CONTRADICTED = 5.0  # times the doubt
_AREA = 25  # the most pixels in a level's box, in squares of the greatest depth; OpenCV remaps under 32,767
_SMALLER = 0.85
_CERTAINTY = 0.4  # of the doubt, which goes where the correspondences have the whole share


def sought(pyramid: Pyramid, steering: Steering, deepest: float) -> Correspondences | None:
    """On the finest level where the hole is no deeper. They are found a level above, and fitted on this one."""
    for level, coarse in pairwise(pyramid.levels):
        if _SHALLOWEST <= level.depth.max() <= deepest and level.box.area <= _AREA * deepest**2:
            if coarse.hole.all() or (found := search.find(coarse, _matrices(steering))) is None:
                return None
            return search.aligned(search.aligned(found.on(level)))
    return None


def _matrices(steering: Steering) -> list[np.ndarray]:
    mirrors = [np.diag([1.0, -1.0]), np.diag([-1.0, 1.0])] * (steering.mirror is not False)
    scales = [np.eye(2) * _SMALLER, np.eye(2) / _SMALLER] * (steering.scale is not False)
    return [np.eye(2), *mirrors, *scales]


def mended(guide: Guide, found: Correspondences, trace: Trace | None) -> tuple[Guide, list[Piece]]:
    change, shares = rating.heeded(clues.question(found, guide), found.level.hole)
    if not shares:
        return guide, []
    # An empty stave fits wherever there is a stave. Where the network is sure, what lies there is not brought along.
    gaps = cv2.blur(np.linalg.norm(change[..., :3], axis=2), (3, 3))
    believed = 1 / (1 + (gaps / (_CONTRADICTED * guide.on(found.level).doubt + NOISE**0.5)) ** 4)
    believed = cv2.blur(cv2.erode(believed, np.ones((5, 5))), (3, 3))
    change, stacked = change * believed[..., None], np.array(list(shares.values())) * believed
    level = min(guide.level, found.level, key=lambda each: each.step)
    change, share = (scaled(each, found.level, level) for each in (change, stacked.sum(axis=0)))
    target, doubt, _ = guide.on(level)
    guide = Guide(as_features(target + change * level.hole[..., None]), doubt * (1 - _CERTAINTY * share), level)
    if trace is not None:
        trace.add("map", "The guess, mended by what recurs", guide.target[..., 0] / STEPS_PER_LEVEL)
    return guide, pieces.chosen(found.maps[list(shares)], stacked, found.level)
