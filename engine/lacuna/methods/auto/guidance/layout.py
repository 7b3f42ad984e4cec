"""The network's guess at what lies where, for all of the hole."""

import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.problem import Problem
from lacuna.problem.trace import Trace

from ..analysis import sources
from ..analysis.pyramid import Pyramid
from . import interpolation, network, windows
from .guide import Guide, as_features, resampled

_UNKNOWN = 2000.0  # the doubt where there is no guess


def is_wanted(problem: Problem, pyramid: Pyramid) -> bool:
    """A sketch is the artist's own layout."""
    is_free = problem.steering.direction == "any" and problem.sketched is None and not problem.is_thin
    return is_free and sources.show_layout(problem) and pyramid.full.has_sources_at_rim


def guessed(pyramid: Pyramid, most_area: int, trace: Trace | None) -> Guide | None:
    """On the finest level that any window is on. None if the hole is too long for its depth."""
    seen = [window for window in windows.of(pyramid, most_area) if not window.hole().all()]
    if not seen:
        return None
    finest = min((window.level for window in seen), key=lambda level: level.step)
    target, doubt = finest.known, np.where(finest.hole, np.float32(_UNKNOWN), np.float32(0))
    for window in seen:
        (level, box, whole), hole = window, window.hole()
        answers = network.guess(interpolation.along_lines(level.values[box.slices], hole), hole)
        part = windows.reduced(whole, finest.step).within(finest.box).grown(0, doubt.shape)
        place = part.moved(*finest.box[:2])
        colors, doubts = (resampled(each, box, level.step, place, finest.step) for each in answers)
        is_new = doubt[part.slices] == _UNKNOWN
        target[part.slices][is_new], doubt[part.slices][is_new] = as_features(colors[is_new]), doubts[is_new]
    if (is_left := doubt == _UNKNOWN).any():
        target = as_features(interpolation.along_lines(target, is_left))
    np.copyto(doubt, target[..., 3], where=finest.hole & ~finest.open)  # a hint lacks its texture
    if trace is not None:
        trace.add("map", "The network's guess", target[..., 0] / STEPS_PER_LEVEL)
    return Guide(target, doubt, finest)
