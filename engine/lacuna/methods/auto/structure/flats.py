"""Flat colours: the edges between them are carried across the hole, and each region is filled from its own side."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from . import joins

_BAND = 10  # the surroundings that must be flat, in pixels
_LEAST_MARGIN, _MOST_MARGIN = 48, 200  # how far edges are followed
_FLAT_RANGE = 7.0  # levels within 3×3 pixels, after a median
_LEAST_FLAT = 0.7  # of the band
_EDGE_WIDTH = 3  # every pixel of the band lies so near a flat one, but for a hundredth
_SAME_COLOR, _MOST_BETWEEN = 14.0, 0.2
_MOST_COLORS, _MOST_ENDS, _MOST_HOLES = 8, 12, 12
_LEAST_TRACK = 8
_FINE = 4  # regions are drawn so many times as large, to smooth their edges
_LARGEST_FINE = 400_000  # pixels of a hole's box; a larger one is drawn twice as large only
_LEAST_PURITY = 0.9  # of the known pixels round a region, so many must have its colour


class _End(NamedTuple):
    track: np.ndarray
    left: int  # the colours' numbers, on the way out
    right: int


def laid(problem: Problem) -> Problem:
    """The problem, with those parts of its hole known that lie among flat colours whose edges can all be told."""
    whole = Box.around(problem.hole)
    count, parts = cv2.connectedComponents(np.ascontiguousarray(problem.hole[whole.slices]).view(np.uint8))
    pixels, matte = problem.pixels, problem.matte
    for number in range(1, count if count <= _MOST_HOLES + 1 else 0):
        part = parts == number
        own = Box.around(part)
        wider = own.moved(*whole[:2]).grown(min(max(_LEAST_MARGIN, *own.shape), _MOST_MARGIN), problem.shape)
        box, hole = wider.slices, np.zeros(wider.shape, bool)
        hole[own.moved(*whole[:2]).within(wider).slices] = part[own.slices]
        if (filled := _filled(problem.pixels[box], hole, problem.sources[box])) is not None:
            if pixels is problem.pixels:
                pixels, matte = pixels.copy(), matte.copy()
            pixels[box][hole], matte[box][hole] = filled, 1
    if pixels is not problem.pixels and problem.trace is not None:
        problem.trace.add("picture", "Flat colours, each from its own side", pixels)
    return problem if pixels is problem.pixels else replace(problem, pixels=pixels, matte=matte)


def _filled(pixels: np.ndarray, hole: np.ndarray, known: np.ndarray) -> np.ndarray | None:
    """The hole's pixels."""
    near = Box.around(hole).grown(_BAND + 4, hole.shape)
    band = morphology.widened(hole[near.slices], _BAND) & known[near.slices]
    if not band.any() or (colors := _colors(pixels[near.slices], known[near.slices], band)) is None:
        return None
    calm, flat = _flat(pixels, known)
    labels = _labels(calm, flat, known, colors)
    ends = _ends(labels, hole, len(colors))
    if not 1 < len(ends) <= _MOST_ENDS or any(flat[tuple(end.track.astype(int).T)].mean() > 0.3 for end in ends):
        return None  # a gradient has many colours too, but no edges between them
    fine = _FINE if near.area <= _LARGEST_FINE else 2
    curves = _curves(ends, hole, labels)
    regions = _regions([curve - near[:2] for curve in curves], hole[near.slices], labels[near.slices], fine)
    if regions is None:
        return None
    filled = np.zeros((np.count_nonzero(hole), pixels.shape[2]), np.float32)
    for label in np.unique(regions[regions >= 0]):
        own = flat & (labels == label)
        cover = cv2.resize(np.float32(regions == label), near.shape[::-1], interpolation=cv2.INTER_AREA)
        filled += cover[hole[near.slices], None] * (
            interpolation.spread(calm, own)[hole] + _grain(pixels, calm, own, hole)
        )
    return filled


def _flat(pixels: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The picture without its grain, and where that is flat."""
    planes = [cv2.medianBlur(plane, 3) for plane in cv2.split(pixels)]
    ranges = reduce(cv2.max, (cv2.morphologyEx(each, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)) for each in planes))
    return np.atleast_3d(cv2.merge(planes)), (ranges < _FLAT_RANGE) & ~morphology.widened(~known, 2)


def _colors(pixels: np.ndarray, known: np.ndarray, band: np.ndarray) -> np.ndarray | None:
    """The band's few colours, if it is flat but for sharp edges between them."""
    band = band & ~morphology.widened(~known, 2)
    if not band.any() or _is_rough(pixels[..., 0], band):
        return None
    calm, flat = _flat(pixels, known)
    if flat[band].mean() < _LEAST_FLAT or np.mean(~morphology.widened(flat, _EDGE_WIDTH)[band]) > 0.01:
        return None
    left, colors = calm[flat & band], list[np.ndarray]()
    while len(left) > _LEAST_TRACK and len(colors) <= _MOST_COLORS:
        like = np.linalg.norm(left - left[len(left) // 2], axis=1) < _SAME_COLOR
        colors.append(np.median(left[like], axis=0))
        left = left[~like & (np.linalg.norm(left - colors[-1], axis=1) >= _SAME_COLOR)]
    gaps = [np.linalg.norm(one - other) for index, one in enumerate(colors) for other in colors[:index]]
    if not gaps or len(colors) > _MOST_COLORS or min(gaps) <= 1.5 * _SAME_COLOR:
        return None
    # A blurred background passes from one colour to the next through flat places, far from either.
    nearest = np.min([np.linalg.norm(calm[flat & band] - color, axis=1) for color in colors], axis=0)
    return np.array(colors) if np.mean(nearest > _SAME_COLOR / 2) < _MOST_BETWEEN else None


def _is_rough(grey: np.ndarray, band: np.ndarray) -> bool:
    """A quick look, which tells most photographs."""
    ys, xs = (each[:: len(each) // 1000 + 1] for each in np.divmod(np.flatnonzero(band), band.shape[1]))
    return bool(np.median(np.abs(grey[ys, xs] - grey[ys, np.maximum(xs - 1, 0)])) > _FLAT_RANGE)


def _labels(calm: np.ndarray, flat: np.ndarray, known: np.ndarray, colors: np.ndarray) -> np.ndarray:
    """Each known pixel's colour, or −1. An edge's mixed pixels take the nearer of the colours that are flat beside."""
    distances = np.stack([np.linalg.norm(calm - color, axis=2) for color in colors])
    for own in distances:
        own[~morphology.widened(flat & (own < 2 * _SAME_COLOR), 7)] = np.inf
    return np.where(known & np.isfinite(distances.min(axis=0)), distances.argmin(axis=0), -1)


def _ends(labels: np.ndarray, hole: np.ndarray, count: int) -> list[_End]:
    """The edges that reach the hole, from the outlines of the colours."""
    ends, beside = [], morphology.widened(hole, 3)
    padded = np.pad(np.where(morphology.widened(hole, 1), -1, labels), 1, constant_values=-1)
    for label in range(count):
        for outline in cv2.findContours(np.uint8(padded == label), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
            places = outline[:, 0, ::-1]
            sides = np.array([(0, 1), (1, 0), (0, -1), (-1, 0)])
            around = padded[tuple((places[:, None] + sides).transpose(2, 0, 1))]
            others = np.where((around == -1).any(axis=1), -1, np.where(around == label, -1, around).max(axis=1))
            toward = (around == others[:, None]) @ sides
            middles = places - 1 + toward / np.maximum(np.abs(toward).sum(axis=1, keepdims=True), 1) / 2
            order = np.roll(np.arange(len(places)), -int(np.argmax(others != np.roll(others, 1))))
            for run in np.split(order, np.flatnonzero(np.diff(others[order])) + 1):
                if others[run[0]] > label and len(run) >= _LEAST_TRACK:  # each edge once
                    for way, sides_ in ((run, (label, others[run[0]])), (run[::-1], (others[run[0]], label))):
                        ends += [_End(middles[way], *sides_)] if beside[tuple(places[way[0]] - 1)] else []
    return ends


def _curves(ends: list[_End], hole: np.ndarray, labels: np.ndarray) -> list[np.ndarray]:
    """Pairs are joined. The other edges run on until they meet one: at a corner, or behind something."""

    def share_a_side(first: int, second: int) -> bool:
        return ends[first].left == ends[second].right or ends[first].right == ends[second].left

    def is_hidden(join: joins.Join) -> bool:
        return np.mean(interpolation.at(hole, join.curve)) > 0.5

    pairs = joins.paired([end.track for end in ends], share_a_side, is_hidden)
    curves = [np.vstack([ends[join.first].track[6:5:-1], join.curve, ends[join.second].track[6:7]]) for join in pairs]
    length, paired = float(np.hypot(*Box.around(hole).shape)), {number for join in pairs for number in join[:2]}
    loose = [joins.smoothed(end.track, -length - 4, max(length, 24)) for n, end in enumerate(ends) if n not in paired]
    loose = [curve[: int(length) + 10][::-1] for curve in loose]
    stops = [joins.stop(curve, curves, loose) for curve in loose]
    return curves + [curve[: stop + 1] for curve, stop in zip(loose, stops, strict=True)]


def _regions(curves: list[np.ndarray], hole: np.ndarray, labels: np.ndarray, fine: int) -> np.ndarray | None:
    """`fine` times as large: the colour of each region between the curves. None if one has two, or none."""
    hole, ring, labels = (
        each.repeat(fine, 0).repeat(fine, 1) for each in (hole, morphology.widened(hole, 2) & (labels >= 0), labels)
    )
    free = np.uint8(hole | ring)
    lines = [np.rint(((curve[:, ::-1] + 0.5) * fine - 0.5) * 16).astype(np.int32) for curve in curves]
    cv2.polylines(free, lines, False, 0, 1, shift=4)
    count, parts = cv2.connectedComponents(free, connectivity=4)
    votes = np.zeros((count, labels.max() + 1))
    np.add.at(votes, (parts[ring], labels[ring]), 1)
    votes[0] = 0
    told = votes.sum(axis=1) > 0
    if votes.max(axis=1).sum() < 0.96 * votes.sum() or np.mean(told[parts[hole]]) < _LEAST_PURITY:
        return None
    return votes.argmax(axis=1)[parts].ravel()[morphology.nearest(told[parts])]


def _grain(pixels: np.ndarray, calm: np.ndarray, own: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """For each pixel of the hole, the grain of some pixel of this colour, in runs as they lie."""
    grain = pixels[own] - interpolation.blurred(calm, own, 3.0)[own]
    return grain[np.arange(np.count_nonzero(hole)) % len(grain)]
