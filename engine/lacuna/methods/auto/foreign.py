"""What the rim does not call for: colours that nowhere touch the hole, and detail far sharper than any that does."""

import cv2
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


def of(level: Level) -> np.ndarray | None:
    """For the level at full size: H×W bool, or None if there is no telling or too little else to copy."""
    if not level.has_sources_at_rim:
        return None
    rim, called = level.known[level.rim], np.zeros((_BINS,) * 3, np.uint8)
    called[tuple(((rim[:, :3] >> _BIN_BITS) + _BINS // 2).clip(0, _BINS - 1).T)] = 1
    called = cv2.dilate(called, np.ones((2 * _TOLERANCE + 1,) * 2, np.uint8))
    called = cv2.dilate(called.reshape(-1, _BINS), np.ones((1, 2 * _TOLERANCE + 1), np.uint8)).reshape(called.shape)
    sharpest, foreign = _SHARPER * float(rim[:, 3].max()) + _LEAST_ENERGY, np.empty_like(level.sources)
    threads.by_rows(lambda rows: _mark(level.values[rows], called, sharpest, foreign[rows]), foreign.shape)
    foreign[level.box.slices] &= ~level.hole
    foreign = morphology.widened(_without_mixes(level.values, foreign), _HALO)
    foreign[level.box.slices] &= ~(level.hole | level.rim)
    left = np.count_nonzero(morphology.patch_corners(level.sources & ~foreign, PATCH))
    return foreign if foreign.any() and left >= max(_LEAST_PATCHES, int(np.count_nonzero(level.hole)) // 8) else None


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
