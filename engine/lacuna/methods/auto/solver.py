"""The plan: several starts on the coarse levels, and the most promising one carried to full size."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ... import features, threads
from ...box import Box
from ...problem import Problem
from ...simd import PATCH
from . import atlas, levels, patches, quilt, render, views
from .levels import Level
from .patches import Matches
from .stage import Stage
from .views import View


@dataclass(frozen=True)
class Effort:
    starts: int
    rounds: int  # on each coarse level
    last_rounds: int  # at full size
    tries: int  # random sources for each patch in each round
    patches: int  # on one level, before they are spaced more widely
    seeks_twins: bool


EFFORTS = {
    "draft": Effort(starts=1, rounds=4, last_rounds=1, tries=3, patches=3000, seeks_twins=False),
    "normal": Effort(starts=6, rounds=8, last_rounds=2, tries=4, patches=10_000, seeks_twins=True),
    "best": Effort(starts=20, rounds=10, last_rounds=4, tries=5, patches=40_000, seeks_twins=True),
}
_REACH, _LEAST_REACH = 2.0, 30.0  # how far a near source lies: in depths of the hole, plus pixels
_CONTEST_DEPTH = 28.0  # starts are compared on the finest level where the hole is no deeper
_TWIN_PIXELS = (70_000, 15_000)  # twins are sought on the coarsest level, or the next, if it is no larger
_LEAST_USE = 0.01
_PULL_SHARE = 0.5


def complete(problem: Problem) -> np.ndarray:
    effort, colors = EFFORTS[problem.quality], features.three_channels(problem.pixels)
    pyramid = levels.build(problem, colors)
    problem.progress(0.05)
    reach = _REACH * float(pyramid[-1].depth.max()) + _LEAST_REACH

    def stage_of(level: Level, used: list[View], with_lines: bool = False) -> Stage:
        stride = int(np.clip(np.ceil(np.sqrt(np.count_nonzero(level.hole) / effort.patches)), 1, PATCH // 2))
        return Stage(level, used, stride, reach, problem.steering, with_lines)

    early = [level for level in pyramid[:-1] if level.depth.max() <= _CONTEST_DEPTH] or pyramid[:1]
    used = [views.PLAIN, *views.chosen(problem.steering, True)]
    if effort.seeks_twins and (found := _twin(problem, pyramid, used, stage_of)):
        stage, matches = found  # it need not win a contest, which would hold its remoteness against it
        _refine(stage, matches, problem.rng, 2, effort.tries, problem.during(0.1, 0.5).progress)
    else:
        stages = [
            stage_of(level, used, level.depth.max() <= _CONTEST_DEPTH and not level.hole.all()) for level in early
        ]
        stage, matches = stages[-1], _contest(problem.during(0.1, 0.5), stages, effort)

    for level in pyramid[pyramid.index(stage.level) + 1 :]:
        kept, numbers = _views_in_use(stage, matches, level)
        coarse, stage = stage, stage_of(level, kept)
        matches = _inherited(stage, coarse, matches, numbers, problem.rng)
        rounds = max(effort.last_rounds, effort.rounds * effort.patches // len(stage.trust) // 2)
        rounds = effort.last_rounds if level.step == 1 else min(rounds, effort.rounds)
        _refine(stage, matches, problem.rng, rounds, effort.tries, problem.during(0.5, 0.5 + 0.3 / level.step).progress)
    if problem.trace is not None:
        problem.trace.add("origins", "Where each piece came from", _origins(stage, matches, problem.shape))
    filled = np.zeros(problem.pixels.shape, np.float32)
    filled[stage.level.box.slices] = render.pixels(problem.during(0.8, 1), colors, stage, matches)
    return filled


def _twin(
    problem: Problem, pyramid: list[Level], forced: list[View], stage_of: Callable[[Level, list[View]], Stage]
) -> tuple[Stage, Matches] | None:
    small = [level for level, most in zip(pyramid, _TWIN_PIXELS, strict=False) if level.sources.size <= most]
    offered = forced + views.chosen(problem.steering, None)
    steered = problem.steering.direction != "any" or problem.guides is not None or problem.sketched is not None
    if steered or not small or small[-1].hole.all():
        return None
    stage = stage_of(small[-1], offered)
    matches = quilt.twin(stage, problem.rng)
    return None if matches is None else (stage, matches)


def _contest(problem: Problem, stages: list[Stage], effort: Effort) -> Matches:
    """The best of several starts, each carried through these stages."""
    count = int(np.clip(effort.starts * 6000 // len(stages[-1].trust), 1, effort.starts))
    found: list[Matches] = []
    numbered = list(enumerate(problem.rng.spawn(count)))
    for first, last in threads.spans(count, 2 * threads.count()):
        found += threads.each(lambda job: _run(stages, effort, *job), numbered[first:last])
        problem.progress(last / count)
    energies = [float(np.average(matches.costs, weights=stages[-1].trust)) for matches in found]
    if problem.trace is not None:
        if stages[-1].guess is not None:
            problem.trace.add(
                "map", "Edges carried across the hole", stages[-1].guess[..., 0] / features.STEPS_PER_LEVEL
            )
        problem.trace.add("curve", "Energy of each start; the least wins", energies)
    return found[int(np.argmin(energies))]


def _run(stages: list[Stage], effort: Effort, number: int, rng: np.random.Generator) -> Matches:
    """Most starts grow from the lines across the hole. Every third, and all in a hole too deep for that, are quilts."""
    first = min(number % 2, len(stages) - 1)
    stage, lined = stages[first], number % 3 != 1 and stages[first].guess is not None
    if lined:
        matches, target = patches.at_random(stage.patches, stage.atlas, rng), stage.first_target()
        for sweep in range(4):
            stage.sweep(target, matches, rng, sweep, 10)
    else:
        room = int(np.sqrt(len(stage.atlas.samples) / len(stage.views)) / 2)
        matches = quilt.start(stage, max(4, min(room, 64 if number == 1 else int(rng.integers(10, 40)))), rng)
    for index in range(first, len(stages)):
        if index > first:
            matches = _inherited(stages[index], stage, matches, np.arange(len(stage.views)), rng)
        stage = stages[index]
        _refine(stage, matches, rng, effort.rounds, effort.tries, lambda fraction: None, lined)
    return matches


def _refine(
    stage: Stage,
    matches: Matches,
    rng: np.random.Generator,
    rounds: int,
    tries: int,
    progress: Callable[[float], None],
    pulled: bool = False,
) -> None:
    for number in range(rounds):
        stage.refine(matches, rng, number, tries, pull=float(pulled and number < rounds * _PULL_SHARE))
        progress((number + 1) / rounds)


def _inherited(stage: Stage, coarse: Stage, matches: Matches, numbers: np.ndarray, rng: np.random.Generator) -> Matches:
    fine = patches.at_random(stage.patches, stage.atlas, rng)
    patches.inherit(stage.patches, stage.atlas, fine, (coarse.patches, coarse.atlas, matches), numbers)
    return fine


def _views_in_use(stage: Stage, matches: Matches, finer: Level) -> tuple[list[View], np.ndarray]:
    """Only the parts of the views that the matches use, and each old view's number among them, or −1."""
    kept, numbers = [views.PLAIN], np.array([0] + [-1] * (len(stage.views) - 1))
    owners = stage.atlas.view_of_row[matches.places[:, 0]]
    for index, view in enumerate(stage.views[1:], 1):
        if np.mean(owners == index) >= _LEAST_USE:
            middles = 2 * atlas.in_level(stage.atlas, matches.places[owners == index] + PATCH // 2).astype(int)
            box = Box(*middles.min(axis=0), *middles.max(axis=0)).grown(4 * PATCH, finer.sources.shape)
            numbers[index] = len(kept)
            kept.append(View(view.matrix, box))
    return kept, numbers


def _origins(stage: Stage, matches: Matches, shape: tuple[int, int]) -> np.ndarray:
    """For each pixel of the hole, its source by the patch whose middle is nearest."""
    places, grid = np.argwhere(stage.level.hole), stage.patches.grid
    cells = np.clip((places - PATCH // 2 + 1) // stage.patches.stride, 0, np.subtract(grid.shape, 1))
    owners = grid[tuple(cells.T)]
    sources = atlas.in_level(stage.atlas, matches.places[owners] + places - stage.patches.places[owners])
    origins = np.full(shape, -1, np.int32)
    flat = np.ravel_multi_index(tuple(np.rint(sources).astype(int).T), shape, mode="clip")
    origins[stage.level.box.slices][stage.level.hole] = flat
    return origins
