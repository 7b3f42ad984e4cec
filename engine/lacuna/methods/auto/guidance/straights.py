"""Straight lines that show on both sides of the hole: cables, rules, staves.

The eye sees the least kink in them, and no network is that exact over a long way. So they are lifted off the picture,
the ground is filled without them, and they are ruled across it again with their own cross-section.
"""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, kernel
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, pyramid

from . import line_network

_DEPTH_PER_STEP = 128  # round a deeper hole they are sought in a reduced picture
_REACH = 7  # pixels from a line's middle to its ground
_SHOWN, _LEAST_SHOWN = 48, 20  # pixels of it that are looked at on each side, and that must be known
_CONTRAST, _BROKEN = 25.0, 0.1  # levels; and the share of the line that may have less
_CROWDED, _STANDS_OUT = 0.2, 1.3  # a line is so many times stronger than what leaves this share of the rim
_MOST_ENDS, _MOST_LINES = 200, 5  # more lines are a pattern
_CROOKED = 0.7  # pixels by which most of its middle may stray
_UNEVEN = 0.15  # of its contrast: by how much its own colour usually varies


class Straight(NamedTuple):
    """In the problem's pixels."""

    start: np.ndarray  # y and x
    way: np.ndarray  # of length 1
    length: float
    step: int
    section: np.ndarray  # how much the ink covers, from one side to the other, a step apart
    inks: np.ndarray  # 2×C: its colour at each end

    def cover(self, box: Box) -> tuple[np.ndarray, np.ndarray]:
        """For each pixel of the box, were the line endless; and where that lies along it, from 0 to 1."""
        down, right = (np.float32(each - start) for each, start in zip(np.ogrid[box.slices], self.start, strict=True))
        along, across = down * self.way[0] + right * self.way[1], right * self.way[0] - down * self.way[1]
        cover = np.zeros(box.shape, np.float32)
        near = np.abs(across) < _REACH * self.step
        cover[near] = np.interp(across[near] / self.step + _REACH, np.arange(len(self.section)), self.section)
        return cover, along / self.length

    def between_ends(self, box: Box) -> tuple[np.ndarray, np.ndarray]:
        """The same for the line as it is. A slanting one meets the rim a little beyond its ends."""
        cover, along = self.cover(box)
        return cover * (np.abs(along - 0.5) < 0.5 + _REACH * self.step / self.length), along.clip(0, 1)


def found(problem: Problem) -> list[Straight]:
    if problem.is_thin or problem.is_steered:
        return []
    step = int(problem.depth // _DEPTH_PER_STEP) + 1
    box = Box.around(problem.hole).grown((_SHOWN + _REACH) * step, problem.shape)
    pixels, known = pyramid.shrink(problem.pixels[box.slices], step), pyramid.least(problem.sources[box.slices], step)
    hole = ~pyramid.least(~problem.hole[box.slices], step)
    return [
        line._replace(start=(line.start + 0.5) * step - 0.5 + box[:2], length=line.length * step, step=step)
        for lines in threads.each(lambda sign: dark_in(sign * pixels[..., 0], pixels, hole, known), (1, -1))
        for line in lines
    ]


def lifted(problem: Problem, straights: list[Straight]) -> Problem:
    """The problem, with ground in the lines' place that may not be copied."""
    if not straights:
        return problem
    under = np.any([line.cover(Box.whole(problem.shape))[0] > 0 for line in straights], axis=0)
    under = morphology.widened(under, straights[0].step) & ~problem.hole
    pixels = problem.pixels.copy()
    pixels[under] = interpolation.spread(pixels, ~(under | problem.hole))[under]
    return replace(problem, pixels=pixels, sources=problem.sources & ~under)


def ruled(problem: Problem, filled: np.ndarray, straights: list[Straight]) -> np.ndarray:
    """`filled`, changed in place."""
    box = Box.around(problem.hole)
    for line in straights:
        cover, along = line.between_ends(box)
        own = cover > 0
        ink = line.inks[0] + np.outer(along[own], line.inks[1] - line.inks[0])
        filled[box.slices][own] += (ink - filled[box.slices][own]) * cover[own, None]
    if straights and problem.trace is not None:
        problem.trace.add("picture", "Straight lines, ruled across", filled)
    return filled


def dark_in(shades: np.ndarray, pixels: np.ndarray, hole: np.ndarray, known: np.ndarray) -> list[Straight]:
    marks = line_network.marks(shades, ~known, 2 * _REACH - 1)
    marks, soft = (np.where(known, each, np.float32(np.nan)) for each in (marks, cv2.GaussianBlur(marks, (3, 3), 0)))
    rim = morphology.widened(hole, 2) & ~morphology.widened(~known, 1)
    ends = np.argwhere(rim & (soft > _CONTRAST)).astype(np.float32)
    onward = _onward(soft, ends)
    ranks, crowd = np.argsort(-onward, kind="stable"), int(_CROWDED * np.count_nonzero(rim))
    # A stroke of hatching, or a lane between dots, is part of a texture, which patches keep.
    least = onward[ranks[crowd]] * _STANDS_OUT if crowd < len(ranks) else 0
    ends = ends[ranks[: min(np.count_nonzero(onward > least), _MOST_ENDS)]]
    lines = [line for chord in _apart(ends, _strengths(soft, hole, ends)) if (line := _fitted(pixels, marks, *chord))]
    return lines if len(lines) <= _MOST_LINES else []


@inline
def _ray(marks: np.ndarray, end: np.ndarray, down: float, right: float, length: int) -> float:
    """The mean mark along it, or 0 if that is broken or shows too little."""
    seen, broken, summed = 0, 0, 0.0
    for distance in range(length):
        y, x = round(end[0] + distance * down), round(end[1] + distance * right)
        if not (0 <= y < marks.shape[0] and 0 <= x < marks.shape[1]) or broken > _BROKEN * length:
            break
        if not np.isnan(marks[y, x]):
            seen, broken, summed = seen + 1, broken + (marks[y, x] < _CONTRAST), summed + marks[y, x]
    return summed / seen if seen >= _LEAST_SHOWN and broken <= _BROKEN * seen else 0.0


@kernel
def _onward(marks: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each end, the strongest short ray from it."""
    strengths = np.zeros(len(ends), np.float32)
    for angle in np.linspace(0, 2 * np.pi, 4 * _LEAST_SHOWN + 1)[1:]:
        down, right = np.sin(angle), np.cos(angle)
        for i in range(len(ends)):
            strengths[i] = max(strengths[i], _ray(marks, ends[i], down, right, _LEAST_SHOWN))
    return strengths


@kernel
def _strengths(marks: np.ndarray, hole: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """N×N: for each chord across the hole, the weaker of the rays that continue it; a little more if it is long."""
    strengths = np.zeros((len(ends), len(ends)), np.float32)
    for i in range(len(ends)):
        for j in range(i):
            down, right = ends[j, 0] - ends[i, 0], ends[j, 1] - ends[i, 1]
            length = np.sqrt(down * down + right * right)
            down, right = down / length, right / length
            if length > _LEAST_SHOWN and hole[round(ends[i, 0] + 5 * down), round(ends[i, 1] + 5 * right)]:
                before, after = _ray(marks, ends[i], -down, -right, _SHOWN), _ray(marks, ends[j], down, right, _SHOWN)
                strengths[i, j] = length**0.25 * min(before, after)
    return strengths


def _apart(ends: np.ndarray, strengths: np.ndarray) -> list[np.ndarray]:
    """The strongest chords of which no end lies on another, each as its two ends."""
    pairs = np.argwhere(strengths)
    chords, chosen = ends[pairs[np.argsort(-strengths[tuple(pairs.T)], kind="stable")]], list[np.ndarray]()
    while len(chords) and len(chosen) < 2 * _MOST_LINES:
        chosen.append(chords[0])
        (down, right), gaps = chords[0, 1] - chords[0, 0], chords - chords[0, 0]
        chords = chords[np.abs(gaps @ [right, -down]).min(axis=1) > _REACH * np.hypot(down, right)]
    return chosen


def _fitted(pixels: np.ndarray, marks: np.ndarray, start: np.ndarray, end: np.ndarray) -> Straight | None:
    """The line along this chord, if it is straight and of one ink wherever it shows."""
    across = np.arange(-_REACH, _REACH + 1)
    for _ in range(3):
        length = float(np.hypot(*(end - start)))
        way, along = (end - start) / length, np.arange(-_SHOWN, length + _SHOWN)
        aside = np.array([-way[1], way[0]])
        ys, xs = cv2.split((start + along[:, None, None] * way + across[:, None] * aside).astype(np.float32))
        strip = cv2.remap(marks, xs, ys, cv2.INTER_LINEAR, borderValue=np.nan)
        seen = ~np.isnan(strip[:, _REACH - 3 : _REACH + 4]).any(axis=1)
        if min(np.count_nonzero(seen & (along < 0)), np.count_nonzero(seen & (along > length))) < _LEAST_SHOWN / 2:
            return None
        strip, along = np.nan_to_num(strip[seen]), along[seen]
        usual = np.percentile(strip, 30, axis=0)  # dots and other lines touch it here and there
        peak = _REACH - 2 + int(usual[_REACH - 2 : _REACH + 3].argmax())
        if (contrast := usual[peak] - (ground := max(usual[:peak].min(), usual[peak:].min()))) < _CONTRAST:
            return None
        section = np.append(np.minimum.accumulate(usual[peak::-1])[:0:-1], np.minimum.accumulate(usual[peak:]))
        section = (((section - ground) / contrast - 0.15) / 0.55).clip(0, 1)
        weights = (strip - ground).clip(0, contrast) * (np.convolve(section > 0.3, [1, 1, 1], "same") > 0) + 1e-3
        middles = weights @ across / weights.sum(axis=1)
        course = np.poly1d(np.polyfit(along, middles, 1))
        start, end = start + course(0) * aside, end + course(length) * aside
    colors = np.atleast_3d(cv2.remap(pixels, xs[seen], ys[seen], cv2.INTER_LINEAR))
    inks = np.array([np.median(colors[side, peak], axis=0) for side in (along < 0, along > length)])
    gaps = np.linalg.norm(colors - inks.mean(axis=0), axis=2) / contrast
    is_even, is_whole = np.percentile(gaps[:, peak], 75) < _UNEVEN, np.mean(strip[:, peak] < _CONTRAST) <= _BROKEN
    is_alone = np.percentile(gaps[:, [0, -1]], 65, axis=0).min() > 0.5  # no twin runs close beside it
    if is_even and is_whole and is_alone and np.percentile(np.abs(middles - course(along)), 80) < _CROOKED:
        return Straight(start, way, length, 1, section, inks)
    return None
