"""The artist's direction, as a bias of the search and of the order of work (section 9)."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline
from lacuna.problem import Steering

ANY, HORIZONTAL, VERTICAL, AROUND, TOWARD = range(5)
_KINDS = {"any": ANY, "horizontal": HORIZONTAL, "vertical": VERTICAL, "around": AROUND, "toward": TOWARD}


class Bias(NamedTuple):
    kind: int
    y: float  # the point of interest
    x: float

    @staticmethod
    def of(steering: Steering) -> "Bias":
        x, y = steering.point or (0, 0)
        return Bias(_KINDS[steering.direction], float(y), float(x))


def head_start(bias: Bias, ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
    """What Eq. 5 gains at these places, from 0 to 1: a gradient along the axis, or a wide Gaussian on the point."""
    if bias.kind == ANY:
        return np.zeros(len(ys))
    if bias.kind in (HORIZONTAL, VERTICAL):  # from both ends of the axis, since either may hold the sources
        along = xs if bias.kind == HORIZONTAL else ys
        return np.abs(2 * (along - along.min()) / max(np.ptp(along), 1) - 1)
    distance = np.hypot(ys - bias.y, xs - bias.x)
    return np.exp(-2 * ((distance - distance.min()) / max(np.ptp(distance), 1)) ** 2)


@inline
def onto_track(bias: Bias, target_y: int, target_x: int, y: int, x: int) -> tuple[float, float]:
    """The place nearest to (y, x) on the line or circle from which the target should be filled."""
    if bias.kind == HORIZONTAL:
        return float(target_y), float(x)
    if bias.kind == VERTICAL:
        return float(y), float(target_x)
    down, right = target_y - bias.y, target_x - bias.x
    squared = down * down + right * right
    if bias.kind == AROUND:
        share = np.sqrt(squared / max((y - bias.y) ** 2 + (x - bias.x) ** 2, 1e-9))
        return bias.y + share * (y - bias.y), bias.x + share * (x - bias.x)
    if bias.kind == TOWARD and squared > 0:
        share = max(((y - bias.y) * down + (x - bias.x) * right) / squared, 0.0)
        return bias.y + share * down, bias.x + share * right
    return float(y), float(x)
