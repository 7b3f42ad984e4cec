"""Each window's best match, by PatchMatch (Barnes et al. 2009): try the neighbours' matches, then random ones."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import below, inline, scramble, tight
from lacuna.compute.simd import load, splat, total

from .difference import difference
from .features import STEPS_PER_LEVEL
from .lattice import Lattice

_WINDOWS_PER_JOB, _JOBS_PER_PULSE = 3000, 8
_NEAR = 24  # how far round a window itself one candidate is drawn


class _Terms(NamedTuple):
    packed: np.ndarray
    size: int
    norms: np.ndarray  # H×W: the length of the window at each corner, as a vector; negative where it is no source
    penalties: np.ndarray
    gain_range: float


class Search:
    """Matches for the windows of a lattice, improved sweep by sweep.

    A match costs its squared difference, after its brightness is scaled by a gain within 1 ± `gain_range`, plus
    `penalties[distance]`; the last penalty holds for all longer distances. `packed` is a `comparable` picture,
    whose pixels outside the source windows may change between sweeps.
    """

    def __init__(
        self,
        packed: np.ndarray,
        lattice: Lattice,
        allowed: np.ndarray,
        rng: np.random.Generator,
        penalties: np.ndarray | None = None,
        gain_range: float = 0,
    ) -> None:
        """`allowed` is H×W bool, the corners of the source windows. The first matches are random ones."""
        self.lattice, self._allowed, self._rng, self._sweeps = lattice, allowed, rng, 0
        self.packed = packed
        self._pool = np.flatnonzero(allowed).astype(np.int32)
        norms = np.where(allowed, _norms(packed, lattice.size) if gain_range else np.float32(0), np.float32(-1))
        penalties = np.zeros(1, np.float32) if penalties is None else penalties.astype(np.float32)
        self._terms = _Terms(packed, lattice.size, norms, penalties, float(gain_range))
        drawn = self._pool[rng.integers(len(self._pool), size=len(lattice))]
        self.matches = np.stack(np.divmod(drawn, np.int32(packed.shape[1])), axis=1)
        """N×2: the corner of each window's match."""
        self.costs, self.gains = np.zeros(len(lattice), np.float32), np.ones(len(lattice), np.float32)

    @property
    def shifts(self) -> np.ndarray:
        return self.matches - self.lattice.places

    @property
    def corners(self) -> np.ndarray:
        """`matches` as pixel numbers."""
        return self.matches[:, 0] * np.int32(self._allowed.shape[1]) + self.matches[:, 1]

    def adopt(self, shifts: np.ndarray) -> None:
        """Take these N×2 shifts wherever they lead to a source window."""
        matches = np.clip(self.lattice.places + shifts, 0, np.subtract(self._allowed.shape, 1))
        np.copyto(self.matches, matches, where=self._allowed[matches[:, 0], matches[:, 1]][:, None])

    def sweep(self, radius: int, pulse: Callable[[], None] = lambda: None) -> None:
        """Improve every match once. Random candidates lie up to `radius` from the best so far, and one anywhere.

        `pulse` is called now and then, and may raise to cancel.
        """
        before, seed, way = self.matches.copy(), int(self._rng.integers(2**62)), -1 if self._sweeps % 2 else 1
        lattice, found = self.lattice, (self.matches, self.costs, self.gains)
        state = self._terms, lattice.places, lattice.links, self._pool, before, found
        jobs, at_once = threads.spans(len(lattice), _WINDOWS_PER_JOB), _JOBS_PER_PULSE * threads.count()
        list(threads.in_batches(lambda span: _sweep(*state, span, way, radius, seed), jobs, at_once, lambda _: pulse()))
        self._sweeps += 1


def _norms(packed: np.ndarray, size: int) -> np.ndarray:
    squares = cv2.transform(np.square(packed, dtype=np.float32), np.full((1, 4), STEPS_PER_LEVEL**-2.0))
    return np.sqrt(np.maximum(cv2.boxFilter(squares, -1, (size, size), anchor=(0, 0), normalize=False), 0))


@inline
def _own_norm(terms: _Terms, y: int, x: int) -> float:
    squares = splat(0)
    for row in range(terms.size if terms.gain_range else 0):
        for column in range(terms.size):
            pixel = load(terms.packed, (y + row) * terms.packed.shape[1] + x + column)
            squares += pixel * pixel
    return np.sqrt(total(squares)) / STEPS_PER_LEVEL


@inline
def _cost(terms: _Terms, y: int, x: int, norm: float, to_y: int, to_x: int, limit: float) -> tuple[float, float]:
    """The cost and the gain of a match. The cost is infinite if there is no such source, or it must exceed `limit`."""
    height, width = terms.norms.shape
    if not (0 <= to_y < height and 0 <= to_x < width) or terms.norms[to_y, to_x] < 0:
        return np.inf, 1.0
    distance = int(np.sqrt(np.float32((to_y - y) ** 2 + (to_x - x) ** 2)))
    penalty, other = terms.penalties[min(distance, len(terms.penalties) - 1)], terms.norms[to_y, to_x]
    gain = min(max((norm + 1e-6) / (other + 1e-6), 1 - terms.gain_range), 1 + terms.gain_range)
    if penalty + (norm - gain * other) ** 2 >= limit:
        return np.inf, 1.0
    plain = difference(terms.packed, y * width + x, to_y * width + to_x, terms.size, terms.size)
    # |a − g·b|² = g·|a − b|² + (1 − g)(|a|² − g·|b|²)
    return penalty + max(gain * plain + (1 - gain) * (norm**2 - gain * other**2), 0.0), gain


@tight
def _sweep(
    terms: _Terms,
    places: np.ndarray,
    links: np.ndarray,
    pool: np.ndarray,
    before: np.ndarray,
    found: tuple[np.ndarray, np.ndarray, np.ndarray],
    span: tuple[int, int],
    way: int,
    radius: int,
    seed: int,
) -> None:
    (matches, costs, gains), (start, stop) = found, span
    for step in range(stop - start):
        i = start + step if way > 0 else stop - 1 - step
        y, x = places[i, 0], places[i, 1]
        norm, best, best_gain = _own_norm(terms, y, x), np.inf, 1.0
        best_y, best_x, reach, turn = np.int64(matches[i, 0]), np.int64(matches[i, 1]), radius, -1
        while reach > 0:
            to_y, to_x, bits = best_y, best_x, scramble(seed + 64 * i + turn)
            if 0 <= turn < 4 and links[i, turn] >= 0:
                j = links[i, turn]
                # Another thread may be changing the matches outside this span.
                to_y = (matches[j, 0] if start <= j < stop else before[j, 0]) - places[j, 0] + y
                to_x = (matches[j, 1] if start <= j < stop else before[j, 1]) - places[j, 1] + x
            elif turn == 4:
                to_y, to_x = divmod(np.int64(pool[below(bits, len(pool))]), terms.norms.shape[1])
            elif turn == 5:
                to_y, to_x = y + below(bits, 2 * _NEAR + 1) - _NEAR, x + below(bits >> 31, 2 * _NEAR + 1) - _NEAR
            elif turn > 5:
                to_y += below(bits, 2 * reach + 1) - reach
                to_x += below(bits >> 31, 2 * reach + 1) - reach
                reach //= 2
            if turn < 0 or to_y != best_y or to_x != best_x:
                cost, gain = _cost(terms, y, x, norm, to_y, to_x, best)
                if cost < best:
                    best, best_gain, best_y, best_x = cost, gain, to_y, to_x
            turn += 1
        matches[i, 0], matches[i, 1], costs[i], gains[i] = best_y, best_x, best, best_gain
