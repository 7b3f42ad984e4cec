"""What all stages of one fill share."""

from collections.abc import Callable

import numpy as np

from ...problem import Problem
from ...simd import PATCH
from . import levels, views
from .effort import EFFORTS
from .levels import Level
from .patches import Matches
from .stage import Stage
from .views import View

_REACH, _LEAST_REACH = 2.0, 30.0  # how far a near source lies: in depths of the hole, plus pixels


class Plan:
    def __init__(self, problem: Problem, colors: np.ndarray) -> None:
        self.problem, self.effort = problem, EFFORTS[problem.quality]
        self.views = [views.PLAIN, *views.chosen(problem.steering, True)]
        self.pyramid = levels.build(problem, colors)
        self.steered = problem.steering.direction != "any" or problem.guides is not None or problem.sketched is not None
        self._reach = _REACH * float(self.pyramid[-1].depth.max()) + _LEAST_REACH

    def stage(self, level: Level, seen: list[View], with_lines: bool = False) -> Stage:
        stride = int(np.clip(np.ceil(np.sqrt(np.count_nonzero(level.hole) / self.effort.patches)), 1, PATCH // 2))
        return Stage(level, seen, stride, self._reach, self.problem.steering, with_lines)

    def refine(
        self,
        stage: Stage,
        matches: Matches,
        rng: np.random.Generator,
        lined: bool = False,
        progress: Callable[[float], None] = lambda fraction: None,
    ) -> None:
        """Match and vote in turn. If `lined`, the lines across the hole hold the first half of the rounds to them."""
        rounds, last = self.effort.rounds, self.effort.last_rounds
        if stage.level.step == 1 and stage.guess is None:
            rounds = last
        else:
            rounds = int(np.clip(rounds * self.effort.patches // len(stage.trust) // 2, max(last, 2), rounds))
        for number in range(rounds):
            stage.refine(matches, rng, number, self.effort.tries, lined and number < rounds / 2)
            progress((number + 1) / rounds)
