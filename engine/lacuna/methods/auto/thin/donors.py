"""For each small cell of a thin hole: the shifts to like places close by, which lend it their grain."""

import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import below, inline, kernel, scramble
from lacuna.compute.simd import FULL_WEIGHT, PATCH, colors_and_energy, total, weighted_difference

_CELL = 6  # a cell is compared by the patch round it
_KEPT = 4  # where the best shift leads into the hole, a pixel takes the next
_REACH, _TRIES = 24, 40
_UNITS, _LIMIT = 4, 1023  # of the compared colours: to a level, and at most
_GUESS_WEIGHT = 3  # of FULL_WEIGHT, for a pixel that was itself interpolated
_MARK = 8  # the fourth channel marks what needs a source, and what is one
_BLOCKED = 2.0  # the cost rises by this, times the share of the cell's hole that a shift leaves without a source
_ROWS_PER_JOB = 8


def find(pixels: np.ndarray, hole: np.ndarray, sources: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Rows × columns of cells × _KEPT × 2, the best first. A shift of 0 is none."""
    shifts = np.zeros((-(-hole.shape[0] // _CELL), -(-hole.shape[1] // _CELL), _KEPT, 2), np.int64)
    if min(hole.shape) > PATCH:
        state = *_planes(pixels, hole, sources), shifts
        seed = int(rng.integers(1 << 60))
        threads.each(lambda rows: _search(*state, seed, *rows), threads.spans(len(shifts), _ROWS_PER_JOB))
    return shifts


@inline
def of(shifts: np.ndarray, sources: np.ndarray, y: int, x: int, reach: int) -> int:
    """The number of this pixel's best donor that lies `reach` inside the picture, or −1."""
    height, width = sources.shape
    for rank in range(shifts.shape[2]):
        v, u = y + shifts[y // _CELL, x // _CELL, rank, 0], x + shifts[y // _CELL, x // _CELL, rank, 1]
        if reach <= v < height - reach and reach <= u < width - reach and sources[v, u]:
            return v * width + u
    return -1


@kernel
def _planes(pixels: np.ndarray, hole: np.ndarray, sources: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The colours with the sources marked, and the weights, of which the fourth counts only in the hole."""
    values, weights = np.zeros((*hole.shape, 4), np.int16), np.zeros((*hole.shape, 4), np.int16)
    for y in range(hole.shape[0]):
        for x in range(hole.shape[1]):
            for channel in range(min(pixels.shape[2], 3)):
                values[y, x, channel] = min(max(pixels[y, x, channel] * _UNITS, -_LIMIT), _LIMIT)
                weights[y, x, channel] = _GUESS_WEIGHT if hole[y, x] else FULL_WEIGHT
            values[y, x, 3], weights[y, x, 3] = _MARK * sources[y, x], hole[y, x]
    return values, weights


@kernel
def _search(values: np.ndarray, weights: np.ndarray, shifts: np.ndarray, seed: int, first: int, stop: int) -> None:
    (height, width, _), costs = values.shape, np.empty(_KEPT, np.float32)
    for row in range(first, stop):
        for column in range(shifts.shape[1]):
            top, left = min(max(row * _CELL - 1, 0), height - PATCH), min(max(column * _CELL - 1, 0), width - PATCH)
            wanted, best, own = 0, shifts[row, column], top * width + left
            for y in range(top, top + PATCH):
                for x in range(left, left + PATCH):
                    wanted += weights[y, x, 3]
            costs[:] = np.inf
            for number in range(_TRIES + 9 if wanted else 0):
                bits = scramble(seed + (row * shifts.shape[1] + column) * 64 + number)
                down, right = below(bits, 2 * _REACH + 1) - _REACH, below(bits >> 31, 2 * _REACH + 1) - _REACH
                if number == 0 and column:
                    down, right = shifts[row, column - 1, 0, 0], shifts[row, column - 1, 0, 1]
                elif number >= _TRIES:  # beside the best so far
                    down, right = best[0, 0] + (number - _TRIES) // 3 - 1, best[0, 1] + (number - _TRIES) % 3 - 1
                if 0 <= top + down <= height - PATCH and 0 <= left + right <= width - PATCH:
                    there = own + down * width + right
                    squares, sums = weighted_difference(values, own, width, values, there, width, weights)
                    served = -total(sums * colors_and_energy(0, 1)) / (_MARK * wanted)
                    # Another shade does no harm: only the grain is taken.
                    cost = max(squares - total(sums * sums) / (FULL_WEIGHT * PATCH**2), 0) + _MARK**2 * PATCH**2
                    cost *= 1 + _BLOCKED * (1 - served)
                    if served > 0 and cost < costs[_KEPT - 1]:
                        _keep(best, costs, down, right, cost)


@inline
def _keep(best: np.ndarray, costs: np.ndarray, down: int, right: int, cost: float) -> None:
    for rank in range(_KEPT):
        if best[rank, 0] == down and best[rank, 1] == right:
            return
        if cost < costs[rank]:
            for later in range(_KEPT - 1, rank, -1):
                best[later, 0], best[later, 1], costs[later] = best[later - 1, 0], best[later - 1, 1], costs[later - 1]
            best[rank, 0], best[rank, 1], costs[rank] = down, right, cost
            return
