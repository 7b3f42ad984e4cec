"""Hints for the coarse levels, from what can be carried across the hole: the rim's flow, and level strata.

Patches alone would rather stop a line, since a blank agrees with itself.
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels.box import Box
from lacuna.problem.trace import Trace

from . import bands, flow, strata
from .levels import Level

_DEEPEST, _SHALLOWEST = 32, 14  # it is done on the finest level no deeper; patches alone cross a shallower hole
_MARGIN = 12
_WEIGHT, _BAND_WEIGHT = 0.7, 0.8


def drawn(pyramid: list[Level], trace: Trace | None) -> list[Level]:
    """The levels, with hints wherever there are none yet."""
    if (level := _searched(pyramid)) is None:
        return pyramid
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
    return _hinted(pyramid, level, box, values, _WEIGHT * weights)


def with_bands(pyramid: list[Level], trace: Trace | None) -> list[Level]:
    """The levels, with hints where a post or a beam runs through the hole."""
    if (level := _searched(pyramid)) is None:
        return pyramid
    box, hole = level.surroundings(bands.REACH)
    if not hole.any():
        return pyramid
    values = level.values[box.slices].astype(np.float32)
    covered = bands.carry(values, hole, ~level.laid_in(box, level.hole))
    if trace is not None and covered.any():
        trace.add("map", "Posts and beams, drawn through", values[..., 0] / STEPS_PER_LEVEL)
    return _hinted(pyramid, level, box, values, np.float32(_BAND_WEIGHT) * covered)


def _searched(pyramid: list[Level]) -> Level | None:
    shallow = [level for level in pyramid if level.depth.max() <= _DEEPEST and not level.hole.all()]
    return shallow[-1] if shallow and len(pyramid) > 1 and pyramid[-1].depth.max() >= _SHALLOWEST else None


def _hinted(pyramid: list[Level], level: Level, box: Box, values: np.ndarray, weights: np.ndarray) -> list[Level]:
    """`values` and `weights` are for a box of one of the levels."""
    if not weights.any():
        return pyramid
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
