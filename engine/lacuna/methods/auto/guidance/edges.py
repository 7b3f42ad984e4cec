"""Straight edges that run into the hole on one side and out on the other: a rail, a kerb, the top of a wall.

A network's fade over a long way, and patches break them at little cost. So each is drawn across as a hint.
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import interpolation, morphology

from ..analysis import features
from ..analysis.pyramid import Level, Pyramid

_SHALLOWEST, _DEEPEST = 14, 64  # patches alone cross a shallower hole; a deeper one is searched on a coarser level
_MARGIN, _NEAR, _SHORTEST = 48, 8, 8  # pixels: that are searched; from an edge's end to the hole; of an edge
_TURN, _WOBBLE = 0.025, 1.5  # an edge may turn from its bridge by so many radians, plus so many pixels of its length
_LEAST_SEEN, _SALIENT = 0.25, 0.8  # two edges' length, as a share of the gap; the same, times how far it stands out
_MOST, _WEIGHT, _CROSSING = 24, 0.9, 7  # bridges; of a hint; pixels round a crossing that get none
_ACROSS, _BESIDE = np.arange(-3, 4), np.outer([1, -1], np.arange(5, 13)).ravel()  # pixels from an edge


def bridged(pyramid: Pyramid) -> Pyramid:
    """At full size there are no hints: they would wipe out what crosses them."""
    level = next((each for each in pyramid.levels if each.depth.max() <= _DEEPEST), None)
    if level is None or level.hints is not None or level.hole.all() or pyramid.full.depth.max() < _SHALLOWEST:
        return pyramid
    pairs = [pair * level.step for pair in _pairs(level) if _salience(level, pair) >= _SALIENT]
    return Pyramid([pyramid.full, *(_drawn(each, pairs) for each in pyramid.levels[1:])]) if pairs else pyramid


def _pairs(level: Level) -> list[np.ndarray]:
    """Each is 2×2×2: two edges on one line, from their far ends to the hole."""
    box = level.box.grown(_MARGIN, level.sources.shape)
    hole, values = level.laid_in(box, level.hole), level.values[box.slices].astype(np.float32)
    values[hole] = cv2.mean(values, (~hole).view(np.uint8))  # any smoother fill would draw each edge on, and bend it
    mix = features.mix_of(values - cv2.blur(values, (7, 7)), hole)  # a green slat can be just as light as a red wall
    planes = [values[..., 0]] + [cv2.transform(values, mix)] * int(abs(mix[0, 0]) * STEPS_PER_LEVEL < 0.7)
    greys = (cv2.normalize(each, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U) for each in planes)
    found = [each for grey in greys if (each := cv2.createLineSegmentDetector().detect(grey)[0]) is not None]
    ends = np.concatenate([np.empty((0, 4)), *(each.reshape(-1, 4) for each in found)]).reshape(-1, 2, 2)[..., ::-1]
    edges, hands = np.concatenate([ends, ends[:, ::-1]]), np.repeat([False, True], len(ends))  # of the lighter side
    lengths = np.hypot(*(edges[:, 1] - edges[:, 0]).T)
    ways = (edges[:, 1] - edges[:, 0]) / lengths[:, None]
    beside = np.linspace(edges[:, 0], edges[:, 1], 6)[1:-1, None] + np.array([[[3, -3]], [[-3, 3]]]) * ways[:, ::-1]
    is_kept = interpolation.at(hole, edges[:, 1] + np.arange(_NEAR + 1)[:, None, None] * ways).any(axis=0)
    is_kept &= interpolation.at(hole, beside).mean(axis=(0, 1)) < 0.2  # or it is the hole's own outline
    edges, hands, lengths, ways = (each[is_kept & (lengths >= _SHORTEST)] for each in (edges, hands, lengths, ways))
    gaps = edges[:, 1] - edges[:, None, 1]
    widths = np.hypot(gaps[..., 0], gaps[..., 1]) + 1e-6
    turns = np.arccos((np.einsum("ik,ijk->ij", ways, gaps) / widths).clip(-1, 1))
    fits = (turns < _TURN + _WOBBLE / lengths[:, None]) & (lengths + lengths[:, None] >= _LEAST_SEEN * widths)
    pairs, chosen = np.argwhere(fits & fits.T & (hands > hands[:, None])), list[np.ndarray]()
    while len(pairs) and len(chosen) < _MOST:
        chosen.append(pairs[np.maximum(turns, turns.T)[tuple(pairs.T)].argmin()])
        pairs = pairs[~np.isin(pairs, chosen[-1]).any(axis=1)]
    return [edges[pair] + box[:2] for pair in chosen]


def _sections(level: Level, pair: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """2×N×4: the mean features along each edge, at these offsets to one hand of the bridge. NaN in the hole."""
    way = (pair[1, 1] - pair[0, 1]) / np.hypot(*(pair[1, 1] - pair[0, 1]))
    places = np.linspace(pair[:, 0], pair[:, 1], 11)[1:-2, :, None] + np.outer(offsets, [-way[1], way[0]])
    is_known = ~interpolation.at(np.pad(level.hole, 1), places - level.box[:2] + 1)[..., None]
    samples = cv2.remap(level.values, np.float32(places[..., ::-1]).reshape(8, -1, 2), None, cv2.INTER_LINEAR)
    counts = is_known.sum(axis=0)
    return np.sum(samples.reshape(8, 2, -1, 4) * is_known, axis=0) / np.where(counts > 4, counts, np.nan)


def _salience(level: Level, pair: np.ndarray) -> float:
    """Some edges of pebbles always line up. These must stand out from their calmer side."""
    cuts, ground = _sections(level, pair, _ACROSS)[..., :3], _sections(level, pair, _BESIDE)[..., 3]
    calm = np.fmin(*ground.reshape(2, 2, -1).mean(axis=2).T) + STEPS_PER_LEVEL
    reliefs = np.linalg.norm(np.ptp(cuts, axis=1), axis=1) / calm
    return float(np.mean(np.hypot(*(pair[:, 1] - pair[:, 0]).T) * reliefs) / np.hypot(*(pair[1, 1] - pair[0, 1])))


def _drawn(level: Level, pairs: list[np.ndarray]) -> Level:
    values, hints, places = level.values.copy(), np.zeros((*level.hole.shape, 2), np.float32), np.argwhere(level.hole)
    ways, counts = np.zeros(level.hole.shape, complex), np.zeros(level.hole.shape)
    for pair in reversed(pairs):
        start, way = pair[0, 1] / level.step - level.box[:2], (pair[1, 1] - pair[0, 1]) / level.step
        along, away = (places - start) @ way / (way @ way), (places - start) @ [-way[1], way[0]] / np.hypot(*way)
        own = (np.abs(away) <= _ACROSS[-1] - 0.5) & (np.abs(along - 0.5) <= 0.5)
        sections = _sections(level, pair / level.step, _ACROSS)
        ends = [[np.interp(away[own], _ACROSS, each) for each in end.T] for end in sections]
        drawn = (ends[0] * (1 - along[own]) + ends[1] * along[own]).T
        ys, xs = places[own][is_told := ~np.isnan(drawn[:, 0])].T
        values[level.box.slices][ys, xs], hints[ys, xs, 0] = drawn[is_told], _WEIGHT
        ways[ys, xs], counts[ys, xs] = ways[ys, xs] + (complex(*way) / np.hypot(*way)) ** 2, counts[ys, xs] + 1
    # Where two cross, it is not known which lies in front.
    hints[morphology.widened(np.abs(ways) < 0.8 * counts, _CROSSING)] = 0
    return replace(level, values=values, hints=hints)
