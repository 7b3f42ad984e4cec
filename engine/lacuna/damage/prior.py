"""What the whole picture says of each pixel.

The network has learnt that most pictures are damaged. Where little is clearly damage, a doubtful mark is likely none.
Damage does not care what the picture shows, so its calm parts, where little can be mistaken, tell how much there is;
a busy part that seems to have more has false alarms. One film's dust is mostly either light or dark, and its
scratches run one way.
"""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import morphology

from .evidence import SURE, Evidence

# A pixel's class is its place in a table of boldness × direction × grade of texture × polarity.
_TABLE = (3, 3, 8, 2)
_BOLD = (20, 50)  # levels of change that part the faint, the plain and the bold
_LONG, _AROUND = 2.2, (9, 9)  # a mark has a direction if it is so much steeper across than along
_GRADE = 1.5  # each is so much rougher than the last
_CLEAR = 2.0  # log odds
_EXCESS = 1.1  # how much it speaks against marks that a rough grade has more of them than the calm ones
_ALL_OVER = (0.01, 0.04)  # between these shares of the pixels, damage becomes a net
_FEW, _RAREST = 10, -2.0  # a count below so many pixels says little; nor does a share below this log of its rival's
_PEAK, _WEAKEST = 90, 15  # percentiles: of one example's pixels, and of the examples, that must be found
_MOST_BY_EXAMPLES = 5.0  # log odds that this may cost


class _Terms(NamedTuple):
    calm: tuple[float, ...]  # the calmest grades that make up each such share of the picture must agree
    usual: float  # the share of clear damage from which the odds are believed
    least: float  # the lowest shift of the log odds
    most: float  # the highest
    rivalry: float  # how much the commoner polarity or direction speaks against the other
    faintness: float  # what a faint speck loses, since it is as likely grain


_TERMS = {
    "dust": _Terms((0.75,), 0.0005, -1.0, 0.9, 1.5, 0.7),
    "cracks": _Terms((0.1, 0.4), 0.0002, -3.0, 1.0, 0.0, 0.0),
}


class Seen(NamedTuple):
    """Evidence, and each pixel's class."""

    evidence: Evidence
    classes: np.ndarray
    swarms: float = 0  # over the pixels that look like dust, the sum of the log odds that they are stars or snow

    @staticmethod
    def of(evidence: Evidence, strength: np.ndarray, texture: np.ndarray, swarms: np.ndarray) -> "Seen":
        change, peak = cv2.extractChannel(evidence.change, 1), morphology.greatest(strength, 2)
        across, down = (cv2.blur(np.abs(cv2.Sobel(change, -1, order, 1 - order)), _AROUND) for order in (1, 0))
        places = (
            (peak >= _BOLD[0]).view(np.uint8) + (peak >= _BOLD[1]),
            (across > _LONG * down) + (down > _LONG * across) * np.uint8(2),
            np.minimum(cv2.convertScaleAbs(cv2.log(np.maximum(texture, 1)), alpha=1 / np.log(_GRADE)), _TABLE[2] - 1),
            cv2.blur(change, (3, 3)) > 0,
        )
        classes = np.zeros(change.shape, np.uint8)
        for place, size in zip(places, _TABLE, strict=True):
            classes = classes * size + place
        return Seen(evidence.compact(), classes, float(swarms[evidence.odds > 0].sum()))

    @staticmethod
    def opaque(evidence: Evidence) -> "Seen":
        """All of one class."""
        return Seen(evidence, np.zeros(evidence.odds.shape, np.uint8))

    def shifted(self, shifts: np.ndarray) -> Evidence:
        own = cv2.LUT(self.classes, np.resize(np.broadcast_to(shifts, _TABLE).astype(np.float32), 256))
        hidden = self.evidence.hidden + np.float32(shifts.max())
        return self.evidence._replace(odds=self.evidence.odds + own, hidden=hidden)


def shifts(sample: list[Seen], kind: str) -> np.ndarray:
    """Of the log odds, by class."""
    if kind not in _TERMS:  # one wire is as likely as ten, and is dark against the sky but light against trees
        return np.zeros(1)
    terms, areas = _TERMS[kind], _counts([each.classes for each in sample]).sum(axis=(0, 1, 3))[:, None]
    counts = _counts([each.classes[each.evidence.odds > _CLEAR] for each in sample])
    return np.min([_by_calm_parts(counts, areas, share, terms) for share in terms.calm], axis=0)


def _by_calm_parts(counts: np.ndarray, areas: np.ndarray, share: float, terms: _Terms) -> np.ndarray:
    calm = int(np.searchsorted(np.cumsum(areas), share * areas.sum())) + 1
    clear = counts.sum(axis=1, keepdims=True)
    shares = (clear[:, :, :calm].sum(axis=2, keepdims=True) + 1) / areas[:calm].sum()
    overall = np.clip(np.log(shares.sum() / terms.usual), terms.least, terms.most)
    excess = np.log(np.maximum(clear / (areas * shares + _FEW), 1))
    # In a net that covers the picture, a crack that is faint in the shade is bold in the light, and makes it rough.
    excess *= np.interp(counts.sum() / areas.sum(), _ALL_OVER, (1, 0))
    directions = np.append(0, _rarity(counts.sum(axis=(0, 2, 3))[1:] + 2 * _FEW))[:, None, None]
    rarities, faint = _rarity(shares.sum(axis=0)) + directions, np.array([1, 0, 0])[:, None, None, None]
    return overall - _EXCESS * excess + terms.rivalry * rarities - terms.faintness * faint


def is_swarm(sample: list[Seen]) -> bool:
    """Whether the specks are, on the whole, stars or snowfall."""
    return sum(each.swarms for each in sample) > 0


def shifts_by_examples(sample: list[Seen], marked: list[np.ndarray]) -> np.ndarray:
    """The artist has shown that there is damage, how faint it is, and whether it is light or dark."""
    odds = np.concatenate([each.evidence.odds[marks] for each, marks in zip(sample, marked, strict=True)])
    classes = np.concatenate([each.classes[marks] for each, marks in zip(sample, marked, strict=True)])
    groups = [(each, cv2.connectedComponents(marks.view(np.uint8))) for each, marks in zip(sample, marked, strict=True)]
    peaks = [
        np.percentile(each.evidence.odds[labels == label], _PEAK)
        for each, (count, labels) in groups
        for label in range(1, count)
    ]
    level = float(np.percentile(peaks, _WEAKEST))
    shares = _counts([classes[odds >= level]]).sum(axis=(0, 1, 2)) + 1e-3
    return np.clip(1 - level, 0.3, _MOST_BY_EXAMPLES) + np.maximum(2 * np.log(shares / shares.max()), -SURE)


def _rarity(rivals: np.ndarray) -> np.ndarray:
    return np.maximum(np.log(rivals / rivals.max()), _RAREST)


def _counts(classes: list[np.ndarray]) -> np.ndarray:
    return np.sum([np.bincount(each.ravel(), minlength=np.prod(_TABLE)) for each in classes], axis=0).reshape(_TABLE)
