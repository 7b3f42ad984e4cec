"""Filling from a plane's lattice: pieces are copied from whole periods away, in perspective, and so stay in phase."""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, warp

from ..guidance.interpolation import along_lines
from . import lattice as lattices
from . import vanishing
from .lattice import Lattice
from .surroundings import Surroundings
from .vanishing import Point

_IRREGULAR = 0.4  # the most that a place differs from its repeats, in its own variances
_LEAST_RIM = 0.25  # so much of the rim must be regular
_LEAST_SHOWN = 0.35  # and the rim must have so much of the pattern's contrast
_MOST_MISFIT = 0.3  # of a piece at the rim, in the pattern's variances
_ROUNDING = 0.6  # levels; the steps of a smooth gradient repeat too
_BLANK = 0.1  # levels of deviation; a blank repeats every way
_RIM, _PROBES = 6, 500
_MOST_OFFERS, _MOST_PIECES = 700, 16
_FEATHER = 5.0
_LEAST_FAN_DEPTH = 24  # across a shallower hole, lines toward a point are as good as parallel
_UNCROSSED = 0.35  # the share of the lines through a place that must end in the pattern
_WAYS = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])


class Pattern(NamedTuple):
    regular: np.ndarray  # H×W bool: the known pixels that repeat, and the part of the hole that lies among them
    lattice: Lattice


def find(problem: Problem) -> tuple[Pattern | None, tuple[float, float] | None]:
    """A pattern on a plane, or else a point that the lines run toward."""
    if problem.is_thin or problem.steering.direction != "any" or problem.sketched is not None:
        return None, None
    view = Surroundings.of(problem)
    points = vanishing.points(view)
    if (pattern := _pattern(problem, view, points)) is not None or problem.depth < _LEAST_FAN_DEPTH:
        return pattern, None
    return None, vanishing.focus(view, points)


def _pattern(problem: Problem, view: Surroundings, points: list[Point]) -> Pattern | None:
    if (lattice := lattices.find(view, points)) is None or not 2 < lattice.period < max(view.hole.shape):
        return None
    regular, rim = _regular(view, lattice), morphology.widened(view.hole, 4) & view.known
    if not rim.any() or regular[rim].mean() < _LEAST_RIM:
        return None
    if np.percentile(np.abs(view.detail[regular]), 90) < _ROUNDING:
        return None
    touching = view.detail[morphology.widened(view.hole, 2) & view.known]
    if not len(touching) or np.ptp(touching) < _LEAST_SHOWN * np.ptp(view.detail[regular]):
        return None  # as between lines of text: the pattern ends before the hole
    # A pipe or a beam before the pattern takes up little of the rim, but runs on along its own edges.
    shades, shares = STEPS_PER_LEVEL * view.detail, regular.astype(np.float32)
    along = along_lines(cv2.merge([shades, 0 * shades, 0 * shades, shares]), ~view.known)[..., 3]
    is_crossed = morphology.widened(cv2.blur(along, (5, 5)) < _UNCROSSED, 3)
    among = (interpolation.spread(shares, view.known) > 0.5) & ~is_crossed
    regular = np.where(view.known, regular, among)
    regular &= lattice.nearness(np.moveaxis(np.indices(regular.shape), 0, 2)) > lattices.FARTHEST
    whole = np.zeros(problem.shape, bool)
    whole[view.box.slices] = regular.repeat(view.step, 0).repeat(view.step, 1)
    return Pattern(whole, Lattice(view.in_problem(lattice.origin), lattice.unit * view.step, lattice.terms))


def _regular(view: Surroundings, lattice: Lattice) -> np.ndarray:
    """Where the picture has the pattern's contrast, and is like its repeats in two ways."""
    places, sigma = np.moveaxis(np.indices(view.hole.shape, np.float32), 0, 2), max(lattice.period / 4, 4.0)
    soft = interpolation.blurred(view.detail, view.known, 0.9)
    variance, misfits = interpolation.blurred(soft**2, view.known, sigma), []
    for periods in _WAYS:
        each_way = []
        for ys, xs in (np.moveaxis(lattice.moved(places, way * periods).astype(np.float32), 2, 0) for way in (1, -1)):
            seen = (cv2.remap(np.float32(view.known), xs, ys, cv2.INTER_LINEAR) > 0.99) & view.known
            squares = interpolation.blurred((cv2.remap(soft, xs, ys, cv2.INTER_LINEAR) - soft) ** 2, seen, sigma)
            each_way.append(np.where(morphology.widened(seen, round(sigma / 2)), squares, np.inf))
        misfits.append(np.minimum(*each_way))
    repeating = (np.sort(misfits, axis=0)[1] < _IRREGULAR * variance) & view.known & (variance > _BLANK**2)
    if repeating.any():
        repeating &= variance > 0.1 * np.median(variance[repeating])
    return repeating


def laid(problem: Problem, pattern: Pattern) -> Problem:
    """The problem, with as much of its hole known as the pattern covers."""
    sources, wanted = ~morphology.widened(~(problem.sources & pattern.regular), 2), problem.hole & pattern.regular
    if not wanted.any():
        return problem
    box = Box.around(wanted).grown(_RIM, problem.shape)
    places, room = np.moveaxis(np.mgrid[box.slices], 0, 2), np.minimum(morphology.depth(sources) / _FEATHER, 1)
    rim, wanted = (problem.sources & pattern.regular)[box.slices], wanted[box.slices]
    sums, done = problem.pixels[box.slices] * rim[..., None], rim.astype(np.float32)
    offers = _offers(problem, pattern.lattice, sources, places[rim & morphology.widened(wanted, _RIM)], places[wanted])
    for _ in range(_MOST_PIECES):
        missing = places[wanted & (done < 0.99)]
        if not len(missing) or not len(offers):
            break
        probes = missing[:: len(missing) // 100 + 1]
        covers = np.mean(_at(room, pattern.lattice.moved(probes, offers[:, None, :2]), 0), axis=1)
        if not covers.any():
            break
        best = int((covers / offers[:, 2] ** 2).argmax())
        ys, xs = np.moveaxis(pattern.lattice.moved(places, offers[best, :2]).astype(np.float32), 2, 0)
        piece, share = warp.sample(problem.pixels, ys, xs), cv2.remap(room, xs, ys, cv2.INTER_LINEAR)
        if problem.steering.adapt_color is not False:
            piece += _tone(sums / np.maximum(done, 1e-6)[..., None] - piece, (done > 0.3) & (share > 0))
        share = np.minimum(share, 1 - done) * wanted
        sums, done, offers = sums + piece * share[..., None], done + share, np.delete(offers, best, axis=0)
        problem.progress(0)
    pixels, matte, filled = problem.pixels.copy(), problem.matte.copy(), wanted & (done > 0.15)
    pixels[box.slices][filled], matte[box.slices][filled] = sums[filled] / done[filled, None], 1
    if problem.trace is not None:
        problem.trace.add("picture", "The pattern, continued on its plane", pixels)
    return replace(problem, pixels=pixels, matte=matte)


def _offers(problem: Problem, lattice: Lattice, sources: np.ndarray, rim: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """N×3: numbers of periods by which the rim repeats, and what each costs."""
    if not len(rim):
        return np.empty((0, 3))
    rim, middle = rim[:: len(rim) // _PROBES + 1], hole.mean(axis=0)
    reach = np.ptp(hole, axis=0).max() + 3 * lattice.period
    most = int(min(2 * reach / lattice.period + 1, 40))
    periods = np.argwhere(np.ones((2 * most + 1,) * 2)) - most
    distances = np.hypot(*(lattice.moved(middle, periods) - middle).T)
    periods = periods[np.argsort(distances, kind="stable")[1 : np.count_nonzero(distances < 1.5 * reach)]]
    periods = periods[np.unique(np.geomspace(1, max(len(periods), 1), _MOST_OFFERS).astype(int) - 1)[: len(periods)]]
    moved = lattice.moved(rim, periods[:, None])
    soft = interpolation.blurred(np.ascontiguousarray(problem.pixels[..., :3]), problem.sources, 0.9)
    own, seen = soft[tuple(rim.T)], _marked(sources, moved)
    gaps, counts = (_at(soft, moved) - own) * seen[..., None], np.maximum(seen.sum(axis=1), 1)
    # A difference in light is mended later, and counts for less.
    squares = np.square(gaps).sum(axis=(1, 2)) - 0.9 * np.square(gaps.sum(axis=1)).sum(axis=1) / counts
    misfits = squares / (counts * (own.var(axis=0).sum() + 1e-3))
    fits = (misfits < _MOST_MISFIT) & (counts > len(rim) / 8)
    there = lattice.moved(middle, periods)
    enlarged = np.maximum(lattice.nearness(middle) / np.maximum(lattice.nearness(there), 1e-3), 1)
    costs = (misfits + 0.05) * enlarged**2 * (1 + np.hypot(*(there - middle).T) / (2 * reach))
    return np.column_stack([periods, costs])[fits]


def _tone(gaps: np.ndarray, overlap: np.ndarray) -> np.ndarray | float:
    """What to add to a piece so that its light meets what it overlaps."""
    return interpolation.spread(interpolation.blurred(gaps, overlap, 8.0), overlap) if overlap.any() else 0.0


def _at(plane: np.ndarray, places: np.ndarray, how: int = cv2.INTER_LINEAR) -> np.ndarray:
    ys, xs = (np.atleast_2d(np.float32(places[..., axis])) for axis in (0, 1))
    return cv2.remap(np.ascontiguousarray(plane), xs, ys, how).reshape(places.shape[:-1] + plane.shape[2:])


def _marked(marks: np.ndarray, places: np.ndarray) -> np.ndarray:
    return _at(marks.view(np.uint8), places, cv2.INTER_NEAREST) > 0
