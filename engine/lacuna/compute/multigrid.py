"""Poisson's equation over a hole of any shape, in time that follows the hole's area.

Conjugate gradients, preconditioned by a multigrid whose coarser levels merge 2×2 unknowns. Unknowns are a list,
not a grid, so that a web of cracks costs what its pixels do.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from . import threads
from .kernels import inline, kernel, tight
from .simd import load, splat, store, total

STEPS = ((0, -1), (0, 1), (-1, 0), (1, 0))
_OVERSHOOT = 1.7  # merged unknowns make a stiffer problem than the true one, so their correction falls short
_MOST_ITERATIONS = 40
_UNKNOWNS_PER_JOB = 50_000


class _Level(NamedTuple):
    neighbours: np.ndarray  # N×4; N stands for none
    weights: np.ndarray  # N×4
    diagonal: np.ndarray
    black: np.ndarray  # as on a chessboard: no two neighbours have one colour, so each colour is relaxed at once


def unknowns(hole: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the hole's pixels, in the system's order."""
    return np.divmod(np.flatnonzero(hole).astype(np.int32), np.int32(hole.shape[1]))


class Laplacian:
    """The system: each unknown times its count of neighbours, minus its unknown neighbours, is the right side.

    Known neighbours count as zero; beyond the picture's edge there are none. Unknowns are in row order.
    """

    def __init__(self, hole: np.ndarray, hold: np.ndarray | float = 0) -> None:
        """`hold` adds to each unknown's count, and so ties it to zero."""
        self.ys, self.xs = ys, xs = unknowns(hole)
        system = _link(ys, xs, *hole.shape)
        system[2][:] += hold
        self._levels: list[_Level] = []
        self._parents: list[np.ndarray] = []
        self._spans: list[list[tuple[int, int]]] = []
        while True:
            self._levels.append(_Level._make((*system, (ys + xs) & 1 == 1)))
            # Spans start on even rows, so that no two of them share a parent.
            firsts = [first for first, _ in threads.spans(len(ys), _UNKNOWNS_PER_JOB) if first < len(ys)]
            starts = np.unique(np.searchsorted(ys, ys[firsts] & ~1)).tolist()
            self._spans.append(list(pairwise([*starts, len(ys)])))
            if len(ys) < 2:
                break
            parents, ys, xs = _merge(ys, xs)
            self._parents.append(parents)
            system = _coarsen(*system, parents, len(ys))

    def solve(
        self, right: np.ndarray, tolerance: float = 0.05, progress: Callable[[float], None] = lambda fraction: None
    ) -> np.ndarray:
        """N×C values for an N×C right side, with a mean error of about `tolerance` or less."""
        solution = np.empty(right.shape, np.float32)
        for first in range(0, right.shape[1], 4):
            part = right[:, first : first + 4]
            quads = np.zeros((len(right) + 1, 4), np.float32)
            quads[:-1, : part.shape[1]] = part
            solution[:, first : first + 4] = self._iterate(quads, tolerance, progress)[:-1, : part.shape[1]]
        return solution

    def _run(self, index: int, step: Callable[..., Any], *arguments: Any) -> list[Any]:
        return threads.each(lambda span: step(*arguments, *span), self._spans[index])

    def _iterate(self, residual: np.ndarray, tolerance: float, progress: Callable[[float], None]) -> np.ndarray:
        solution, direction, image = (np.zeros(residual.shape, np.float32) for _ in range(3))
        guesses = [np.zeros((len(level.diagonal) + 1, 4), np.float32) for level in self._levels]
        previous = np.inf
        for done in range(_MOST_ITERATIONS):
            progress(done / (done + 3))  # it takes about six
            self._cycle(0, residual, guesses)
            residual_norm = sum(self._run(0, _dot, guesses[0], residual))
            if not residual_norm > 1e-20:
                break
            self._run(0, _turn, direction, guesses[0], residual_norm / previous)
            step = residual_norm / sum(self._run(0, _apply, self._levels[0], direction, image))
            if sum(self._run(0, _advance, solution, residual, direction, image, step)) < tolerance**2 * len(solution):
                break
            previous = residual_norm
        return solution

    def _cycle(self, index: int, right: np.ndarray, guesses: list[np.ndarray]) -> None:
        level, values = self._levels[index], guesses[index]
        self._run(index, _relax, level, right, values, True, True)
        self._run(index, _relax, level, right, values, False, False)
        if index < len(self._parents):
            coarse = np.zeros(guesses[index + 1].shape, np.float32)
            self._run(index, _restrict, level, right, values, self._parents[index], coarse)
            self._cycle(index + 1, coarse, guesses)
            self._run(index, _prolong, guesses[index + 1], self._parents[index], values)
            self._run(index, _relax, level, right, values, False, False)
            self._run(index, _relax, level, right, values, True, False)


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
def _pull(level: _Level, values: np.ndarray, i: int) -> float:
    neighbours, weights = level.neighbours, level.weights
    beside = load(values, neighbours[i, 0]) * weights[i, 0] + load(values, neighbours[i, 1]) * weights[i, 1]
    return beside + (load(values, neighbours[i, 2]) * weights[i, 2] + load(values, neighbours[i, 3]) * weights[i, 3])


@tight
def _relax(
    level: _Level, right: np.ndarray, values: np.ndarray, black: bool, fresh: bool, start: int, stop: int
) -> None:
    """Solve the unknowns of one colour, given the others; if `fresh`, given that those are zero."""
    for i in range(start, stop):
        if level.black[i] == black:
            store(
                values, i, (load(right, i) + (splat(0) if fresh else _pull(level, values, i))) * (1 / level.diagonal[i])
            )


@tight
def _restrict(
    level: _Level, right: np.ndarray, values: np.ndarray, parents: np.ndarray, coarse: np.ndarray, start: int, stop: int
) -> None:
    for i in range(start, stop):
        if level.black[i]:  # the others have just been solved
            residual = load(right, i) + _pull(level, values, i) - load(values, i) * level.diagonal[i]
            store(coarse, parents[i], load(coarse, parents[i]) + residual)


@tight
def _prolong(coarse: np.ndarray, parents: np.ndarray, values: np.ndarray, start: int, stop: int) -> None:
    for i in range(start, stop):
        store(values, i, load(values, i) + load(coarse, parents[i]) * _OVERSHOOT)


@tight
def _apply(level: _Level, values: np.ndarray, image: np.ndarray, start: int, stop: int) -> float:
    """Set `image` to the system applied to `values`, and return their dot product."""
    product = 0.0
    for i in range(start, stop):
        applied = load(values, i) * level.diagonal[i] - _pull(level, values, i)
        store(image, i, applied)
        product += total(applied * load(values, i))
    return product


@tight
def _dot(a: np.ndarray, b: np.ndarray, start: int, stop: int) -> float:
    product = 0.0
    for i in range(start, stop):
        product += total(load(a, i) * load(b, i))
    return product


@tight
def _turn(direction: np.ndarray, guess: np.ndarray, keep: float, start: int, stop: int) -> None:
    for i in range(start, stop):
        store(direction, i, load(guess, i) + load(direction, i) * keep)


@tight
def _advance(
    solution: np.ndarray,
    residual: np.ndarray,
    direction: np.ndarray,
    image: np.ndarray,
    step: float,
    start: int,
    stop: int,
) -> float:
    """Take the step, and return its squared length."""
    moved = splat(0)
    for i in range(start, stop):
        change = load(direction, i) * step
        store(solution, i, load(solution, i) + change)
        store(residual, i, load(residual, i) - load(image, i) * step)
        moved += change * change
    return total(moved)
