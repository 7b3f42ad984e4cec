"""Each stroke is lifted off the picture, so that the ground is filled without it, and is then laid over that ground.

It brings its own cross-section. So it needs no source that shows it on that ground, or bent that way.
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from . import joins, sections
from .ends import rounded
from .strokes import Stroke

_OVERLAP = 6  # a curve runs on so far over each end
_BLANK, _ROUGH = 6.0, 25.0  # levels of deviation
_RING = 10  # pixels round the hole that give a region its colour
_HINTED, _WEIGHT = 9, 0.8  # pixels beside an outline


def lifted(problem: Problem, strokes: list[Stroke]) -> tuple[Problem, np.ndarray | None]:
    """The problem with the ground drawn over the strokes' visible parts, and where that was done."""
    if not strokes:
        return problem, None
    covered = drawn(strokes, Box.whole(problem.shape), sections.SOFT_EDGE) & ~problem.hole
    pixels = problem.pixels.copy()
    box = Box.around(covered).grown(4, problem.shape)
    ground = ~(covered | problem.hole)[box.slices]
    if ground.any():  # mirrored about its nearest edge, the ground keeps its grain
        places = np.argwhere(covered[box.slices])
        edges = np.column_stack(np.divmod(morphology.nearest(ground)[tuple(places.T)], ground.shape[1]))
        mirrored = (2 * edges - places).clip(0, np.subtract(ground.shape, 1))
        origins = np.where(ground[tuple(mirrored.T)][:, None], mirrored, edges)
        pixels[box.slices][tuple(places.T)] = pixels[box.slices][tuple(origins.T)]
    return _parted(replace(problem, pixels=pixels), strokes, covered), covered


def laid(pixels: np.ndarray, strokes: list[Stroke], problem: Problem) -> np.ndarray:
    """Paint the strokes over the hole of `pixels`, the boldest on top."""
    for curve, _, (first, second), stops in sorted(strokes, key=lambda stroke: stroke.ends[0].contrast):
        ways = (curve[:1] - curve[1]), (curve[-1:] - curve[-2])
        steps = np.arange(1, _OVERLAP + 1)[:, None]
        curve = np.concatenate(
            [curve[0] + ways[0] * steps[::-1], curve, curve[-1] + ways[1] * steps[: 0 if stops else None]]
        )
        reach = sections.REACH
        box = Box(*np.floor(curve.min(axis=0)).astype(int), *np.ceil(curve.max(axis=0)).astype(int))
        box = box.grown(reach + 1, problem.shape)
        numbers = np.full(box.shape, -1)
        numbers[rounded(curve - box[:2], box.shape)] = np.arange(len(curve))
        places = np.argwhere(problem.hole[box.slices] & morphology.widened(numbers >= 0, reach))
        nearest = numbers.ravel()[morphology.nearest(numbers >= 0)[tuple(places.T)]]
        away = places + box[:2] - curve[nearest]
        across = (away * joins.normals(curve)[nearest]).sum(axis=1)
        is_cap = (nearest == 0) | (nearest == len(curve) - 1)
        across[is_cap] = np.copysign(np.hypot(*away[is_cap].T), across[is_cap])
        rows = (
            np.rint(across * sections.FINE).astype(int).clip(-reach * sections.FINE, reach * sections.FINE)
            + reach * sections.FINE
        )
        share = (nearest / len(curve))[:, None]
        if max(len(first), len(second)) > 1:  # the mean of two grains is dull
            share = share.round()
        paint = first[nearest % len(first), rows] * (1 - share) + second[nearest % len(second), rows] * share
        under = pixels[box.slices][tuple(places.T)]
        pixels[box.slices][tuple(places.T)] = under * (1 - paint[:, -1:]) + paint[:, :-1]
    if strokes and problem.trace is not None:
        problem.trace.add("picture", "Strokes laid over the ground", pixels)
    return pixels


def _parted(ground: Problem, strokes: list[Stroke], covered: np.ndarray) -> Problem:
    """Each side of an outline keeps its own colour: that is known beneath the line, and hinted beside it.

    So does blank paper beside any stroke, if hatching or another rough ground could grow out over it.
    """
    box, outlines = Box.around(ground.hole).grown(_RING, ground.shape), [each for each in strokes if each.is_outline]
    pixels, hole = ground.pixels[box.slices], ground.hole[box.slices]
    free = morphology.widened(hole, _RING) & ~drawn(strokes, box, None)
    if not free.any():
        return ground
    parts = morphology.regions(free)
    beneath = drawn(outlines or strokes, box, 0)
    beside = morphology.widened(beneath, _HINTED)
    seen, beside = free & ~hole & ~covered[box.slices] & beside, hole & beside
    numbers = np.intersect1d(parts[beside], parts[seen])
    if not outlines:
        deviations = np.array([pixels[seen & (parts == number)].std(axis=0).max() for number in numbers])
        numbers = numbers[(deviations < _BLANK) & (deviations.max(initial=0) > _ROUGH)]
    if not len(numbers):
        return ground
    whole, matte = ground.pixels.copy(), ground.matte.copy()
    for side in (parts == number for number in numbers):
        whole[box.slices][beside & side] = interpolation.spread(pixels, seen & side)[beside & side]
        matte[box.slices][beside & side] = np.where(beneath[beside & side], 1, _WEIGHT)
    return replace(ground, pixels=whole, matte=matte)


def drawn(strokes: list[Stroke], box: Box, margin: float | None) -> np.ndarray:
    """The strokes in this box, with a margin on each side; or else only their middle lines."""
    marks = np.zeros(box.shape, np.uint8)
    for curve, ends, *_ in strokes:
        line = np.concatenate([ends[0].track[::-1], curve, ends[1].track]) - box[:2]
        width = 1 if margin is None else max(round(max(end.width for end in ends) + 2 * margin), 2)
        cv2.polylines(marks, [np.rint(line[:, ::-1] * 16).astype(np.int32)], False, 1, width, shift=4)
    return marks.view(bool)
