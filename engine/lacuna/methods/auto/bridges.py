"""Edges that run into the hole on one side and out on the other, straight or in an arc, and the piers among the rest.

A thin line costs little to break and vanishes on the coarse levels, so each is drawn across as a hint.
"""

import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import interpolation, morphology
from lacuna.problem import Problem

from . import arcs, contours, piers, rulers, salience, spans
from .edges import NEAR_RIM, Edges
from .levels import Level
from .spans import Span

_LEAST_SEEN = 0.12  # each end's length, as a share of the gap
_MOST_TURN = 0.1  # radians between an end and the bridge
_LEAST_TURN, _WOBBLE = 0.025, 1.5  # but a long end may turn only by so many radians, plus so many pixels of its length
_LEAST_MISS, _MISS = 2.0, 0.03  # pixels, plus this share of the gap
_MOST_BEND = 0.15  # radians over an edge's length; one that bends more will not run straight on


def of(edges: Edges) -> tuple[list[Span], Edges]:
    """The spans, in the problem's pixels, and the edges that run straight on."""
    found, is_lone, is_straight = joined(edges)
    found += piers.of(edges.only(is_lone), found)
    return [span.scaled(edges.level.step) for span in found], rulers.lengthened(edges.only(is_straight))


def joined(edges: Edges) -> tuple[list[Span], np.ndarray, np.ndarray]:
    """The bridges and the arcs; which edges are in none of them; and which run straight on."""
    straight, is_lone = paired(edges)
    lone, is_straight = edges.only(is_lone), ~is_lone
    followed = contours.of(lone)
    curved, is_left = arcs.of(lone, followed)
    is_straight[is_lone] = is_left & (abs(followed.bends) * lone.lengths < _MOST_BEND)
    is_lone[is_lone] = is_left
    return salience.kept(straight, edges.level) + curved, is_lone, is_straight


def drawn(pyramid: list[Level], found: list[Span], problem: Problem) -> list[Level]:
    """The levels, with hints along the spans. At full size there are none: they would wipe out what crosses them."""
    if found and problem.guides is not None:  # an edge with a guide on it goes where that says
        guided = morphology.widened(problem.guides != 0, NEAR_RIM)
        found = [span for span in found if not interpolation.at(guided, span.points.reshape(2, 2, 2).mean(1)).any()]
    if not found:
        return pyramid
    hinted = [spans.drawn(level, [span.scaled(1 / level.step) for span in found]) for level in pyramid[:-1]]
    if problem.trace is not None and hinted:
        problem.trace.add("map", "Straight edges and arcs, drawn on", hinted[-1].known[..., 0] / STEPS_PER_LEVEL)
    return hinted + pyramid[-1:]


def paired(edges: Edges) -> tuple[list[Span], np.ndarray]:
    """The straight bridges, and which edges are left over."""
    gaps, lengths = edges.rim - edges.rim[:, None], edges.lengths[:, None]
    widths = np.maximum(np.hypot(gaps[..., 0], gaps[..., 1]), 1e-6)
    turns = np.arccos(np.clip(np.einsum("ik,ijk->ij", edges.ways, gaps) / (lengths * widths), -1, 1))
    fits = (lengths >= _LEAST_SEEN * widths) & (turns < np.minimum(_LEAST_TURN + _WOBBLE / lengths, _MOST_TURN))
    # Two edges that run past each other, each on the same hand, are two things: a window's side, and another's below.
    asides = np.einsum("ik,ijk->ij", edges.normals, gaps)
    fits &= (asides * asides.T <= 0) | (np.minimum(abs(asides), abs(asides.T)) < _LEAST_MISS + _MISS * widths)
    pairs = np.argwhere(np.triu(fits & fits.T))
    pairs = pairs[edges.may_be_one(*pairs.T)]
    chosen, is_lone = edges.matched(pairs, np.maximum(turns, turns.T)[tuple(pairs.T)])
    return [Span.between(edges.far[pair], edges.rim[pair]) for pair in pairs[chosen]], is_lone
