"""The forward and backward passes over a pruned field, whose pairwise costs are all at hand."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline, kernel

from . import schedule
from .pruning import Field


class Solution(NamedTuple):
    field: Field
    chosen: np.ndarray  # for each node, which of its labels
    disbeliefs: np.ndarray  # N×M, infinite beyond a node's labels
    order: np.ndarray  # the nodes as the last forward pass visited them
    energies: list[float]

    @property
    def confidences(self) -> np.ndarray:
        """Equation 6."""
        return 1 / (self.disbeliefs <= self.disbeliefs.min(axis=1, keepdims=True) + self.field.mediocre).sum(axis=1)

    def ranked_shifts(self, count: int) -> np.ndarray:
        """N×count×2: from each node to its patch and to the next likeliest, the last repeated if they run out."""
        field, disbeliefs = self.field, self.disbeliefs.copy()
        disbeliefs[np.arange(len(disbeliefs)), self.chosen] = -np.inf
        ranks = np.minimum(np.arange(count), field.counts[:, None] - 1)
        slots = np.take_along_axis(np.argsort(disbeliefs, axis=1, kind="stable"), ranks, axis=1)
        places = np.divmod(np.take_along_axis(field.corners, slots, axis=1), field.lattice.shape[1])
        return np.stack(places, axis=2) - field.lattice.places[:, None]


class _Network(NamedTuple):
    links: np.ndarray
    counts: np.ndarray
    overlaps: np.ndarray
    messages: np.ndarray  # N×4×M: what each node last heard from each side
    disbeliefs: np.ndarray


def solve(field: Field, iterations: int) -> Solution:
    """The labels after the iteration with the lowest energy; on a graph with loops that need not be the last."""
    nodes, most = field.costs.shape
    disbeliefs = np.where(np.arange(most) < field.counts[:, None], field.costs, np.float32(np.inf))
    network = _Network(
        field.lattice.links, field.counts, field.overlaps, np.zeros((nodes, 4, most), np.float32), disbeliefs
    )
    order, energies, best = field.order.copy(), [], None
    for iteration in range(iterations):
        # The first time, this repeats the pruning pass, to get its messages apart for the labels that were kept.
        _iterate(network, order, schedule.tournament(nodes), iteration > 0, field.mediocre)
        chosen = _decide(network, order)
        energies.append(energy(field, chosen))
        if energies[-1] == min(energies):
            best = Solution(field, chosen, disbeliefs.copy(), order.copy(), energies)
    assert best is not None
    return best


def energy(field: Field, chosen: np.ndarray) -> float:
    """Equation 2."""
    total = field.costs[np.arange(len(chosen)), chosen].sum(dtype=np.float64)
    for axis, others in enumerate(field.lattice.links[:, 1::2].T):
        nodes = np.flatnonzero(others >= 0)
        total += field.overlaps[nodes, axis, chosen[nodes], chosen[others[nodes]]].sum(dtype=np.float64)
    return float(total)


@inline
def _pair(network: _Network, node: int, side: int, ours: int, theirs: int) -> float:
    if side % 2:
        return network.overlaps[node, side // 2, ours, theirs]
    return network.overlaps[network.links[node, side], side // 2, theirs, ours]


@kernel
def _send(network: _Network, node: int, side: int, fresh: np.ndarray) -> None:
    """Equation 3, and the listener's beliefs by equation 4."""
    other, least = network.links[node, side], np.float32(np.inf)
    for theirs in range(network.counts[other]):
        message = np.float32(np.inf)
        for ours in range(network.counts[node]):
            doubt = network.disbeliefs[node, ours] - network.messages[node, side, ours]
            message = min(message, doubt + _pair(network, node, side, ours, theirs))
        fresh[theirs], least = message, min(least, message)
    heard = network.messages[other, side ^ 1]
    for theirs in range(network.counts[other]):
        network.disbeliefs[other, theirs] += fresh[theirs] - least - heard[theirs]
        heard[theirs] = fresh[theirs] - least


@kernel
def _iterate(network: _Network, order: np.ndarray, tree: np.ndarray, by_priority: bool, mediocre: float) -> None:
    """A forward pass, by priority or in the given `order`, which it sets. Then a backward pass."""
    fresh = np.empty(network.disbeliefs.shape[1], np.float32)
    for turn, node in enumerate(order):
        size = schedule.confusion(network.disbeliefs[node], network.counts[node], mediocre)
        schedule.enter(tree, node, size if by_priority else turn)
    for turn in range(len(order)):
        node = order[turn] = schedule.commit(tree)
        for side in range(4):
            other = network.links[node, side]
            if schedule.is_waiting(tree, other):
                _send(network, node, side, fresh)
                if by_priority:
                    size = schedule.confusion(network.disbeliefs[other], network.counts[other], mediocre)
                    schedule.enter(tree, other, size)
    done = np.zeros(len(order), np.bool_)
    for turn in range(len(order) - 1, -1, -1):
        node = np.int64(order[turn])
        done[node] = True
        for side in range(4):
            if network.links[node, side] >= 0 and not done[network.links[node, side]]:
                _send(network, node, side, fresh)


@kernel
def _decide(network: _Network, order: np.ndarray) -> np.ndarray:
    """Equation 5, but a neighbour that has decided counts with its label, not with its message.

    On a regular pattern several whole fills are equally likely, and nodes that decided alone would mix them.
    """
    chosen = np.full(len(order), -1, np.int32)
    for node in order:
        least = np.inf
        for ours in range(network.counts[node]):
            cost = network.disbeliefs[node, ours]
            for side in range(4):
                other = network.links[node, side]
                if other >= 0 and chosen[other] >= 0:
                    cost += _pair(network, node, side, ours, chosen[other]) - network.messages[node, side, ours]
            if cost < least:
                least, chosen[node] = cost, ours
    return chosen
