"""Windows on a regular grid."""

import numpy as np

from lacuna.pixels import morphology


class Lattice:
    """Windows `step` pixels apart, in row order. The last row and column move in to stay inside the picture."""

    def __init__(self, wanted: np.ndarray, size: int, step: int = 1) -> None:
        """`wanted` is H×W bool: the top left corners at which a window may stand."""
        self.size, self.step, self.shape = size, step, wanted.shape
        rows, columns = (np.minimum(np.arange(0, side - size + step, step), side - size) for side in wanted.shape)
        self._starts, chosen = (rows, columns), wanted[rows][:, columns]
        ys, xs = np.divmod(np.flatnonzero(chosen), len(columns))
        self._numbers = np.full((len(rows) + 2, len(columns) + 2), -1, np.int32)
        self._numbers[ys + 1, xs + 1] = np.arange(len(ys))
        self.cells = np.stack([ys, xs], axis=1)
        """N×2: each window's row and column in the grid."""
        self.places = np.stack([rows[ys], columns[xs]], axis=1).astype(np.int32)
        """N×2: each window's top left corner."""
        self.links = np.stack([self.beside(*way) for way in ((0, -1), (0, 1), (-1, 0), (1, 0))], axis=1)
        """N×4: the windows to the left, to the right, above and below, or −1. Side `s ^ 1` is opposite side `s`."""

    @staticmethod
    def touching(hole: np.ndarray, size: int, step: int = 1) -> "Lattice":
        return Lattice(~morphology.patch_corners(~hole, size), size, step)

    def __len__(self) -> int:
        return len(self.places)

    @property
    def corners(self) -> np.ndarray:
        """`places` as pixel numbers."""
        return self.places[:, 0] * np.int32(self.shape[1]) + self.places[:, 1]

    def beside(self, down: int, right: int) -> np.ndarray:
        """For each window, the one at most a row and a column away in this direction, or −1."""
        return self._numbers[self.cells[:, 0] + 1 + down, self.cells[:, 1] + 1 + right]

    def parents(self, finer: "Lattice", factor: int) -> np.ndarray:
        """For each window of a picture `factor` times as large, the one here that is centred nearest.

        If both lattices touch the same hole, and the finer windows span no more than half of these (or no more than
        these, at a step of 1), each lies wholly within its parent.
        """
        corners = (finer.places + finer.size / 2) / factor - self.size / 2
        cells = np.clip(np.rint(corners / self.step).astype(np.intp), 0, np.subtract(self._numbers.shape, 3))
        return self._numbers[cells[:, 0] + 1, cells[:, 1] + 1]

    def layers(self, pixels: np.ndarray) -> np.ndarray:
        """K×M: for M×2 pixels, every window that covers each, and −1s. Within a row, no two windows overlap."""
        period, covering = -(-self.size // self.step) + 1, []
        for axis in range(2):
            starts, along = self._starts[axis], pixels[:, axis]
            last = np.searchsorted(starts, along, side="right") - 1
            cells = last - (last - np.arange(period)[:, None]) % period
            covering.append(np.where((cells >= 0) & (along < starts[cells.clip(0)] + self.size), cells + 1, 0))
        return np.array([self._numbers[rows, columns] for rows in covering[0] for columns in covering[1]])
