"""A long straight edge that shows on one side only runs on until something ends it: a column under its beam."""

import numpy as np

from lacuna.pixels.interpolation import at

from .edges import Edges
from .spans import Span

_LEAST_LENGTH = 44  # pixels that it must show at full size; at a quarter of that or less, half as many
_LEAST_FADING = 55  # a longer one that nothing ends fades out toward the far rim, as a wake does
_MOST_PIERS = 24
_TO_GLIMPSE, _TO_CROSSING, _TO_RIM = 8.0, 4.0, 1.5  # how far it may run, in its own lengths
_CROSSING = 0.35  # the sine of the least angle at which two edges meet
_STRONGER = 1.5  # one that is so many times longer is not ended by the other
_BUSY = 0.4  # a rim can end it if it has this share of the edge's texture energy
_BEYOND, _AIM = 2.0, 0.015  # a glimpse is sought so many pixels past the rim, and this share of the way to each side
_UNLIKE = 0.4  # of its contrast; a glimpse differs by less
_ARC_PIECES = 4
_STEPS = np.linspace(0.2, _TO_GLIMPSE, 400)


def of(lone: Edges, bridges: list[Span]) -> list[Span]:
    level = lone.level
    count = min(np.count_nonzero(lone.lengths * min(np.sqrt(level.step), 2) >= _LEAST_LENGTH), _MOST_PIERS)
    if not count:
        return []
    long = lone.only(np.argsort(-lone.lengths, kind="stable")[:count])
    room = _to_rim(long)
    reach = np.minimum(room, _TO_CROSSING)
    met = _to_crossings(long, reach, bridges)
    beyond = long.rim + long.ways * (room + _BEYOND / long.lengths)[:, None]
    is_glimpsed, aside = _glimpses(long, beyond)
    ends_there = (room < _TO_RIM) & _could_end(long, beyond)
    reaches = np.select([is_glimpsed, met < reach, ends_there], [room, met, room], 0)
    fades = (reaches == 0) & (long.lengths > _LEAST_FADING) & (room > _TO_RIM) & (room < _TO_CROSSING)
    reaches[fades] = room[fades]
    ends = long.rim + long.ways * reaches[:, None] + aside * is_glimpsed[:, None]
    other_far = np.where(fades[:, None], ends + long.ways / 4, long.far)
    points = np.stack([long.far, long.rim, ends, other_far], axis=1)
    return [Span(points[each], kind="fading pier" if fades[each] else "pier") for each in np.flatnonzero(reaches)]


def _to_rim(edges: Edges) -> np.ndarray:
    """After how many of its lengths each leaves the hole."""
    places, level = edges.rim[:, None] + edges.ways[:, None] * _STEPS[:, None], edges.level
    inside = at(level.hole, places - level.box[:2]) & _is_in(places, level.sources.shape)
    inside[:, -1] = False
    return _STEPS[inside.argmin(axis=1)]


def _glimpses(edges: Edges, beyond: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whether each edge's own step shows again near there, and the way from there to it."""
    asides = np.linspace(-_AIM, _AIM, 9)[:, None, None] * (beyond - edges.rim)[:, ::-1] * [1, -1]
    own, there = np.subtract(*edges.sides()), np.subtract(*edges.sides(beyond + asides))
    is_seen = np.all([at(edges.level.sources, beyond + asides + way * edges.normals) for way in (-2, 2)], axis=0)
    misfits = np.where(is_seen, np.linalg.norm(there - own, axis=2), np.inf)
    best = misfits.argmin(axis=0), np.arange(len(own))
    return misfits[best] < _UNLIKE * np.linalg.norm(own, axis=1), asides[best]


def _could_end(edges: Edges, beyond: np.ndarray) -> np.ndarray:
    """Whether there is anything to hide behind. An edge that heads for a calm place ends before it."""
    energy = edges.level.values[..., 3]
    return (at(energy, beyond) > _BUSY * at(energy, (edges.far + edges.rim) / 2)) | ~_is_in(beyond, energy.shape)


def _to_crossings(edges: Edges, room: np.ndarray, bridges: list[Span]) -> np.ndarray:
    """`room`, cut short where an edge meets a bridge or another edge. The nearest meetings come first."""
    curves = [each.curve(_ARC_PIECES if any(each.turns) else 1) for each in bridges]
    starts = np.concatenate([edges.rim, *(curve[:-1] for curve in curves)])
    ways = np.concatenate([edges.ways, *(np.diff(curve, axis=0) for curve in curves)])
    reaches = np.append(room, np.ones(len(ways) - len(room)))
    lengths, across = np.hypot(*ways.T), ways[:, ::-1] * [1, -1]
    turns, gaps = (ways[:, None] * across).sum(axis=2), ((starts - starts[:, None]) * across).sum(axis=2)
    crossing = np.abs(turns) > _CROSSING * np.outer(lengths, lengths)
    # How far each runs to each other's line.
    meetings = np.divide(gaps, turns, out=np.zeros(gaps.shape), where=crossing)
    lengths[len(room) :] = np.inf
    pairs = np.argwhere((meetings > 0) & (meetings.T > 0) & (lengths[:, None] < _STRONGER * lengths))
    for own, other in pairs[np.argsort(np.maximum(meetings, meetings.T)[tuple(pairs.T)], kind="stable")]:
        if meetings[own, other] <= reaches[own] and meetings[other, own] <= reaches[other]:
            reaches[own] = meetings[own, other]
    return reaches[: len(room)]


def _is_in(places: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return np.logical_and.reduce((places >= 0) & (places < shape), axis=-1)
