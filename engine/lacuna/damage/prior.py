"""What the whole picture says of each pixel.

The network has learnt that most pictures are damaged. Where little is clearly damage, a doubtful mark is likely none.
Damage does not care what the picture shows, so its calm parts, where little can be mistaken, tell how much there is;
a busy part that seems to have more has false alarms. And one picture's damage is mostly either light or dark.
Faint cracks are never clear, and may lie in one colour alone; but on calm ground little is lost by believing them.
"""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import morphology

from .evidence import SURE, Evidence

_GRADES = 8  # of texture, each half as strong again as the last
_CALM_GRADES = 4  # only in the first so many is a faint mark believed
_CLEAR = 3.0  # log odds
_LEAST = -3.0  # the lowest shift for a picture with little that is clear
_LEAST_IF_FAINT = 1.2
_OF_EXAMPLES, _MOST_BY_EXAMPLES = 90, 3.0  # the percentile of marked pixels that must be found; the most that may cost


class _Terms(NamedTuple):
    calm: float  # the calmest grades that make up this share of the picture are believed
    usual: float  # the share of clear damage from which the odds are believed
    most: float  # the highest shift of the log odds
    rivalry: float  # how much the commoner polarity speaks against the other
    excess: float  # how much a grade's excess over the calm ones speaks against it
    faint: float  # a faint mark changes fewer levels


_TERMS = {"dust": _Terms(0.8, 0.0002, 0.4, 1.5, 1.0, 0.0), "cracks": _Terms(0.1, 0.0008, 1.15, 0.1, 1.3, 24.0)}


class Seen(NamedTuple):
    """Evidence, and each pixel's class: its place in a table of faintness × grade of texture × polarity."""

    evidence: Evidence
    classes: np.ndarray

    @staticmethod
    def of(evidence: Evidence, strength: np.ndarray, texture: np.ndarray, kind: str) -> "Seen":
        grades = np.minimum(cv2.convertScaleAbs(cv2.log(np.maximum(texture, 1)), alpha=1 / np.log(1.5)), _GRADES - 1)
        is_light = cv2.blur(cv2.extractChannel(evidence.change, 1), (3, 3)) > 0
        is_faint = (morphology.greatest(strength, 2) < _TERMS[kind].faint) & (grades < _CALM_GRADES)
        grades += is_faint * np.uint8(_GRADES)
        return Seen(evidence.compact(), grades * 2 + is_light)

    @staticmethod
    def opaque(evidence: Evidence) -> "Seen":
        """All of one class."""
        return Seen(evidence, np.zeros(evidence.odds.shape, np.uint8))

    def shifted(self, shifts: np.ndarray) -> Evidence:
        """A table without faintness holds for faint marks too."""
        own = cv2.LUT(self.classes, np.resize(shifts.astype(np.float32), 256))
        hidden = self.evidence.hidden + np.float32(shifts[:_GRADES].max())
        return self.evidence._replace(odds=self.evidence.odds + own, hidden=hidden)


def shifts(sample: list[Seen], kind: str) -> np.ndarray:
    """Of the log odds, by class."""
    if kind not in _TERMS:  # one wire is as likely as ten, and is dark against the sky but light against trees
        return np.zeros((_GRADES, 2))
    terms, areas = _TERMS[kind], _counts([each.classes for each in sample]).sum(axis=1, keepdims=True)
    calm = int(np.searchsorted(np.cumsum(areas), terms.calm * areas.sum())) + 1
    clear = _counts([each.classes[each.evidence.odds > _CLEAR] for each in sample])
    shares = (clear[:calm].sum(axis=0) + 1) / areas[:calm].sum()
    overall = np.clip(np.log(shares.sum() / terms.usual), _LEAST, terms.most)
    rivalry = np.maximum(terms.rivalry * np.log(shares / shares.max()), _LEAST)
    plain = overall + rivalry - terms.excess * np.log(np.maximum(clear / (areas * shares + 10), 1))
    return np.vstack([plain, np.maximum(plain, _LEAST_IF_FAINT)])


def shifts_by_examples(sample: list[Seen], marked: list[np.ndarray]) -> np.ndarray:
    """The artist has shown that there is damage, how faint it is, and whether it is light or dark."""
    odds = np.concatenate([each.evidence.odds[marks] for each, marks in zip(sample, marked, strict=True)])
    classes = np.concatenate([each.classes[marks] for each, marks in zip(sample, marked, strict=True)])
    level = float(np.percentile(odds, _OF_EXAMPLES))
    shares = _counts([classes[odds >= level]]).sum(axis=0) + 1e-3
    by_polarity = np.clip(1 - level, 0.3, _MOST_BY_EXAMPLES) + np.maximum(2 * np.log(shares / shares.max()), -SURE)
    return np.tile(by_polarity, (_GRADES, 1))


def _counts(classes: list[np.ndarray]) -> np.ndarray:
    """Grades × polarities."""
    counts = np.sum([np.bincount(each.ravel(), minlength=4 * _GRADES) for each in classes], axis=0)
    return counts.reshape(2, _GRADES, 2).sum(axis=0)
