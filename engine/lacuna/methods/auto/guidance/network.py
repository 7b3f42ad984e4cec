"""The network that mends an interpolation, so that shapes close and lines run on. `training/guide` makes it.

It need not carry colours itself: each pixel is offered those of the rim in eight directions, and those a little to
each side. The network says how far to move toward each.
"""

from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.kernels import kernel
from lacuna.compute.simd import load, store
from lacuna.models.network import Network
from lacuna.patches.features import STEPS_PER_LEVEL

WEIGHTS = Path(__file__).with_name("network.onnx")
_NETWORK = Network(WEIGHTS)
_RAYS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)])
_ASIDE = 3 * _RAYS[:4]
CLUES, OFFERS = 8, len(_RAYS) + len(_ASIDE)
# For each cell of 2×2 pixels: the offers' shares, changes to the four features, and the logarithm of the doubt.
SMOOTH_ANSWERS = OFFERS + 5
ANSWERS = SMOOTH_ANSWERS + 3 * 4  # then changes to the colours of each of its pixels
_CELL = 16  # pixels, on its coarsest level
_LEAST_CONTRAST = 3.0 * STEPS_PER_LEVEL


class Question(NamedTuple):
    clues: np.ndarray  # H×W×CLUES
    offers: np.ndarray  # for each pixel of the hole, OFFERS×4: their differences from its own features
    contrast: float  # the unit of the clues, the offers and the answers


def guess(values: np.ndarray, hole: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mended features, and by how much their colours are likely to be wrong."""
    height, width = hole.shape
    margins = (0, -height % _CELL), (0, -width % _CELL)
    values, hole = np.pad(values, (*margins, (0, 0)), "edge"), np.pad(hole, margins, "edge")
    clues, offers, contrast = question(values, hole)
    (cells,) = _NETWORK.run({"clues": clues.transpose(2, 0, 1)[None]}, ["cells"])[0]
    answers = cv2.resize(cv2.merge(list(cells[:SMOOTH_ANSWERS])), hole.shape[::-1])[hole]
    fine = np.einsum("cvuyx->yvxuc", cells[SMOOTH_ANSWERS:].reshape(3, 2, 2, *cells.shape[1:]))
    answers[:, OFFERS : OFFERS + 3] += fine.reshape(*hole.shape, 3)[hole]
    values[hole] += contrast * (np.einsum("no,nof->nf", answers[:, :OFFERS], offers) / 2 + answers[:, OFFERS:-1])
    doubts = np.zeros(hole.shape, np.float32)
    doubts[hole] = contrast * np.exp(answers[:, -1] - 1)
    return values[:height, :width], doubts[:height, :width]


def question(values: np.ndarray, hole: np.ndarray) -> Question:
    """`values` are float32 features, with the lines carried across the hole. Only their differences are told."""
    mean, deviations = (each.ravel() for each in cv2.meanStdDev(values, mask=(~hole).view(np.uint8)))
    contrast = float(np.hypot(np.linalg.norm(deviations[:3]), _LEAST_CONTRAST)) / 1.5
    mean[3] = 0
    plain = cv2.transform(values, np.column_stack([np.eye(4), -mean]) / contrast)
    depth = np.minimum(cv2.distanceTransform(hole.view(np.uint8), cv2.DIST_L2, 3) / 6, 2)
    steps = (cv2.Sobel(plain, -1, order, 1 - order, ksize=1, borderType=cv2.BORDER_REPLICATE) for order in (0, 1))
    slopes = [1.5 * np.sqrt(np.sqrt(cv2.transform(each**2, np.array([[1, 1, 1, 0, 0.003]])))) - 1 for each in steps]
    return Question(cv2.merge([plain, hole.astype(np.float32), depth, *slopes]), _offers(plain, hole)[hole], contrast)


@kernel
def _offers(values: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """A ray that leaves the picture offers nothing."""
    height, width = hole.shape
    offers = np.zeros((height, width, OFFERS, 4), np.float32)
    for y in range(height):
        for x in range(width):
            for number in range(OFFERS if hole[y, x] else 0):
                if number < len(_RAYS):
                    v, u = y, x
                    while 0 <= v < height and 0 <= u < width and hole[v, u]:
                        v, u = v + _RAYS[number, 0], u + _RAYS[number, 1]
                else:
                    down, right = _ASIDE[number - len(_RAYS), 0], _ASIDE[number - len(_RAYS), 1]
                    v, u = min(max(y + down, 0), height - 1), min(max(x + right, 0), width - 1)
                if 0 <= v < height and 0 <= u < width:
                    pixel = y * width + x
                    store(offers, pixel * OFFERS + number, load(values, v * width + u) - load(values, pixel))
    return offers
