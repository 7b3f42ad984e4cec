"""The default method: a network guesses what lies where, and patches of the picture draw it.

`solve.py` has the path, and docs/methods/auto.md tells why each step is there.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lacuna.problem import Problem

from . import solve


@dataclass(frozen=True)
class Auto:
    name: ClassVar[str] = "auto"
    is_quick_on_specks: ClassVar[bool] = True

    def complete(self, problem: Problem) -> np.ndarray:
        return solve.complete(problem)
