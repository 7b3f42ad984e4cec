"""Finding the strokes that cross the hole: pen lines, outlines, cables, wires."""

from functools import cache
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from lacuna.pixels.box import Box
from lacuna.problem import Problem

from . import ends, joins, sections
from .ends import End, distance, freedom, rounded

_LEAST_LONE, _LONGEST_LONE = 50, 5.0  # pixels that a stroke with one end must show; how many times that it runs on
_STRAIGHT = 0.7  # pixels of deviation
_AIM = 0.015  # by how much of its way it may miss
_FREE, _HALF_FREE = 0.6, 0.35  # the least freedom of a stroke, and of one across a long gap
_LONE_FREE = 0.47  # of one that runs on out of the picture: a row of roof tiles must not
_MEETING_FREE = 0.85  # of one that runs on to meet another
_LEAST_MEETING, _LONGEST_MEETING = 10, 2.5  # the points that it shows; its way, in depths of the hole
_FITTED, _MOST_MISS = 24, 1.2  # so many of them lie within so many pixels of a parabola
_BUSY, _LEAST_GAP = 12, 60  # among more ends than this, or within a larger thing, patches bridge a shorter gap better
_LEAST_ONWARD = 80  # patches carry a stroke with one end so far, and may end it better
_HAIRLINE = 2.5  # a glimpse of a narrower stroke may well be something else


class Stroke(NamedTuple):
    curve: np.ndarray
    ends: tuple[End, End]
    sections: tuple[np.ndarray, np.ndarray]  # at each end
    stops: bool = False  # within the hole, at another stroke

    @property
    def is_outline(self) -> bool:
        return any(end.is_outline for end in self.ends)


def find(problem: Problem) -> list[Stroke]:
    found = ends.find(problem)
    alike = ends.alike(found)
    usual = alike.sum(axis=1) > ends.MOST_ALIKE
    section: Any = cache(lambda number: None if usual[number] else sections.measured(problem, found[number]))

    @cache
    def is_busy() -> bool:
        """The lanes between a screen's dots do not count."""
        return len(found) > _BUSY and sum(section(number) is not None for number in range(len(found))) > _BUSY

    def suits(join: joins.Join) -> bool:
        """Whether it crosses the hole, shows wherever it comes out, and stands out at both ends."""
        pair, on = (found[join.first], found[join.second]), rounded(join.curve, problem.shape)
        seen = problem.pixels[on][~problem.hole[on]]
        missing = np.count_nonzero(distance(seen, pair[0].color) > 0.6 * pair[0].contrast)
        if missing > 3 + len(seen) / 5 or section(join.first) is None or section(join.second) is None:
            return False
        if all(ends.has_own_color(problem, end) for end in pair):
            return True
        if np.count_nonzero(problem.hole[on]) > _LEAST_GAP:
            return any(freedom(problem, end) > _HALF_FREE and not ends.is_among_stripes(problem, end) for end in pair)
        return freedom(problem, pair[0]) > _FREE and not is_busy()

    strokes, lone = [], {number: end for number, end in enumerate(found) if not usual[number]}
    for first, second, curve, degree, _ in joins.paired([end.track for end in found], lambda a, b: alike[a, b], suits):
        pair = lone.pop(first), lone.pop(second)
        if degree > 1 or not all(ends.is_border(problem, end) for end in pair):
            strokes.append(Stroke(curve, pair, (section(first)[:, ::-1], section(second))))
    met = _to_meetings(problem, lone, strokes) if len(found) <= _BUSY else {}
    for number, end in lone.items():
        onward = met[number] if number in met else _onward(problem, end)
        if onward is not None and section(number) is not None and not ends.is_among_stripes(problem, end):
            pair, paint = (end, end._replace(track=onward[-1:])), section(number)[:, ::-1]
            strokes.append(Stroke(onward, pair, (paint, paint), number in met))
    return _without_split_doubles(strokes, found)


def _without_split_doubles(strokes: list[Stroke], found: list[End]) -> list[Stroke]:
    """Lines that run close together are lifted all or none: one that is left would be mirrored into the gap."""
    if not strokes:
        return strokes
    doubles, is_kept = ends.doubles(found), np.ones(len(strokes), bool)
    owned = np.array([[any(end is own for own in stroke.ends) for end in found] for stroke in strokes])
    while (is_split := is_kept & (owned @ doubles @ ~owned[is_kept].any(axis=0))).any():
        is_kept &= ~is_split
    return list(compress(strokes, is_kept))


def _to_meetings(problem: Problem, lone: dict[int, End], joined: list[Stroke]) -> dict[int, np.ndarray]:
    """A drawn line seldom just stops. It runs on until it meets another: at a corner, or behind something."""
    loose, longest = {}, min(_LONGEST_MEETING * problem.depth, ends.MARGIN)
    for number, end in lone.items():
        if len(end.track) >= _LEAST_MEETING and freedom(problem, end) > _MEETING_FREE:
            shown = end.track[:_FITTED]
            curve = joins.smoothed(shown, -min(longest, np.hypot(*(end.track[-1] - end.track[0]))), np.inf)[::-1]
            misses = np.linalg.norm(curve[:, None] - shown, axis=2)
            if misses.min(axis=0).max() > _MOST_MISS:  # a wobbly line tells nothing of where it goes
                continue
            curve = curve[misses[:, 0].argmin() :]
            loose[number] = curve[: 8 + np.append(problem.hole[rounded(curve[8:], problem.shape)], False).argmin()]
    whole = [stroke.curve for stroke in joined]
    cut = {number: curve[: joins.stop(curve, whole, list(loose.values())) - 1] for number, curve in loose.items()}
    cut = {number: curve for number, curve in cut.items() if len(curve) > 3}
    while dangling := [number for number, curve in cut.items() if not _meets(curve, [*whole, *cut.values()])]:
        del cut[dangling[0]]  # what it was to meet has stopped sooner
    return cut


def _meets(curve: np.ndarray, others: list[np.ndarray]) -> bool:
    return any(other is not curve and np.hypot(*(other - curve[-1]).T).min() < 2 for other in others)


def _onward(problem: Problem, end: End) -> np.ndarray | None:
    """A long straight stroke runs on through the hole: to the picture's edge, or to a glimpse of its own colour."""
    shown, way = float(np.hypot(*(end.track[-1] - end.track[0]))), joins.heading(end.track, np.inf)
    if shown < _LEAST_LONE or np.std(end.track @ (way[::-1] * [1, -1])) > _STRAIGHT:
        return None
    curve = end.track[0] + np.arange(_LONGEST_LONE * shown)[:, None] * way
    inside = ((curve >= 0) & (curve <= np.subtract(problem.shape, 1))).all(axis=1)
    curve = curve[inside]
    seen = 8 + np.flatnonzero(~problem.hole[rounded(curve[8:], problem.shape)])
    if not len(seen):
        leaves = not inside[-1] and len(curve) >= _LEAST_ONWARD
        return curve if leaves and freedom(problem, end) > _LONE_FREE else None
    if seen[0] < (_LEAST_ONWARD if end.width < _HAIRLINE else 16):
        return None
    y, x = np.rint(curve[seen[0]]).astype(int)
    near = Box(y, x, y + 1, x + 1).grown(round(end.width / 2 + _AIM * seen[0]), problem.shape).slices
    like = (distance(problem.pixels[near], end.color) < end.contrast / 2) & ~problem.hole[near]
    is_glimpsed = np.count_nonzero(like) >= end.width
    return curve[: seen[0]] if is_glimpsed and freedom(problem, end) > _FREE else None
