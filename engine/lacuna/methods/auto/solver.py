"""From the first matches on a coarse level to the pixels at full size."""

import numpy as np

from ... import features
from ...box import Box
from ...problem import Problem
from ...simd import PATCH
from . import atlas, render, starts, views
from .levels import Level
from .patches import Matches
from .plan import Plan
from .stage import Stage
from .views import View

_LEAST_USE = 0.01  # the share of the matches below which a view is dropped


def complete(problem: Problem) -> np.ndarray:
    colors = features.three_channels(problem.pixels)
    plan = Plan(problem, colors)
    problem.progress(0.05)
    stage, matches = starts.choose(plan, problem.during(0.05, 0.5))
    for level in plan.pyramid[plan.pyramid.index(stage.level) + 1 :]:
        kept, numbers = _views_in_use(stage, matches, level)
        coarse, stage = stage, plan.stage(level, kept)
        matches = stage.inherit(coarse, matches, numbers, problem.rng)
        part = problem.during(0.5 + 0.15 / level.step, 0.5 + 0.3 / level.step)
        plan.refine(stage, matches, problem.rng, progress=part.progress)
    if problem.trace is not None:
        problem.trace.add("origins", "Where each piece came from", _origins(stage, matches, problem.shape))
    filled = np.zeros(problem.pixels.shape, np.float32)
    filled[stage.level.box.slices] = render.pixels(problem.during(0.8, 1), colors, stage, matches)
    return filled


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
