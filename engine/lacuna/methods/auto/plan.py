"""What all stages of one fill share."""

from collections.abc import Callable
from copy import copy
from functools import cached_property

import numpy as np

from lacuna.compute import threads
from lacuna.compute.simd import PATCH
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from . import atlas, foreign, levels, lines, rules, views
from .courses import Courses
from .echoes.pieces import Piece
from .effort import EFFORTS
from .layout import Layout
from .levels import Level
from .patches import Matches
from .pull import Pull
from .spans import Span
from .stage import Stage
from .views import View

_LEAST_USE = 0.01  # the share of the matches below which a view is dropped


class Plan:
    def __init__(self, problem: Problem, shunned: np.ndarray | None = None, breaks_pattern: bool = False) -> None:
        self.problem, self.effort = problem, EFFORTS[problem.quality]
        self.heeds_roughness = not breaks_pattern  # the pattern's roughness would call for scraps of it
        self.views = [views.PLAIN, *views.chosen(problem.steering, True)]
        self.finest, self.shuns_foreign = levels.finest(problem, shunned), False
        self._rules, self._shunned = rules.of(problem, float(self.finest.depth.max())), shunned
        self.courses: Courses | None = None
        self.arcs: list[Span] = []
        self.layout: Layout | None = None
        self.pieces: list[Piece] = []

    @cached_property
    def pyramid(self) -> list[Level]:
        """Built by the thread that first needs it."""
        return levels.build(self.problem, self.finest, self._shunned)

    def without_foreign(self) -> "Plan":
        """A copy, which also shuns what the rim does not call for."""
        plan, is_drawn = copy(self), self.problem.guides is not None or self.problem.sketched is not None
        is_exempt = is_drawn or self.problem.is_thin or len(self.views) > 1
        if is_exempt or (marks := foreign.of(self.finest)) is None:
            plan.pyramid = self.pyramid
            return plan
        if self.problem.trace is not None:
            self.problem.trace.add("map", "What the rim does not call for", marks)
        plan.shuns_foreign = True
        plan.pyramid = levels.build(
            self.problem, self.finest, marks if self._shunned is None else marks | self._shunned
        )
        return plan

    def stage(self, level: Level, seen: list[View], with_guess: bool = False) -> Stage:
        stride = 1 + int(np.searchsorted(self.effort.spacing, np.count_nonzero(level.hole)))
        if self.layout is None:
            guess, pull = lines.carry(level, self.problem.steering.direction) if with_guess else None, None
        else:
            wanted = self.layout.on(level)
            guess = wanted.astype(np.float32) if with_guess else None
            pull = Pull(level, wanted, self.layout.leeway_on(level))
        return Stage(level, seen, stride, self._rules, self.courses, guess, pull)

    def refine(
        self,
        stage: Stage,
        matches: Matches,
        rng: np.random.Generator,
        lined: bool = False,
        progress: Callable[[float], None] = lambda fraction: None,
    ) -> None:
        """Match and vote in turn. If `lined`, the lines across the hole hold the first half of the rounds to them."""
        rounds = self.effort.last_rounds if stage.level.step == 1 and stage.guess is None else self.effort.rounds
        for number in range(rounds):
            stage.refine(matches, rng, number, self.effort.tries, lined and number < rounds / 2)
            progress((number + 1) / rounds)

    def descend(
        self,
        stage: Stage,
        matches: Matches,
        step: int,
        problem: Problem,
        show: Callable[[Stage, Matches], None] | None = None,
    ) -> tuple[Stage, Matches]:
        """Carry the matches on to the level of this step. `show` sees each level that is left behind."""
        finer = [level for level in self.pyramid if step <= level.step < stage.level.step]
        ready: dict[Level, Stage] = {}
        if show and finer:
            show(stage, matches)
        if len(stage.views) == 1:  # then no stage depends on the matches, and all can be set up at once
            ready = dict(threads.each(lambda level: (level, self.stage(level, stage.views)), finer[::-1]))
        for level in finer:
            kept, numbers = _views_in_use(stage, matches, level)
            coarse, stage = stage, ready.get(level) or self.stage(level, kept)
            matches, share = stage.inherit(coarse, matches, numbers, problem.rng), step / level.step
            self.refine(stage, matches, problem.rng, progress=problem.during(share / 2, share).progress)
            if show and level.step > step:
                show(stage, matches)
        return stage, matches


def _views_in_use(stage: Stage, matches: Matches, finer: Level) -> tuple[list[View], np.ndarray]:
    """Only the parts of the views that the matches use, and each old view's number among them, or −1."""
    kept, numbers = [views.PLAIN], np.array([0] + [-1] * (len(stage.views) - 1))
    owners = stage.atlas.view_of_row[matches.places[:, 0]]
    for index, view in enumerate(stage.views[1:], 1):
        if np.mean(owners == index) >= _LEAST_USE:
            middles = 2 * atlas.in_level(stage.atlas, matches.places[owners == index] + PATCH // 2).astype(int)
            box = Box(*middles.min(axis=0), *middles.max(axis=0)).grown(4 * PATCH, finer.sources.shape)
            numbers[index] = len(kept)
            kept.append(view._replace(box=box))
    return kept, numbers
