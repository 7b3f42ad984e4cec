"""A better layout, from the large model that the user may have installed."""

import cv2
import numpy as np

from lacuna.models import autoencoder, published
from lacuna.models.autoencoder import CELL, CELLS, SIDE
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.pixels.look import resized
from lacuna.problem import Problem
from lacuna_client.models import LAYOUT

from ..analysis import features
from ..analysis.pyramid import Level, Pyramid
from .guide import Guide, as_features

_MARGIN = 1.5  # round the hole's box, in its depths
_SHIFTS = (-0.25, 0.25)  # of each window, in cells: in the mean of the guesses, their grids do not show
_HIDDEN = 0.15  # a cell with more of the hole is not shown; in one with less, the first guess stands in
_LEAST_GUESSED = 0.5  # of the hole; the cells are too coarse for one that mostly lies in shown ones
_FIRST_WEIGHT = 0.05  # of the first guess, against one of the model's
_NEAR = 3  # pixels of depth, over which the first guess gives way to the model's
_DOUBT = 0.15  # of the texture energy: the model cannot guess a texture's own blotches


def improved(first: Guide, pyramid: Pyramid, problem: Problem) -> Guide:
    """`first` stays without a model, and where that would not help."""
    full = pyramid.full
    side = max(full.box.shape) + 2 * _MARGIN * float(full.depth.max())
    level = next((each for each in pyramid.levels[::-1] if side / each.step >= 0.75 * SIDE), full)
    hole, windows = level.laid_in(Box.whole(level.sources.shape), level.hole), _windows(level, side / level.step)
    shares = [resized(hole[each.slices].astype(np.float32), (CELLS, CELLS)) for each in windows]
    is_too_narrow = np.sum(shares, where=np.greater(shares, _HIDDEN)) <= _LEAST_GUESSED * np.sum(shares)
    if is_too_narrow or full.depth.max() < CELL / 2 or not published.is_usable(LAYOUT):
        return first
    picture = level.values.copy()
    picture[level.box.slices] = first.on(level).target
    shown = [_shown(each > _HIDDEN, parity) for parity, each in enumerate(shares)]
    picture[hole, :3] = as_features(_guessed(picture[..., :3].astype(np.float32), windows, shown)[hole])
    values = picture[level.box.slices].copy()
    if problem.trace is not None:
        problem.trace.add("map", "The layout model's guess", values[..., 0] / STEPS_PER_LEVEL)
    return Guide(values, _DOUBT * values[..., 3].astype(np.float32), level).joined(first, _NEAR)


def _windows(level: Level, side: float) -> list[Box]:
    """Round the hole and within the level: square, where there is room."""
    sides = np.minimum(round(side), level.sources.shape)
    middle, room = np.add(level.box[:2], level.box[2:]) / 2, level.sources.shape - sides
    corners = (np.rint(middle + sides * (shift / CELLS - 0.5)).astype(int).clip(0, room) for shift in _SHIFTS)
    return [Box(*corner, *(corner + sides)) for corner in corners]


def _shown(hidden: np.ndarray, parity: int) -> np.ndarray:
    """Away from the hole only every other cell is shown: the model learnt from few, and it saves time."""
    return (morphology.widened(hidden, 1) | (np.indices(hidden.shape).sum(axis=0) % 2 == parity)) & ~hidden


def _guessed(colors: np.ndarray, windows: list[Box], shown: list[np.ndarray]) -> np.ndarray:
    """The mean of the model's guesses. Where it makes none, the colours stay."""
    from_rgb = features.from_rgb()
    pictures = [cv2.transform(resized(colors[each.slices], (SIDE, SIDE)), np.linalg.inv(from_rgb)) for each in windows]
    sums, weights = colors * _FIRST_WEIGHT, np.full(colors.shape[:2], _FIRST_WEIGHT, np.float32)
    for window, cells, rgb in zip(windows, shown, map(autoencoder.guess, pictures, shown), strict=True):
        weight = np.kron(~cells, np.ones((CELL, CELL), np.float32))
        sums[window.slices] += resized(cv2.transform(rgb, from_rgb) * weight[..., None], window.shape)
        weights[window.slices] += resized(weight, window.shape)
    return sums / weights[..., None]
