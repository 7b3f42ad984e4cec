"""From the first matches on a coarse level to the pixels at full size."""

import numpy as np

from lacuna.compute.simd import PATCH
from lacuna.pixels.box import Box
from lacuna.problem import Problem, padding, pyramid
from lacuna.problem.glimpse import Glimpse

from . import atlas, balance, description, render, starts
from .effort import EFFORTS
from .patches import Matches
from .plan import Plan
from .stage import Stage


def complete(problem: Problem, shunned: np.ndarray | None = None, breaks_pattern: bool = False) -> np.ndarray:
    """`shunned` marks sources that serve only on the coarse levels, and count for little there.

    A hole that `breaks_pattern` is what a pattern has left open, such as a beam across a wall.
    """
    (height, width), problem = problem.shape, padding.workable(problem)
    if shunned is not None:
        shunned = np.pad(shunned, [(0, problem.shape[0] - height), (0, problem.shape[1] - width)])
    plan = Plan(problem, shunned, breaks_pattern)
    problem.progress(0.05)
    plan, stage, matches = starts.choose(plan, problem.during(0.05, 0.5))

    def show(stage: Stage, matches: Matches) -> None:
        if problem.watcher is not None:
            problem.watcher(lambda: _glimpse(problem, stage, matches, (height, width)))

    stage, matches = plan.descend(stage, matches, 1, problem.during(0.5, 0.8), show)
    del plan  # the finish needs the coarse levels' room
    if problem.trace is not None:
        problem.trace.add("origins", "Where each piece came from", _origins(stage, matches, problem.shape))
    filled = render.pixels(problem.during(0.8, 1), stage, matches)
    return (balance.kept(problem, filled) if EFFORTS[problem.quality].thorough else filled)[:height, :width]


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
