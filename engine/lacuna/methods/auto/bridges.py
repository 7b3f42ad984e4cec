"""Straight edges that run into the hole on one side and out on the other, and the piers among the rest.

A thin line costs little to break and vanishes on the coarse levels, so each is drawn across as a hint.
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import interpolation, morphology
from lacuna.problem import Problem

from . import piers
from .edges import NEAR_RIM, Edges
from .levels import Level

_LEAST_SEEN = 0.12  # each end's length, as a share of the gap
_MOST_TURN = 0.1  # radians between an end and the bridge
_LEAST_TURN, _WOBBLE = 0.025, 1.5  # but a long end may turn only by so many radians, plus so many pixels of its length
_LEAST_MISS, _MISS = 2.0, 0.03  # pixels, plus this share of the gap
_ALIKE = 0.25  # of their contrast: the most by which two ends' common side differs
_MOST_BRIDGES = 24
_HALF_WIDTH = 3.0
_WEIGHT = 0.8


def drawn(pyramid: list[Level], edges: Edges, problem: Problem) -> list[Level]:
    """The levels, with hints along the bridges. At full size there are none: they would wipe out what crosses them."""
    bridges, lone = _paired(edges)
    runs, stands = piers.of(lone, bridges)
    is_pier, bridges = np.append(np.zeros(len(bridges), bool), stands), np.concatenate([bridges, runs])
    bridges *= edges.level.step
    if (guides := problem.guides) is not None:  # an edge with a guide on it goes where that says
        middles = bridges.reshape(-1, 2, 2, 2).mean(axis=2)
        is_free = ~interpolation.at(morphology.widened(guides != 0, NEAR_RIM), middles).any(axis=1)
        bridges, is_pier = bridges[is_free], is_pier[is_free]
    if not len(bridges):
        return pyramid
    hinted = [_draw(level, bridges / level.step, is_pier) for level in pyramid[:-1]] + pyramid[-1:]
    if problem.trace is not None and len(hinted) > 1:
        problem.trace.add("map", "Straight edges, drawn on", hinted[-2].known[..., 0] / STEPS_PER_LEVEL)
    return hinted


def _paired(edges: Edges) -> tuple[np.ndarray, Edges]:
    """The bridges, and the edges that are left over.

    A bridge is 4 points (y, x): an edge's far end, where it enters the hole, where it leaves, and its far end.
    """
    gaps, lengths = edges.rim - edges.rim[:, None], edges.lengths[:, None]
    spans = np.maximum(np.hypot(gaps[..., 0], gaps[..., 1]), 1e-6)
    turns = np.arccos(np.clip(np.einsum("ik,ijk->ij", edges.ways, gaps) / (lengths * spans), -1, 1))
    fits = (lengths >= _LEAST_SEEN * spans) & (turns < np.minimum(_LEAST_TURN + _WOBBLE / lengths, _MOST_TURN))
    # Two edges that run past each other, each on the same hand, are two things: a window's side, and another's below.
    asides = np.einsum("ik,ijk->ij", edges.normals, gaps)
    fits &= (asides * asides.T <= 0) | (np.minimum(abs(asides), abs(asides.T)) < _LEAST_MISS + _MISS * spans)
    pairs, is_lone = np.argwhere(np.triu(fits & fits.T)), np.ones(len(spans), bool)
    pairs, bridges = pairs[_may_be_one(*map(edges.only, pairs.T))], list[list[np.ndarray]]()
    for first, second in pairs[np.argsort(np.maximum(turns, turns.T)[tuple(pairs.T)], kind="stable")]:
        if is_lone[first] and is_lone[second] and len(bridges) < _MOST_BRIDGES:
            is_lone[[first, second]] = False
            bridges.append([edges.far[first], edges.rim[first], edges.rim[second], edges.far[second]])
    return np.reshape(bridges, (-1, 4, 2)), edges.only(is_lone)


def _may_be_one(first: Edges, second: Edges) -> np.ndarray:
    """Their bright sides agree, or one side has the same colour: a pole is darker than sky, and lighter than grass."""
    own, other = first.sides(), second.sides()[::-1]
    contrast = np.minimum(*(np.linalg.norm(left - right, axis=1) for left, right in (own, other)))
    return (first.hands != second.hands) | (np.linalg.norm(own - other, axis=2).min(axis=0) < _ALIKE * contrast)


def _draw(level: Level, bridges: np.ndarray, are_piers: np.ndarray) -> Level:
    free = level.hole if level.hints is None else level.hole & (level.hints[..., 0] == 0)
    places = np.argwhere(free) + np.array([level.box.top, level.box.left])
    sums, weights = np.zeros((len(places), 4), np.float32), np.zeros(len(places), np.float32)
    bridged = np.zeros(len(places), bool)  # piers come last, and give way
    offsets = np.arange(-_HALF_WIDTH, _HALF_WIDTH + 0.1, 0.25)
    for (far, start, end, other_far), is_pier in zip(bridges, are_piers, strict=True):
        span = max(np.hypot(*(end - start)), 1e-6)
        way = (end - start) / span
        normal = way[::-1] * [1, -1]
        across, along = (((places - start) * axis).sum(axis=1) for axis in (normal, way / span))
        near = np.flatnonzero((np.abs(across) < _HALF_WIDTH) & (along >= 0) & (along <= 1))
        rows = np.rint(4 * (across[near] + _HALF_WIDTH)).astype(int)
        first = _profile(level, start, far, normal * offsets[:, None])
        last = first if is_pier else _profile(level, end, other_far, normal * offsets[:, None])
        cuts = first[rows] + (last[rows] - first[rows]) * along[near, None]
        fading = 1 - (across[near] / _HALF_WIDTH) ** 2
        if is_pier:
            fading *= ~bridged[near]
        else:
            bridged[near] = True
        sums[near] += cuts[:, :4] * fading[:, None]
        weight = cuts[:, 4] * fading
        weights[near] += weight
    hints = np.zeros((*free.shape, 2), np.float32) if level.hints is None else level.hints.copy()
    hints[free, 0] = _WEIGHT * np.minimum(weights, 1)
    hinted = level.values.copy()
    hinted[level.box.slices][free] = np.rint(sums / np.maximum(weights, 1e-6)[:, None])
    return replace(level, values=hinted, hints=hints)


def _profile(level: Level, rim: np.ndarray, far: np.ndarray, across: np.ndarray) -> np.ndarray:
    """The mean cut across an edge's visible part: the features times their weight, and that weight."""
    places = np.linspace(rim, far, 8)[2:, None] + across
    ys, xs = places.astype(np.float32).transpose(2, 0, 1).copy()
    cuts, usable = (
        cv2.remap(each, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        for each in (level.values, level.sources.view(np.uint8))
    )
    weights = usable.mean(axis=1)[:, None, None] ** 4 + 1e-4  # the same across a cut, which keeps the edge in place
    return (np.dstack([cuts * usable[..., None], usable]) * weights).sum(axis=0) / weights.sum()
