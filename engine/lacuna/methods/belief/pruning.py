"""The first forward pass, in which each node in turn drops its unlikely labels and tells its neighbours the rest.

Costs here are disbeliefs: the paper's beliefs with the sign turned, so that lower is likelier.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, kernel
from lacuna.patches.difference import difference
from lacuna.patches.lattice import Lattice

from . import schedule

_LABELS_PER_REPORT = 100_000


class Choices(NamedTuple):
    """The field before pruning."""

    packed: np.ndarray
    lattice: Lattice
    corners: np.ndarray  # N×L source patches, or 1×L if all nodes have the same
    costs: np.ndarray  # N×L


class Rules(NamedTuple):
    """The method's parameters, with costs for a whole patch."""

    least: int
    most: int
    mediocre: float
    similar: float
    incoherence: float


class Field(NamedTuple):
    """The field after pruning. Of each node's labels the first `counts` are active."""

    lattice: Lattice
    corners: np.ndarray  # N×M
    counts: np.ndarray
    costs: np.ndarray  # N×M
    overlaps: np.ndarray  # N×2×M×M: V_pq with the node to the right and with the one below
    order: np.ndarray  # the nodes as they were committed
    mediocre: float


class _Board(NamedTuple):
    packed: np.ndarray
    places: np.ndarray
    links: np.ndarray
    size: int
    rules: Rules
    corners: np.ndarray
    disbeliefs: np.ndarray
    kept: np.ndarray  # N×M: which of its labels each committed node kept
    counts: np.ndarray


def prune(choices: Choices, rules: Rules, progress: Callable[[float], None]) -> Field:
    lattice, nodes = choices.lattice, len(choices.lattice)
    kept, counts, order = np.zeros((nodes, rules.most), np.int32), np.zeros(nodes, np.int32), np.zeros(nodes, np.int32)
    board = _Board(
        choices.packed,
        lattice.places,
        lattice.links,
        lattice.size,
        rules,
        choices.corners,
        choices.costs.copy(),
        kept,
        counts,
    )
    tree = schedule.tournament(nodes)
    _enter_all(board.disbeliefs, rules.mediocre, tree)
    for start, stop in threads.spans(nodes, max(_LABELS_PER_REPORT // choices.costs.shape[1], 1)):
        _forward(board, tree, order[start:stop])
        progress(stop / nodes)
    corners, costs = (np.take_along_axis(values, kept, axis=1) for values in (choices.corners, choices.costs))
    overlaps = np.zeros((nodes, 2, rules.most, rules.most), np.float32)
    threads.each(lambda span: _tabulate(board, corners, span, overlaps), threads.spans(nodes, 500))
    return Field(lattice, corners, counts, costs, overlaps, order, rules.mediocre)


@inline
def _overlap(board: _Board, down: int, right: int, ours: int, theirs: int) -> float:
    """V_pq and V⁰_pq, for our patch and that of a node which lies so far from us."""
    width = board.packed.shape[1]
    if theirs - ours == down * width + right:
        return np.float32(0)  # type: ignore[return-value]
    ours += max(down, 0) * width + max(right, 0)
    theirs += max(-down, 0) * width + max(-right, 0)
    gap = difference(board.packed, ours, theirs, board.size - abs(down), board.size - abs(right))
    return gap + np.float32(board.rules.incoherence)


@kernel
def _enter_all(disbeliefs: np.ndarray, mediocre: float, tree: np.ndarray) -> None:
    for node in range(len(disbeliefs)):
        schedule.enter(tree, node, schedule.confusion(disbeliefs[node], disbeliefs.shape[1], mediocre))


@kernel
def _forward(board: _Board, tree: np.ndarray, order: np.ndarray) -> None:
    labels = board.disbeliefs.shape[1]
    for turn in range(len(order)):
        node = order[turn] = schedule.commit(tree)
        _keep_likely(board, node)
        for side in range(4):
            other = board.links[node, side]
            if schedule.is_waiting(tree, other):
                _send(board, node, other)
                schedule.enter(tree, other, schedule.confusion(board.disbeliefs[other], labels, board.rules.mediocre))


@inline
def _keep_likely(board: _Board, node: int) -> None:
    """Keep labels from the likeliest down to b_prune, passing over those that look like one already kept."""
    rules, own, corners = board.rules, board.disbeliefs[node], board.corners[min(node, len(board.corners) - 1)]
    kept, count, limit = board.kept[node], 0, np.inf
    running, left = np.arange(len(own)), len(own)
    while left and count < rules.most:
        best = running[0]
        for k in running[:left]:
            best = k if own[k] < own[best] else best
        kept[count], limit, still = best, min(limit, own[best] + 2 * rules.mediocre), 0
        count += 1
        for k in running[:left]:
            if k != best and own[k] <= limit:
                running[still] = k
                still += difference(board.packed, corners[k], corners[best], board.size, board.size) >= rules.similar
        left = still
    for _ in range(rules.least - count):
        kept[count] = _likeliest_other(own, kept, count)
        count += kept[count] >= 0
    board.counts[node] = count


@inline
def _likeliest_other(disbeliefs: np.ndarray, kept: np.ndarray, count: int) -> int:
    best, least = -1, np.inf
    for k in range(len(disbeliefs)):
        if disbeliefs[k] < least:
            taken = False
            for slot in range(count):
                taken |= kept[slot] == k
            if not taken:
                best, least = k, disbeliefs[k]
    return best


@inline
def _send(board: _Board, node: int, other: int) -> None:
    """Equation 3, from a pruned node to one that still has all its labels. Only the messages' sum is kept."""
    down, right = board.places[other, 0] - board.places[node, 0], board.places[other, 1] - board.places[node, 1]
    ours, theirs = board.corners[min(node, len(board.corners) - 1)], board.corners[min(other, len(board.corners) - 1)]
    own, received, kept = board.disbeliefs[node], board.disbeliefs[other], board.kept[node]
    for label in range(len(received)):
        if received[label] < np.inf:
            message = np.float32(np.inf)
            for slot in range(board.counts[node]):
                doubt = own[kept[slot]] - own[kept[0]]
                if doubt < message:
                    message = min(message, doubt + _overlap(board, down, right, ours[kept[slot]], theirs[label]))
            received[label] += message


@kernel
def _tabulate(board: _Board, corners: np.ndarray, span: tuple[int, int], overlaps: np.ndarray) -> None:
    for node in range(span[0], span[1]):
        for axis in range(2):
            other = board.links[node, 2 * axis + 1]
            if other < 0:
                continue
            down, right = board.places[other, 0] - board.places[node, 0], board.places[other, 1] - board.places[node, 1]
            for a in range(board.counts[node]):
                for b in range(board.counts[other]):
                    overlaps[node, axis, a, b] = _overlap(board, down, right, corners[node, a], corners[other, b])
