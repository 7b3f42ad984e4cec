"""The Hessian matrix decision value, which sets the order of work and tells where an edge runs (section 3.2)."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline, kernel

from .canvas import SETTLED, WAITING, Canvas

_EPSILON = 0.001 * 255**2  # the paper's, for intensities from 0 to 1


class Front(NamedTuple):
    """The waiting pixels next to settled ones."""

    ranks: np.ndarray  # H×W, greatest first; 0 off the front
    row_ranks: np.ndarray  # the greatest of each row, as its bits
    reach: int  # of the decision window
    by_decision: bool  # otherwise the front is peeled like an onion

    @staticmethod
    def of(canvas: Canvas, reach: int, by_decision: bool) -> "Front":
        height, width = canvas.state.shape
        front = Front(np.zeros((height, width), np.float32), np.zeros(height, np.int32), reach, bool(by_decision))
        update(front, canvas, 0, 0, height, width, 0)
        return front


@kernel
def decide(canvas: Canvas, y: int, x: int, reach: int) -> tuple[float, float, float]:
    """Eq. 7 for the settled pixels round (y, x), and the edge's tangent as down and right."""
    pixels, state = canvas.pixels, canvas.state
    yy = xy = xx = 0.0
    for v in range(y - reach, y + reach):
        for u in range(x - reach, x + reach):
            if state[v, u] == state[v + 1, u] == state[v, u + 1] == state[v + 1, u + 1] == SETTLED:
                falling, rising = pixels[v + 1, u + 1, 0] - pixels[v, u, 0], pixels[v + 1, u, 0] - pixels[v, u + 1, 0]
                down, right = (falling + rising) / 2, (falling - rising) / 2
                yy, xy, xx = yy + down * down, xy + down * right, xx + right * right
    middle, spread = (xx + yy) / 2, np.sqrt(((xx - yy) / 2) ** 2 + xy * xy)
    across = np.arctan2(2 * xy, xx - yy) / 2  # the first eigenvector points across the edge
    return (middle + spread + _EPSILON) / (max(middle - spread, 0.0) + _EPSILON), np.cos(across), -np.sin(across)


@kernel
def update(front: Front, canvas: Canvas, top: int, left: int, bottom: int, right: int, number: int) -> None:
    """Rank the pixels of a box anew, after so many patches."""
    ranks, state, (height, width) = front.ranks, canvas.state, canvas.state.shape
    for y in range(max(top, 1), min(bottom, height - 1)):
        for x in range(max(left, 1), min(right, width - 1)):
            if state[y, x] != WAITING or not _touches_settled(state, y, x):
                ranks[y, x] = 0
            elif front.by_decision:
                ranks[y, x] = decide(canvas, y, x, front.reach)[0]
            elif ranks[y, x] == 0:
                ranks[y, x] = 1 / (1 + number)
        greatest = np.int32(0)
        for bits in ranks[y].view(np.int32):  # positive floats sort as their bits do, which vectorises
            greatest = max(greatest, bits)
        front.row_ranks[y] = greatest


@inline
def _touches_settled(state: np.ndarray, y: int, x: int) -> bool:
    return max(state[y - 1, x], state[y + 1, x], state[y, x - 1], state[y, x + 1]) == SETTLED


@inline
def first(front: Front) -> tuple[int, int]:
    y = np.argmax(front.row_ranks)
    return y, np.argmax(front.ranks[y])  # type: ignore[return-value]
