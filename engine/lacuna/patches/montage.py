"""Choosing where each pixel of a hole is copied from by graph cuts, so that the seams between pieces show least."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.compute.multigrid import STEPS
from lacuna.compute.simd import load, total
from lacuna.pixels import morphology
from lacuna.problem import Problem, pyramid, seams

from . import graph_cut
from .difference import comparable
from .features import STEPS_PER_LEVEL

_HINT_WEIGHT = 0.25  # of a pixel's difference from a full hint, against one side of a seam
_KNOWN, _STAYS, _OUTSIDE = -1, -2, -3


class _State(NamedTuple):
    """Pictures with a frame of one pixel, so that every pixel has four neighbours."""

    packed: np.ndarray
    matte: np.ndarray
    room: np.ndarray
    shifts: np.ndarray  # the origin's pixel number minus the pixel's own
    offered: np.ndarray  # the same, for the move being weighed
    nodes: np.ndarray  # each pixel's node in that move, or why it has none


def room(sources: np.ndarray) -> np.ndarray:
    """The pixels that a montage may copy: a seam's cost reads their neighbours too."""
    return ~morphology.widened(~sources, 1)


class Montage:
    """Origins for the hole of a described problem, which only ever change for the better.

    Where neighbours x and x' are shifted by a and b, the seam costs |I(x+a) − I(x+b)|² + |I(x'+a) − I(x'+b)|².
    If x' is known, the first term cannot be had, and the second counts twice.
    """

    def __init__(self, problem: Problem, origins: np.ndarray) -> None:
        """`origins` is N×2: for the hole's pixels in row order, a place within `room(problem.sources)`."""
        self._problem, self._width = problem, problem.shape[1] + 2
        self.places = np.argwhere(problem.hole).astype(np.int32, order="C")
        """N×2: the hole's pixels."""
        self._pixels = (self.places[:, 0] + 1).astype(np.int64) * self._width + self.places[:, 1] + 1
        nodes = np.pad(np.where(problem.hole, np.int32(_STAYS), np.int32(_KNOWN)), 1, constant_values=_OUTSIDE).ravel()
        shifts = np.zeros(len(nodes), np.int32)
        shifts[self._pixels] = (origins[:, 0] + 1) * self._width + origins[:, 1] + 1 - self._pixels
        packed = cv2.copyMakeBorder(comparable(problem.pixels), 1, 1, 1, 1, cv2.BORDER_REPLICATE)
        matte, allowed = np.pad(problem.matte, 1).ravel(), room(problem.sources)
        self._state = _State(packed, matte, allowed, shifts, np.zeros(len(nodes), np.int32), nodes)
        self._surcharges = np.zeros(len(nodes), np.float32)

    def shifts(self) -> np.ndarray:
        """N×2: from each of `places` to its origin."""
        origins = np.divmod(self._pixels + self._state.shifts[self._pixels], self._width)
        return (np.stack(origins, axis=1) - 1 - self.places).astype(np.int32)

    def origins(self) -> np.ndarray:
        """H×W: as `seams.compose` takes them."""
        origins = np.full(self._problem.shape, -1, np.int32)
        origins[self._problem.hole] = np.ravel_multi_index(tuple((self.places + self.shifts()).T), origins.shape)
        return origins

    def composed(self, problem: Problem) -> np.ndarray:
        """The pieces in the channels of `problem`, with their seams hidden."""
        if problem.trace is not None:
            problem.trace.add("origins", "Where each piece came from", self.origins())
        return seams.compose(problem, self.origins())

    def energy(self) -> float:
        return _energy(self._state, self._pixels) / STEPS_PER_LEVEL**2

    def blocks(self, side: int) -> np.ndarray:
        """A number for each of `places`, the same within each square of this side."""
        cells = self.places // side
        return np.unique(cells[:, 0].astype(np.int64) * self._width + cells[:, 1], return_inverse=True)[1]

    def offer(self, shifts: np.ndarray, groups: np.ndarray | None = None, surcharge: float | None = None) -> None:
        """Let each pixel keep its shift or take a new one, by one cut.

        `shifts` is one for all, or N×2; (0, 0) offers nothing. Pixels in one of the `groups`, which come from
        `blocks`, choose together. A `surcharge` is what each pixel pays for as long as it keeps this shift.
        """
        shifts = np.ascontiguousarray(shifts, np.int32).reshape(-1, 2)
        groups = np.arange(len(self.places)) if groups is None else groups
        active, count = _enlist(self._state, self.places, shifts, groups)
        if not count:
            return
        excess, ends, capacities = _weigh(self._state, active, count)
        nodes = self._state.nodes[active]
        if surcharge is not None:
            excess += np.bincount(nodes, surcharge - self._surcharges[active], count) * STEPS_PER_LEVEL**2
        takes = graph_cut.minimum(excess, ends, capacities) if excess.min() < 0 else np.zeros(count, bool)
        moved = active[takes[nodes]]
        self._state.shifts[moved], self._surcharges[moved] = self._state.offered[moved], surcharge or 0
        self._state.nodes[active] = _STAYS

    def charge(self, shift: np.ndarray, surcharge: float) -> None:
        """Put a surcharge on the pixels that have this shift already."""
        own = self._state.shifts[self._pixels] == shift[0] * self._width + shift[1]
        self._surcharges[self._pixels[own]] = surcharge

    def slide_seams(self, reach: int) -> None:
        """Let every seam move by up to `reach` pixels each way."""
        numbers = np.full(self._problem.shape, -1, np.int32)
        numbers[self._problem.hole] = np.arange(len(self.places))
        for way in STEPS:
            beside = np.clip(self.places + np.multiply(way, reach), 0, np.subtract(numbers.shape, 1))
            lenders = numbers[beside[:, 0], beside[:, 1]]
            self.offer(self.shifts()[lenders] * (lenders >= 0)[:, None])
            self._problem.progress(0)

    def enlarged(self, problem: Problem, factor: int) -> "Montage":
        """The same pieces in a problem `factor` times as large, with the seams mended at that size.

        A shift is now known to within half a small pixel only, so near the seams it may change by that much.
        """
        origins = pyramid.enlarge_origins(self.origins(), factor, problem.hole)[problem.hole]
        large = Montage(problem, np.stack(np.divmod(origins, problem.shape[1]), axis=1))
        shifts, half = large.shifts(), factor // 2
        near = morphology.widened(large._seams(), half)[problem.hole]
        for way in STEPS:
            large.offer((shifts + np.multiply(way, half)) * near[:, None])
            problem.progress(0)
        large.slide_seams(half)
        return large

    def _seams(self) -> np.ndarray:
        shifts = self._state.shifts.reshape(-1, self._width)
        return (shifts[1:-1, 1:-1] != shifts[2:, 1:-1]) | (shifts[1:-1, 1:-1] != shifts[1:-1, 2:])


@inline
def _gap(packed: np.ndarray, a: int, b: int) -> float:
    gap = load(packed, a) - load(packed, b)
    return total(gap * gap)


@inline
def _seam(packed: np.ndarray, here: int, there: int, ours: int, theirs: int) -> float:
    return _gap(packed, here + ours, here + theirs) + _gap(packed, there + ours, there + theirs)


@inline
def _own_cost(state: _State, pixel: int, shift: int) -> float:
    """What a shift costs whatever the rest of the hole does: against known neighbours, and against a hint."""
    packed, cost = state.packed, 0.0
    for step in (-1, 1, -packed.shape[1], packed.shape[1]):
        if state.nodes[pixel + step] == _KNOWN:
            cost += 2 * _gap(packed, pixel + step + shift, pixel + step)
    if state.matte[pixel] > 0:
        values = packed.reshape(-1)
        roughness = np.float32(values[4 * (pixel + shift) + 3] - values[4 * pixel + 3])  # a hint tells nothing of it
        cost += _HINT_WEIGHT * state.matte[pixel] * (_gap(packed, pixel + shift, pixel) - roughness**2)
    return cost


@kernel
def _energy(state: _State, pixels: np.ndarray) -> float:
    energy = 0.0
    for pixel in pixels:
        energy += _own_cost(state, pixel, state.shifts[pixel])
        for other in (pixel + 1, pixel + state.packed.shape[1]):
            if state.nodes[other] == _STAYS:
                energy += _seam(state.packed, pixel, other, state.shifts[pixel], state.shifts[other])
    return energy


@kernel
def _enlist(state: _State, places: np.ndarray, shifts: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, int]:
    """Make a node of each group that can take its offer and would change. Returns their pixels, and how many nodes."""
    height, width = state.room.shape
    barred, changes = np.zeros(len(places), np.bool_), np.zeros(len(places), np.bool_)
    for i in range(len(places)):
        down, right = shifts[min(i, len(shifts) - 1), 0], shifts[min(i, len(shifts) - 1), 1]
        y, x = places[i, 0], places[i, 1]
        if 0 <= y + down < height and 0 <= x + right < width and state.room[y + down, x + right]:
            pixel = (y + 1) * (width + 2) + x + 1
            state.offered[pixel] = down * (width + 2) + right
            changes[groups[i]] |= state.offered[pixel] != state.shifts[pixel]
        else:
            barred[groups[i]] = True
    numbers, active = np.full(len(places), -1, np.int32), np.empty(len(places), np.int64)
    nodes = pixels = 0
    for i in range(len(places)):
        if changes[groups[i]] and not barred[groups[i]]:
            if numbers[groups[i]] < 0:
                numbers[groups[i]] = nodes
                nodes += 1
            active[pixels] = (places[i, 0] + 1) * (width + 2) + places[i, 1] + 1
            state.nodes[active[pixels]] = numbers[groups[i]]
            pixels += 1
    return active[:pixels], nodes


@kernel
def _weigh(state: _State, active: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The graph: what taking the offer costs each node more than keeping, and the edges' ends and capacities."""
    packed, width, excess = state.packed, state.packed.shape[1], np.zeros(count)
    partners, split = np.zeros((count, 2), np.int32), np.zeros((count, 2, 2))
    for pixel in active:
        node, old, new = state.nodes[pixel], state.shifts[pixel], state.offered[pixel]
        excess[node] += _own_cost(state, pixel, new) - _own_cost(state, pixel, old)
        for side, other in enumerate((pixel + 1, pixel + width, pixel - 1, pixel - width)):
            partner, their_old, their_new = state.nodes[other], state.shifts[other], state.offered[other]
            if partner == _STAYS:
                excess[node] += _seam(packed, pixel, other, new, their_old) - _seam(
                    packed, pixel, other, old, their_old
                )
            elif partner >= 0 and side < 2:
                neither = _seam(packed, pixel, other, old, their_old) if old != their_old else np.float32(0)
                both = _seam(packed, pixel, other, new, their_new) if new != their_new else np.float32(0)
                excess[node] += (both - neither) / 2
                excess[partner] += (both - neither) / 2
                if partner != node:
                    partners[node, side] = partner
                    split[node, side, 0] += _seam(packed, pixel, other, old, their_new) - (both + neither) / 2
                    split[node, side, 1] += _seam(packed, pixel, other, new, their_old) - (both + neither) / 2
    return _edges(excess, partners, split)


@inline
def _edges(excess: np.ndarray, partners: np.ndarray, split: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Edges without negative capacities. Where a pair allows none, a split is overpriced: the energy cannot rise."""
    ends, capacities, count = np.empty((2 * len(excess), 2), np.int64), np.empty((2 * len(excess), 2)), 0
    for node in range(len(excess)):
        for side in range(2):
            forth, back = split[node, side, 0], split[node, side, 1]
            moved = min(forth, 0.0) - min(back, 0.0)
            excess[partners[node, side]] += moved
            excess[node] -= moved
            if forth + back > 0:
                ends[count, 0], ends[count, 1] = node, partners[node, side]
                capacities[count, 0], capacities[count, 1] = max(forth - moved, 0.0), max(back + moved, 0.0)
                count += 1
    return excess, ends[:count], capacities[:count]
