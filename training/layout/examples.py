"""Small pictures with holes, as the engine's coarse levels show them."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.methods.auto import description, lines
from lacuna.methods.auto.levels import Level
from lacuna.pixels.box import Box

_WIDEST_VIEW = 0.2  # of a picture's shorter side: the least that an example shows
_AREA_PER_HOLE = 46 * 46


class Example(NamedTuple):
    guess: np.ndarray  # H×W×4: the features, with the lines carried across the hole
    truth: np.ndarray
    hole: np.ndarray


def pyramid(rgb: np.ndarray) -> list[np.ndarray]:
    """A picture's four features, finest first."""
    colors = cv2.transform(rgb.astype(np.float32), description.from_rgb())
    slopes = sum(np.abs(cv2.Sobel(colors[..., 0], -1, order, 1 - order, ksize=1)) for order in (0, 1))
    levels = [np.dstack([colors, 1.2 * cv2.blur(slopes, (5, 5))]).astype(np.int16)]
    while min(levels[-1].shape[:2]) > 100:
        levels.append(cv2.pyrDown(levels[-1]))
    return levels


def example(levels: list[np.ndarray], side: int, growth: float, rng: np.random.Generator) -> Example:
    """The view and its hole are made at twice the size, so that the rim is reduced as the engine reduces it."""
    twice = 2 * side, 2 * side
    view, seen = _recolored(_view(levels, twice, rng), rng), 1 - _holes(twice, growth, rng).astype(np.float32)
    truth, share = cv2.pyrDown(view), cv2.pyrDown(seen)
    hole, known = share < 0.6, cv2.pyrDown(view * seen[..., None]) / np.maximum(share, 1e-3)[..., None]
    return Example(lines.carry(Level(1, known, ~hole, Box.whole(hole.shape), hole, hole, None), "any"), truth, hole)


def varied(old: Example, rng: np.random.Generator) -> Example:
    """Mirrored and in other colours, which is far quicker than a new one."""
    guess, truth, hole = (np.ascontiguousarray(each[:, ::-1]) for each in old)
    return Example(*np.split(_recolored(np.vstack([guess, truth]), rng), 2), hole)  # type: ignore[call-arg]


def _view(levels: list[np.ndarray], shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """Some part of the picture, mostly upright, and a little stretched and sheared."""
    angle = rng.normal(0, 0.04) if rng.random() < 0.7 else rng.choice([np.pi / 2, rng.uniform(0, 2 * np.pi)])
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    matrix = turn @ (np.diag([rng.choice([-1, 1]), 1]) + rng.normal(0, [[0.12, 0.03], [0.08, 0.12]]))
    half, room = np.abs(matrix) @ shape[::-1] / 2, np.array(levels[0].shape[1::-1]) / 2 - 1
    widest = (room / half).min()
    scale = widest * min(1, max(_WIDEST_VIEW, 0.8 / widest)) ** rng.random()
    middle = room + rng.uniform(-1, 1, 2) * (room - scale * half)
    number = int(np.clip(np.log2(scale) + 0.25, 0, len(levels) - 1))
    affine = np.column_stack([matrix * scale, middle - scale * matrix @ shape[::-1] / 2]) / 2**number
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(levels[number], affine, shape[::-1], None, flags, cv2.BORDER_REPLICATE).astype(np.float32)


def _recolored(values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Few photographs must do for many, and the engine's colours are not always RGB."""
    mix, angle = np.eye(4), rng.normal(0, 0.3) if rng.random() < 0.5 else rng.uniform(0, 2 * np.pi)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    mix[1:3, 1:3], mix[1:3, 0] = turn * np.exp(rng.normal(-0.15, 0.35)), rng.normal(0, 0.12, 2)
    mix[1:3] *= rng.random() > 0.06
    mix[0, 0], mix[0, 1:3], mix[3, 3] = -1 if rng.random() < 0.1 else 1, rng.normal(0, 0.1, 2), rng.uniform(0.7, 1.4)
    return cv2.transform(values, mix)


def _holes(shape: tuple[int, int], growth: float, rng: np.random.Generator) -> np.ndarray:
    """Blobs, boxes and brush strokes, some of them at the edge. `growth` is a factor on their size."""
    holes, sides = np.zeros(shape, np.uint8), np.array(shape[::-1])
    count = max(1, round(holes.size / 4 / _AREA_PER_HOLE / growth**2))
    for _ in range(count):
        middle, kind = sides * (0.5 + rng.uniform(-1, 1, 2) * (0.1 if count == 1 else 0.35)), rng.random()
        if rng.random() < 0.2:
            axis = rng.integers(2)
            middle[axis] = sides[axis] * rng.integers(2)
        if kind < 0.35:
            angles = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.5, 7))
            path = np.cumsum(rng.uniform(10, 21) * np.column_stack([np.cos(angles), np.sin(angles)]), axis=0)
            width = int(growth * rng.uniform(10, 34))
            cv2.polylines(holes, [np.int32(middle + growth * (path - path[3]))], False, (1,), width)
            continue
        angles = np.linspace(0, 2 * np.pi, 40) if kind < 0.9 else np.pi * np.arange(1, 8, 2) / 4
        waves = np.arange(2, 7)[:, None]
        radii = 1 + rng.normal(0, 0.13 / waves.T**0.5)[0] @ np.cos(waves * angles + rng.uniform(0, 7, waves.shape))
        sizes = rng.uniform(15, 31) * np.exp(rng.normal(0, 0.25) * np.array([1, -1]))
        outline = sizes * np.column_stack([np.cos(angles), np.sin(angles)]) * (radii[:, None] if kind < 0.9 else 1.2)
        cv2.fillPoly(holes, [np.int32(middle + growth * outline)], (1,))
    return holes if holes.mean() < 0.7 else _holes(shape, growth, rng)
