"""The ways of mirroring, turning and scaling the sources."""

from typing import NamedTuple

import numpy as np

from lacuna.pixels.box import Box
from lacuna.problem import Steering

from ..analysis.pyramid import Level
from ..repetition.correspondences.pieces import Piece


class View(NamedTuple):
    """The picture seen through a linear map of (y, x)."""

    matrix: np.ndarray
    box: Box | None = None  # only this part of it
    piece: Piece | None = None  # the correspondence that it shows; each patch has one place in it


PLAIN = View(np.eye(2))


def of_piece(piece: Piece, level: Level) -> View:
    return View(np.linalg.inv(piece.affine[:, :2]), piece.source_box(level), piece)


def is_exact(matrices: np.ndarray) -> np.ndarray:
    """For each, whether pixels fall on pixels."""
    return (matrices == np.rint(matrices)).all(axis=(1, 2))


def allowed(steering: Steering) -> list[View]:
    """The plain view, and those that the artist has switched on."""
    matrices = []
    if steering.mirror:
        matrices += [np.diag([1.0, -1.0]), np.diag([-1.0, 1.0])]
    if steering.rotate:
        for angle in np.radians(np.arange(15, 360, 15)):
            matrices.append(np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]).round(12))
    if steering.scale:
        matrices += [np.eye(2) * factor for factor in (0.7, 0.8, 0.9, 1.11, 1.25, 1.4)]
    return [PLAIN, *map(View, matrices)]
