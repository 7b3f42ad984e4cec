"""The default method."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ... import blending, morphology
from ...problem import Problem


@dataclass(frozen=True)
class Auto:
    name: ClassVar[str] = "auto"

    def complete(self, problem: Problem) -> np.ndarray:
        return blending.compose(problem, morphology.nearest(problem.sources))
