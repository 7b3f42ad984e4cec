"""Flaked paint: whatever looks more like the examples than the picture does."""

from collections.abc import Iterator

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna_client.errors import LacunaError

from .evidence import SURE, Evidence
from .search import Search

_KNOWN_WIDTH, _MOST_PIXELS = 10.0, 4_000_000  # the picture is reduced until losses are so wide, and it is no larger
_SURROUNDINGS = 31
_CONTRAST = 0.5  # how much a pixel's difference from its surroundings counts, against its colour
_SHADES, _SAMPLES = 160, 3000
_SOFTNESS = 0.8  # of a shade, in the usual distances between shades
_RECALLED = 0.7  # the share of the examples that the default sensitivity would find by itself
_CLOSING = 2.0


def find(search: Search) -> Iterator[Evidence]:
    if search.like is None:
        raise LacunaError("losses are found from examples: mark a few of them, and give that mask as `like`")
    marked = Box.around(search.like)
    box = search.area.joined(marked).grown(_SURROUNDINGS, search.scan.shape)
    step = max(int(np.ceil(np.sqrt(box.area / _MOST_PIXELS))), int((search.size or _width(search)) / _KNOWN_WIDTH))
    looks, examples = _looks(cv2.convertScaleAbs(search.scan.levels(box, step))), search.examples(box, step)
    search.progress(0.3)
    odds = cv2.GaussianBlur(_likeness(looks, examples, search), (0, 0), 1.0)
    odds = cv2.GaussianBlur(cv2.dilate(odds, np.ones((3, 3), np.uint8)), (0, 0), _CLOSING)
    # Where the examples are all alike, anything nearly as like them is one more.
    level = min(float(np.percentile(odds[examples], 100 * (1 - _RECALLED))), 0.6 * float(odds[examples].max()))
    odds = 4 * (odds - max(level, 0.1))
    yield Evidence.opaque(box, step, np.where(examples, np.float32(SURE), odds))


def _width(search: Search) -> float:
    assert search.like is not None
    box = Box.around(search.like)
    every = max(box.shape) // 2000 + 1
    marks = np.pad(search.like[box.slices][::every, ::every], 1)
    return 4 * every * float(np.median(morphology.depth(marks)[marks])) if marks.any() else 0


def _looks(rgb: np.ndarray) -> np.ndarray:
    """H×W×4: each pixel's colour, and how much lighter it is than its surroundings."""
    lab = cv2.cvtColor(cv2.GaussianBlur(rgb, (0, 0), 0.7), cv2.COLOR_RGB2Lab)
    contrast = lab[..., 0].astype(np.float32) - cv2.medianBlur(np.ascontiguousarray(lab[..., 0]), _SURROUNDINGS)
    return np.dstack([lab * np.array([0.4, 1, 1], np.float32), contrast * np.float32(0.4 * _CONTRAST)])


def _likeness(looks: np.ndarray, examples: np.ndarray, search: Search) -> np.ndarray:
    """For each pixel, the log of how much commoner its shade is among the examples than elsewhere."""
    rng, rows = np.random.default_rng(0), looks.reshape(-1, looks.shape[2])
    own, usual = (each[rng.integers(len(each), size=_SAMPLES)] for each in (looks[examples], rows))
    shades = np.concatenate([own[: _SHADES // 2], usual[: _SHADES // 2]])
    distances = _distances(shades, shades)
    softness = max(_SOFTNESS * float(np.sqrt(np.median(np.sort(distances)[:, 8]))), 2.0)
    inside, outside = (np.exp(-_distances(shades, each) / (2 * softness**2)).mean(axis=1) for each in (own, usual))
    ratios, nearest = (np.log((inside + 1e-3) / (outside + 1e-3))).astype(np.float32), []
    parts = np.array_split(rows, len(rows) // 20_000 + 1)
    for number, part in enumerate(parts):
        gaps = _distances(part, shades)
        # A colour unlike any shade is no loss, whichever is nearest.
        nearest.append(ratios[gaps.argmin(axis=1)] - np.maximum(np.sqrt(gaps.min(axis=1)) / softness - 3, 0))
        search.progress(0.3 + 0.7 * number / len(parts))
    return np.concatenate(nearest).reshape(examples.shape).clip(-2)


def _distances(some: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Squared, between all pairs."""
    return np.maximum(np.square(some).sum(axis=1)[:, None] + (np.square(others).sum(axis=1) - 2 * some @ others.T), 0)
