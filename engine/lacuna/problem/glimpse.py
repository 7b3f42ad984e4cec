"""A fill while it is still coarse, for an artist who is waiting."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lacuna.pixels.box import Box


class Glimpse(NamedTuple):
    box: Box  # what the two reduced arrays stand for
    pixels: np.ndarray
    hole: np.ndarray


Watcher = Callable[[Callable[[], Glimpse]], None]  # makes the glimpse only if it wants one


def seen_as(watcher: Watcher | None, change: Callable[[Glimpse], Glimpse]) -> Watcher | None:
    """A watcher for a part of the work, whose glimpses need this change."""
    return watcher and (lambda make: watcher(lambda: change(make())))
