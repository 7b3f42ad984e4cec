"""A post, a pipe or a beam: one colour that runs straight through the hole, with something else all along both sides.

Before boards or bricks its edges change at every step, so they are not found, and the ground's would cut it.
"""

from typing import Any

import cv2
import numpy as np

from lacuna.compute.kernels import inline, tight
from lacuna.compute.simd import colors_and_energy, load, splat, total
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import morphology
from lacuna.pixels.interpolation import at

from .structure.tracking import marked_pixel

_WAYS = np.column_stack([np.sin(np.arange(128) * np.pi / 64), np.cos(np.arange(128) * np.pi / 64)])
REACH = 24  # pixels past the rim, over which it must show at both ends
_STEADY = 12.0 * STEPS_PER_LEVEL  # the most that its colour deviates there
_LEAST_GAP, _LEAST_WIDTH = 12, 4  # pixels
_BESIDE = 3.0  # pixels from it, at which the ground is read
_UNLIKE, _MOSTLY = 30.0 * STEPS_PER_LEVEL, 0.85  # the ground differs by so much, at this share of the places
_PROBED = np.array([0, 1, 0.25, 0.375, 0.5, 0.625, 0.75])  # shares of its width: both edges, then the inside
_MOST_BANDS = 40
_OVERLAP = 0.3  # of a band; if wider ones cover more, it is one of them


def carry(values: np.ndarray, hole: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Fills the bands into the hole of `values`, and returns where they lie."""
    outlines = cv2.findContours(morphology.widened(hole, 2).view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    ring, covered = np.concatenate(outlines)[:, 0, ::-1].astype(float), np.zeros(hole.shape, bool)
    gaps = np.zeros((len(_WAYS), len(ring)))
    _cross(values, hole, known, ring, gaps)
    runs = _runs(gaps > 0, ring)
    ways, lines = runs[:, :1], np.rint(runs[:, 1:2] + np.diff(runs[:, 1:]) * _PROBED).astype(int)
    is_band = _stands_out(values, known, ring[lines], _WAYS[ways], gaps[ways, lines])
    for way, first, last in runs[is_band][:_MOST_BANDS]:
        _lay(values, hole, covered, ring[first : last + 1], _WAYS[way], gaps[way, first : last + 1])
    return covered


def _runs(is_steady: np.ndarray, ring: np.ndarray) -> np.ndarray:
    """N×3, the widest first: a way, and the first and last place of the ring from which lines run side by side."""
    changes = np.argwhere(np.diff(is_steady, prepend=False, append=False))
    ways, firsts, lasts = *changes[::2].T, changes[1::2, 1] - 1
    widths = abs(((ring[lasts] - ring[firsts]) * _WAYS[ways, ::-1] * [1, -1]).sum(axis=1))
    widest = np.argsort(-widths, kind="stable")[: np.count_nonzero(widths >= _LEAST_WIDTH)]
    return np.column_stack([ways, firsts, lasts])[widest]


def _stands_out(
    values: np.ndarray, known: np.ndarray, starts: np.ndarray, ways: np.ndarray, gaps: np.ndarray
) -> np.ndarray:
    """For N runs, by their K probed lines: N×K×2 starts, N×1×2 ways and N×K gaps."""
    outward = np.arange(2, REACH, 2)
    along = np.concatenate([0 * gaps[..., None] - outward, gaps[..., None] + outward], axis=2)
    lines, normals = starts[:, :, None] + along[..., None] * ways[:, None], ways[..., ::-1] * [1, -1]
    hands = np.sign(((starts[:, :2] - starts[:, 1::-1]) * normals).sum(axis=2, keepdims=True))
    beside, own = lines[:, :2] + (_BESIDE * hands * normals)[:, :, None], at(values, lines[:, 2:]).mean(axis=2)
    differences = at(values, beside)[..., None, :3] - own[:, None, None, :, :3]
    is_unlike = np.linalg.norm(differences, axis=4).min(axis=3) > _UNLIKE
    return ((is_unlike & at(known, beside)).mean(axis=2) > _MOSTLY).all(axis=1)


def _lay(
    values: np.ndarray, hole: np.ndarray, covered: np.ndarray, starts: np.ndarray, way: np.ndarray, gaps: np.ndarray
) -> None:
    """One band, unless a wider one lies there already."""
    numbers = np.arange(0, len(starts) - 0.9, 0.5)
    ys, xs, gaps = (np.interp(numbers, np.arange(len(starts)), each) for each in (*starts.T, gaps))
    starts, shares = np.column_stack([ys, xs]), np.linspace(0, 1, 2 * int(gaps.max()))[:, None, None]
    ends = starts + gaps[:, None] * way
    places = np.rint(starts + (ends - starts) * shares).astype(int)
    inside = at(hole, places)
    if at(covered, places)[inside].mean() < _OVERLAP:
        outward = np.arange(2, REACH // 2)[:, None, None] * way
        first, last = at(values, starts - outward).mean(axis=0), at(values, ends + outward).mean(axis=0)
        values[tuple(places[inside].T)] = (first + (last - first) * shares)[inside]
        covered[tuple(places[inside].T)] = True


@inline
def _ray(values: np.ndarray, known: np.ndarray, y: float, x: float, down: float, right: float) -> tuple[Any, float]:
    """The mean colour along it, and the variance; that is vast unless all of it is known."""
    summed, squares = splat(0), 0.0
    for step in range(1, REACH, 2):
        pixel = marked_pixel(known, y + step * down, x + step * right)
        if pixel < 0:
            return summed, 1e30
        color = load(values, pixel) * colors_and_energy(1, 0)
        summed, squares = summed + color, squares + total(color * color)
    mean = summed * (1 / (REACH // 2))
    return mean, squares / (REACH // 2) - total(mean * mean)


@tight
def _cross(values: np.ndarray, hole: np.ndarray, known: np.ndarray, ring: np.ndarray, gaps: np.ndarray) -> None:
    """For each way from each place of the ring: how far it is to the other side, if both sides show one colour."""
    for way in range(len(_WAYS)):
        down, right = _WAYS[way, 0], _WAYS[way, 1]
        for i in range(len(ring)):
            y, x, gap = ring[i, 0], ring[i, 1], _LEAST_GAP - 4
            if marked_pixel(hole, y + gap * down, x + gap * right) < 0:
                continue
            own, unrest = _ray(values, known, y, x, -down, -right)
            if unrest > _STEADY**2:
                continue
            while marked_pixel(hole, y + gap * down, x + gap * right) >= 0:
                gap += 2
            other, other_unrest = _ray(values, known, y + (gap + 1) * down, x + (gap + 1) * right, down, right)
            variance = (unrest + other_unrest) / 2 + total((own - other) * (own - other)) / 4
            if gap >= _LEAST_GAP and variance < _STEADY**2:
                gaps[way, i] = gap + 1
