"""Strokes that cross the hole: pen lines, cables, wires.

Each is lifted off the picture, so that the ground is filled without it, and is then laid over that ground with its
own cross-section. So it needs no source that shows it on that ground, or bent that way.
"""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import cv2
import numpy as np

from lacuna.patches import features
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from . import joins, sections, tracking

_MARGIN = 150  # how far round the hole strokes are followed
_MOST_PLACES, _MOST_ENDS, _MOST_ALIKE = 6000, 40, 16  # more ends of one colour than the last are a texture
_LEAST_POINTS, _MOST_POINTS = 5, 100
_LEAST_LONE, _LONGEST_LONE = 50, 5.0  # pixels that a stroke with one end must show; how many times that it runs on
_STRAIGHT = 0.7  # pixels of deviation
_AIM = 0.015  # by how much of its way it may miss
_FREE, _HALF_FREE = 0.6, 0.35  # the least freedom of a stroke, and of one across a long gap
_LONE_FREE = 0.47  # of one that runs on out of the picture: a row of roof tiles must not
_WIDEST = 16
_BUSY, _LEAST_GAP = 12, 60  # among more ends than this, or within a larger thing, patches bridge a shorter gap better
_LEAST_ONWARD = 80  # patches carry a stroke with one end so far, and may end it better
_HAIRLINE = 2.5  # a glimpse of a narrower stroke may well be something else
_ROUGHER, _GRAIN = 1.6, 3.0  # one side of a border varies so many times as much as the other, plus so many levels
_OVERLAP = 6  # a curve runs on so far over each end


class End(NamedTuple):
    track: np.ndarray
    width: float
    color: np.ndarray
    contrast: float


class Stroke(NamedTuple):
    curve: np.ndarray
    ends: tuple[End, End]
    sections: tuple[np.ndarray, np.ndarray]  # at each end, across the curve: premultiplied channels, then opacity


def find(problem: Problem) -> list[Stroke]:
    box = Box.around(problem.hole).grown(_MARGIN, problem.shape)
    found = _ends(*(np.ascontiguousarray(each[box.slices]) for each in (problem.pixels, problem.sources, problem.hole)))
    alike = _alike(found)
    usual = alike.sum(axis=1) > _MOST_ALIKE
    ends = [end._replace(track=end.track + box[:2]) for end in found]
    section: Any = cache(lambda number: None if usual[number] else sections.measured(problem, *ends[number][:2]))

    def suits(join: joins.Join) -> bool:
        """Whether it crosses the hole, shows wherever it comes out, and stands out at both ends."""
        end, on = ends[join.first], _on(join.curve, problem.shape)
        seen = problem.pixels[on][~problem.hole[on]]
        missing = np.count_nonzero(_distance(seen, end.color) > 0.6 * end.contrast)
        if missing > 3 + len(seen) / 5 or section(join.first) is None or section(join.second) is None:
            return False
        if join.degree == 1 and all(_is_border(problem, ends[each]) for each in (join.first, join.second)):
            return False
        if np.count_nonzero(problem.hole[on]) > _LEAST_GAP:
            return max(_freedom(problem, ends[each]) for each in (join.first, join.second)) > _HALF_FREE
        return len(ends) <= _BUSY and _freedom(problem, end) > _FREE

    strokes, lone = [], set(range(len(ends)))
    for first, second, curve, *_ in joins.paired([end.track for end in ends], lambda a, b: alike[a, b], suits):
        strokes.append(Stroke(curve, (ends[first], ends[second]), (section(first)[::-1], section(second))))
        lone -= {first, second}
    for number in sorted(lone):
        if (onward := _onward(problem, ends[number])) is not None and section(number) is not None:
            far = ends[number]._replace(track=onward[-1:])
            strokes.append(Stroke(onward, (ends[number], far), (section(number)[::-1],) * 2))
    return strokes


def _onward(problem: Problem, end: End) -> np.ndarray | None:
    """A long straight stroke runs on through the hole: to the picture's edge, or to a glimpse of its own colour."""
    shown, way = float(np.hypot(*(end.track[-1] - end.track[0]))), joins.heading(end.track, np.inf)
    if shown < _LEAST_LONE or np.std(end.track @ (way[::-1] * [1, -1])) > _STRAIGHT:
        return None
    curve = end.track[0] + np.arange(_LONGEST_LONE * shown)[:, None] * way
    inside = ((curve >= 0) & (curve <= np.subtract(problem.shape, 1))).all(axis=1)
    curve = curve[inside]
    seen = 8 + np.flatnonzero(~problem.hole[_on(curve[8:], problem.shape)])
    if not len(seen):
        leaves = not inside[-1] and len(curve) >= _LEAST_ONWARD
        return curve if leaves and _freedom(problem, end) > _LONE_FREE else None
    if seen[0] < (_LEAST_ONWARD if end.width < _HAIRLINE else 16):
        return None
    y, x = np.rint(curve[seen[0]]).astype(int)
    near = Box(y, x, y + 1, x + 1).grown(round(end.width / 2 + _AIM * seen[0]), problem.shape).slices
    like = (_distance(problem.pixels[near], end.color) < end.contrast / 2) & ~problem.hole[near]
    is_glimpsed = np.count_nonzero(like) >= end.width
    return curve[: seen[0]] if is_glimpsed and _freedom(problem, end) > _FREE else None


def _freedom(problem: Problem, end: End) -> float:
    """How much of a band round it is one ground: most of it for a cable, little for a part of some larger thing."""
    normals = joins.normals(end.track)
    sides = [problem.pixels[_on(end.track + way * end.width * normals, problem.shape)] for way in np.arange(-8, 9)]
    return float(np.mean(_distance(np.array(sides), np.median(sides, axis=0)) < end.contrast / 5))


def _is_border(problem: Problem, end: End) -> bool:
    """Whether it parts a calm ground from a rough one. Lifted, it would leave no source that shows where they meet."""
    beside = joins.normals(end.track) * (end.width / 2 + np.arange(3, 10, 2))[:, None, None]
    sides = (problem.pixels[_on(end.track + way * beside, problem.shape)] for way in (-1, 1))
    calm, rough = sorted(_distance(side, np.median(side, axis=(0, 1))).mean() for side in sides)
    return bool(rough > _ROUGHER * calm + _GRAIN)


def lifted(problem: Problem, strokes: list[Stroke]) -> tuple[Problem, np.ndarray]:
    """The problem with the ground drawn over the strokes' visible parts, and where that was done."""
    marks = np.zeros(problem.shape, np.uint8)
    for stroke in strokes:
        line = np.concatenate([stroke.ends[0].track[::-1], stroke.curve, stroke.ends[1].track])
        width = max(end.width for end in stroke.ends) + 2 * sections.SOFT_EDGE
        cv2.polylines(marks, [np.rint(line[:, ::-1] * 16).astype(np.int32)], False, 1, round(width), shift=4)
    covered, pixels = marks.view(bool) & ~problem.hole, problem.pixels.copy()
    box = Box.around(covered).grown(4, problem.shape)
    ground = ~(covered | problem.hole)[box.slices]
    if ground.any():  # mirrored about its nearest edge, the ground keeps its grain
        places = np.argwhere(covered[box.slices])
        edges = np.column_stack(np.divmod(morphology.nearest(ground)[tuple(places.T)], ground.shape[1]))
        mirrored = (2 * edges - places).clip(0, np.subtract(ground.shape, 1))
        origins = np.where(ground[tuple(mirrored.T)][:, None], mirrored, edges)
        pixels[box.slices][tuple(places.T)] = pixels[box.slices][tuple(origins.T)]
    return replace(problem, pixels=pixels), covered


def lay(pixels: np.ndarray, strokes: list[Stroke], problem: Problem) -> None:
    """Paint the strokes over the hole of `pixels`, the boldest on top."""
    for curve, _, (first, second) in sorted(strokes, key=lambda stroke: stroke.ends[0].contrast):
        ways = (curve[:1] - curve[1]), (curve[-1:] - curve[-2])
        steps = np.arange(1, _OVERLAP + 1)[:, None]
        curve = np.concatenate([curve[0] + ways[0] * steps[::-1], curve, curve[-1] + ways[1] * steps])
        reach = sections.REACH
        box = Box(*np.floor(curve.min(axis=0)).astype(int), *np.ceil(curve.max(axis=0)).astype(int))
        box = box.grown(reach + 1, problem.shape)
        numbers = np.full(box.shape, -1)
        numbers[_on(curve - box[:2], box.shape)] = np.arange(len(curve))
        places = np.argwhere(problem.hole[box.slices] & morphology.widened(numbers >= 0, reach))
        nearest = numbers.ravel()[morphology.nearest(numbers >= 0)[tuple(places.T)]]
        away = places + box[:2] - curve[nearest]
        across = (away * joins.normals(curve)[nearest]).sum(axis=1)
        inside = np.hypot(*away.T) < np.abs(across) + 2
        rows = (
            np.rint(across * sections.FINE).astype(int).clip(-reach * sections.FINE, reach * sections.FINE)
            + reach * sections.FINE
        )
        share = (nearest / len(curve))[:, None]
        paint = (first[rows] * (1 - share) + second[rows] * share) * inside[:, None]
        under = pixels[box.slices][tuple(places.T)]
        pixels[box.slices][tuple(places.T)] = under * (1 - paint[:, -1:]) + paint[:, :-1]
    if problem.trace is not None:
        problem.trace.add("picture", "Strokes laid over the ground", pixels)


def _on(curve: np.ndarray, shape: tuple[int, ...]) -> tuple[np.ndarray, ...]:
    return tuple(np.rint(curve).astype(int).clip(0, np.subtract(shape[:2], 1)).T)


def _distance(colors: np.ndarray, color: np.ndarray) -> np.ndarray:
    return np.sqrt(np.square(colors - color).sum(axis=-1))


def _alike(ends: list[End]) -> np.ndarray:
    """N×N: which may be ends of one stroke."""
    if not ends:
        return np.zeros((0, 0), bool)
    widths, colors, contrasts = (np.array(each) for each in list(zip(*ends, strict=True))[1:])
    as_wide = np.maximum.outer(widths, widths) < 1.4 * np.minimum.outer(widths, widths) + 1
    return as_wide & (_distance(colors[:, None], colors) < 0.5 * np.minimum.outer(contrasts, contrasts))


def _ends(pixels: np.ndarray, known: np.ndarray, hole: np.ndarray) -> list[End]:
    colors, near = features.three_channels(pixels), Box.around(hole).grown(4, hole.shape)
    beside = morphology.widened(hole[near.slices], 2) & ~morphology.widened(hole[near.slices], 1) & known[near.slices]
    places = np.argwhere(beside)
    if not 0 < len(places) <= _MOST_PLACES:
        places = places[:: len(places) // _MOST_PLACES + 1]
    shade = cv2.blur(hole[near.slices].astype(np.float32), (7, 7))
    outward = -np.column_stack([cv2.Sobel(shade, -1, order, 1 - order)[tuple(places.T)] for order in (0, 1)])
    outward /= np.maximum(np.hypot(*outward.T), 1e-6)[:, None]
    places = np.ascontiguousarray(places + near[:2])
    rays, ends = tracking.rays(colors, known, places, outward), list[End]()
    beside_colors = pixels[tuple(places.T)]
    for _ in range(_MOST_ENDS if len(places) else 0):
        best = int(rays[:, 0].argmax())
        if not rays[best, 0]:
            break
        ray, pixel = rays[best].copy(), int(places[best] @ (hole.shape[1], 1))
        track, width = tracking.follow(colors, known, places[best] * 1.0, ray, pixel, _LEAST_POINTS + 1)
        if len(track) >= _LEAST_POINTS:  # now that its direction is known, its width comes out right
            ray[1:3] = -joins.heading(track)
            track, width = tracking.follow(colors, known, track[0] - 3 * ray[1:3], ray, pixel, _MOST_POINTS)
        like = _distance(beside_colors, beside_colors[best]) < 0.7 * ray[3]
        rays[like & (np.hypot(*(places - places[best]).T) < 2 * width + 3) & (rays[:, 1:3] @ ray[1:3] > 0.5), 0] = 0
        rays[best, 0] = 0
        stands_out = _distance(beside_colors, beside_colors[best]).max() > ray[3] / 4  # unlike a gap between letters
        if len(track) >= _LEAST_POINTS and width <= _WIDEST and stands_out:
            ends.append(End(track, width, pixels[_on(track[:8], hole.shape)].mean(axis=0), ray[3]))
            if np.count_nonzero(_alike(ends)[-1]) > _MOST_ALIKE:  # a texture must not crowd out the strokes over it
                rays[_distance(beside_colors, ends[-1].color) < ray[3] / 4, 0] = 0
    return ends
