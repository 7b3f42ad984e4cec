"""From the first matches on a coarse level to the pixels at full size."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lacuna.compute.simd import PATCH
from lacuna.pixels.box import Box
from lacuna.problem import Problem, padding, pyramid
from lacuna.problem.glimpse import Glimpse
from lacuna.problem.trace import Trace

from . import atlas, balance, description, render, starts
from .effort import EFFORTS, Effort
from .patches import Matches
from .plan import Plan
from .ranking import Ranking
from .stage import Stage

_RIVALS_PIXELS = 1_500_000  # of the hole, over all of its fills


def complete(problem: Problem, shunned: np.ndarray | None = None) -> np.ndarray:
    """`shunned` marks sources that serve only on the coarse levels, and count for little there."""
    shape, problem = problem.shape, padding.workable(problem)
    if shunned is not None:
        shunned = np.pad(shunned, [(0, problem.shape[0] - shape[0]), (0, problem.shape[1] - shape[1])])
    first, *others = EFFORTS[problem.quality]
    others = [] if not others or problem.is_thin else others[: _RIVALS_PIXELS // np.count_nonzero(problem.hole)]
    filled = _best_of(problem, [first, *others], shunned, shape) if others else _filled(problem, first, shunned, shape)
    return (balance.kept(problem, filled) if first.balances else filled)[: shape[0], : shape[1]]


def _best_of(problem: Problem, efforts: list[Effort], shunned: np.ndarray | None, shape: tuple[int, int]) -> np.ndarray:
    """The first fill gives the previews, and the winner's stages go into the trace."""
    ranking, count = Ranking(problem), len(efforts)
    fills, described, traces, residuals = [], [], [], list[float]()
    for number, effort in enumerate(efforts):
        traces.append(None if problem.trace is None else Trace())
        own = replace(problem, trace=traces[-1], watcher=None if number else problem.watcher)
        filled = _filled(own.during(number / count, (number + 1) / count), effort, shunned, shape, residuals.append)
        fills.append(filled[problem.hole])
        described.append(ranking.described(filled))
    costs = ranking.costs(np.array(described), residuals)
    filled[problem.hole] = fills[costs.argmin()]
    if problem.trace is not None and (trace := traces[costs.argmin()]) is not None:
        problem.trace.panels += trace.panels
        problem.trace.add("curve", "How ill each whole fill belongs; the least wins", costs)
    return filled


def _filled(
    problem: Problem,
    effort: Effort,
    shunned: np.ndarray | None,
    shape: tuple[int, int],
    note: Callable[[float], None] | None = None,
) -> np.ndarray:
    """`shape` is the problem's before it was padded. `note` is told the start's residual."""
    plan = Plan(problem, effort, shunned)
    problem.progress(0.05)
    plan, stage, matches = starts.choose(plan, problem.during(0.05, 0.5))
    if note is not None:
        note(starts.residual(stage, matches))

    def show(stage: Stage, matches: Matches) -> None:
        if problem.watcher is not None:
            problem.watcher(lambda: _glimpse(problem, stage, matches, shape))

    stage, matches = plan.descend(stage, matches, 1, problem.during(0.5, 0.8), show)
    del plan  # the finish needs the coarse levels' room
    if problem.trace is not None:
        problem.trace.add("origins", "Where each piece came from", _origins(stage, matches, problem.shape))
    return render.pixels(problem.during(0.8, 1), stage, matches)


def _glimpse(problem: Problem, stage: Stage, matches: Matches, shape: tuple[int, int]) -> Glimpse:
    """The level's vote, cut to a picture of `shape`."""
    level, channels = stage.level, problem.pixels.shape[2]
    if channels <= 3:
        pixels = description.colors_of(stage.estimate(matches), problem)[..., :channels]
    else:  # the features mix the further channels into the colours
        origins = _origins(stage, matches, level.sources.shape)[level.box.slices]
        pixels = pyramid.shrink(problem.pixels, level.step).reshape(-1, channels)[origins]
    box = Box(*(edge * level.step for edge in level.box)).grown(0, shape)
    inner = Box.whole([-(-side // level.step) for side in box.shape]).slices  # type: ignore[arg-type]
    return Glimpse(box, pixels[inner], level.hole[inner])


def _origins(stage: Stage, matches: Matches, shape: tuple[int, ...]) -> np.ndarray:
    """For each pixel of the hole, its source by the patch whose middle is nearest."""
    places, grid = np.argwhere(stage.level.hole), stage.patches.grid
    cells = np.clip((places - PATCH // 2 + 1) // stage.patches.stride, 0, np.subtract(grid.shape, 1))
    owners = grid[tuple(cells.T)]
    sources = atlas.in_level(stage.atlas, matches.places[owners] + places - stage.patches.places[owners])
    origins = np.full(shape, -1, np.int32)
    flat = np.ravel_multi_index(tuple(np.rint(sources).astype(int).T), shape, mode="clip")
    origins[stage.level.box.slices][stage.level.hole] = flat
    return origins
