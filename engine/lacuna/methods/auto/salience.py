"""Which straight bridges are worth drawing. Some edges of pebbles always line up."""

import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels.interpolation import at

from .levels import Level
from .spans import Span, turned

_LEAST = 0.8
_ACROSS = np.arange(-2, 3)  # pixels from an edge, at which it is read
_BESIDE = np.outer([1, -1], np.arange(5, 13)).ravel()  # and its two sides
_CALM = 1.0 * STEPS_PER_LEVEL  # texture energy


def kept(spans: list[Span], level: Level) -> list[Span]:
    return [span for span in spans if _salience(span, level) >= _LEAST]


def _salience(span: Span, level: Level) -> float:
    """How far its ends stand out from their calmer side, times how much of them shows against the way between."""
    far, start, end, other_far = span.points
    ends = (far, start), (other_far, end)
    shown = np.mean([np.hypot(*(rim - far)) * _relief(level, far, rim) for far, rim in ends])
    return float(shown / max(np.hypot(*(end - start)), 1))


def _relief(level: Level, far: np.ndarray, rim: np.ndarray) -> float:
    along, normal = np.linspace(far, rim, 9)[1:-1, None], turned(rim - far, np.pi / 2) / np.hypot(*(rim - far))
    cut, ground = (at(level.values, along + normal * each[:, None]).mean(axis=0) for each in (_ACROSS, _BESIDE))
    return float(np.linalg.norm(np.ptp(cut[:, :3], axis=0)) / (ground[:, 3].reshape(2, -1).mean(axis=1).min() + _CALM))
