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

from .features import describe

_COARSEST_DEPTH = 6.0  # the hole's depth, in pixels, at which every patch sees some of the picture
THIN_DEPTH = 12.0  # cracks and specks are best interpolated at full size
_LEAST_PATCHES = 150
_MOST_UNSERVED = 0.1  # of the rim
_RIM = 2  # pixels
_PROBES, _LIKE = 600, 20 * features.STEPS_PER_LEVEL  # so many sources' colours are tried; one this near serves
_KNOWN_SHARE = 0.6  # of a coarse pixel; asking for all of it would make the hole swell
_FIRM = 0.4  # the weight from which a hint counts as drawn
_MOST_FOREIGN = 40  # of 255: the share of a coarse source that may be foreign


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
        return self.values[self.box.slices].copy()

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
        return bool(self.rim.any() and morphology.widened(self.sources[self.box.slices], 2)[self.rim].mean() >= 0.25)

    def laid_in(self, box: Box, marks: np.ndarray) -> np.ndarray:
        """Marks of the level's own box, in a wider one."""
        wide = np.zeros(box.shape, bool)
        wide[self.box.within(box).slices] = marks
        return wide


class Pyramid(NamedTuple):
    levels: list[Level]  # finest first, until the hole is shallow

    @staticmethod
    def of(problem: Problem) -> "Pyramid":
        values, (box, hole, depth) = threads.all_of(lambda: describe(problem), lambda: _measured(problem.hole))
        hints = _hints(problem)
        full = Level(1, values, problem.sources, box, hole, depth, None if hints is None else hints[box.slices])
        return Pyramid([full, *_coarse_levels(problem, full, hints)])

    @property
    def full(self) -> Level:
        return self.levels[0]

    def searched(self, foreign: np.ndarray | None) -> list[Level]:
        """The levels that have patches for the rim, coarsest first. What is `foreign` is no source on them."""
        full = self.full
        levels = [full if foreign is None else replace(full, sources=full.sources & ~foreign)]
        share = None if foreign is None else np.multiply(foreign, 255, dtype=np.uint8)
        for level in self.levels[1:] if full.depth.max() > THIN_DEPTH else []:
            if share is not None:
                level = replace(level, sources=level.sources & ((share := cv2.pyrDown(share)) <= _MOST_FOREIGN))
            if np.count_nonzero(morphology.patch_corners(level.sources, PATCH)) < _LEAST_PATCHES:
                break
            levels.append(level)
        at_best = cache(lambda: _unserved(levels[0], full.sources))
        while len(levels) > 1 and (lost := _unserved(levels[-1], full.sources)) > _MOST_UNSERVED:
            if lost - at_best() <= _MOST_UNSERVED:  # a finer level is no better
                break
            levels.pop()
        return levels[::-1]


def _coarse_levels(problem: Problem, level: Level, hints: np.ndarray | None) -> Iterator[Level]:
    """Known pixels and hints shrink apart, each with its weights, so that neither bleeds into the other."""
    known, share = level.values, np.multiply(~problem.hole, 255, dtype=np.uint8)
    if hints is not None:
        known, hinted = known * ~problem.hole[..., None], known * hints[..., :1]
    while level.depth.max() > _COARSEST_DEPTH and min(share.shape) > 2 * PATCH:
        known, share = cv2.pyrDown(known), cv2.pyrDown(share)
        if not (unknown := share < round(255 * _KNOWN_SHARE)).any():
            return
        values, (box, hole, depth) = _normalized(known, share), _measured(unknown)
        if hints is not None:
            hinted, hints = cv2.pyrDown(hinted), cv2.pyrDown(hints)
            values[box.slices][hole] = hinted[box.slices][hole] / np.maximum(hints[box.slices][hole, :1], 1e-6)
        sources = ~morphology.widened(~level.sources, 1)[::2, ::2]
        level = Level(2 * level.step, values, sources, box, hole, depth, None if hints is None else hints[box.slices])
        yield level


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
