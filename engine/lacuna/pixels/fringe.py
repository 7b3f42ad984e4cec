"""An object's fringe: the part of its soft edge that a tight selection leaves outside.

Across a fringe the picture changes on the way out from the selection, nearly all round it. Further out it does not.
"""

import cv2
import numpy as np

from lacuna_client.reach import WIDEST_FRINGE

from . import morphology
from .box import Box

REACH = WIDEST_FRINGE + 6  # the rings beyond the widest fringe show the picture's ordinary steps
_MOST_OBJECTS = 16  # so many of the largest are measured singly, and the rest together
_MOST_SAMPLES, _LEAST_SAMPLES = 5000, 12
_FIRST_STEP, _LAST_STEP = 1.5, 0.5  # levels: a fringe begins with at least the one, and ends below the other
_STEEPER = 2.0  # times the ordinary step


def of(pixels: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """H×W bool. `pixels` is in the working space; those in the hole do not count."""
    fringe, box = np.zeros_like(hole), Box.around(hole).grown(REACH, hole.shape).slices
    distances = morphology.depth(~hole[box])
    ys, xs = np.nonzero((distances > 0) & (distances < REACH - 1))
    owners = _owners(hole[box], ys, xs)
    for group in np.unique(owners):
        own = ys[owners == group], xs[owners == group]
        fringe[box][own] = np.rint(distances[own]) <= _width(pixels[box], distances, *own)
    return fringe


def _owners(hole: np.ndarray, ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
    """For each of these pixels, the number of the nearest object."""
    count, labels = cv2.connectedComponents(np.ascontiguousarray(hole).view(np.uint8))
    if count <= 2:
        return np.ones(len(ys))
    groups = np.zeros(count, np.uint8)
    groups[1 + np.argsort(-np.bincount(labels[hole])[1:], kind="stable")] = np.arange(1, count).clip(
        0, _MOST_OBJECTS + 1
    )
    return groups[labels.ravel()[morphology.nearest(hole)[ys, xs]]]


def _width(pixels: np.ndarray, distances: np.ndarray, ys: np.ndarray, xs: np.ndarray) -> int:
    rings, steps = _outward_steps(pixels, distances, *(each[:: len(ys) // _MOST_SAMPLES + 1] for each in (ys, xs)))
    beyond = steps[rings > WIDEST_FRINGE]
    if len(beyond) < _LEAST_SAMPLES:
        return 0
    slope = np.median(beyond, axis=0)
    others = np.abs(beyond - slope)
    ordinary = np.median(others, axis=0)
    for ring in range(1, WIDEST_FRINGE + 1):
        own = steps[rings == ring] - slope
        if len(own) < _LEAST_SAMPLES:
            return ring - 1
        chance = ordinary * 6 / np.sqrt(len(own))  # three standard errors of a median
        one_way = np.abs(np.median(own, axis=0)) - ordinary / 4
        share = 50 if ring == 1 else 80  # a fringe fades out unevenly: its last ring is only partly tinted
        either_way = np.percentile(np.abs(own), share, axis=0) - _STEEPER * np.percentile(others, share, axis=0)
        if (np.maximum(one_way, either_way) - chance).max() < (_FIRST_STEP if ring == 1 else _LAST_STEP):
            return ring - 1
    return WIDEST_FRINGE


def _outward_steps(
    pixels: np.ndarray, distances: np.ndarray, ys: np.ndarray, xs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each pixel's ring, and the step from it to its neighbour in the next."""
    around = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)])
    vs, us = ((own[:, None] + around[:, axis]).clip(0, distances.shape[axis] - 1) for axis, own in enumerate((ys, xs)))
    gains = (distances[vs, us] - distances[ys, xs, None]) / np.hypot(*around.T)
    way, kept = (np.arange(len(ys)), gains.argmax(axis=1)), gains.max(axis=1) > 0.7
    return np.rint(distances[ys, xs])[kept], (pixels[vs[way], us[way]] - pixels[ys, xs])[kept]
