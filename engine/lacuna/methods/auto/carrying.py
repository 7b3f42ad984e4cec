"""Hints for the coarse levels, from what can be carried across the hole: the rim's flow, and level strata.

Patches alone would rather stop a line, since a blank agrees with itself.
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.problem.trace import Trace

from . import flow, strata
from .levels import Level

_DEEPEST, _SHALLOWEST = 32, 14  # it is done on the finest level no deeper; patches alone cross a shallower hole
_MARGIN = 12
_WEIGHT = 0.7


def drawn(pyramid: list[Level], trace: Trace | None) -> list[Level]:
    """The levels, with hints wherever there are none yet."""
    shallow = [level for level in pyramid if level.depth.max() <= _DEEPEST and not level.hole.all()]
    if not shallow or len(pyramid) < 2 or pyramid[-1].depth.max() < _SHALLOWEST:
        return pyramid
    level = shallow[-1]
    box, hole = level.surroundings(_MARGIN)
    values = level.values[box.slices].astype(np.float32)
    hinted = level.laid_in(box, level.hole & ~level.open)
    layers, belief = strata.carried(values, hole, level.sources[box.slices] & ~hole, hinted)
    weights = flow.carry(values, hole) if hole.any() else np.zeros_like(belief)
    if trace is not None and weights.any():
        trace.add("map", "The rim's colours, flowing along its lines", values[..., 0] / STEPS_PER_LEVEL)
    if belief.any():
        values += (layers - values) * (belief / (belief + weights * (1 - belief) + 1e-6))[..., None]
        weights = np.maximum(weights, belief)
        if trace is not None:
            trace.add("map", "Strata that show on both sides", layers[..., 0] * belief / STEPS_PER_LEVEL)
    if not weights.any():
        return pyramid
    weights *= _WEIGHT
    values *= cv2.merge([weights] * 4)  # so that, reduced, what is not believed does not tint the rest
    coarse = threads.each(lambda each: _draw(each, values, weights, box[:2], each.step / level.step), pyramid[-2::-1])
    return coarse[::-1] + pyramid[-1:]


def _draw(level: Level, values: np.ndarray, weights: np.ndarray, corner: tuple[int, ...], scale: float) -> Level:
    ys, xs = (np.mgrid[level.box.slices] * scale - np.reshape(corner, (2, 1, 1))).astype(np.float32)
    values, weights = (
        cv2.remap(cv2.GaussianBlur(each, (0, 0), scale / 2) if scale > 1 else each, xs, ys, cv2.INTER_LINEAR, None, 1)
        for each in (values, weights)
    )
    hints = np.zeros((*level.hole.shape, 2), np.float32) if level.hints is None else level.hints.copy()
    free = level.hole & (hints[..., 0] == 0)
    hinted = level.values.copy()
    hinted[level.box.slices][free] = np.rint(values[free] / np.maximum(weights[free, None], 1e-6))
    hints[free, 0] = weights[free]
    return replace(level, values=hinted, hints=hints)
