"""Pairing the tracks of lines that enter the hole, and joining each pair by the plainest curve that fits both.

A track is N×2 places (y, x) along a line, a pixel or a few apart, from the hole's rim outward.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

# By a curve's degree: the longest gap, in lengths of the shorter track. The freer the curve, the more must show.
_LONGEST_GAP = {1: 9.0, 2: 4.0, 3: 1.6}
_MOST_TURN = 1.1  # radians between a track and the way to its partner
_LEAST_LENGTH = 20.0  # of a track that is fitted, if it has so much
_SLACK, _ROUGHNESS = 0.2, 1.3  # a curve may miss the tracks by so many pixels, plus so many times their own wobble
_DEGREE_COST = 0.3


class Join(NamedTuple):
    first: int
    second: int
    curve: np.ndarray  # N×2, a pixel apart, from the first's rim to the second's
    degree: int
    cost: float


def paired(tracks: list[np.ndarray], alike: Callable[[int, int], bool], suits: Callable[[Join], bool]) -> list[Join]:
    """The best joins first, each track in one at most."""
    headings = [heading(track) for track in tracks]
    offers = []
    for first, second in combinations(range(len(tracks)), 2):
        way = tracks[second][0] - tracks[first][0]
        least = np.cos(_MOST_TURN) * np.hypot(*way)
        if headings[first] @ way > least and -headings[second] @ way > least and alike(first, second):
            fitted = _fitted(tracks[first], tracks[second])
            offers += [Join(first, second, *fitted)] if fitted else []
    joins, used = [], set[int]()
    for join in sorted(offers, key=lambda join: join.cost):
        if used.isdisjoint(join[:2]) and suits(join):
            joins.append(join)
            used.update(join[:2])
    return joins


def stop(curve: np.ndarray, joined: list[np.ndarray], loose: list[np.ndarray]) -> int:
    """The point at which a loose curve first meets another."""
    meetings = [pairs[0, 0] for pairs in _touching(curve, joined)]
    if not meetings:  # two that run into each other head on meet halfway
        others = [other for other in loose if other is not curve]
        meetings = [pairs[pairs.max(axis=1).argmin(), 0] for pairs in _touching(curve, others)]
    return int(min(meetings)) + 2 if meetings else len(curve)


def _touching(curve: np.ndarray, others: list[np.ndarray]) -> list[np.ndarray]:
    """For each other curve that it touches, N×2 numbers of their points there."""
    found = (np.argwhere(np.linalg.norm(curve[:, None] - other, axis=2) < 0.8) for other in others)
    return [pairs for pairs in found if len(pairs)]


def heading(track: np.ndarray, length: float = 16) -> np.ndarray:
    """The unit vector in which a track runs into the hole."""
    near = _first(track, length)
    way = near[: len(near) // 2].mean(axis=0) - near[len(near) // 2 :].mean(axis=0)
    return way / max(np.hypot(*way), 1e-6)


def smoothed(track: np.ndarray, start: float, stop: float) -> np.ndarray:
    """A parabola through the track up to `stop` pixels from the rim, a pixel apart; below 0 it is carried on."""
    track = _first(track, stop)
    way = -heading(track, stop)
    along, across = _in_frame(track, track[0], way)
    line, bent = (polynomial.polyfit(along, across, min(degree, len(track) - 1)) for degree in (1, 2))
    misses = [np.std(across - polynomial.polyval(along, each)) for each in (line, bent)]
    steps = np.arange(start, min(stop, along.max()))
    return _from_frame(
        steps, polynomial.polyval(steps, bent if misses[0] > 1.1 * misses[1] + 0.1 else line), track[0], way
    )


def normals(curve: np.ndarray) -> np.ndarray:
    tangents = np.gradient(curve, axis=0)
    return tangents[:, ::-1] * [1, -1] / np.maximum(np.hypot(*tangents.T), 1e-6)[:, None]


def _first(track: np.ndarray, length: float) -> np.ndarray:
    beyond = np.append(np.hypot(*(track - track[0]).T) > length, True)
    return track[: max(int(beyond.argmax()), 4)]


def _in_frame(places: np.ndarray, origin: np.ndarray, way: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return (places - origin) @ way, (places - origin) @ (way[::-1] * [1, -1])


def _from_frame(along: np.ndarray, across: np.ndarray, origin: np.ndarray, way: np.ndarray) -> np.ndarray:
    return origin + along[:, None] * way + across[:, None] * (way[::-1] * [1, -1])


def _misses(along: np.ndarray, across: np.ndarray, degree: int) -> tuple[np.ndarray, np.ndarray]:
    terms = np.linalg.lstsq(polynomial.polyvander(along, degree), across, rcond=None)[0]
    return across - polynomial.polyval(along, terms), terms


def _arc(along: np.ndarray, across: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The misses of the circle through these places, and its heights at `steps`."""
    rows = np.column_stack([np.ones(len(along)), along, along**2 + across**2])
    terms = offset, slope, bend = np.linalg.lstsq(rows, across, rcond=None)[0]
    flat = offset + slope * steps + bend * steps**2
    return across - rows @ terms, 2 * flat / (1 + np.sqrt(np.maximum(1 - 4 * bend * flat, 0)))


def _fitted(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, int, float] | None:
    gap = float(np.hypot(*(second[0] - first[0])))
    way, shown = (second[0] - first[0]) / gap, min(np.hypot(*(track[-1] - track[0])) for track in (first, second))
    for degree, longest in _LONGEST_GAP.items():
        if gap > longest * shown:
            break
        parts = [_in_frame(_first(each, max(_LEAST_LENGTH, gap / 2)), first[0], way) for each in (first, second)]
        wobble = np.concatenate([_misses(along / gap, across, 2)[0] for along, across in parts]).std()
        along, across = np.concatenate(parts, axis=1)
        misses, terms = _misses(along / gap, across, degree)
        steps = np.linspace(0, 1, int(gap) + 2)
        heights = polynomial.polyval(steps, terms)
        if degree == 2 and (arc := _arc(along, across, steps * gap))[0].std() < misses.std():
            misses, heights = arc
        excess = misses.std() / (_SLACK + _ROUGHNESS * wobble)
        if excess < 1:
            return _from_frame(steps * gap, heights, first[0], way), degree, float(excess + _DEGREE_COST * degree)
    return None
