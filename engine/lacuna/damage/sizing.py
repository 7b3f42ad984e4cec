"""By how much to reduce a picture, so that its damage has the width that the network knows."""

from collections.abc import Callable

import numpy as np

from lacuna.compute import threads
from lacuna.pixels.box import Box

from .prior import Seen
from .search import Search

_KNOWN_WIDTH = 3.5
_STEPS = (1, 2, 4, 8, 16, 32)
_LEAST_SIDE = 400  # the longer one, of a reduced picture
_WINDOW, _WINDOWS = 96, 8  # in which two steps are compared
_CLEAR = {"dust": 3.0, "cracks": 5.0, "wires": 3.0}  # log odds; window frames, reduced, look much like cracks
_LEAST_SHARE = {"dust": 0.0015, "cracks": 0.004, "wires": 0.002}  # of the windows' area
_LEAST_SPREAD = {"dust": 0.3, "cracks": 0.45, "wires": 0}  # of the windows; what lies in one place is likely a thing
_MOST_SAY = 6  # one window counts for so many at most, and so cannot decide alone
_KEPT = 0.6  # a finer step is taken if it still finds this much of the area

Look = Callable[[Box, int], Seen]


def step_for(search: Search, look: Look) -> int:
    """From coarse to fine, for as long as the damage does not fall apart."""
    if search.size:
        return max(1, min(round(search.size / _KNOWN_WIDTH), max(search.scan.shape)))
    steps = [step for step in _STEPS[1:] if max(search.scan.shape) >= _LEAST_SIDE * step]
    for step in reversed(steps):
        windows = _windows(search, step)
        shares = _clear_shares(search, look, windows, step)
        search.progress(0.05 / step)
        enough = _LEAST_SHARE[search.kind]
        if shares.clip(0, _MOST_SAY * enough).mean() < enough or np.mean(shares > 0) < _LEAST_SPREAD[search.kind]:
            continue
        chosen = np.argsort(shares, kind="stable")[-3:]  # those in which most is found, but not just the one
        # A dense net of fine cracks, reduced, looks like a coarser net, and shows in full only two steps finer.
        best, least = [windows[number] for number in chosen], _KEPT * shares[chosen].sum()
        if all(_clear_shares(search, look, best, finer).sum() < least for finer in (step // 2, step // 4) if finer):
            return step
    return 1


def round_examples(search: Search, step: int) -> list[Box]:
    """The windows that hold most of `like`."""
    assert search.like is not None
    like, windows = search.like, Box.around(search.like).tiles(_WINDOW * step)
    counts = [int(np.count_nonzero(like[window.slices])) for window in windows]
    return [windows[number] for number in np.argsort(counts, kind="stable")[-_WINDOWS:] if counts[number]]


def _windows(search: Search, step: int) -> list[Box]:
    if search.like is not None:
        return round_examples(search, step)
    windows = search.area.tiles(_WINDOW * step)
    windows = [window for window in windows if window.area == windows[0].area]
    return [windows[number] for number in np.random.default_rng(0).permutation(len(windows))[:_WINDOWS]]


def _clear_shares(search: Search, look: Look, windows: list[Box], step: int) -> np.ndarray:
    def share(window: Box) -> float:
        clear = look(window, step).evidence.odds > _CLEAR[search.kind]
        return float(np.mean(clear if search.like is None else clear & search.examples(window, step)))

    return np.array(threads.each(share, windows))
