"""Poisson's equation over a hole of any shape, in time that follows the hole's area.

Conjugate gradients, preconditioned by a multigrid whose coarser levels merge 2×2 unknowns. Unknowns are a list,
not a grid, so that a web of cracks costs what its pixels do.
"""

from typing import NamedTuple

import numpy as np

from .kernels import inline, kernel
from .simd import load, splat, store, total

STEPS = ((0, -1), (0, 1), (-1, 0), (1, 0))
_OVERSHOOT = 1.7  # merged unknowns make a stiffer problem than the true one, so their correction falls short
_MOST_ITERATIONS = 40


class _Level(NamedTuple):
    neighbours: np.ndarray  # N×4; N stands for none
    weights: np.ndarray  # N×4
    diagonal: np.ndarray


class Laplacian:
    """The system: each unknown times its count of neighbours, minus its unknown neighbours, is the right side.

    Known neighbours count as zero; beyond the picture's edge there are none. Unknowns are in row order.
    """

    def __init__(self, hole: np.ndarray) -> None:
        self.ys, self.xs = (axis.astype(np.int32) for axis in np.divmod(np.flatnonzero(hole), hole.shape[1]))
        self._levels = [_Level(*_link(self.ys, self.xs, *hole.shape))]
        self._parents = []
        ys, xs = self.ys, self.xs
        while len(ys) > 1:
            parents, ys, xs = _merge(ys, xs)
            self._parents.append(parents)
            self._levels.append(_Level(*_coarsen(*self._levels[-1], parents, len(ys))))

    def solve(self, right: np.ndarray, tolerance: float = 0.05) -> np.ndarray:
        """N×C values for an N×C right side, with a mean error of about `tolerance` or less."""
        solution = np.empty(right.shape, np.float32)
        for first in range(0, right.shape[1], 4):
            part = right[:, first : first + 4]
            quads = np.zeros((len(right) + 1, 4), np.float32)
            quads[:-1, : part.shape[1]] = part
            solution[:, first : first + 4] = self._iterate(quads, tolerance)[:-1, : part.shape[1]]
        return solution

    def _iterate(self, residual: np.ndarray, tolerance: float) -> np.ndarray:
        solution, direction, image = (np.zeros_like(residual) for _ in range(3))
        previous = np.inf
        for _ in range(_MOST_ITERATIONS):
            guess = self._cycle(0, residual)
            agreement = _dot(guess, residual)
            if not agreement > 1e-20:
                break
            _turn(direction, guess, agreement / previous)
            step = agreement / _apply(*self._levels[0], direction, image)
            if _advance(solution, residual, direction, image, step) < tolerance**2:
                break
            previous = agreement
        return solution

    def _cycle(self, index: int, right: np.ndarray) -> np.ndarray:
        level, values = self._levels[index], np.zeros(right.shape, np.float32)
        _relax(*level, right, values, 1)
        if index < len(self._parents):
            coarse = np.zeros((len(self._levels[index + 1].diagonal) + 1, 4), np.float32)
            _restrict(*level, right, values, self._parents[index], coarse)
            _prolong(self._cycle(index + 1, coarse), self._parents[index], values)
            _relax(*level, right, values, -1)
        return values


@kernel
def _link(ys: np.ndarray, xs: np.ndarray, height: int, width: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    count = len(ys)
    neighbours = np.full((count, 4), count, np.uint32)
    weights, diagonal = np.zeros((count, 4), np.float32), np.zeros(count, np.float32)
    last_in_column = np.full(width, -1, np.int32)
    for i in range(count):
        y, x = ys[i], xs[i]
        diagonal[i] = (x > 0) + (x < width - 1) + (y > 0) + (y < height - 1)
        if i > 0 and ys[i - 1] == y and xs[i - 1] == x - 1:
            neighbours[i, 0], neighbours[i - 1, 1] = i - 1, i
            weights[i, 0] = weights[i - 1, 1] = 1
        above = last_in_column[x]
        if above >= 0 and ys[above] == y - 1:
            neighbours[i, 2], neighbours[above, 3] = above, i
            weights[i, 2] = weights[above, 3] = 1
        last_in_column[x] = i
    return neighbours, weights, diagonal


@kernel
def _merge(ys: np.ndarray, xs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each unknown's parent, and the parents' places."""
    parents, parent_ys, parent_xs = np.empty_like(ys), np.empty_like(ys), np.empty_like(ys)
    last_in_column = np.full(xs.max() // 2 + 1, -1, np.int32)
    count = 0
    for i in range(len(ys)):
        y, x = ys[i] // 2, xs[i] // 2
        if last_in_column[x] < 0 or parent_ys[last_in_column[x]] != y:
            last_in_column[x], parent_ys[count], parent_xs[count] = count, y, x
            count += 1
        parents[i] = last_in_column[x]
    return parents, parent_ys[:count], parent_xs[:count]


@kernel
def _coarsen(
    neighbours: np.ndarray, weights: np.ndarray, diagonal: np.ndarray, parents: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    coarse_neighbours = np.full((count, 4), count, np.uint32)
    coarse_weights, coarse_diagonal = np.zeros((count, 4), np.float32), np.zeros(count, np.float32)
    for i in range(len(parents)):
        parent = parents[i]
        coarse_diagonal[parent] += diagonal[i]
        for side in range(4):
            if weights[i, side] == 0:
                continue
            if parents[neighbours[i, side]] == parent:
                coarse_diagonal[parent] -= weights[i, side]
            else:
                coarse_neighbours[parent, side] = parents[neighbours[i, side]]
                coarse_weights[parent, side] += weights[i, side]
    return coarse_neighbours, coarse_weights, coarse_diagonal


@inline
def _pull(neighbours: np.ndarray, weights: np.ndarray, values: np.ndarray, i: int) -> float:
    beside = load(values, neighbours[i, 0]) * weights[i, 0] + load(values, neighbours[i, 1]) * weights[i, 1]
    return beside + (load(values, neighbours[i, 2]) * weights[i, 2] + load(values, neighbours[i, 3]) * weights[i, 3])


@kernel
def _relax(
    neighbours: np.ndarray, weights: np.ndarray, diagonal: np.ndarray, right: np.ndarray, values: np.ndarray, way: int
) -> None:
    """One Gauss-Seidel sweep; even unknowns before odd ones, so that no step waits for the one before."""
    count = len(diagonal)
    for parity in range(2):
        start = parity if way > 0 else count - 1 - (count - parity) % 2
        for i in range(start, count if way > 0 else -1, 2 * way):
            store(values, i, (load(right, i) + _pull(neighbours, weights, values, i)) * (1 / diagonal[i]))


@kernel
def _restrict(
    neighbours: np.ndarray,
    weights: np.ndarray,
    diagonal: np.ndarray,
    right: np.ndarray,
    values: np.ndarray,
    parents: np.ndarray,
    coarse: np.ndarray,
) -> None:
    for i in range(len(diagonal)):
        residual = load(right, i) + _pull(neighbours, weights, values, i) - load(values, i) * diagonal[i]
        store(coarse, parents[i], load(coarse, parents[i]) + residual)


@kernel
def _prolong(coarse: np.ndarray, parents: np.ndarray, values: np.ndarray) -> None:
    for i in range(len(parents)):
        store(values, i, load(values, i) + load(coarse, parents[i]) * _OVERSHOOT)


@kernel
def _apply(
    neighbours: np.ndarray, weights: np.ndarray, diagonal: np.ndarray, values: np.ndarray, image: np.ndarray
) -> float:
    """Set `image` to the system applied to `values`, and return their dot product."""
    product = 0.0
    for i in range(len(diagonal)):
        applied = load(values, i) * diagonal[i] - _pull(neighbours, weights, values, i)
        store(image, i, applied)
        product += total(applied * load(values, i))
    return product


@kernel
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    product = 0.0
    for i in range(len(a)):
        product += total(load(a, i) * load(b, i))
    return product


@kernel
def _turn(direction: np.ndarray, guess: np.ndarray, keep: float) -> None:
    for i in range(len(guess)):
        store(direction, i, load(guess, i) + load(direction, i) * keep)


@kernel
def _advance(
    solution: np.ndarray, residual: np.ndarray, direction: np.ndarray, image: np.ndarray, step: float
) -> float:
    """Take the step, and return its mean square."""
    moved = splat(0)
    for i in range(len(solution)):
        change = load(direction, i) * step
        store(solution, i, load(solution, i) + change)
        store(residual, i, load(residual, i) - load(image, i) * step)
        moved += change * change
    return total(moved) / len(solution)
