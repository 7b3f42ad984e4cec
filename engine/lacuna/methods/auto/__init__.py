"""The default method: patches are matched and averaged from coarse to fine, from the best of several starts.

docs/methods/auto.md tells why each part is there.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lacuna.problem import Problem

from . import polar, solver


@dataclass(frozen=True)
class Auto:
    name: ClassVar[str] = "auto"

    def complete(self, problem: Problem) -> np.ndarray:
        if problem.steering.direction in ("around", "toward"):
            return polar.complete(problem, solver.complete)
        return solver.complete(problem)
