"""What goes where in the hole. The guess is blurred; the patches bring the detail."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.simd import FEATURE_LIMIT
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.problem import Problem

from . import layout_network, levels, lines, rules
from .levels import Level

_LEAST_DEPTH = 8  # patches alone cross a shallower hole
_DEEPEST, _SHALLOWEST = 14, 4  # the network sees across holes of these depths
_LARGEST = 20_000  # pixels of a level's box; the network's time grows with them
_LARGEST_FINER = 50_000
_NEAR = 16  # pixels of depth, over which the finer level's guess gives way to the first
_MARGIN = 12
_LEEWAY = 0.6  # of the network's doubt


class Layout(NamedTuple):
    values: np.ndarray  # H×W×4 int16 features, for the box of `level`
    leeway: np.ndarray  # H×W: how far a fill's colours may stray from them
    level: Level

    def on(self, level: Level) -> np.ndarray:
        """The box of any level, with the guess in its hole."""
        return cv2.copyTo(level.known, (~level.hole).view(np.uint8), scaled(self.values, self.level, level))

    def leeway_on(self, level: Level) -> np.ndarray:
        return scaled(self.leeway, self.level, level)


def scaled(values: np.ndarray, own: Level, level: Level) -> np.ndarray:
    """From the box of one level to that of another."""
    scale = level.step / own.step
    top, left = np.multiply(level.box[:2], scale) - own.box[:2]
    return cv2.warpAffine(
        cv2.GaussianBlur(values, (0, 0), scale / 2) if scale > 1 else values,
        np.array([[scale, 0, left], [0, scale, top]]),
        level.hole.shape[::-1],
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )


def is_wanted(full: Level, problem: Problem) -> bool:
    """Whether a guess at what goes where would help."""
    if full.depth.max() < _LEAST_DEPTH or problem.is_thin or problem.guides is not None:
        return False
    return rules.has_layout(problem) and full.has_sources_at_rim


def of(pyramid: list[Level], problem: Problem) -> Layout | None:
    """The lines across the hole, mended by the network. None if the hole is too long for its depth."""
    pyramid = levels.extended(pyramid, _DEEPEST)
    small = [each for each in pyramid if each.depth.max() <= _DEEPEST and each.box.area <= _LARGEST]
    if not small or (level := small[-1]).depth.max() < _SHALLOWEST or level.hole.all():
        return None
    layout, finer = _guessed(level), pyramid[pyramid.index(level) + 1 :]
    if finer and finer[0].box.area <= _LARGEST_FINER:
        layout = joined(layout, _guessed(finer[0]), _NEAR)
    if problem.trace is not None:
        problem.trace.add("map", "The layout network's guess", layout.values[..., 0] / STEPS_PER_LEVEL)
    return layout


def joined(deep: Layout, near: Layout, reach: float) -> Layout:
    """A finer guess places edges better near the rim, but sees less far. `reach` is in its level's pixels."""
    level = near.level
    share, values, leeway = np.exp(-level.depth / reach), deep.on(level), deep.leeway_on(level)
    values = values + share[..., None] * (near.values - values)
    return Layout(as_features(values), leeway + share * (near.leeway - leeway), level)


def _guessed(level: Level) -> Layout:
    box, hole = level.surroundings(_MARGIN)
    values, inner = level.values[box.slices].astype(np.float32), level.box.within(box).slices
    values[inner] = lines.carry(level, "any")
    guess, doubts = (each[inner] for each in layout_network.guess(values, hole))
    return Layout(as_features(guess), _LEEWAY * doubts, level)


def as_features(values: np.ndarray) -> np.ndarray:
    return np.rint(values).clip(-FEATURE_LIMIT, FEATURE_LIMIT).astype(np.int16)
