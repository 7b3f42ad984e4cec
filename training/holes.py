"""Photographs of many sizes, each with a hole to cut into it."""

from collections.abc import Iterator

import cv2
import numpy as np

from lacuna.pixels.convert import Layout
from lacuna.pixels.space import Space
from lacuna.problem import Problem

_SIDES = (400, 800)  # the photographs' shorter side is reduced to between these
_BLANK = 4  # levels of deviation


def cut(photographs: list[np.ndarray], rng: np.random.Generator) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Without end. No hole hides a mere blank."""
    large = [each for each in photographs if min(each.shape[:2]) >= _SIDES[0]]
    while True:
        truth = large[rng.integers(len(large))]
        scale = min(1, rng.uniform(*_SIDES) / min(truth.shape[:2]))
        truth = cv2.resize(truth, None, None, scale, scale, cv2.INTER_AREA)
        hole = _hole(truth.shape[:2], rng)
        if truth[hole].std(axis=0).max() > _BLANK:
            yield truth, hole


def problem(picture: np.ndarray, known: np.ndarray) -> Problem:
    pixels = Space.fit(picture[known], Layout(3, has_alpha=False)).encode(picture, known)
    return Problem(pixels, known.astype(np.float32), known, np.random.default_rng(0))


def _hole(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """A brush stroke, a blob at the picture's edge, or one within it."""
    hole, middle, kind = np.zeros(shape, np.uint8), rng.uniform(0.25, 0.75, 2), rng.integers(4)
    if kind == 0:
        angles = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.5, 7))
        path = np.cumsum(0.075 * min(shape) * np.column_stack([np.cos(angles), np.sin(angles)]), axis=0)
        width = round(rng.uniform(0.035, 0.08) * min(shape))
        cv2.polylines(hole, [np.int32(middle * shape[::-1] + path - path[3])], False, 1, width)
        return hole > 0
    if kind == 1:
        middle[rng.integers(2)] = rng.integers(2)
    angles = np.linspace(0, 2 * np.pi, 200)
    radii = 1 + sum(rng.normal(0, 0.13 / k**0.5) * np.cos(k * angles + rng.uniform(0, 7)) for k in range(2, 6))
    sizes = np.sqrt(hole.size * rng.uniform(0.015, 0.08) / np.pi) * np.exp(rng.normal(0, 0.25) * np.array([1, -1]))
    outline = sizes * np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    cv2.fillPoly(hole, [np.int32(middle * shape[::-1] + outline)], 1)
    return hole > 0
