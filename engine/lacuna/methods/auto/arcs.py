"""Outlines that bend behind the hole: a cup's rim, a hill, a road.

Any two edges could be joined by some curve. A logistic model says which are one; `training/arcs` fits its weights.
"""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels.interpolation import at

from .contours import Contours
from .edges import Edges
from .spans import Span, turned

WEIGHTS = Path(__file__).with_name("arcs.json")
_MOST_TURN, _MOST_SKEW = 1.45, 1.1  # radians between an end and the chord; and between the two ends' turns
_LEAST_GAP, _LEAST_SEEN = 10, 0.06  # pixels; each end's length, as a share of the gap
_LEAST_ODDS, _LEAST_CLEAN_ODDS = 0.7, -1.5  # in logarithms. An arc between clean curves looks right even if it is not
_LEAST_KINK = 0.1  # radians between a corner's sides and the chord
_SURE_LENGTH = 30  # pixels, from which a contour's bend is believed in full


class Offers(NamedTuple):
    """N pairs of edges that an arc could join."""

    pairs: np.ndarray  # N×2
    turns: np.ndarray  # N×2, as a span's
    clues: dict[str, np.ndarray]
    contours: Contours  # of all edges

    def span(self, number: int) -> Span:
        pair = self.pairs[number]
        return Span.between(self.contours.far[pair], self.contours.rim[pair], tuple(self.turns[number]))


def of(edges: Edges, found: Contours) -> tuple[list[Span], np.ndarray]:
    """The arcs, and which edges are left over."""
    offers = offered(edges, found)
    odds = sum(weight * offers.clues[name] for name, weight in _weights().items())
    is_clean = found.is_clean[offers.pairs].all(axis=1)
    likely = np.flatnonzero(odds > np.where(is_clean, _LEAST_CLEAN_ODDS, _LEAST_ODDS))
    chosen, is_lone = edges.matched(offers.pairs[likely], -odds[likely])  # type: ignore[index]
    return [span for number in likely[chosen] for span in _arc_or_corner(offers, number)], is_lone


def _arc_or_corner(offers: Offers, number: int) -> list[Span]:
    """Edges that bend already will bend on, whereas straight ones meet in a corner."""
    arc, turns = offers.span(number), offers.turns[number]
    if not offers.contours.is_straight[offers.pairs[number]].all() or turns.prod() < _LEAST_KINK**2:
        return [arc]
    far, start, end, other_far = arc.points
    corner = start + turned(end - start, turns[0]) * np.sin(turns[1]) / np.sin(turns.sum())
    return [Span(np.array([own, rim, corner, own]), kind="pier") for own, rim in ((far, start), (other_far, end))]


def offered(edges: Edges, found: Contours) -> Offers:
    gaps, ways = found.rim - found.rim[:, None], found.ways[:, None]
    widths = np.hypot(gaps[..., 0], gaps[..., 1])
    turns = np.arctan2((turned(gaps, np.pi / 2) * ways).sum(axis=2), (gaps * ways).sum(axis=2))
    faces = (abs(turns) < _MOST_TURN) & (widths > _LEAST_GAP) & (found.lengths[:, None] > _LEAST_SEEN * widths)
    ends = np.array(np.nonzero(np.triu(faces & faces.T & (abs(turns + turns.T) < _MOST_SKEW))))
    first, second = ends = ends[:, edges.may_be_one(*ends)]
    turns = np.array([turns[first, second], -turns[second, first]])
    clues = _of_shape(found, ends, turns, widths[first, second]) | _of_colors(edges, ends)
    clues |= {"rivals": np.log(np.bincount(ends.ravel())[ends]).sum(axis=0), "always": np.ones(len(first))}
    return Offers(ends.T, turns.T, clues, found)


def _of_shape(found: Contours, ends: np.ndarray, turns: np.ndarray, gaps: np.ndarray) -> dict[str, np.ndarray]:
    lengths, needed = found.lengths[ends], turns.sum(axis=0)
    bends = found.bends[ends] * gaps * [[-1], [1]]  # how far each would turn over the gap
    shown = np.clip(bends * np.sign(needed), -1, abs(needed)) * np.minimum(lengths / _SURE_LENGTH, 1)
    return {
        "gap": np.log(gaps),
        "lengths": np.log(lengths).sum(axis=0),
        "wobbles": np.log(found.wobbles[ends]).sum(axis=0),
        "turn": abs(needed),
        "skew": np.sqrt(abs(turns[0] - turns[1])),
        "turn shown": shown.min(axis=0),
        "turn missed": np.log1p(abs(bends - needed)).min(axis=0),
    }


def _of_colors(edges: Edges, ends: np.ndarray) -> dict[str, np.ndarray]:
    sides = edges.sides()
    steps, noise = sides[0] - sides[1], STEPS_PER_LEVEL
    contrasts = np.linalg.norm(steps, axis=1) + noise
    energies = at(edges.level.values, np.linspace(edges.far, edges.rim, 5))[..., 3].mean(axis=0) + noise
    least = contrasts[ends].min(axis=0)
    changes = np.linalg.norm(sides[:, ends[0]] - sides[::-1, ends[1]], axis=2) + noise
    return {
        "contrast": np.log(least),
        "clearness": np.log((contrasts / energies)[ends].min(axis=0)),
        "same step": -(steps / contrasts[:, None])[ends].prod(axis=0).sum(axis=1),
        "least change of a side": np.log(changes.min(axis=0) / least),
        "most change of a side": np.log(changes.max(axis=0) / least),
    }


@cache
def _weights() -> dict[str, float]:
    return dict(json.loads(WEIGHTS.read_text(encoding="utf-8")))
