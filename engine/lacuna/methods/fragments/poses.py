"""The ways in which a source fragment may be turned, mirrored and scaled."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline
from lacuna.problem import Steering


class Poses(NamedTuple):
    """Pose 0 is the plain copy."""

    turns: np.ndarray  # O×2×2 int64: the orientations
    turn: np.ndarray  # each pose's orientation
    scale: np.ndarray  # above 1 enlarges the source
    matrix: np.ndarray  # P×2×2: from a step (down, right) in the target to the step in the source
    handicap: np.ndarray  # multiplies a match's cost


def allowed(steering: Steering, scales: tuple[float, ...], handicap: float) -> Poses:
    """The poses that the artist has not ruled out.

    Each change that was not asked for costs one handicap, and so does losing "up", where the light comes from.
    """
    quarter, mirror = np.array([[0, -1], [1, 0]]), np.diag([1, -1])
    turns, extras = [], []
    for mirrored in (False, True):
        for quarters in range(4):
            rotated = quarters % 2 == 1 if mirrored else quarters > 0  # mirrored and upside down is just a mirror
            needs = [wish for wish, used in ((steering.mirror, mirrored), (steering.rotate, rotated)) if used]
            if False not in needs:
                turns.append(np.linalg.matrix_power(quarter, quarters) @ (mirror if mirrored else np.eye(2, dtype=int)))
                extras.append(handicap * (needs.count(None) + (quarters > 0 and None in needs)))
    sizes = [1.0] + [size for size in scales if size != 1 and steering.scale is not False]
    turn, scale = np.tile(np.arange(len(turns)), len(sizes)), np.repeat(sizes, len(turns))
    extra = np.array(extras)[turn] + handicap * (scale != 1) * (steering.scale is None)
    matrix = np.array(turns)[turn] / scale[:, None, None]
    return Poses(np.array(turns, np.int64), turn.astype(np.int64), scale, matrix, 1 + extra)


@inline
def step(matrix: np.ndarray, pose: int, down: float, right: float) -> tuple[float, float]:
    """The step in the source that stands for this one in the target."""
    return matrix[pose, 0, 0] * down + matrix[pose, 0, 1] * right, matrix[pose, 1, 0] * down + matrix[
        pose, 1, 1
    ] * right


@inline
def nearest(value: float) -> int:
    return int(np.floor(value + 0.5))
