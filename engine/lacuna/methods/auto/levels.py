"""The pyramid of features that patches are matched on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel
from lacuna.compute.simd import FEATURE_LIMIT, PATCH, clamp, load, splat, store
from lacuna.patches import features
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from .description import describe

_COARSEST_DEPTH = 6.0  # the hole's depth, in pixels, at which every patch sees some of the picture
THIN_DEPTH = 12.0  # cracks and specks are best interpolated at full size
_LEAST_PATCHES = 150
_MOST_UNSERVED = 0.1  # of the rim
_RIM = 2  # pixels
_PROBES, _LIKE = 600, 20 * features.STEPS_PER_LEVEL  # so many sources' colours are tried; one this near serves
_KNOWN_SHARE = 0.6  # of a coarse pixel; asking for all of it would make the hole swell
_FIRM = 0.4  # the weight from which a hint counts as drawn
_SHUNNED = 16  # a shunned pixel counts so many times less in a coarse one
_LEAST_WELCOME = 100  # of 255: the share of a coarse source that is not shunned


@dataclass(frozen=True, eq=False)
class Level:
    """Pixel (y, x) lies at (y, x) × `step` in the problem."""

    step: int
    values: np.ndarray  # H×W×4 int16: lightness, two colours, texture energy; in the hole, hints
    sources: np.ndarray
    box: Box  # holds every patch that touches the hole; the arrays below are cut to it
    hole: np.ndarray
    depth: np.ndarray
    hints: np.ndarray | None  # float32, 2 channels: the weight of all hints, and of the sketch alone

    @property
    def known(self) -> np.ndarray:
        return np.ascontiguousarray(self.values[self.box.slices])

    @property
    def open(self) -> np.ndarray:
        """The hole without its firm hints. What is carried across it ends at those, as it does at the rim."""
        return self.hole if self.hints is None else self.hole & (self.hints[..., 0] < _FIRM)

    @cached_property
    def rim(self) -> np.ndarray:
        return morphology.widened(self.hole, _RIM) & ~self.hole

    @property
    def has_sources_at_rim(self) -> bool:
        """If not, the artist wants the fill from elsewhere, and the rim tells little of what belongs in it."""
        return bool(self.rim.any() and morphology.widened(self.sources[self.box.slices], 2)[self.rim].mean() >= 0.5)

    def surroundings(self, margin: int) -> tuple[Box, np.ndarray]:
        """A wider box, and the open hole in that."""
        box = self.box.grown(margin, self.sources.shape)
        return box, self.laid_in(box, self.open)

    def laid_in(self, box: Box, marks: np.ndarray) -> np.ndarray:
        """Marks of the level's own box, in a wider one."""
        wide = np.zeros(box.shape, bool)
        wide[self.box.within(box).slices] = marks
        return wide


def finest(problem: Problem, shunned: np.ndarray | None) -> Level:
    """The level at full size."""
    values, measures = threads.both(lambda: describe(problem), lambda: _measured(problem.hole))
    (box, hole, depth), hints = measures, _hints(problem)
    hints = None if hints is None else hints[box.slices]
    return Level(1, values, _welcome(problem, shunned)[0], box, hole, depth, hints)


def _welcome(problem: Problem, shunned: np.ndarray | None) -> tuple[np.ndarray, np.ndarray | None]:
    """The sources that are not shunned, and those that are. None are, if no patch would be left."""
    if shunned is None or not morphology.patch_corners(sources := problem.sources & ~shunned, PATCH).any():
        return problem.sources, None
    return sources, shunned


def build(problem: Problem, full: Level, shunned: np.ndarray | None) -> list[Level]:
    """The levels, coarsest first."""
    sources, shunned = _welcome(problem, shunned)
    levels, values, hints = [replace(full, sources=sources)], full.values, _hints(problem)
    # Known pixels and hints shrink apart, each with its weights, so that neither bleeds into the other.
    known = values
    if hints is not None:
        known, hinted = values * ~problem.hole[..., None], values * hints[..., :1]
    for outline in _coarse_outlines(problem, full, shunned):
        known = cv2.pyrDown(known) if shunned is None or len(levels) > 1 else _halved_shunning(known, shunned)
        values = _normalized(known, outline.share)
        if hints is not None:
            hinted, hints = cv2.pyrDown(hinted), cv2.pyrDown(hints)
            box, hole = outline.box.slices, outline.hole
            values[box][hole] = hinted[box][hole] / np.maximum(hints[box][hole, :1], 1e-6)
        levels.append(outline.level(2 * levels[-1].step, values, hints))
    at_best = cache(lambda: _unserved(levels[0], problem.sources))
    while len(levels) > 1 and (lost := _unserved(levels[-1], problem.sources)) > _MOST_UNSERVED:
        if lost - at_best() <= _MOST_UNSERVED:  # a finer level is no better
            break
        levels.pop()
    return levels[::-1]


def extended(pyramid: list[Level], depth: float) -> list[Level]:
    """With coarser levels, until the hole is no deeper. They lack patches to copy, which a guess does not need."""
    while (level := pyramid[0]).depth.max() > depth and min(level.sources.shape) > 2 * PATCH:
        known = ~level.laid_in(Box.whole(level.sources.shape), level.open)
        share = cv2.pyrDown(np.multiply(known, 255, dtype=np.uint8))
        if (hole := share < round(255 * _KNOWN_SHARE)).all() or not hole.any():
            break
        outline = _Outline(share, _halved_sources(level.sources), *_measured(hole))
        values = _normalized(cv2.pyrDown(level.values * known[..., None]), share)
        pyramid = [outline.level(2 * level.step, values, None), *pyramid]
    return pyramid


def _halved_sources(sources: np.ndarray) -> np.ndarray:
    return ~morphology.widened(~sources, 1)[::2, ::2]


def _unserved(level: Level, sources: np.ndarray) -> float:
    """The share of the rim whose colour no whole patch has. Scraps of a lawn hold none once they are reduced."""
    copyable = sources[:: level.step, :: level.step][level.box.slices]
    rim = level.known[morphology.widened(level.hole, 1) & ~level.hole & copyable, :3]
    corners = np.flatnonzero(morphology.patch_corners(level.sources, PATCH))
    if not (len(rim) and len(corners)):
        return 0.0
    rng = np.random.default_rng(0)
    ys, xs = np.divmod(rng.choice(corners, _PROBES), level.sources.shape[1]) + rng.integers(PATCH, size=(2, _PROBES))
    some, offered = rim[:: len(rim) // 100 + 1].astype(np.float32), level.values[ys, xs].astype(np.float32)
    gaps = np.sum([np.square(np.subtract.outer(some[:, axis], offered[:, axis])) for axis in range(3)], axis=0)
    return float(np.mean(gaps.min(axis=1) > _LIKE**2))


def _halved_shunning(known: np.ndarray, shunned: np.ndarray) -> np.ndarray:
    """In bands, which stay in the cache."""
    half = np.empty((-(-len(known) // 2), -(-known.shape[1] // 2), 4), np.int16)

    def halve(rows: slice) -> None:
        above = max(rows.start - 1, 0)
        band = slice(2 * above, 2 * rows.stop + 1)
        dimmed = cv2.copyTo(known[band], (~shunned[band]).view(np.uint8), known[band] // _SHUNNED)
        half[rows] = cv2.pyrDown(dimmed)[rows.start - above : rows.stop - above]

    threads.by_rows(halve, (len(half), 2 * known.shape[1]))
    return half


class _Outline(NamedTuple):
    """A level's masks, which need none of its features."""

    share: np.ndarray  # the weight of each pixel, of 255
    sources: np.ndarray
    box: Box
    hole: np.ndarray
    depth: np.ndarray

    def level(self, step: int, values: np.ndarray, hints: np.ndarray | None) -> Level:
        hints = None if hints is None else hints[self.box.slices]
        return Level(step, values, self.sources, self.box, self.hole, self.depth, hints)


def _coarse_outlines(problem: Problem, full: Level, shunned: np.ndarray | None) -> Iterator[_Outline]:
    """Finest first."""
    known, sources = np.multiply(~problem.hole, 255, dtype=np.uint8), problem.sources
    share = known if shunned is None else np.where(shunned, np.uint8(256 // _SHUNNED), known)
    is_deep = full.depth.max() > THIN_DEPTH
    while is_deep:
        known, sources = cv2.pyrDown(known), _halved_sources(sources)
        share, hole = known if shunned is None else cv2.pyrDown(share), known < round(255 * _KNOWN_SHARE)
        welcome = sources & (share >= _LEAST_WELCOME)
        if not hole.any() or np.count_nonzero(morphology.patch_corners(welcome, PATCH)) < _LEAST_PATCHES:
            return
        yield (outline := _Outline(share, welcome, *_measured(hole)))
        is_deep = outline.depth.max() > _COARSEST_DEPTH


def _measured(hole: np.ndarray) -> tuple[Box, np.ndarray, np.ndarray]:
    """A level's `box`, `hole` and `depth`."""
    box = Box.around(hole).grown(PATCH, hole.shape)
    hole = np.ascontiguousarray(hole[box.slices])
    return box, hole, np.minimum(morphology.depth(hole), sum(hole.shape))


def _hints(problem: Problem) -> np.ndarray | None:
    box = Box.around(problem.hole).slices
    if not problem.matte[box][problem.hole[box]].any():
        return None
    weight = problem.matte * problem.hole
    return np.dstack([weight, weight * (False if problem.sketched is None else problem.sketched)])


def _normalized(known: np.ndarray, share: np.ndarray) -> np.ndarray:
    values = np.empty_like(known)
    threads.by_rows(lambda rows: _divide(known[rows], share[rows], values[rows]), share.shape)
    return values


@kernel
def _divide(known: np.ndarray, share: np.ndarray, values: np.ndarray) -> None:
    for pixel, weight in enumerate(share.ravel()):
        store(values, pixel, clamp(load(known, pixel) * (255 / max(weight, 1)), splat(FEATURE_LIMIT)))
