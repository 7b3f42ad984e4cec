"""What the rim does not call for: colours that nowhere touch the hole, and detail far sharper than any that does."""

import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel, tight
from lacuna.compute.simd import PATCH, colors_and_energy, load, total
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import morphology

from .levels import Level

_BIN_BITS, _BINS = 6, 64  # colours are counted in bins of 64 feature units: 11 levels of lightness
_TOLERANCE = 2  # bins
_SHARPER, _LEAST_ENERGY = 2.5, 8 * STEPS_PER_LEVEL  # times the rim's greatest texture energy, plus this
_HALO = 2  # pixels round a foreign thing that hold its soft edge
_LEAST_PATCHES = 1000
_CLUTTER = 3.0  # foreign things belong, up to so many times the share that the rim's variety foretells


def of(level: Level) -> np.ndarray | None:
    """For the level at full size: H×W bool, or None in clutter, or with no telling or too little else to copy."""
    if not level.has_sources_at_rim:
        return None
    rim = level.known[level.rim]
    bins = tuple(((rim[:, :3] >> _BIN_BITS) + _BINS // 2).clip(0, _BINS - 1).T)
    called, sectors = np.zeros((_BINS,) * 3, np.uint8), _sectors(level.rim)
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
    return foreign if left >= max(_LEAST_PATCHES, int(np.count_nonzero(level.hole)) // 8) else None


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
