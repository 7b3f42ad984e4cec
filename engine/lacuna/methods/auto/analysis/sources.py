"""What may be copied: not the removed thing's fringe, and nothing that the rim does not call for."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel, tight
from lacuna.compute.simd import PATCH, colors_and_energy, load, total
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import fringe, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from ..guidance.guide import Guide
from .pyramid import Level

_BIN_BITS, _BINS = 6, 64  # colours are counted in bins of 64 feature units: 11 levels of lightness
_TOLERANCE = 2  # bins
_SHARPER, _LEAST_ENERGY = 2.5, 8 * STEPS_PER_LEVEL  # times the rim's greatest texture energy, plus this
_COMMON, _GRAZED = 0.05, 0.1  # of the rim; if more of it has rare colours, that is clutter
_PLAIN = 40 * STEPS_PER_LEVEL  # most of one ground lies so near its usual colour
_INNER, _GAINS = 3, (1, 2)  # pixels of depth; a guide is paler than what it stands for
_FRAME, _FRAME_WEIGHT = 6, 0.35  # pixels, and their weight as a hint
_HALO = 2  # pixels round a foreign thing that hold its soft edge
_LEAST_PATCHES = 1000
_LEAST_SHOWN = 0.5  # sources for each pixel of the hole
_CLUTTER = 3.0  # foreign things belong, up to so many times the share that the rim's variety foretells


def show_layout(problem: Problem) -> bool:
    """A texture's small sample tells nothing of what goes where."""
    return bool(np.count_nonzero(problem.sources) > _LEAST_SHOWN * np.count_nonzero(problem.hole))


def without_fringe(problem: Problem) -> Problem:
    """The fringe is filled too, though never written, so that nothing of the object spreads inward.

    So is a picture's frame, whose own pixels are a faint hint. No far rim would keep it from tinting all of a margin.
    """
    hole, is_framed = problem.hole, not problem.is_thin and _is_framed(problem)
    if problem.is_thin or not (is_framed or (edge := fringe.of(problem.pixels, hole)).any()):
        return problem
    edge = morphology.widened(hole, _FRAME) & problem.sources if is_framed else morphology.widened(edge, 1) & ~hole
    if np.count_nonzero(morphology.patch_corners(problem.sources & ~edge, PATCH)) < PATCH**2:
        return problem
    if problem.trace is not None:
        problem.trace.add("map", "The object's fringe", edge)
    matte = np.where(edge, np.float32(_FRAME_WEIGHT * is_framed), problem.matte)
    pixels = problem.pixels * (matte > 0)[..., None]
    return replace(problem, pixels=pixels, matte=matte, sources=problem.sources & ~edge)


def _is_framed(problem: Problem) -> bool:
    """Whether, beside some margin, the picture changes far more in its outermost pixels than in the next."""
    picture = problem.pixels[Box.around(~problem.hole).slices]
    for turns in range(4 if min(picture.shape[:2]) > 8 * _FRAME else 0):
        rows = np.atleast_3d(cv2.blur(np.rot90(picture, turns)[: 3 * _FRAME : _FRAME].copy(), (31, 1)))
        outer, inner = np.percentile(np.linalg.norm(np.diff(rows, axis=0), axis=2), 60, axis=1)
        if np.rot90(problem.hole, turns)[0].all() and outer > 2 * inner + 1:
            return True
    return False


def foreign(problem: Problem, level: Level, guide: Guide | None) -> np.ndarray | None:
    """Colours that nowhere touch the hole, and detail far sharper than any that does, for the level at full size.

    None in clutter, or with no telling or too little else to copy.
    """
    if problem.is_thin or problem.sketched is not None or not level.has_sources_at_rim:
        return None
    rim, sectors = level.known[level.rim], _sectors(level.rim)
    if guide is not None and (is_believed := _is_believed(rim, guide)).mean() > 1 - _GRAZED:
        gaps = np.linalg.norm(rim[:, :3] - np.median(rim[:, :3], axis=0), axis=1)
        is_believed |= np.percentile(gaps, 80) > _PLAIN  # between two grounds, ink is their outline
        rim, sectors = rim[is_believed], sectors[is_believed]
    bins, called = _bins(rim), np.zeros((_BINS,) * 3, np.uint8)
    np.bitwise_or.at(called, bins, sectors)
    called = _tolerant(called)
    sharpest, foreign = _SHARPER * float(rim[:, 3].max()) + _LEAST_ENERGY, np.empty_like(level.sources)
    threads.by_rows(lambda rows: _mark(level.values[rows], called, sharpest, foreign[rows]), foreign.shape)
    foreign[level.box.slices] &= ~level.hole
    foreign = morphology.widened(_without_mixes(level.values, foreign), _HALO)
    foreign[level.box.slices] &= ~(level.hole | level.rim)
    # As often as one sector of the rim has colours that no other has, the hole will have some (after Good and Turing).
    expected = _CLUTTER * np.mean(called[bins] == sectors)
    if np.count_nonzero(foreign & level.sources) <= expected * np.count_nonzero(level.sources):
        return None
    left = np.count_nonzero(morphology.patch_corners(level.sources & ~foreign, PATCH))
    if left < max(_LEAST_PATCHES, int(np.count_nonzero(level.hole)) // 8):
        return None
    if problem.trace is not None:
        problem.trace.add("map", "What the rim does not call for", foreign)
    return foreign


def _bins(values: np.ndarray) -> tuple[np.ndarray, ...]:
    return tuple(((values[:, :3] >> _BIN_BITS) + _BINS // 2).clip(0, _BINS - 1).T)


def _is_believed(rim: np.ndarray, guide: Guide) -> np.ndarray:
    """For each pixel of the rim, whether its colour is common or goes on in the guide, unlike a grazed letter's."""
    inner = guide.target[guide.level.depth > _INNER][:, :3].astype(np.float32)
    inner = inner[:: len(inner) // len(rim) + 1]
    guessed, counts = np.zeros((_BINS,) * 3, np.uint8), np.zeros((_BINS,) * 3, np.float32)
    for gain in _GAINS if len(inner) else ():
        guessed[_bins((inner.mean(axis=0) * (1 - gain) + gain * inner).astype(int))] = 1
    np.add.at(counts, bins := _bins(rim), 1 / len(rim))
    counts = cv2.blur(counts, (2 * _TOLERANCE + 1,) * 2) * (2 * _TOLERANCE + 1) ** 2
    near = sum(counts[bins[0], bins[1], (bins[2] + step) % _BINS] for step in range(-_TOLERANCE, _TOLERANCE + 1))
    return (near > _COMMON) | (_tolerant(guessed)[bins] > 0)


def _sectors(rim: np.ndarray) -> np.ndarray:
    """A bit for each pixel of the rim: which eighth of the way round it lies in."""
    places = np.argwhere(rim)
    ranks = np.arctan2(*(places - places.mean(axis=0)).T).argsort().argsort()
    return (1 << 8 * ranks // len(ranks)).astype(np.uint8)


def _tolerant(called: np.ndarray) -> np.ndarray:
    """Each bin also gets the bits of those near it."""
    for axis in [0, 1, 2] * _TOLERANCE:
        bits = called.swapaxes(0, axis)
        bits[1:] |= bits[:-1]
        bits[:-1] |= bits[1:]
    return called


@kernel
def _without_mixes(values: np.ndarray, foreign: np.ndarray) -> np.ndarray:
    """An edge between two welcome colours is welcome, though the rim shows only a few of its mixed pixels."""
    (height, width), kept, marks = foreign.shape, foreign.copy(), foreign.ravel()
    for y in range(_HALO, height - _HALO):
        for x in range(_HALO, width - _HALO):
            pixel = y * width + x
            for step in (_HALO, _HALO * width):
                if marks[pixel] and not (marks[pixel - step] or marks[pixel + step]):
                    own = load(values, pixel)
                    rises = (own - load(values, pixel - step)) * (load(values, pixel + step) - own)
                    kept[y, x] &= total(rises * colors_and_energy(1, 0)) <= 0
    return kept


@tight
def _mark(values: np.ndarray, called: np.ndarray, sharpest: float, foreign: np.ndarray) -> None:
    for y in range(values.shape[0]):
        for x in range(values.shape[1]):
            a = min(max((values[y, x, 0] >> _BIN_BITS) + _BINS // 2, 0), _BINS - 1)
            b = min(max((values[y, x, 1] >> _BIN_BITS) + _BINS // 2, 0), _BINS - 1)
            c = min(max((values[y, x, 2] >> _BIN_BITS) + _BINS // 2, 0), _BINS - 1)
            foreign[y, x] = (called[a, b, c] == 0) | (values[y, x, 3] > sharpest)
