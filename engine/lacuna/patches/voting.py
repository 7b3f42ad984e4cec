"""The weighted mean of overlapping copied windows."""

import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel
from lacuna.compute.simd import load, store

from .lattice import Lattice

_ROWS_PER_JOB = 64


class Vote:
    """Means over the windows of one lattice, whose weights stay while what they copy changes."""

    def __init__(self, lattice: Lattice, weights: np.ndarray, wanted: np.ndarray) -> None:
        """`wanted` is H×W bool: the pixels to report, each under at least one window."""
        self._size, self._weights = lattice.size, weights.astype(np.float32)
        self._places = lattice.places - lattice.places.min(axis=0)
        (top, left), (height, width) = lattice.places.min(axis=0), self._places.max(axis=0) + lattice.size
        self._sums = np.zeros((height, width, 4), np.float32)
        self._wanted = np.flatnonzero(wanted[top : top + height, left : left + width])
        self._rows = self._places[:, 0].copy()
        ones = np.ones((lattice.size, lattice.size, 4), np.float32)
        self._shares = 1 / self._sum(ones, np.zeros(len(lattice), np.int32), self._weights)

    def mean(self, pixels: np.ndarray, corners: np.ndarray, gains: np.ndarray | None = None) -> np.ndarray:
        """The wanted pixels, in row order, when each window copies H×W×C `pixels` from a corner, times a gain."""
        weights, channels = self._weights if gains is None else self._weights * gains, pixels.shape[2]
        if channels == 4:
            return self._sum(pixels, corners, weights) * self._shares
        padded = np.zeros((*pixels.shape[:2], 4), np.float32)
        parts = []
        for first in range(0, channels, 4):
            padded[..., : channels - first] = pixels[..., first : first + 4]
            parts.append(self.mean(padded, corners, gains))
        return np.concatenate(parts, axis=1)[:, :channels]

    def _sum(self, quads: np.ndarray, corners: np.ndarray, weights: np.ndarray) -> np.ndarray:
        def band(rows: tuple[int, int]) -> None:
            first, last = np.searchsorted(self._rows, [rows[0] - self._size + 1, rows[1]])
            _add(
                quads, self._places[first:last], corners[first:last], weights[first:last], self._size, rows, self._sums
            )

        threads.each(band, threads.spans(len(self._sums), _ROWS_PER_JOB))
        return _collect(self._sums, self._wanted)


@kernel
def _add(
    quads: np.ndarray,
    places: np.ndarray,
    corners: np.ndarray,
    weights: np.ndarray,
    size: int,
    rows: tuple[int, int],
    sums: np.ndarray,
) -> None:
    for i in range(len(places)):
        top, weight = places[i, 0], weights[i]
        for y in range(max(top, rows[0]), min(top + size, rows[1])):
            target, source = y * sums.shape[1] + places[i, 1], corners[i] + (y - top) * quads.shape[1]
            for x in range(size):
                store(sums, target + x, load(sums, target + x) + load(quads, source + x) * weight)


@kernel
def _collect(sums: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Take the wanted sums out, and leave zeros for the next vote. The other sums are never read."""
    taken = np.zeros((len(wanted), 4), np.float32)
    for i in range(len(wanted)):
        zero = load(taken, i)
        store(taken, i, load(sums, wanted[i]))
        store(sums, wanted[i], zero)
    return taken
