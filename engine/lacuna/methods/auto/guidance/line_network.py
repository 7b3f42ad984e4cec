"""The network that carries thin lines across a hole. `training/lines` makes it.

It is shown every line as a dark one of about one strength, and tells only how much ink covers each pixel.
"""

from pathlib import Path

import cv2
import numpy as np

from lacuna.models.network import Network
from lacuna.pixels import morphology

WEIGHTS = Path(__file__).with_name("lines.onnx")
CLUES = 3
_NETWORK = Network(WEIGHTS)
_CELL = 16  # pixels, on its coarsest level
WIDTH = 9  # a mark that can hold a square of this side is no line
_NEAR, _STRONG, _FAINTEST = 12, 98.5, 8.0  # the ink's strength: pixels from the hole, a percentile, and levels


def marks(shades: np.ndarray, hole: np.ndarray | None = None, width: int = WIDTH) -> np.ndarray:
    """By how much each known pixel is darker than the ground on both sides of it."""
    square = np.ones((width, width), np.uint8)
    if hole is None:
        return cv2.morphologyEx(shades, cv2.MORPH_BLACKHAT, square)
    lightest = cv2.dilate(np.where(hole, -np.inf, shades), square)
    ground = cv2.erode(np.where(np.isinf(lightest), np.inf, lightest), square)
    return np.where(hole, np.float32(0), ground - shades)


def strength(known_marks: np.ndarray, hole: np.ndarray) -> float:
    """That of the ink round the hole."""
    near = known_marks[morphology.widened(hole, _NEAR) & ~hole]
    rank = int(len(near) * _STRONG / 100)
    return max(float(np.partition(near, rank)[rank]), _FAINTEST)


def clues(shades: np.ndarray, known_marks: np.ndarray, hole: np.ndarray, ink: float) -> np.ndarray:
    """H×W×CLUES."""
    tones = (shades - np.float32(cv2.mean(shades, (~hole).view(np.uint8))[0])) / ink
    cover = np.minimum(known_marks / ink, 1.5)
    return cv2.merge([2 * cover, hole.astype(np.float32), tones.clip(-2, 2) * ~hole])


def cover(told: np.ndarray) -> np.ndarray:
    """From 0 to 1, for H×W×CLUES."""
    height, width = told.shape[:2]
    padded = np.pad(told, ((0, -height % _CELL), (0, -width % _CELL), (0, 0)), "edge")
    (cells,) = _NETWORK.run({"clues": padded.transpose(2, 0, 1)[None]}, ["cells"])[0]
    odds = np.einsum("vuyx->yvxu", cells.reshape(2, 2, *cells.shape[1:])).reshape(padded.shape[:2])
    return 1 / (1 + np.exp(-odds[:height, :width].clip(-20, 20)))
