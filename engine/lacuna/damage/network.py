"""The small network that knows dust, cracks and wires. `training/damage` makes its weights."""

from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.models.network import Network
from lacuna.problem import pyramid

WEIGHTS = Path(__file__).with_name("network.onnx")
KINDS = ("dust", "cracks", "wires")
FEATURES = 7
ANSWERS = 5  # for each pixel: the log odds of damage, those of its opacity, and three of the change that it made
LEVELS = 40.0  # the unit of that change
_CELL = 16  # pixels, on its coarsest level


def detail_of(values: np.ndarray) -> np.ndarray:
    return values - cv2.blur(cv2.blur(values, (5, 5)), (5, 5))


def features(colors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """H×W×FEATURES for H×W×3 levels: colour, fine detail, and that against the usual detail; and the plain detail."""
    detail = detail_of(colors)
    grey = cv2.transform(detail, np.full((1, 3), 1 / 3))
    usual = cv2.blur(np.abs(grey), (21, 21)) + np.float32(1)
    soft = detail / (np.abs(detail) * np.float32(1 / 5) + np.float32(12))
    return cv2.merge([colors * np.float32(1 / 80) - np.float32(1.5), soft, grey / (usual + usual)]), detail


def one_hot(kind: str) -> np.ndarray:
    return np.array([each == kind for each in KINDS], np.float32)


class Answers(NamedTuple):
    odds: np.ndarray  # log odds of damage
    opacity: np.ndarray
    change: np.ndarray  # ×3: what the damage added
    detail: np.ndarray  # ×3: the picture's own, damage and all
    swarms: np.ndarray  # log odds that the specks round here are stars or snowfall


def answers(network: Network, kind: str, rgb: np.ndarray) -> Answers:
    height, width = rgb.shape[:2]
    padded = cv2.copyMakeBorder(rgb, 0, -height % _CELL, 0, -width % _CELL, cv2.BORDER_REFLECT)
    planes, detail = features(padded)
    blob = np.empty((1, FEATURES, *padded.shape[:2]), np.float32)
    cv2.split(planes, list(blob[0]))
    cells, swarms = network.run({"features": blob, "kind": one_hot(kind).reshape(1, -1, 1, 1)}, ["cells", "swarms"])
    cells = cells.reshape(ANSWERS, 2, 2, len(padded) // 2, -1)
    whole = np.empty((ANSWERS, *padded.shape[:2]), np.float32)
    for row, column in np.ndindex(2, 2):
        whole[:, row::2, column::2] = cells[:, row, column]
    odds, cover, *rest = whole[:, :height, :width]
    opacity = 1 / (1 + cv2.exp(np.minimum(-cover, 30)))
    change = cv2.scaleAdd(cv2.merge(rest), LEVELS, cv2.merge([opacity] * 3) * detail[:height, :width])
    swarms = pyramid.enlarge(swarms[0, 0], _CELL, odds.shape, cv2.INTER_NEAREST)
    return Answers(odds.copy(), opacity, change, detail[:height, :width], swarms)
