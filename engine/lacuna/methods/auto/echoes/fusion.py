"""The layout, mended by what recurs; and the pieces that the patches may then copy."""

import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.problem import Steering
from lacuna.problem.trace import Trace

from ..layout import Layout, as_features, scaled
from ..levels import Level, extended
from . import alignment, clues, pieces, rating, search
from .pieces import Piece
from .search import Echoes

_SHALLOWEST = 6
_AREA = 25  # the most pixels in a level's box, in squares of the greatest depth; OpenCV remaps under 32,767
_SMALLER = 0.85
_CERTAINTY = 0.7  # of the leeway, which goes where the echoes have the whole share


def sought(pyramid: list[Level], steering: Steering, deepest: float) -> Echoes | None:
    """On the finest level where the hole is no deeper. They are found a level above, and fitted on this one."""
    pyramid = extended(pyramid, deepest / 2)
    small = [each for each in pyramid[1:] if each.depth.max() <= deepest and each.box.area <= _AREA * deepest**2]
    if not small or (level := small[-1]).depth.max() < _SHALLOWEST:
        return None
    coarse = pyramid[pyramid.index(level) - 1]
    if coarse.hole.all() or (found := search.find(coarse, _matrices(steering))) is None:
        return None
    return alignment.refined(found.on(level), may_warp=False not in (steering.scale, steering.rotate))


def _matrices(steering: Steering) -> list[np.ndarray]:
    mirrors = [np.diag([1.0, -1.0]), np.diag([-1.0, 1.0])] * (steering.mirror is not False)
    scales = [np.eye(2) * _SMALLER, np.eye(2) / _SMALLER] * (steering.scale is not False)
    return [np.eye(2), *mirrors, *scales]


def mended(layout: Layout, echoes: Echoes, trace: Trace | None) -> tuple[Layout, list[Piece]]:
    change, shares = rating.heeded(clues.question(echoes, layout), echoes.level.hole)
    if not shares:
        return layout, []
    stacked, level = np.array(list(shares.values())), min(layout.level, echoes.level, key=lambda each: each.step)
    change, share = (scaled(each, echoes.level, level) for each in (change, stacked.sum(axis=0)))
    layout = Layout(as_features(layout.on(level) + change), layout.leeway_on(level) * (1 - _CERTAINTY * share), level)
    if trace is not None:
        trace.add("map", "The guess, mended by what recurs", layout.values[..., 0] / STEPS_PER_LEVEL)
    return layout, pieces.chosen(echoes.maps[list(shares)], stacked, echoes.level)
