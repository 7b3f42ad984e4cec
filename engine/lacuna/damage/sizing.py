"""By how much to reduce a picture, so that its damage has the width that the network knows.

A scanner blurs dust as it blurs the picture, so a scan is searched at the size at which it is sharp to the pixel.
Another size is taken only if it shows far more damage: wide tears in a sharp scan, or fine dust on a soft picture.
"""

from collections.abc import Callable

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.pixels.box import Box
from lacuna.problem import pyramid

from .prior import Seen
from .scan import Scan
from .search import Search

_KNOWN_WIDTH = 3.5
_STEPS = (1, 2, 3, 4, 6, 8, 12, 16)
_LEAST_SIDE, _LEAST_SOFT = 400, 600  # the longer one, of a reduced picture; and if only its softness speaks for that
_EDGE_WINDOW, _EDGE_WINDOWS, _EDGES = 384, 16, 0.1  # the steepest so many percent of their pixels are edges
_SHARP = 1.3  # halving a soft picture makes its edges twice as steep, and a sharp one's no steeper
_WINDOW, _WINDOWS = 160, 10  # in which two steps are compared
_LIKELY = 1.0  # log odds; what lies above them counts as damage shown
_FAR_MORE = 2.5  # times as much; and a thin line covers as many times more of a picture as that is reduced
_CHANCE = 0.012  # so much can show in a sound picture, seen small

Look = Callable[[Box, int], Seen]


def step_for(search: Search, look: Look) -> int:
    if search.size:
        return max(1, min(round(search.size / _KNOWN_WIDTH), max(search.scan.shape)))
    longest = max(search.scan.shape)
    steps = [step for step in _STEPS if step == 1 or longest >= _LEAST_SIDE * step]
    best = sharp = sharp_step(search.scan, [1, *(step for step in steps[1:] if longest >= _LEAST_SOFT * step)])
    others = [step for step in steps if step in (1, sharp // 2, 2 * sharp, 4 * sharp, 8 * sharp) and step != sharp]
    most = _shown(search, look, sharp) if others else 0
    for step in others:
        search.progress(0.002 * step)
        chance = _CHANCE * (1 if step > sharp else 0.1)
        if (shown := _shown(search, look, step)) > max(_FAR_MORE, step / best) * most + chance:
            best, most = step, shown
    return best


def sharp_step(scan: Scan, steps: list[int]) -> int:
    """The first of these at which the picture is sharp, or else the last."""
    if len(steps) == 1:
        return steps[0]
    windows = [
        scan.levels(window)[..., 1].copy() for window in _some(Box.whole(scan.shape), _EDGE_WINDOW, _EDGE_WINDOWS)
    ]

    def steepness(step: int) -> float:
        reduced = (pyramid.shrink(window, step) for window in windows)
        slopes = [cv2.magnitude(cv2.Sobel(each, -1, 1, 0), cv2.Sobel(each, -1, 0, 1)) for each in reduced]
        return float(np.percentile(slopes, 100 - _EDGES * step**0.5))

    return next((step for step in steps[:-1] if steepness(2 * step) <= _SHARP * steepness(step)), steps[-1])


def round_examples(search: Search, step: int) -> list[Box]:
    """The windows that hold most of `like`."""
    assert search.like is not None
    like, windows = search.like, Box.around(search.like).tiles(_WINDOW * step)
    counts = [int(np.count_nonzero(like[window.slices])) for window in windows]
    return [windows[number] for number in np.argsort(counts, kind="stable")[-_WINDOWS:] if counts[number]]


def _some(area: Box, side: int, count: int) -> list[Box]:
    """Windows of one size, here and there."""
    windows = area.tiles(side)
    windows = [window for window in windows if window.area == windows[0].area]
    return [windows[number] for number in np.random.default_rng(0).permutation(len(windows))[:count]]


def _shown(search: Search, look: Look, step: int) -> float:
    """How much damage shows at this step: the mean of the log odds that lie above the likely."""

    def mean(window: Box) -> float:
        above = np.maximum(look(window, step).evidence.odds - _LIKELY, 0)
        return float(np.mean(above if search.like is None else above[search.examples(window, step)]))

    count = _WINDOWS // 2 if search.kind == "wires" else _WINDOWS  # each is seen with a wide margin
    windows = _some(search.area, _WINDOW * step, count) if search.like is None else round_examples(search, step)
    return float(np.mean(threads.each(mean, windows)))
