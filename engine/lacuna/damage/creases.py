"""The wide creases and tears of an old print, which show as lines only when the whole print is seen small.

So do lapels and lamp posts. But a print is of one tone and soft, its broken paper is sharp, and a fold runs right
across it.
"""

from collections.abc import Iterator

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import pyramid

from .evidence import SURE, Evidence
from .network import Network
from .search import Search

_SIDE = 640  # the longer one, of the small view
_LEAST_SIDE = 150  # the shorter one
_TONES, _MOST_HUE = 16, 7.0  # pixels of one of so many tones differ in colour by so many levels
_EDGES = 90  # the percentile of the slopes from which they are the picture's own edges
_SOFT = 0.33  # those edges' fine detail, against their slope
_GRAIN = 0.4  # levels; fine detail below this is rounding
_SHARPER, _GAIN, _MOST_GAIN = 1.35, 5.0, 4.5  # log odds for detail that is e times finer than so many times theirs
_DOUBTFUL = -3.0  # the network's log odds, below which a pixel is the picture's
_ACROSS, _LEAST_SPAN, _ODDS_PER_SPAN = 0.8, 0.3, 12.0  # of the width or height; a shorter crease needs more sensitivity
_THINNEST = 10  # pixels; a thinner crack is traced more closely at full size
_WIDEST = 0.1  # of the shorter side; a wider sharp thing is what the lens was focused on
_FOCUSED = 0.55  # the share of sharp pixels there
_BESIDE = (3, 14)  # pixels from a crease, between which the print must be soft
_LEAST_CONTRAST = 2.2  # a crease's fine detail, against that beside it and that of the picture's edges
_LEAST_ODDS = -1.8  # the network's own, on a quarter of a crease
_BORDER = 0.03  # of the shorter side; the print's own edge lies there


def find(search: Search) -> Iterator[Evidence]:
    area, half = search.area, max(1, round(max(search.area.shape) / _SIDE / 2))
    if max(area.shape) < 1.1 * _SIDE or min(area.shape) < 2 * half * _LEAST_SIDE or not _is_of_one_tone(search):
        return
    fine = search.scan.view(area, half)
    small = _halved(fine)
    detail, slopes = _fine_detail(fine), _slopes(small)
    if _softness(detail, slopes, np.ones(detail.shape, bool))[1] > 2 * _SOFT:  # it spares most pictures the network
        return
    network = Network("cracks")
    odds = network.answers(small).odds
    odds = (odds + pyramid.enlarge(network.answers(_halved(small)).odds, 2, odds.shape)) / 2
    usual, softness = _softness(detail, slopes, ~morphology.widened(odds > _DOUBTFUL, 3))
    if softness < _SOFT:
        sharpness = (detail + 1e-3) / usual
        raised = odds + np.minimum(_GAIN * np.log(sharpness / _SHARPER), _MOST_GAIN)
        belief = _belief((raised > 0) & _inside(odds.shape), odds, sharpness, 2 * half)
        belief[_in_focus(odds, sharpness)] = -SURE
        yield Evidence.opaque(area, 2 * half, np.minimum(morphology.greatest(raised, 1), belief))


def _is_of_one_tone(search: Search) -> bool:
    """Whether colour follows from lightness, as in black and white or sepia."""
    top, left, bottom, right = search.area
    rows = np.linspace(top, bottom - 1, 24).astype(int)
    levels = np.concatenate([search.scan.levels(Box(row, left, row + 1, right))[0] for row in rows])
    levels = levels[:: len(levels) // 10_000 + 1]
    lightness = levels.mean(axis=1)
    tones = np.array_split((levels - lightness[:, None])[np.argsort(lightness, kind="stable")], _TONES)
    spreads = [np.abs(tone - np.median(tone, axis=0)).sum(axis=1).mean() for tone in tones]
    return bool(np.median(spreads) < _MOST_HUE)


def _halved(view: np.ndarray) -> np.ndarray:
    return np.rint(pyramid.shrink(view.astype(np.float32), 2)).astype(np.uint8)


def _fine_detail(fine: np.ndarray) -> np.ndarray:
    """Its strength, at half the size."""
    grey = fine[..., 1].astype(np.float32)
    squares = pyramid.shrink(np.square(grey - cv2.GaussianBlur(grey, (0, 0), 1.0)), 2)
    return np.sqrt(np.abs(cv2.blur(squares, (3, 3))))


def _slopes(small: np.ndarray) -> np.ndarray:
    grey = cv2.GaussianBlur(small[..., 1].astype(np.float32), (0, 0), 2.0)
    return np.hypot(*(cv2.Sobel(grey, -1, order, 1 - order, scale=1 / 8) for order in (0, 1)))


def _softness(detail: np.ndarray, slopes: np.ndarray, sound: np.ndarray) -> tuple[float, float]:
    """The usual fine detail on the strongest sound edges, and that against their slope."""
    sound = sound & _inside(sound.shape)
    if not sound.any():
        return np.inf, np.inf
    edges = sound & (slopes >= np.percentile(slopes[sound], _EDGES))
    usual = max(float(np.median(detail[edges])), _GRAIN)
    return usual, float(np.median(np.maximum(detail[edges], _GRAIN) / (slopes[edges] + 1e-3)))


def _inside(shape: tuple[int, ...]) -> np.ndarray:
    border = round(_BORDER * min(shape))
    return np.pad(np.ones(np.subtract(shape, 2 * border), bool), border)


def _in_focus(odds: np.ndarray, sharpness: np.ndarray) -> np.ndarray:
    """Areas of sharp detail that is no line, such as a face. A crease that runs into one must not take it along."""
    side = round(_WIDEST * min(odds.shape)) | 1
    unexplained = (sharpness > _SHARPER) & (odds < _LEAST_ODDS)
    return morphology.widened(cv2.blur(unexplained.astype(np.float32), (side, side)) > _FOCUSED, side // 3)


def _belief(marks: np.ndarray, odds: np.ndarray, sharpness: np.ndarray, step: int) -> np.ndarray:
    """The log odds that each group of marks is a crease, in it and just beside it."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(morphology.widened(marks, 2).view(np.uint8))
    spans = (stats[:, [cv2.CC_STAT_HEIGHT, cv2.CC_STAT_WIDTH]] / marks.shape).max(axis=1)
    beliefs = np.full(len(spans), -SURE, np.float32)
    for label in np.flatnonzero(spans[1:] > _LEAST_SPAN) + 1:
        group = labels == label
        beside = morphology.widened(group, _BESIDE[1]) & ~morphology.widened(group, _BESIDE[0])
        width = step * np.count_nonzero(group & marks) / (spans[label] * max(marks.shape))
        if width > _THINNEST and 2 * morphology.depth(group).max() < _WIDEST * min(marks.shape) and beside.any():
            contrast = np.median(sharpness[group & marks]) / max(float(np.percentile(sharpness[beside], 75)), 1)
            if contrast > _LEAST_CONTRAST and np.percentile(odds[group & marks], 75) > _LEAST_ODDS:
                beliefs[label] = _ODDS_PER_SPAN * (spans[label] - _ACROSS)
    return beliefs[labels]
