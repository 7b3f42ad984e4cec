"""The ways of mirroring, turning and scaling the sources."""

from typing import NamedTuple

import numpy as np

from lacuna.pixels.box import Box
from lacuna.problem import Steering

from .echoes.pieces import Piece
from .levels import Level


class View(NamedTuple):
    """The picture seen through a linear map of (y, x)."""

    matrix: np.ndarray
    box: Box | None = None  # only this part of it
    piece: Piece | None = None  # the echo that it shows; each patch has one place in it


PLAIN = View(np.eye(2))


def of_piece(piece: Piece, level: Level) -> View:
    return View(np.linalg.inv(piece.affine[:, :2]), piece.source_box(level), piece)


def is_exact(matrices: np.ndarray) -> np.ndarray:
    """For each, whether pixels fall on pixels."""
    return (matrices == np.rint(matrices)).all(axis=(1, 2))


def chosen(steering: Steering, wish: bool | None) -> list[View]:
    """The views that the artist has forced on (True), or left to the method (None)."""
    matrices = []
    if steering.mirror is wish:
        matrices += [np.diag([1.0, -1.0]), np.diag([-1.0, 1.0])]
    if steering.rotate is wish:
        for angle in np.radians(np.arange(0, 360, 15 if wish else 30)[1:]):
            matrices.append(np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]).round(12))
    if steering.scale is wish:
        matrices += [np.eye(2) * factor for factor in ((0.7, 0.8, 0.9, 1.11, 1.25, 1.4) if wish else (0.8, 1.25))]
    return [View(matrix) for matrix in matrices]
