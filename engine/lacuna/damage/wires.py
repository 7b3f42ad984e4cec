"""A wire runs on, nearly straight, for further than the network sees. A twig or a brush stroke does not."""

import cv2
import numpy as np

from lacuna.problem import pyramid

from .evidence import Evidence

LEAST_LENGTH = 180  # or half the picture's shorter side
_DIRECTIONS, _STEP = 72, 2  # lines are followed in so many directions, on a map so much smaller
_MISSING, _CLEAR = -3.0, 3.0  # log odds count only between these
_USUAL = 1.5  # their mean along a wire, at least
_GAIN = 3.0  # how much a lower mean takes from a pixel's log odds


def long_ones(evidence: Evidence) -> Evidence:
    odds = evidence.odds
    small = -pyramid.least(-odds.clip(_MISSING, _CLEAR), _STEP) - _MISSING
    length = max(int(min(LEAST_LENGTH, min(odds.shape) / 2)) // _STEP, 8) | 1
    support = _best_line(small, length) if np.count_nonzero(small > -_MISSING) > length / 2 else small * 0
    support = pyramid.enlarge(cv2.dilate(support, np.ones((3, 3), np.uint8)), _STEP, odds.shape) + _MISSING
    return Evidence.opaque(evidence.box, evidence.step, np.minimum(odds, _GAIN * (support - _USUAL)))


def _best_line(values: np.ndarray, length: int) -> np.ndarray:
    """For each pixel, the greatest mean along any line of this length that passes through it."""
    best, (height, width) = np.zeros(values.shape, np.uint8), values.shape
    unit = 255 / (_CLEAR - _MISSING)
    levels, line = (values * unit).astype(np.uint8), np.ones((1, length), np.uint8)
    for degrees in np.arange(_DIRECTIONS) * 180 / _DIRECTIONS:
        turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
        size = np.abs(turn[:, :2]) @ (width, height)
        turn[:, 2] += (size - (width, height)) / 2
        turned = cv2.warpAffine(levels, turn, np.ceil(size).astype(int).tolist(), flags=cv2.INTER_NEAREST)
        means = cv2.blur(turned, (length, 1), borderType=cv2.BORDER_CONSTANT)
        if means.max() > -_MISSING * unit:
            back = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
            best = cv2.max(best, cv2.warpAffine(cv2.dilate(means, line), turn, (width, height), flags=back))
    return best / np.float32(unit)
