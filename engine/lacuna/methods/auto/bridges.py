"""Straight edges that run into the hole on one side and out on the other.

A thin line costs little to break and vanishes on the coarse levels, so each is drawn across as a hint.
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import morphology

from .levels import Level

_SEARCH_DEPTH = 64  # edges are sought on the finest level where the hole is no deeper
_LEAST_DEPTH = 14  # patches alone carry a line across a shallower hole
_MARGIN = 48
_LEAST_LENGTH = 8.0
_LEAST_SEEN = 0.12  # each end's length, as a share of the gap
_MOST_TURN = 0.1  # radians between an end and the bridge
_NEAR_RIM = 8
_MOST_ENDS, _MOST_BRIDGES = 300, 24
_HALF_WIDTH = 3.0
_WEIGHT = 0.8


def drawn(pyramid: list[Level], guides: np.ndarray | None) -> list[Level]:
    """The levels, with hints along the bridges. At full size there are none: they would wipe out what crosses them."""
    searched = [level for level in pyramid if level.depth.max() <= _SEARCH_DEPTH]
    if not searched or pyramid[-1].depth.max() < _LEAST_DEPTH:
        return pyramid
    bridges = _find(searched[-1]) * searched[-1].step
    if guides is not None:  # an edge with a guide on it goes where that says
        middles = np.rint(bridges.reshape(-1, 2, 2, 2).mean(axis=2)).astype(int).clip(0, np.subtract(guides.shape, 1))
        bridges = bridges[~morphology.widened(guides != 0, _NEAR_RIM)[middles[..., 0], middles[..., 1]].any(axis=1)]
    return [_draw(level, bridges / level.step) for level in pyramid[:-1]] + pyramid[-1:] if len(bridges) else pyramid


def _find(level: Level) -> np.ndarray:
    """N×4×2 points (y, x): an edge's far end, where it enters the hole, where it leaves, and its far end."""
    box = level.box.grown(_MARGIN, level.sources.shape)
    hole = np.zeros(box.shape, bool)
    hole[level.box.within(box).slices] = level.hole
    lightness = level.values[box.slices][..., 0].ravel()[morphology.nearest(~hole)] if not hole.all() else hole * 0.0
    grey = cv2.normalize(lightness, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
    found = cv2.createLineSegmentDetector().detect(grey)[0]
    if found is None or not len(found):
        return np.empty((0, 4, 2))
    # Segments point with the bright side on one hand, so an edge that enters pairs with one that leaves.
    starts, ends = found.reshape(-1, 2, 2)[..., ::-1].transpose(1, 0, 2).astype(float)
    entering, leaving = _cut_at_rim(starts, ends, hole), _cut_at_rim(ends, starts, hole)[:, ::-1]
    gaps = leaving[None, :, 0] - entering[:, None, 1]
    spans = np.maximum(np.hypot(gaps[..., 0], gaps[..., 1]), 1e-6)
    misfit = np.zeros(spans.shape)
    for ways in (np.diff(entering, axis=1), np.diff(leaving, axis=1).swapaxes(0, 1)):
        lengths = np.hypot(ways[..., 0], ways[..., 1])
        turn = np.arccos(np.clip((ways * gaps).sum(axis=2) / (lengths * spans), -1, 1))
        misfit = np.maximum(misfit, np.where(lengths >= _LEAST_SEEN * spans, turn, np.inf))
    bridges: list[np.ndarray] = []
    while misfit.size and misfit.min() < _MOST_TURN and len(bridges) < _MOST_BRIDGES:
        first, second = np.unravel_index(misfit.argmin(), misfit.shape)
        misfit[first] = misfit[:, second] = np.inf
        bridges.append(np.concatenate([entering[first], leaving[second]]))
    return np.reshape(bridges, (-1, 4, 2)) + np.array([box.top, box.left])


def _cut_at_rim(starts: np.ndarray, ends: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """N×2×2: the longest of the segments that head into the hole, each up to where it enters."""
    lengths = np.hypot(*(ends - starts).T)
    ways, steps = (ends - starts) / lengths[:, None], np.arange(int(lengths.max()) + _NEAR_RIM)
    places = np.rint(starts[:, None] + ways[:, None] * steps[:, None]).astype(int).clip(0, np.subtract(hole.shape, 1))
    inside = hole[places[..., 0], places[..., 1]] & (steps <= lengths[:, None] + _NEAR_RIM)
    seen = inside.argmax(axis=1) - 1.0
    kept = np.argsort(-seen, kind="stable")[: min(np.count_nonzero(seen >= _LEAST_LENGTH), _MOST_ENDS)]
    return np.stack([starts, starts + ways * seen[:, None]], axis=1)[kept]


def _draw(level: Level, bridges: np.ndarray) -> Level:
    free = level.hole if level.hints is None else level.hole & (level.hints[..., 0] == 0)
    places = np.argwhere(free) + np.array([level.box.top, level.box.left])
    sums, weights = np.zeros((len(places), 4), np.float32), np.zeros(len(places), np.float32)
    offsets = np.arange(-_HALF_WIDTH, _HALF_WIDTH + 0.1, 0.25)
    for far, start, end, other_far in bridges:
        span = max(np.hypot(*(end - start)), 1e-6)
        way = (end - start) / span
        normal = way[::-1] * [1, -1]
        across, along = (((places - start) * axis).sum(axis=1) for axis in (normal, way / span))
        near = np.flatnonzero((np.abs(across) < _HALF_WIDTH) & (along >= 0) & (along <= 1))
        rows = np.rint(4 * (across[near] + _HALF_WIDTH)).astype(int)
        first, last = (_profile(level, *ends, normal * offsets[:, None]) for ends in ((start, far), (end, other_far)))
        weight = 1 - (across[near] / _HALF_WIDTH) ** 2
        sums[near] += (first[rows] + (last[rows] - first[rows]) * along[near, None]) * weight[:, None]
        weights[near] += weight
    hints = np.zeros((*free.shape, 2), np.float32) if level.hints is None else level.hints.copy()
    hints[free, 0] = _WEIGHT * np.minimum(weights, 1)
    hinted = level.values.copy()
    hinted[level.box.slices][free] = np.rint(sums / np.maximum(weights, 1e-6)[:, None])
    return replace(level, values=hinted, hints=hints)


def _profile(level: Level, rim: np.ndarray, far: np.ndarray, across: np.ndarray) -> np.ndarray:
    """The mean cut across an edge's visible part."""
    places = np.linspace(rim, far, 8)[2:, None] + across
    ys, xs = places.astype(np.float32).transpose(2, 0, 1).copy()
    cuts, usable = (
        cv2.remap(each, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        for each in (level.values, level.sources.view(np.uint8))
    )
    weights = usable.mean(axis=1)[:, None, None] ** 4 + 1e-4  # the same across a cut, which keeps the edge in place
    return (cuts * weights).sum(axis=0) / weights.sum()
