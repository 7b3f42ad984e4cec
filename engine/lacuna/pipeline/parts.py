"""At the best quality, holes that lie apart are filled in turn, each at its own scale.

Together they would share one pyramid and one start, which would suit only the deepest.
"""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, padding
from lacuna.problem.glimpse import seen_as
from lacuna_client import reach
from lacuna_client.options import FillOptions

_MOST, _SHALLOW = 16, 12  # so many holes that are deeper get a turn of their own
_GAP = 24  # pixels; holes that lie closer are one part


def complete(problem: Problem, solve: Callable[[Problem], np.ndarray]) -> np.ndarray:
    if len(parts := _split(problem)) < 2:
        return solve(problem)
    # Until its turn, a part holds a blur. It is never copied from, and nor is what may be its fringe.
    pixels = np.where(problem.hole[..., None], interpolation.spread(problem.pixels, ~problem.hole), problem.pixels)
    marks = np.cumsum([0] + [box.area for box, _ in parts]) / sum(box.area for box, _ in parts)
    for number, (box, hole) in enumerate(parts):
        own = _alone(problem.during(*marks[number : number + 2]), pixels, box, hole)
        filled = solve(padding.workable(replace(own, trace=None if number else problem.trace)))
        np.copyto(pixels[box.slices], filled[Box.whole(hole.shape).slices], where=hole[..., None])
    return pixels


def _split(problem: Problem) -> list[tuple[Box, np.ndarray]]:
    """Each part's surroundings, and its hole in them. The deepest comes first, and all specks together last."""
    if problem.quality != "best" or not problem.is_local or problem.is_thin or problem.depth <= _SHALLOW:
        return []
    whole = Box.around(problem.hole).grown(1, problem.shape)
    hole = problem.hole[whole.slices]
    count, labels = cv2.connectedComponents(morphology.widened(hole, _GAP // 2).view(np.uint8))
    if count <= 2:
        return []
    depths, depth = np.zeros(count, np.float32), morphology.depth(hole)
    np.maximum.at(depths, labels[depth > _SHALLOW], depth[depth > _SHALLOW])
    deepest = np.argsort(-depths, kind="stable")[: min(np.count_nonzero(depths), _MOST)]
    turns = np.full(count, len(deepest) + 1, np.uint8)
    turns[deepest] = np.arange(len(deepest)) + 1
    order = np.zeros(problem.shape, np.uint8)
    order[whole.slices] = turns[labels] * hole
    boxes = [_surroundings(order == turn) for turn in range(1, order.max() + 1)]
    parts = [(box, order[box.slices] == turn) for turn, box in enumerate(boxes, 1)]
    return parts if all(_sources(problem, *part).sum() > part[1].sum() for part in parts) else []


def _surroundings(hole: np.ndarray) -> Box:
    box = Box.around(hole)
    return box.grown(reach.margin(*box.shape, FillOptions()) or 0, hole.shape)


def _sources(problem: Problem, box: Box, hole: np.ndarray) -> np.ndarray:
    return problem.sources[box.slices] & ~morphology.widened(problem.hole[box.slices] & ~hole, reach.WIDEST_FRINGE)


def _alone(problem: Problem, pixels: np.ndarray, box: Box, hole: np.ndarray) -> Problem:
    return replace(
        problem,
        pixels=np.where(hole[..., None], problem.pixels[box.slices], pixels[box.slices]),
        matte=np.where(hole, problem.matte[box.slices], 1),
        sources=_sources(problem, box, hole),
        watcher=seen_as(problem.watcher, lambda glimpse: glimpse._replace(box=glimpse.box.moved(*box[:2]))),
    )
