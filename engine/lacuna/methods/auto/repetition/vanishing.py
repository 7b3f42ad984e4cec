"""Vanishing points: where many straight edges round the hole would meet (as in Huang et al. 2014)."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box

from .surroundings import Surroundings

_SIDE = 216  # edges are sought at this size
_LEAST_LENGTH, _MOST_SEGMENTS = 6.0, 400
_TRIES, _POINTS = 250, 3
_MISS = 0.6  # pixels by which a segment's end may miss the line to its vanishing point
_LEAST_SEGMENTS = 6
_BAND, _SIGMA = 12, 2.5
_FAINT = 2.0  # levels a pixel; streaks of cloud fan out too, but need no help
_ALIGNED, _COHERENT = 0.9, 0.5  # the cosine of twice the angle; and the share of a slope that has one direction
_LEAST_ALIGNED, _LEAST_FAN = 0.5, 0.12  # of the band; and the radians by which the rays through the hole deviate


class Point(NamedTuple):
    """In the view's pixels."""

    place: np.ndarray  # y, x and 1, times any number: it may lie at infinity
    edges: np.ndarray  # N×2: the middles of the edges that lead to it


def points(view: Surroundings) -> list[Point]:
    """The strongest first."""
    scale = min(1.0, _SIDE / max(view.hole.shape))
    small = cv2.resize(view.detail, None, None, scale, scale, cv2.INTER_AREA)
    small = cv2.normalize(small, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
    found = cv2.createLineSegmentDetector(cv2.LSD_REFINE_NONE, scale=1.0).detect(small)[0]
    segments = (np.empty((0, 2, 2)) if found is None else found.reshape(-1, 2, 2)[..., ::-1] + 0.5) / scale - 0.5
    middles, lengths = segments.mean(axis=1), np.hypot(*(segments[:, 1] - segments[:, 0]).T) * scale
    clear = ~morphology.widened(~view.known, 3)
    lengths *= interpolation.at(clear, middles)
    kept = np.argsort(-lengths, kind="stable")[: min(np.count_nonzero(lengths >= _LEAST_LENGTH), _MOST_SEGMENTS)]
    unit = max(view.hole.shape)
    ends, miss = np.dstack([segments[kept] / unit - 0.5, np.ones((len(kept), 2))]), _MISS / scale / unit
    strongest, rng = list[Point](), np.random.default_rng(0)
    while len(strongest) < _POINTS and len(ends) >= _LEAST_SEGMENTS:
        point, agreeing = _strongest(ends, miss, rng)
        if np.count_nonzero(agreeing) < _LEAST_SEGMENTS:
            break
        place = np.append((point[:2] + point[2] / 2) * unit, point[2])
        strongest.append(Point(place, (ends[agreeing, :, :2].mean(axis=1) + 0.5) * unit))
        ends = ends[_misses(ends, point) > 2 * miss]
    return strongest


def focus(view: Surroundings, found: list[Point]) -> tuple[float, float] | None:
    """The x and y in the problem that most lines round the hole fan out from, as boards do; if there is one."""
    if not found:
        return None
    # The lines must run on for as far as the hole is deep, or there is too little to copy along them.
    width = max(_BAND, round(float(morphology.depth(view.hole).max())))
    band = morphology.widened(view.hole, min(width, max(view.hole.shape))) & ~morphology.widened(~view.known, 2)
    if not band.any():
        return None
    box = Box.around(band)
    down, right = (
        cv2.Scharr(view.detail[box.slices], -1, order, 1 - order, scale=1 / 32) * band[box.slices] for order in (0, 1)
    )
    products = cv2.pyrDown(cv2.merge([down * down - right * right, -2 * right * down, right * right + down * down]))
    sampled = np.argwhere(band[box.slices][::4, ::4])
    level, slant, power = cv2.GaussianBlur(products, (0, 0), _SIGMA / 2)[tuple(2 * sampled.T)].T
    lines = (level + 1j * slant) / (power + _FAINT**2)  # twice their angle, as long as they are coherent
    if np.mean(np.abs(lines) > _COHERENT) <= _LEAST_ALIGNED:
        return None
    for (y, x, weight), _ in found:
        rays, inner = (
            np.exp(2j * np.angle((places[:, 1] * weight - x) + 1j * (places[:, 0] * weight - y)))
            for places in (4 * sampled + box[:2], np.argwhere(view.hole[::4, ::4]) * 4)
        )
        aligned = (np.abs(lines) > _COHERENT) & (np.real(lines / rays) > _ALIGNED * np.abs(lines))
        if aligned.sum() > _LEAST_ALIGNED * len(aligned) and len(inner) and abs(inner.mean()) < np.cos(2 * _LEAST_FAN):
            row, column = view.in_problem(np.array([y, x]) / weight)
            return float(column), float(row)
    return None


def _strongest(ends: np.ndarray, miss: float, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The point that most of the segments' length leads to, by RANSAC, and which segments do."""
    lines = np.cross(ends[:, 0], ends[:, 1])
    lengths = np.hypot(lines[:, 0], lines[:, 1])
    points = np.cross(*lines[rng.choice(len(lines), (2, _TRIES), p=lengths / lengths.sum())])
    points = points[np.abs(points).sum(axis=1) > 0]
    point = points[_support(ends, lengths, points, miss).argmax()]
    for _ in range(3):
        agreeing = _misses(ends, point) < miss
        distances = np.linalg.norm(point[:2] - ends[agreeing, 0, :2] * point[2], axis=1, keepdims=True)
        rows = lines[agreeing] / np.maximum(distances, 1e-9)
        point = np.linalg.eigh(rows.T @ rows)[1][:, 0].copy()
    return point, agreeing


@inline
def _miss(ends: np.ndarray, i: int, y: float, x: float, weight: float) -> float:
    """How far a segment's end lies from the line through its middle and the point."""
    middle_y, middle_x = (ends[i, 0, 0] + ends[i, 1, 0]) / 2, (ends[i, 0, 1] + ends[i, 1, 1]) / 2
    down, right = y - weight * middle_y, x - weight * middle_x
    turned = (ends[i, 0, 0] - middle_y) * right - (ends[i, 0, 1] - middle_x) * down
    return abs(turned) / max(np.sqrt(down * down + right * right), 1e-30)


@kernel
def _misses(ends: np.ndarray, point: np.ndarray) -> np.ndarray:
    misses = np.empty(len(ends))
    for i in range(len(ends)):
        misses[i] = _miss(ends, i, point[0], point[1], point[2])
    return misses


@kernel
def _support(ends: np.ndarray, lengths: np.ndarray, points: np.ndarray, most: float) -> np.ndarray:
    support = np.zeros(len(points))
    for j in range(len(points)):
        for i in range(len(ends)):
            support[j] += max(1 - _miss(ends, i, points[j, 0], points[j, 1], points[j, 2]) / most, 0) * lengths[i]
    return support
