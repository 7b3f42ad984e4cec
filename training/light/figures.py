"""Made-up outlines of things that stand on the ground, as opacities in bytes."""

import cv2
import numpy as np

from ..shapes import Random

_SIDE = 256


def person(rng: Random) -> np.ndarray:
    sheet, girth, stride = _blank(), rng.uniform(0.8, 1.5), rng.uniform(0.02, 0.35)
    hip, neck = np.array([128, 135]), np.array([128 + rng.normal(0, 6), 62])
    _limb(sheet, hip, neck + np.array([0, 10]), 30 * girth)
    _limb(sheet, neck - [0, 22], neck - [0, 12], 23)
    for side in (-1, 1):
        for root, angle, length, width in (
            (hip + np.array([7 * side, 0]), side * stride, 54, 17),
            (neck + np.array([13 * side * girth, 10]), side * rng.exponential(0.4), 38, 11),
        ):
            joint = root + length * np.array([np.sin(angle), np.cos(angle)])
            angle += rng.normal(0, 0.15 if length > 50 else 0.6)
            _limb(sheet, root, joint, width * girth)
            _limb(sheet, joint, joint + length * np.array([np.sin(angle), np.cos(angle)]), 0.7 * width * girth)
    if rng.random() < 0.3:  # a bag or an umbrella
        cv2.ellipse(sheet, ((rng.normal(128, 15), rng.uniform(25, 150)), rng.uniform(20, [100, 40]), 0), 255, -1)
    return _cut(sheet)


def block(rng: Random) -> np.ndarray:
    """A car, a bin, a stone."""
    sheet, reach = _blank(), rng.uniform(30, 120, 2)
    corners = np.array([[-1, 1], [1, 1], [0.7, -1], [-0.7, -1], [-1, 0], [1, 0]]) + rng.normal(0, 0.15, (6, 2))
    cv2.fillConvexPoly(sheet, cv2.convexHull(np.int32(128 + 0.85 * reach * corners)), 255)
    return _cut(cv2.medianBlur(sheet, 2 * int(rng.integers(1, 15)) + 1))


def plant(rng: Random) -> np.ndarray:
    """A stem with leaves, or a post with a sign."""
    sheet, top, reach = _blank(), rng.normal([128, 80], 12), rng.uniform(8, 45)
    _limb(sheet, np.array([128, 250]), top, rng.uniform(3, 14))
    for _ in range(rng.integers(1, 25)):
        leaf = rng.normal(top, reach)
        _limb(sheet, top + np.array([0, rng.uniform(0, 60)]), leaf, 2)
        cv2.ellipse(sheet, (tuple(leaf), rng.uniform(8, 50, 2), rng.uniform(0, 180)), 255, -1)
    return _cut(sheet)


KINDS = (person, person, person, block, block, plant)


def _blank() -> np.ndarray:
    return np.zeros((_SIDE, _SIDE), np.uint8)


def _limb(sheet: np.ndarray, start: np.ndarray, end: np.ndarray, width: float) -> None:
    cv2.line(sheet, np.int32(start).tolist(), np.int32(end).tolist(), 255, round(width), cv2.LINE_AA)


def _cut(sheet: np.ndarray) -> np.ndarray:
    left, top, width, height = cv2.boundingRect(sheet)
    return sheet[top : top + height, left : left + width].copy()


def placed(outline: np.ndarray, side: int, size: float, foot: np.ndarray, lean: np.ndarray | None = None) -> np.ndarray:
    """From 0 to 1, with the middle of its lowest row at `foot`. `lean` is a 2×2 matrix that it goes through."""
    scale = size / max(outline.shape)
    small = cv2.resize(
        outline, np.maximum(np.rint(np.multiply(outline.shape[::-1], scale)), 2).astype(int), None, 0, 0, 3
    )
    matrix = np.eye(2) if lean is None else lean
    move = np.column_stack([matrix, foot - matrix @ [small.shape[1] / 2, len(small) - 1]])
    return cv2.warpAffine(small, move, (side, side)) * np.float32(1 / 255)
