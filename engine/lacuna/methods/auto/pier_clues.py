"""What tells how far an edge that shows on one side only runs into the hole."""

from typing import NamedTuple

import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import interpolation
from lacuna.pixels.interpolation import at

from . import contours
from .edges import Edges
from .levels import Level
from .spans import Span

STATIONS = 16  # places on each edge's way, evenly spaced
SHARES = (np.arange(STATIONS) + 0.5) / STATIONS
_FARTHEST = 8.0  # in the edge's own lengths
_STEPS = np.linspace(0.1, _FARTHEST, 400)
_BEYOND = np.array([2.0, 4.0, 6.0, 8.0])  # pixels past the far rim, at which a glimpse is sought
_ASIDES = np.linspace(-0.03, 0.03, 13)  # and shares of the way to each side
_GLIMPSED = 0.3  # of the edge's step: it heads for a glimpse that shows more
_CROSSING = 0.35  # the sine of the least angle at which two edges meet
_STRONGER = 1.5  # one that is so many times longer is not ended by the other
_PARALLEL = 0.08  # radians
_ARC_PIECES = 4
_BESIDE = np.outer([1, -1], np.arange(5, 13, 2))  # pixels from an edge, at which its two grounds are read
_MARGIN, _CELL = 8, 3  # of the blend of the rim's colours
_NOISE = 1.0 * STEPS_PER_LEVEL


class Offers(NamedTuple):
    """For each of N edges, the straight way across the hole."""

    ways: np.ndarray  # N×2, from its rim to the far one
    met: np.ndarray  # the share of the way at which another edge crosses it, or else 1
    clues: dict[str, np.ndarray]  # N×1 for the edge, or N×STATIONS

    def table(self) -> np.ndarray:
        """N×STATIONS×C clues."""
        return np.stack(np.broadcast_arrays(*self.clues.values()), axis=2).astype(np.float32)

    def reliefs(self) -> np.ndarray:
        """N×1: each edge's contrast plus that of its two grounds, over the calmer ground's texture energy."""
        return np.exp(self.clues["grounds' contrast"] - self.clues["calmer ground"])


def offered(edges: Edges, bridges: list[Span]) -> Offers:
    room = _to_rim(edges)
    met, (aside, of_far_rim) = _to_crossings(edges, room, bridges) / room, _far_rim(edges, room)
    ways = edges.ways * room[:, None] + aside
    own = _of_shape(edges, bridges) | _of_grounds(edges) | of_far_rim | {"room": np.log(room), "is met": met < 1}
    return Offers(ways, met, {name: each[:, None] for name, each in own.items()} | _of_stations(edges, ways, met))


def _of_shape(edges: Edges, bridges: list[Span]) -> dict[str, np.ndarray]:
    followed, units = contours.of(edges), edges.ways / edges.lengths[:, None]
    chords = np.reshape([each.points[3] - each.points[0] for each in bridges if each.is_straight_bridge], (-1, 2))

    def alongside(ways: np.ndarray) -> np.ndarray:
        lengths = np.hypot(*ways.T)
        return np.log1p((abs(edges.normals @ ways.T) < _PARALLEL * lengths) @ lengths / edges.lengths)

    return {
        "length": np.log(edges.lengths),
        "level": np.full(len(units), np.log(min(edges.level.step, 4))),
        "followed": np.log(followed.lengths / edges.lengths),
        "bend": np.log(abs(followed.bends) + 5e-4),
        "wobble": np.log(followed.wobbles),
        "upright": units[:, 0] ** 2,
        "askew": abs(units.prod(axis=1)),
        "comes from outside": ~_is_in(edges.far - 6 * units, edges.level),
        "edges alongside": alongside(edges.ways),
        "bridges alongside": alongside(chords),
    }


def _of_grounds(edges: Edges) -> dict[str, np.ndarray]:
    along = np.linspace(edges.far, edges.rim, 9)[1:-1]
    grounds = at(edges.level.values, along + edges.normals * _BESIDE[..., None, None, None]).mean(axis=(1, 2))
    steps, contrasts = np.subtract(*edges.sides(along)), _contrasts(edges)
    calmer, rougher = np.log((np.sort(grounds[..., 3], axis=0) + _NOISE) / contrasts)
    return {
        "contrast": np.log(contrasts),
        "unevenness": np.log(np.linalg.norm(steps.std(axis=0), axis=1) / contrasts + 0.05),
        "grounds' contrast": np.log1p(np.linalg.norm(np.subtract(*grounds[..., :3]), axis=1) / contrasts),
        "calmer ground": calmer,
        "rougher ground": rougher,
    }


def _far_rim(edges: Edges, room: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The way from where each edge heads to a glimpse of it close by, and the clues from there."""
    level, contrasts, numbers = edges.level, _contrasts(edges), np.arange(len(room))
    asides = np.multiply.outer(_ASIDES, room * edges.lengths)[..., None] * edges.normals
    ahead = edges.rim + edges.ways * (room + _BEYOND[:, None, None] / edges.lengths)[..., None] + asides
    is_seen = np.all([at(level.sources, ahead + way * edges.normals) for way in (-2, 2)], axis=0) & _is_in(ahead, level)
    own, there = edges.sides(), (edges.sides(ahead) * is_seen[..., None]).sum(axis=1)
    there /= np.maximum(is_seen.sum(axis=0), 1)[..., None]
    shown = (np.subtract(*there) * np.subtract(*own)).sum(axis=2) / contrasts**2
    best = (np.minimum(shown, 1) - 4 * abs(_ASIDES)[:, None]).argmax(axis=0)
    there, shown, middle = there[:, best, numbers], shown[best, numbers], ahead[0, len(_ASIDES) // 2]
    is_inside, (nearer, farther) = is_seen[:, best, numbers].any(axis=0), _misfits(there, own, contrasts)
    return asides[best, numbers] * (shown > _GLIMPSED)[:, None], {
        "far rim shows": is_inside,
        "glimpse": shown.clip(0, 1.2),
        "glimpse's misfit": np.log1p(np.linalg.norm(np.subtract(*there) - np.subtract(*own), axis=1) / contrasts),
        "glimpse's likeness": shown * contrasts / (np.linalg.norm(np.subtract(*there), axis=1) + _NOISE),
        "glimpse aside": abs(_ASIDES[best]),
        "nearer side there": nearer * is_inside,
        "farther side there": farther * is_inside,
        "energy there": np.log((at(level.values, middle)[:, 3] + _NOISE) / contrasts) * is_inside,
    }


def _of_stations(edges: Edges, ways: np.ndarray, met: np.ndarray) -> dict[str, np.ndarray]:
    level, lengths = edges.level, np.hypot(*ways.T)[:, None]
    places, gone = edges.rim + ways * SHARES[:, None, None], lengths * SHARES
    box, hole = level.surroundings(_MARGIN)
    blend = interpolation.spread(level.values[box.slices][::_CELL, ::_CELL].astype(np.float32), ~hole[::_CELL, ::_CELL])
    own, contrasts = edges.sides()[:, None], _contrasts(edges)
    there = np.array([at(blend, (places + way * edges.normals - box[:2]) / _CELL)[..., :3] for way in (6, -6)])
    nearer, farther = _misfits(there, own, contrasts)
    return {
        "gone": np.log(gone),
        "left": np.log(lengths - gone),
        "share": SHARES + 0 * gone,
        "depth": np.log((at(level.depth, places - level.box[:2]).T + 1) / (gone + 1)),
        "is past the crossing": met[:, None] < SHARES,
        "nearer side": nearer.T,
        "farther side": farther.T,
        "step": np.tanh((np.subtract(*there) * np.subtract(*own)).sum(axis=2) / contrasts**2).T,
    }


def _contrasts(edges: Edges) -> np.ndarray:
    return np.linalg.norm(np.subtract(*edges.sides()), axis=1) + _NOISE


def _misfits(there: np.ndarray, own: np.ndarray, contrasts: np.ndarray) -> np.ndarray:
    """How unlike the edge's own two sides these are, the lesser first."""
    return np.sort(np.log(np.linalg.norm(there - own, axis=-1) / contrasts + 0.1), axis=0)


def _to_rim(edges: Edges) -> np.ndarray:
    """After how many of its lengths each leaves the hole."""
    places, level = edges.rim[:, None] + edges.ways[:, None] * _STEPS[:, None], edges.level
    inside = at(level.hole, places - level.box[:2]) & _is_in(places, level)
    inside[:, -1] = False
    return _STEPS[inside.argmin(axis=1)]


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


def _is_in(places: np.ndarray, level: Level) -> np.ndarray:
    return np.logical_and.reduce((places >= 0) & (places < level.sources.shape), axis=-1)
