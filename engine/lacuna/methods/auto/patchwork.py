"""From the first matches on a coarse level to the pixels at full size."""

import numpy as np

from lacuna.compute.simd import PATCH
from lacuna.patches import features
from lacuna.problem import Problem, padding

from . import atlas, render, starts
from .patches import Matches
from .plan import Plan
from .stage import Stage


def complete(problem: Problem, shunned: np.ndarray | None = None) -> np.ndarray:
    """`shunned` marks sources that serve only on the coarse levels, and count for little there."""
    (height, width), problem = problem.shape, padding.workable(problem)
    if shunned is not None:
        shunned = np.pad(shunned, [(0, problem.shape[0] - height), (0, problem.shape[1] - width)])
    colors = features.three_channels(problem.pixels)
    plan = Plan(problem, colors, shunned)
    problem.progress(0.05)
    plan, stage, matches = starts.choose(plan, problem.during(0.05, 0.5))
    stage, matches = plan.descend(stage, matches, 1, problem.during(0.5, 0.8))
    if problem.trace is not None:
        problem.trace.add("origins", "Where each piece came from", _origins(stage, matches, problem.shape))
    return render.pixels(problem.during(0.8, 1), colors, stage, matches)[:height, :width]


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
