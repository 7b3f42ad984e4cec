"""The network that is shown a thing's outline and its surroundings, and marks its shadow and its reflection."""

from pathlib import Path

import numpy as np

from ..pixels.box import Box

WEIGHTS = Path(__file__).with_name("cast.onnx")
CLUES, ANSWERS = 12, 2
_BLACK = 0.04  # keeps the logarithm of the darkest pixels from being all noise


def clues(rgb: np.ndarray, thing: np.ndarray) -> np.ndarray:
    """For colours from 0 to 1, and the share of each pixel that the thing covers."""
    box, (ys, xs) = Box.around(thing > thing.max() / 2), np.indices(thing.shape, np.float32)
    logs, size = np.log(rgb + _BLACK), max(box.shape)
    level = np.median(logs[::4, ::4].reshape(-1, 3), axis=0)
    logs, covered = 1.5 * (logs - level), thing[..., None]
    rows = 2 * box.bottom - 1 - np.arange(len(thing))
    mirrored = np.dstack([logs * covered, covered]).take(rows, axis=0, mode="clip") * (rows >= 0)[:, None, None]
    mirrored[: box.bottom] = 0
    across, down = np.abs(xs - (box.left + box.right) / 2) / size, (ys - box.bottom) / size
    plain = np.full_like(ys, level.mean() + 1), np.full_like(ys, size / 40 - 1)
    return np.dstack([logs * (1 - covered), 2 * thing, mirrored, across, down, *plain]).astype(np.float32)
