"""Which node speaks next: a tournament among the sizes of the confusion sets, where the smallest wins."""

import numpy as np

from lacuna.compute.kernels import inline

_COMMITTED = 2**62


def tournament(nodes: int) -> np.ndarray:
    """With no node entered yet."""
    return np.full(2 * nodes, _COMMITTED, np.int64)


@inline
def confusion(disbeliefs: np.ndarray, count: int, mediocre: float) -> int:
    """How many of the first `count` labels are within `mediocre` of the likeliest: one over equation 6."""
    least = np.float32(np.inf)
    for k in range(count):
        least = min(least, disbeliefs[k])
    size, limit = 0, np.float32(least + mediocre)
    for k in range(count):
        size += disbeliefs[k] <= limit
    return size


@inline
def enter(tree: np.ndarray, node: int, size: int) -> None:
    _set(tree, node, size << 32 | node)


@inline
def commit(tree: np.ndarray) -> int:
    """Take the winner out."""
    node = tree[1] & 0xFFFFFFFF
    _set(tree, node, _COMMITTED)
    return node


@inline
def is_waiting(tree: np.ndarray, node: int) -> bool:
    return node >= 0 and tree[len(tree) // 2 + node] != _COMMITTED


@inline
def _set(tree: np.ndarray, node: int, key: int) -> None:
    place = len(tree) // 2 + node
    tree[place] = key
    while place > 1:
        place //= 2
        tree[place] = min(tree[2 * place], tree[2 * place + 1])
