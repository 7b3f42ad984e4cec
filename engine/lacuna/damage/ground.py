"""The picture under the damage: how rough it is, and where too little of it shows to be kept."""

import cv2
import numpy as np

from lacuna.pixels import morphology

from .evidence import SURE
from .network import Answers, detail_of

_TEXTURE_SIDE, _TINT_SIDE = 25, 11
_BESIDE = 0.03  # the weight of a pixel in or beside damage
_OPAQUE, _OPAQUE_WHEN_REDUCED = 0.6, 0.2  # a change that was found at a smaller size is too soft to hide much
_THINNEST = 3  # in a narrower core, the network's own guess is nearer the truth than a fill
_GHOST = 0.07  # the share of a change that taking it away leaves behind
_VISIBLE = 6.0  # levels
_DEEP = 70.0  # levels of change, under which no colour of the picture is left
_CAUTION = 3.0  # log odds; a fill does more harm to what is no damage


def texture(answers: Answers) -> np.ndarray:
    """The usual fine detail round each pixel, in levels. Damage does not count toward it, and grain little."""
    detail = cv2.extractChannel(answers.detail, 1) - detail_of(cv2.extractChannel(answers.change, 1))
    detail = 1.5 * np.abs(cv2.GaussianBlur(detail, (3, 3), 0))
    return _sound_mean(detail, morphology.widened(answers.odds > 0, 2), _TEXTURE_SIDE)


def hidden(answers: Answers, levels: np.ndarray, roughness: np.ndarray, step: int) -> np.ndarray:
    """Log odds. Hidden are opaque cores, and all that would leave a ghost, as a crack does in a smooth sky."""
    cores = (answers.opacity > (_OPAQUE if step == 1 else _OPAQUE_WHEN_REDUCED)).view(np.uint8)
    if step == 1:
        cores = cv2.morphologyEx(cores, cv2.MORPH_OPEN, np.ones((_THINNEST,) * 2, np.uint8))
    ghostly = (_GHOST * morphology.greatest(levels, 2) > roughness) & (morphology.greatest(levels, 1) > _VISIBLE)
    odds = morphology.greatest(answers.odds, 2) - _CAUTION
    return np.where(morphology.widened(cores.view(bool), 1) | ghostly, odds, np.float32(-SURE))


def tint(mended: np.ndarray, change: np.ndarray, marks: np.ndarray, step: int) -> np.ndarray:
    """The colour that a deep crack leaves once its darkness is taken away, against the sound ground beside it."""
    chroma = cv2.transform(mended, np.eye(3) - 1 / 3)
    beside = _sound_mean(chroma, morphology.widened(marks, 1), _TINT_SIDE * step)
    return (chroma - beside) * np.minimum(morphology.greatest(strength(change), 1) / _DEEP, 1)[..., None]


def strength(change: np.ndarray) -> np.ndarray:
    return cv2.transform(np.abs(change), np.full((1, 3), 1 / 3))


def _sound_mean(values: np.ndarray, damaged: np.ndarray, side: int) -> np.ndarray:
    """The mean round each pixel, in which damaged ones hardly count."""
    weights = np.where(damaged, np.float32(_BESIDE), np.float32(1))
    totals = cv2.blur(weights, (side, side))
    if values.ndim == 3:
        weights, totals = weights[..., None], totals[..., None]
    return cv2.blur(values * weights, (side, side)) / totals
