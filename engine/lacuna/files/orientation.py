"""Turning pixels by an EXIF orientation."""

import numpy as np

# For each orientation: whether rows and columns swap, and then the steps through the rows and the columns.
_TURNS = {2: (0, 1, -1), 3: (0, -1, -1), 4: (0, -1, 1), 5: (1, 1, 1), 6: (1, 1, -1), 7: (1, -1, -1), 8: (1, -1, 1)}


def upright(stored: np.ndarray, orientation: int) -> np.ndarray:
    """A view of the pixels the way a viewer shows them."""
    swap, rows, columns = _TURNS.get(orientation, (0, 1, 1))
    return (stored.swapaxes(0, 1) if swap else stored)[::rows, ::columns]


def as_stored(pixels: np.ndarray, orientation: int) -> np.ndarray:
    """The inverse of `upright`."""
    swap, rows, columns = _TURNS.get(orientation, (0, 1, 1))
    return pixels[::rows, ::columns].swapaxes(0, 1) if swap else pixels[::rows, ::columns]
