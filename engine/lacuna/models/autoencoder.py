"""A masked autoencoder (He et al. 2022): a transformer that sees some cells of a picture, and guesses the others."""

import numpy as np

from lacuna_client.models import LAYOUT

from .published import DEVIATION, MEAN, Graph, normalized

CELL, CELLS = 16, 14
SIDE = CELL * CELLS
_GRAPH = Graph("layout", LAYOUT)


def guess(rgb: np.ndarray, shown: np.ndarray) -> np.ndarray:
    """For a SIDE×SIDE×3 picture, and CELLS×CELLS marks of the cells that are shown."""
    order = np.argsort(~shown, axis=None, kind="stable").astype(np.int64)
    (cells,) = _GRAPH.run(picture=normalized(rgb), shown=order[: shown.sum()], ranks=order.argsort().astype(np.int64))
    return cells.reshape(CELLS, CELLS, CELL, -1).swapaxes(1, 2).reshape(SIDE, SIDE, 3) * DEVIATION + MEAN
