"""The work of each task that `lacuna_client.tasks` declares: a module of its name, with `run(request, own)`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Result(NamedTuple):
    """The two maps have the size of `pixels`. They cost memory, and only an editor asks for them."""

    pixels: np.ndarray
    amount: Callable[[], np.ndarray]  # how much of each pixel is new, from 0 to 1
    sources: Callable[[], np.ndarray]  # where it may have copied from
