"""The work of each task that `lacuna_client.tasks` declares: a module of its name, with `run(request, own)`."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from lacuna.compute import threads
from lacuna.pixels.box import Box


class Result(NamedTuple):
    """The maps have the size of `pixels`. They cost memory, so each is made only when it is asked for."""

    pixels: np.ndarray
    amount: Callable[[], np.ndarray]  # how much of each pixel is new, from 0 to 1
    sources: Callable[[], np.ndarray]  # where it may have copied from
    found: Callable[[], np.ndarray] | None = None  # the damage, or the things
    notices: tuple[str, ...] = ()  # what the user should hear, though it is no error

    @staticmethod
    def of_changes(before: np.ndarray, after: np.ndarray, box: Box | None) -> "Result":
        """For pixels that are already blended, and differ only in this box."""

        def changed() -> np.ndarray:
            marks = np.zeros(before.shape[:2], np.float32)
            if box is not None:
                old, new = (np.atleast_3d(each[box.slices]) for each in (before, after))

                def compare(rows: slice) -> None:
                    differs = (old[rows] != new[rows]) & (new[rows] == new[rows])
                    marks[box.slices][rows] = reduce(np.logical_or, differs.transpose(2, 0, 1))

                threads.by_rows(compare, box.shape)
            return marks

        return Result(after, changed, lambda: changed() == 0)
