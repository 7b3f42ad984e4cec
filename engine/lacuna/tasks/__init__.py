"""The work of each task that `lacuna_client.tasks` declares: a module of its name, with `run(request, own)`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Result(NamedTuple):
    """The maps have the size of `pixels`. They cost memory, so each is made only when it is asked for."""

    pixels: np.ndarray
    amount: Callable[[], np.ndarray]  # how much of each pixel is new, from 0 to 1
    sources: Callable[[], np.ndarray]  # where it may have copied from
    found: Callable[[], np.ndarray] | None = None  # the damage
    notices: tuple[str, ...] = ()  # what the user should hear, though it is no error
