"""What goes where in the hole, as the layout model guesses it. The guess is blurred; the patches bring the detail."""

from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.simd import FEATURE_LIMIT
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem
from lacuna_client import model_file

from . import autoencoder, description, lines, rules
from .autoencoder import CELL, CELLS, SIDE
from .levels import Level

_LEAST_DEPTH = 8  # patches alone cross a shallower hole
_LINES_DEPTH = 28  # the first guess is made on the finest level no deeper
_MARGIN = 1.5  # round the hole's box, in its depths
_SHIFTS = (-0.25, 0.25)  # of each window, in cells: in the mean of the guesses, their grids do not show
_HIDDEN = 0.15  # a cell with more of the hole is not shown; in one with less, the first guess stands in
_LEAST_GUESSED = 0.5  # of the hole; the cells are too coarse for one that mostly lies in shown ones
_FIRST_WEIGHT = 0.05  # of the first guess, against one of the model's


class Layout(NamedTuple):
    values: np.ndarray  # H×W×4 int16 features, for the box of `level`
    level: Level

    def on(self, level: Level) -> np.ndarray:
        """The box of any level, with the guess in its hole."""
        scale = level.step / self.level.step
        top, left = np.multiply(level.box[:2], scale) - self.level.box[:2]
        values = cv2.warpAffine(
            cv2.GaussianBlur(self.values, (0, 0), scale / 2) if scale > 1 else self.values,
            np.array([[scale, 0, left], [0, scale, top]]),
            level.hole.shape[::-1],
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )
        return cv2.copyTo(level.known, (~level.hole).view(np.uint8), values)


def of(pyramid: list[Level], problem: Problem) -> Layout | None:
    """None without a model, and where it would not help."""
    full, depth = pyramid[-1], float(pyramid[-1].depth.max())
    shallow = [level for level in pyramid if level.depth.max() <= _LINES_DEPTH and not level.hole.all()]
    is_wanted = shallow and depth >= _LEAST_DEPTH and not problem.is_thin and rules.has_layout(problem)
    if not (is_wanted and full.has_sources_at_rim) or (path := model_file.installed()) is None:
        return None
    side = max(full.box.shape) + 2 * _MARGIN * depth
    level = next((each for each in pyramid if side / each.step >= 0.75 * SIDE), full)
    hole, windows = level.laid_in(Box.whole(level.sources.shape), level.hole), _windows(level, side / level.step)
    shares = [_resized(hole[each.slices].astype(np.float32), (CELLS, CELLS)) for each in windows]
    if np.sum(shares, where=np.greater(shares, _HIDDEN)) <= _LEAST_GUESSED * np.sum(shares):
        return None
    picture = level.values.copy()
    picture[level.box.slices] = Layout(_features(lines.carry(shallow[-1], "any")), shallow[-1]).on(level)
    shown = [_shown(each > _HIDDEN, parity) for parity, each in enumerate(shares)]
    picture[hole, :3] = _features(_guessed(path, picture[..., :3].astype(np.float32), windows, shown)[hole])
    values = picture[level.box.slices].copy()
    if problem.trace is not None:
        problem.trace.add("map", "The layout model's guess", values[..., 0] / STEPS_PER_LEVEL)
    return Layout(values, level)


def _windows(level: Level, side: float) -> list[Box]:
    """Round the hole and within the level: square, where there is room."""
    sides = np.minimum(round(side), level.sources.shape)
    middle, room = np.add(level.box[:2], level.box[2:]) / 2, level.sources.shape - sides
    corners = (np.rint(middle + sides * (shift / CELLS - 0.5)).astype(int).clip(0, room) for shift in _SHIFTS)
    return [Box(*corner, *(corner + sides)) for corner in corners]


def _shown(hidden: np.ndarray, parity: int) -> np.ndarray:
    """Away from the hole only every other cell is shown: the model learnt from few, and it saves time."""
    return (morphology.widened(hidden, 1) | (np.indices(hidden.shape).sum(axis=0) % 2 == parity)) & ~hidden


def _guessed(path: Path, colors: np.ndarray, windows: list[Box], shown: list[np.ndarray]) -> np.ndarray:
    """The mean of the model's guesses. Where it makes none, the colours stay."""
    from_rgb = description.from_rgb()
    pictures = [cv2.transform(_resized(colors[each.slices], (SIDE, SIDE)), np.linalg.inv(from_rgb)) for each in windows]
    sums, weights = colors * _FIRST_WEIGHT, np.full(colors.shape[:2], _FIRST_WEIGHT, np.float32)
    answers = autoencoder.guesses(path, list(zip(pictures, shown, strict=True)))
    for window, cells, rgb in zip(windows, shown, answers, strict=True):
        weight = np.kron(~cells, np.ones((CELL, CELL), np.float32))
        sums[window.slices] += _resized(cv2.transform(rgb, from_rgb) * weight[..., None], window.shape)
        weights[window.slices] += _resized(weight, window.shape)
    return sums / weights[..., None]


def _resized(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    shrinks = values.shape[0] >= shape[0] and values.shape[1] >= shape[1]
    return cv2.resize(values, shape[::-1], interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR)


def _features(values: np.ndarray) -> np.ndarray:
    return np.rint(values).clip(-FEATURE_LIMIT, FEATURE_LIMIT).astype(np.int16)
