"""Brings the fill's detail nearer to its surroundings', in strength and in direction.

Where patches disagree their mean is dull, and where they agree a stray mark stands out. On each scale a small network
compares the detail here with that round about and on the rim, and sharpens or softens it along and across its lines.
`training/balance` makes the weights.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

WEIGHTS = Path(__file__).with_name("balance.npz")
SCALES, CLUES, ANSWERS = 3, 20, 5
GREATEST_GAIN = 0.4
MARGIN = 32
_STRENGTH = 0.55  # more gains little, and fades a texture that was right
_LEAST_DEPTH = 8  # the network has not seen shallower holes
_LARGEST = 2_000_000  # pixels of the hole's box
_NOISE = 0.3  # squared levels
_PAIRS = np.triu_indices(4)
_CURVATURES = np.array(  # in all directions; along the rows against the columns; along one diagonal against the other
    [
        [[-0.25, -0.5, -0.25], [-0.5, 3, -0.5], [-0.25, -0.5, -0.25]],
        [[0, -1, 0], [1, 0, 1], [0, -1, 0]],
        [[0.5, 0, -0.5], [0, 0, 0], [-0.5, 0, 0.5]],
    ],
    np.float32,
)


class Scale(NamedTuple):
    """One level of the lightness's pyramid. The gains are chosen for cells of 2×2 pixels."""

    curvatures: np.ndarray  # H×W×3, and 0 where nothing is to change
    cells: np.ndarray  # bool: those that get gains
    clues: np.ndarray  # N×CLUES
    directions: np.ndarray  # N×4×2: of the lines here, round about, on the rim and a level up, at twice the angle


def kept(problem: Problem, filled: np.ndarray) -> np.ndarray:
    """`filled`, changed in place."""
    box = Box.around(problem.hole).grown(MARGIN, problem.shape)
    hole, sources = problem.hole[box.slices], problem.sources[box.slices]
    is_suited = box.area <= _LARGEST and problem.depth >= _LEAST_DEPTH and sources.any()
    if is_suited and problem.steering.adapt_color is None:
        lightness = filled[box.slices][..., 0]
        change = _STRENGTH * change_of(scales(np.ascontiguousarray(lightness), hole, sources), _weights()) * hole
        lightness += change
        if problem.trace is not None:
            problem.trace.add("map", "Detail, brought nearer to the rim's", change)
    return filled


def scales(lightness: np.ndarray, hole: np.ndarray, sources: np.ndarray) -> list[Scale]:
    """Finest first."""
    levels = [cv2.merge([hole.astype(np.float32), sources.astype(np.float32)])]
    lights = [lightness]
    for _ in range(SCALES):
        levels.append(cv2.pyrDown(levels[-1]))
        lights.append(cv2.pyrDown(lights[-1]))
    curvatures, details = zip(*threads.each(_detail, lights), strict=True)

    def scale(number: int) -> Scale:
        own, (hidden, seen) = details[number], cv2.split(levels[number + 1])
        cells, above = hidden > 0.05, cv2.pyrUp(details[number + 1], dstsize=own.shape[1::-1])
        views = own, cv2.GaussianBlur(own, (11, 11), 2.5), interpolation.spread(own, seen > 0.9), above
        places = np.flatnonzero(cells)
        traits = np.stack([each.reshape(-1, 4).take(places, axis=0) for each in views], axis=1)
        clues = _clues(traits, morphology.depth(hidden > 0.5).take(places))
        # A clean edge has been drawn right, and any change would give it a halo.
        unclean = 1 - (np.square(own[..., 2]) + np.square(own[..., 3])) ** 4
        free = cv2.pyrUp(unclean, dstsize=lights[number].shape[::-1]) * (levels[number][..., 0] > 0.5)
        return Scale(curvatures[number] * cv2.merge([free] * 3), cells, clues, traits[..., 2:])

    return threads.each(scale, range(SCALES))


def change_of(pyramid: list[Scale], weights: dict[str, np.ndarray]) -> np.ndarray:
    """What the network would add to the lightness."""
    change = np.zeros(pyramid[-1].cells.shape, np.float32)
    for number, scale in reversed(list(enumerate(pyramid))):
        first, first_bias, last, last_bias = (each[number] for each in weights.values())
        hidden = np.maximum(np.einsum("nc,ch->nh", scale.clues, first) + first_bias, 0)  # BLAS has threads of its own
        answers = GREATEST_GAIN * np.tanh(np.einsum("nh,ha->na", hidden, last) + last_bias)
        gains, size = np.zeros((*scale.cells.shape, 3), np.float32), scale.curvatures.shape[1::-1]
        gains[scale.cells] = np.column_stack([answers[:, 0], np.einsum("nv,nvd->nd", answers[:, 1:], scale.directions)])
        own = cv2.transform(cv2.pyrUp(gains, dstsize=size) * scale.curvatures, np.ones((1, 3)))
        change = own + cv2.pyrUp(change, dstsize=size)
    return change


@cache
def _weights() -> dict[str, np.ndarray]:
    with np.load(WEIGHTS) as stored:
        return dict(stored)


def _detail(lightness: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The curvatures; and for each cell the logarithms of its slope and its curvature, and its lines' direction."""
    curvatures = [cv2.filter2D(lightness, -1, each) for each in _CURVATURES]
    down, right = (cv2.Scharr(lightness, -1, order, 1 - order, scale=1 / 32) for order in (0, 1))
    products = cv2.merge([right * right, down * down, right * down, np.square(curvatures[0])])
    across, upward, both, bent = cv2.split(cv2.GaussianBlur(cv2.pyrDown(products), (3, 3), 0.5))
    slope = across + upward + _NOISE
    traits = [np.log(slope) / 2, np.log(bent + _NOISE) / 2, (across - upward) / slope, 2 * both / slope]
    return cv2.merge(curvatures), cv2.merge(traits)


def _clues(traits: np.ndarray, depths: np.ndarray) -> np.ndarray:
    """Only what stays the same when the picture is turned."""
    (slope, bent), others = traits[:, 0, :2].T, (traits[:, 1:, :2] - traits[:, :1, :2]).reshape(-1, 6)
    agreements = sum(traits[:, _PAIRS[0], axis] * traits[:, _PAIRS[1], axis] for axis in (2, 3))
    place = [1 / (1 + depths), np.log1p(np.minimum(depths, 50)) / 2 - 1]
    return np.column_stack([np.minimum(slope, 5) - 1, bent - slope, 1.5 * others, 2 * agreements, *place])
