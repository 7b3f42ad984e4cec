"""A wire is long and thin. The network sees too little of it at once to know that."""

import cv2
import numpy as np

from lacuna.pixels import morphology

from .evidence import SURE, Evidence

LEAST_LENGTH = 160  # or half the picture's shorter side
_DOUBTFUL, _GAP = -1.5, 3  # pieces with such log odds are joined over twice so many pixels
_CLEAR = 2.0  # the log odds of a wire's better half
_SHORTNESS = 12.0  # what it takes from the log odds to have no length at all


def long_ones(evidence: Evidence) -> Evidence:
    odds = evidence.odds
    count, labels, boxes, _ = cv2.connectedComponentsWithStats(
        morphology.widened(odds > _DOUBTFUL, _GAP).view(np.uint8)
    )
    lengths = np.hypot(boxes[:, cv2.CC_STAT_WIDTH], boxes[:, cv2.CC_STAT_HEIGHT])
    clear, doubtful = (np.bincount(labels[odds > level], minlength=count) for level in (_CLEAR, _DOUBTFUL))
    shifts = _SHORTNESS * np.minimum(lengths / min(LEAST_LENGTH, min(odds.shape) / 2) - 1, 0)
    shifts += np.minimum(2 * np.log((clear + 1) / (doubtful + 1) / 0.15), -_DOUBTFUL - 0.5)
    shifts[0] = -SURE
    return evidence._replace(odds=odds + np.array(shifts, np.float32)[labels])
