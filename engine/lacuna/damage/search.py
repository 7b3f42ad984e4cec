"""What a finder is asked."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lacuna.pixels.box import Box
from lacuna.problem import pyramid

from .scan import Scan


@dataclass(frozen=True, eq=False)
class Search:
    scan: Scan
    kind: str
    area: Box  # where to look
    size: float  # the damage's width; 0 leaves it to the finder
    like: np.ndarray | None  # H×W bool, not empty: some of the damage
    infrared: np.ndarray | None  # H×W
    progress: Callable[[float], None]

    def examples(self, box: Box, step: int) -> np.ndarray:
        """`like`, over `scan.levels(box, step)`."""
        assert self.like is not None
        return ~pyramid.least(~self.like[box.slices], step)
