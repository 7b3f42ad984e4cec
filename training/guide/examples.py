"""Small pictures with holes, as the engine's levels show them."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.methods.auto.analysis import features
from lacuna.methods.auto.guidance import interpolation
from lacuna.patches.features import STEPS_PER_LEVEL

_WIDEST_VIEW = 0.2  # of a picture's shorter side: the least that a coarse example shows
_AREA_PER_HOLE = 46 * 46
_TRIED = (1, 3, 8, 8, 16)  # a view has the most edges in its middle, of so many
_AROUND = np.indices((11, 11)).reshape(2, -1).T / 5 - 1


class Example(NamedTuple):
    guess: np.ndarray  # H×W×4: the features, interpolated across the hole
    truth: np.ndarray
    hole: np.ndarray


def pyramid(rgb: np.ndarray) -> list[np.ndarray]:
    """A picture's four features, finest first."""
    colors = cv2.transform(rgb.astype(np.float32), features.from_rgb())
    levels = [np.dstack([colors, _energy(colors[..., 0])]).astype(np.int16)]
    while min(levels[-1].shape[:2]) > 100:
        levels.append(cv2.pyrDown(levels[-1]))
    return levels


def at_full_size(levels: list[np.ndarray], side: int, growth: float, rng: np.random.Generator) -> Example:
    hole = np.ascontiguousarray(_holes((2 * side, 2 * side), growth, rng)[::2, ::2]) > 0
    truth = _recolored(_view(levels, hole.shape, np.exp(rng.uniform(-0.2, 0.6)), rng), rng)
    if rng.random() < 0.5:  # resampling has softened it
        truth += (truth - cv2.GaussianBlur(truth, (5, 5), 0.9)) * np.float32(rng.uniform(0, 1.2))
    if rng.random() < 0.3:
        truth[..., 0] += rng.standard_normal(hole.shape, np.float32) * (rng.uniform(0, 4) * STEPS_PER_LEVEL)
    known = truth.copy()
    truth[..., 3] = _energy(truth[..., 0])
    known[..., 3] = _energy(truth[..., 0], cv2.dilate(hole.view(np.uint8), None) == 0)
    return Example(interpolation.along_lines(known * ~hole[..., None], hole), truth, hole)


def reduced(levels: list[np.ndarray], side: int, growth: float, rng: np.random.Generator) -> Example:
    """The view and its hole are made at twice the size, so that the rim is reduced as the engine reduces it."""
    hidden = _holes((2 * side, 2 * side), growth, rng)
    view, seen = _recolored(_view(levels, hidden.shape, None, rng), rng), 1 - hidden.astype(np.float32)
    truth, share = cv2.pyrDown(view), cv2.pyrDown(seen)
    hole, known = share < 0.6, cv2.pyrDown(view * cv2.merge([seen] * 4)) / np.maximum(share, 1e-3)[..., None]
    return Example(interpolation.along_lines(known, hole), truth, hole)


def _energy(lightness: np.ndarray, seen: np.ndarray | None = None) -> np.ndarray:
    slopes = 1.2 * sum(np.abs(cv2.Sobel(lightness, -1, order, 1 - order, ksize=1)) for order in (0, 1))
    if seen is None:
        return cv2.blur(slopes, (5, 5))
    return cv2.blur(slopes * seen, (5, 5)) / np.maximum(cv2.blur(seen.astype(np.float32), (5, 5)), 1e-3)


def _view(
    levels: list[np.ndarray], shape: tuple[int, ...], scale: float | None, rng: np.random.Generator
) -> np.ndarray:
    """Some part of the picture, mostly upright, and a little stretched and sheared."""
    angle = rng.normal(0, 0.04) if rng.random() < 0.6 else rng.choice([np.pi / 2, rng.uniform(0, 2 * np.pi)])
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    matrix = turn @ (np.diag([rng.choice([-1, 1]), 1]) + rng.normal(0, [[0.12, 0.03], [0.08, 0.12]]))
    half, room = np.abs(matrix) @ shape[::-1] / 2, np.array(levels[0].shape[1::-1]) / 2 - 1
    widest = (room / half).min()
    scale = min(scale, widest) if scale else widest * min(1, max(_WIDEST_VIEW, 0.8 / widest)) ** rng.random()
    middles = room + rng.uniform(-1, 1, (rng.choice(_TRIED), 2)) * (room - scale * half)
    middle = middles[_edginess(levels, middles, scale * shape[0] / 9).argmax()]
    number = int(np.clip(np.log2(scale) + 0.2, 0, len(levels) - 1))
    affine = np.column_stack([matrix * scale, middle - scale * matrix @ shape[::-1] / 2]) / 2**number
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(levels[number], affine, shape[::-1], None, flags, cv2.BORDER_REPLICATE).astype(np.float32)


def _edginess(levels: list[np.ndarray], places: np.ndarray, reach: float) -> np.ndarray:
    """How much the colours differ round each of N×2 places (x, y). A hole that hides a blank teaches nothing."""
    around = (places[:, None] + reach * _AROUND).astype(int).clip(0, np.subtract(levels[0].shape[1::-1], 1))
    return levels[0][around[..., 1], around[..., 0], :3].std(axis=1).sum(axis=1)


def _recolored(values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Few photographs must do for many, and the engine's colours are not always RGB."""
    mix, angle = np.eye(4), rng.normal(0, 0.3) if rng.random() < 0.5 else rng.uniform(0, 2 * np.pi)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    mix[1:3, 1:3], mix[1:3, 0] = turn * np.exp(rng.normal(-0.15, 0.35)), rng.normal(0, 0.12, 2)
    mix[1:3] *= rng.random() > 0.06
    mix[1:3, 0] += rng.normal(0, 2) * (rng.random() < 0.06)  # on a clear layer, lines show in the colours
    mix[0, 0], mix[0, 1:3], mix[3, 3] = -1 if rng.random() < 0.1 else 1, rng.normal(0, 0.1, 2), rng.uniform(0.7, 1.4)
    return cv2.transform(values, mix)


def _holes(shape: tuple[int, int], growth: float, rng: np.random.Generator) -> np.ndarray:
    """Blobs, boxes and brush strokes, some of them at the edge. `growth` is a factor on their size."""
    holes, sides = np.zeros(shape, np.uint8), np.array(shape[::-1])
    count = max(1, round(holes.size / 4 / _AREA_PER_HOLE / growth**2))
    for _ in range(count):
        middle, kind = sides * (0.5 + rng.uniform(-1, 1, 2) * (0.07 if count == 1 else 0.35)), rng.random()
        if rng.random() < 0.12:
            axis = rng.integers(2)
            middle[axis] = sides[axis] * rng.integers(2)
        if kind < 0.25:
            angles = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.5, 7))
            path = np.cumsum(rng.uniform(10, 21) * np.column_stack([np.cos(angles), np.sin(angles)]), axis=0)
            width = int(growth * rng.uniform(5, 34))
            cv2.polylines(holes, [np.int32(middle + growth * (path - path[3]))], False, (1,), width)
            continue
        angles = np.linspace(0, 2 * np.pi, 40) if kind < 0.9 else np.pi * np.arange(1, 8, 2) / 4
        waves = np.arange(2, 7)[:, None]
        radii = 1 + rng.normal(0, 0.13 / waves.T**0.5)[0] @ np.cos(waves * angles + rng.uniform(0, 7, waves.shape))
        sizes = rng.uniform(15, 31) * np.exp(rng.normal(0, 0.25) * np.array([1, -1]))
        outline = sizes * np.column_stack([np.cos(angles), np.sin(angles)]) * (radii[:, None] if kind < 0.9 else 1.2)
        cv2.fillPoly(holes, [np.int32(middle + growth * outline)], (1,))
    return holes if 0.02 < holes.mean() < 0.7 else _holes(shape, growth, rng)
