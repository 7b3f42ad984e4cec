"""The order of work, from the level sets of the confidence map (section 4)."""

import numpy as np

from lacuna.pixels import morphology

from .bias import Bias, head_start
from .canvas import COVERED, Canvas

_ZONE = 0.4  # a level set holds the places with at least this share of the best one's confidence
_MOST_BEHIND = 0.5  # and whose head start is at most this much less than the greatest


def level_set(canvas: Canvas, confidence: np.ndarray, area: int, bias: Bias, rng: np.random.Generator) -> np.ndarray:
    """The next targets as flat indices on the canvas, by falling value of Eq. 5. `area` is the whole picture's."""
    places = np.flatnonzero(canvas.alpha < COVERED)
    hints, values = canvas.matte.ravel()[places], confidence.ravel()[places].astype(np.float64)
    values += hints * hints * (1 - values)
    doubt = 1 - values  # everywhere else it is 0
    mean, deviation = 1 - doubt.sum() / area, np.sqrt(max((doubt * doubt).sum() / area - (doubt.sum() / area) ** 2, 0))
    ys, xs = np.divmod(places, canvas.alpha.shape[1])
    lead = head_start(bias, ys + canvas.top, xs + canvas.left)
    wanted = values <= max(mean, values.min())
    wanted &= values >= _ZONE * values[wanted].max()
    wanted &= lead >= lead[wanted].max() - _MOST_BEHIND
    ranks = (values + lead)[wanted] + rng.uniform(0, deviation, np.count_nonzero(wanted))
    return places[wanted][np.argsort(-ranks, kind="stable")]


def inward(canvas: Canvas) -> np.ndarray:
    """Every place that is still uncovered, from the outside in."""
    uncovered = canvas.alpha < COVERED
    return np.flatnonzero(uncovered)[np.argsort(morphology.depth(uncovered)[uncovered], kind="stable")]
