"""What the whole picture says of each pixel.

The network has learnt that most pictures are damaged. Where little is clearly damage, a doubtful mark is likely
none. And one picture's damage is mostly either light or dark, so each has its own shift of the log odds.
"""

from typing import NamedTuple

import cv2
import numpy as np

from .evidence import Evidence

_CLEAR = 2.5  # log odds
_USUAL = {"dust": 0.001, "cracks": 0.01}  # the share of clear damage at which the network's odds are right
_LEAST, _MOST = -3.0, 0.3
_RIVALRY = 0.5  # how much the commoner polarity speaks against the other
_OF_EXAMPLES, _MOST_BY_EXAMPLES = 90, 3.0  # the percentile of marked pixels that must be found; the most that may cost


class Shifts(NamedTuple):
    dark: float
    light: float


def of(sample: list[Evidence], kind: str) -> Shifts:
    if kind not in _USUAL:  # one wire is as likely as ten, and is dark against the sky but light against trees
        return Shifts(0, 0)
    counts = sum(np.bincount(_is_light(each)[each.odds > _CLEAR], minlength=2) for each in sample)
    shares = np.asarray(counts) / sum(each.odds.size for each in sample) + 1e-9
    shifts = np.minimum(np.log(shares / _USUAL[kind]), _MOST) + _RIVALRY * np.log(shares / shares.max())
    return Shifts(*np.maximum(shifts, _LEAST).tolist())


def of_examples(sample: list[Evidence], marked: list[np.ndarray]) -> Shifts:
    """The artist has shown that there is damage, how faint it is, and whether it is light or dark."""
    odds, is_light = (
        np.concatenate([read(each)[marks] for each, marks in zip(sample, marked, strict=True)])
        for read in (lambda each: each.odds, _is_light)
    )
    level = float(np.percentile(odds, _OF_EXAMPLES))
    shares = np.bincount(is_light[odds >= level], minlength=2) + 1e-3
    gain = np.clip(1 - level, _MOST, _MOST_BY_EXAMPLES)
    return Shifts(*(gain + np.maximum(np.log(shares / shares.max()), 2 * _LEAST)).tolist())


def applied(evidence: Evidence, shifts: Shifts) -> Evidence:
    return evidence._replace(odds=evidence.odds + np.array(shifts, np.float32).take(_is_light(evidence)))


def _is_light(evidence: Evidence) -> np.ndarray:
    return cv2.blur(evidence.change[..., 1].astype(np.float32), (3, 3)) > 0
