"""The shadows of dust on a sensor: soft, round and colourless, and seen only where the picture is smooth."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import pyramid

from .evidence import SURE, Evidence
from .search import Search

_SIGMAS = (1.3, 1.85)  # of the shadows sought on each level
_WIDTH = 3.5  # of a shadow, in its sigmas
_MOST_PIXELS, _WIDEST = 3_000_000, 1 / 24  # of the finest level; and of the picture's longer side
_REACH, _WINDOW = 2.8, 4.6  # in sigmas: how far a shadow goes, and how far the ground must be smooth
_LEAST_PEAK, _MOST_PEAKS = 3.0, 400  # in the usual responses round it; and on each level
_FAINTEST, _DARKEST, _DIMMEST = 0.008, 0.45, 40  # the share of the light that it takes; the ground's least level
_CLEAR = 5.0  # its depth over what the fit leaves
_MOST_TINT = 0.6
_MOST_LEFT = 0.4  # of its depth: what taking a true shadow away may leave, besides the grain


class _Spot(NamedTuple):
    y: float  # in the picture's pixels
    x: float
    sigma: float
    odds: float


def find(search: Search) -> Iterator[Evidence]:
    low, high = _widths(search)
    box = search.area.grown(round(2 * high), search.scan.shape)
    step = max(int(np.ceil(np.sqrt(box.area / _MOST_PIXELS))) * (not search.size), int(low / _WIDTH / _SIGMAS[0]), 1)
    level, spots = search.scan.levels(box, step), list[_Spot]()
    while _WIDTH * _SIGMAS[0] * step <= high and min(level.shape[:2]) > 4:
        logs = cv2.log(level + 8)
        for sigma in _SIGMAS:
            for y, x in _peaks(logs.mean(axis=2), sigma):
                if (odds := _odds(logs, y, x, sigma)) > -SURE:
                    spots.append(_Spot(box.top + (y + 0.5) * step, box.left + (x + 0.5) * step, sigma * step, odds))
            search.progress(1 - level.size / (box.area * 6))
        level, step = pyramid.shrink(level, 2), 2 * step
    kept: list[_Spot] = []
    for spot in sorted(spots, key=lambda each: -each.odds):
        if all(np.hypot(spot.y - each.y, spot.x - each.x) > 2 * (spot.sigma + each.sigma) for each in kept):
            kept.append(spot)
            yield _evidence(search, spot)


def _widths(search: Search) -> tuple[float, float]:
    """The least and the greatest that is sought."""
    if search.size:
        return search.size / 2, max(search.size * 2, 8)
    if search.like is not None:  # marks are wider than what they mark
        width = 2 * float(morphology.depth(np.pad(search.like[Box.around(search.like).slices], 1)).max())
        return width / 6, max(width * 1.5, 8)
    return 0, max(_WIDEST * max(search.scan.shape), 40)


def _peaks(grey: np.ndarray, sigma: float) -> np.ndarray:
    response = cv2.GaussianBlur(grey, (0, 0), 2 * sigma) - cv2.GaussianBlur(grey, (0, 0), sigma)
    against = response / (cv2.blur(np.abs(response), (int(16 * sigma) | 1,) * 2) + 1e-4)
    is_peak = (response >= cv2.dilate(response, np.ones((5, 5), np.uint8))) & (response > _FAINTEST / 5)
    places = np.argwhere(is_peak & (against > _LEAST_PEAK))
    return places[np.argsort(-against[tuple(places.T)], kind="stable")[:_MOST_PEAKS]]


def _odds(logs: np.ndarray, y: int, x: int, sigma: float) -> float:
    """By how well a smooth ground and a round shadow on it explain the window."""
    window = Box(y, x, y + 1, x + 1).grown(round(_WINDOW * sigma), logs.shape)
    seen = cv2.GaussianBlur(logs[window.slices], (0, 0), sigma / 2.5).reshape(-1, 3)
    terms, radii = _ground_terms(window, y, x, sigma)
    rings = np.exp(-((radii[:, None] / [1.0, 1.7]) ** [2, 3]))
    design = np.column_stack([terms, rings])
    fit = np.linalg.lstsq(design, seen, rcond=None)[0]
    depths, misfit = -fit[-2:].sum(axis=0), float((design @ fit - seen).mean(axis=1).std())
    depth = float(depths.mean())
    if not _FAINTEST < depth < _DARKEST or np.exp(fit[0].mean()) < _DIMMEST or len(seen) < 60:
        return -SURE
    tint = max(float(depths.std()) / depth - _MOST_TINT, 0)
    return 12 * float(np.log(depth / (misfit + 4e-4) / _CLEAR / 2)) - 16 * tint


def _ground_terms(window: Box, y: float, x: float, sigma: float) -> tuple[np.ndarray, np.ndarray]:
    """N×6 terms of a gently curved ground, and each pixel's distance from the middle, in sigmas."""
    ys, xs = (each.ravel() / sigma for each in np.mgrid[window.slices] - np.reshape([y, x], (2, 1, 1)))
    return np.column_stack([np.ones_like(ys), ys, xs, ys * ys, ys * xs, xs * xs]), np.hypot(ys, xs)


def _evidence(search: Search, spot: _Spot) -> Evidence:
    """The change is the shadow as it is seen, less the grain, which so stays in the picture."""
    step, (y, x) = max(1, int(spot.sigma / 5)), (int(spot.y), int(spot.x))
    box = Box(y, x, y + 1, x + 1).grown(round(_WINDOW * spot.sigma), search.scan.shape)
    levels, sigma = search.scan.levels(box, step), spot.sigma / step
    middle = ((spot.y - box.top) / step - 0.5, (spot.x - box.left) / step - 0.5)
    terms, radii = _ground_terms(Box.whole(levels.shape), *middle, sigma)
    outside = radii > _REACH
    fit = np.linalg.lstsq(terms[outside], levels.reshape(-1, 3)[outside], rcond=None)[0]
    dip = levels - (terms @ fit).astype(np.float32).reshape(levels.shape)
    shadow = cv2.GaussianBlur(dip, (0, 0), sigma / 4)
    inside = (np.clip((_REACH + 0.3 - radii) / 0.6, 0, 1)).astype(np.float32).reshape(levels.shape[:2])
    is_shadow = _is_a_shadow(dip.mean(axis=2).ravel(), shadow.mean(axis=2).ravel(), outside, fit[0].mean())
    odds = np.where(is_shadow & (inside > 0), np.float32(spot.odds), np.float32(-SURE))
    return Evidence(box, step, odds, np.full_like(odds, -SURE), shadow * inside[..., None])


def _is_a_shadow(dip: np.ndarray, shadow: np.ndarray, outside: np.ndarray, ground: float) -> bool:
    """A bird or a nail, seen small, is a soft dip too. Seen close it is too dark, or has edges."""
    left, depth = np.abs(dip - shadow), -shadow.min()
    return bool(depth < ground * -np.expm1(-_DARKEST) and left.max() < left[outside].max() + _MOST_LEFT * depth)
