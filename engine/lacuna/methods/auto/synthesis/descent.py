"""From the matches on one level to those on the next, down to full size."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lacuna.compute import threads
from lacuna.compute.simd import PATCH
from lacuna.pixels.box import Box
from lacuna.problem import Problem, pyramid
from lacuna.problem.glimpse import Glimpse

from ..analysis import features
from ..analysis.pyramid import Level
from ..effort import EFFORTS, Effort
from ..guidance import interpolation
from ..guidance.guide import Guide
from ..guidance.pull import Pull
from ..repetition.correspondences.pieces import Piece
from . import atlas, costs, views
from .patches import Matches
from .search import Costs
from .stage import Stage
from .views import View

_LEAST_USE = 0.01  # the share of the matches below which a view is dropped


class Setting(NamedTuple):
    """What all levels of one fill share."""

    problem: Problem
    levels: list[Level]  # those with patches to copy, coarsest first
    guide: Guide | None
    pieces: list[Piece]
    costs: Costs
    effort: Effort

    @staticmethod
    def of(problem: Problem, levels: list[Level], guide: Guide | None, pieces: list[Piece]) -> "Setting":
        depth = float(levels[-1].depth.max())
        return Setting(problem, levels, guide, pieces, costs.of(problem, depth), EFFORTS[problem.quality])

    def during(self, start: float, end: float) -> "Setting":
        return self._replace(problem=self.problem.during(start, end))

    def stage(self, level: Level, seen: list[View], with_guess: bool = False) -> Stage:
        stride, guess = 1 + int(np.searchsorted(self.effort.spacing, np.count_nonzero(level.hole))), None
        if with_guess and self.guide is not None:
            guess = self.guide.on(level).target.astype(np.float32)
        elif with_guess:
            guess = interpolation.along_lines(level.known, level.open, self.problem.steering.direction)
        return Stage(level, seen, stride, self.costs, guess, Pull(level, self.guide))

    def refine(
        self,
        stage: Stage,
        matches: Matches,
        rng: np.random.Generator,
        hold: float = 0,
        progress: Callable[[float], None] = lambda fraction: None,
    ) -> None:
        """Match and vote in turn. In the first half of the rounds, the estimate keeps `hold` of the stage's guess."""
        rounds = self.effort.last_rounds if stage.level.step == 1 and stage.guess is None else self.effort.rounds
        for number in range(rounds):
            stage.refine(matches, rng, number, self.effort.tries, hold * (number < rounds / 2))
            progress((number + 1) / rounds)


def to_full_size(setting: Setting, stage: Stage, matches: Matches) -> tuple[Stage, Matches]:
    problem, finer = setting.problem, [level for level in setting.levels if level.step < stage.level.step]
    ready: dict[Level, Stage] = {}
    if len(stage.views) == 1:  # then no stage depends on the matches, and all can be set up at once
        ready = dict(threads.each(lambda level: (level, setting.stage(level, stage.views)), finer[::-1]))
    for level in finer:
        if problem.watcher is not None:
            problem.watcher(lambda stage=stage, matches=matches: _glimpse(problem, stage, matches))  # type: ignore[misc]
        kept, numbers = _views_in_use(stage, matches, level)
        coarse, stage = stage, ready.get(level) or setting.stage(level, kept)
        matches = stage.inherit(coarse, matches, numbers, problem.rng)
        setting.refine(stage, matches, problem.rng, progress=problem.during(0.5 / level.step, 1 / level.step).progress)
    if problem.trace is not None:
        problem.trace.add("origins", "Where each piece came from", _origins(stage, matches))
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


def _glimpse(problem: Problem, stage: Stage, matches: Matches) -> Glimpse:
    level, channels = stage.level, problem.pixels.shape[2]
    if channels <= 3:
        pixels = features.as_pixels(stage.estimate(matches), problem)
    else:  # the features mix the further channels into the colours
        origins = _origins(stage, matches)[level.box.slices]
        pixels = pyramid.shrink(problem.pixels, level.step).reshape(-1, channels)[origins]
    box = Box(*(edge * level.step for edge in level.box)).grown(0, problem.shape)
    inner = Box.whole([-(-side // level.step) for side in box.shape]).slices  # type: ignore[arg-type]
    return Glimpse(box, pixels[inner], level.hole[inner])


def _origins(stage: Stage, matches: Matches) -> np.ndarray:
    """For each pixel of the hole, its source by the patch whose middle is nearest."""
    places, grid, shape = np.argwhere(stage.level.hole), stage.patches.grid, stage.level.sources.shape
    cells = np.clip((places - PATCH // 2 + 1) // stage.patches.stride, 0, np.subtract(grid.shape, 1))
    owners = grid[tuple(cells.T)]
    found = atlas.in_level(stage.atlas, matches.places[owners] + places - stage.patches.places[owners])
    origins = np.full(shape, -1, np.int32)
    flat = np.ravel_multi_index(tuple(np.rint(found).astype(int).T), shape, mode="clip")
    origins[stage.level.box.slices][stage.level.hole] = flat
    return origins
