"""Line work with several holes in it. A network learns to carry lines only if nearly every hole hides some."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.methods.auto.guidance import line_network

from ..shapes import Random, spread

SIDE = 128
_TRIED = 12  # places, of which the one with most lines is shown


class Example(NamedTuple):
    clues: np.ndarray
    cover: np.ndarray  # the truth
    hole: np.ndarray


class Sheet(NamedTuple):
    grey: np.ndarray
    places: np.ndarray  # N×2, x and y: where there are lines, but not only lines

    @staticmethod
    def of(rgb: np.ndarray) -> "Sheet":
        grey = np.ascontiguousarray(rgb[..., 1])
        marks = line_network.marks(grey)
        lines = cv2.blur(np.float32(marks > max(np.percentile(marks[::3, ::3], 99) / 2, 10)), (65, 65))[::8, ::8]
        ranks = np.argsort(-np.minimum(lines, 0.16 - lines / 2), axis=None)[: max(lines.size // 4, _TRIED)]
        return Sheet(grey, 8 * np.column_stack(np.divmod(ranks, lines.shape[1])[::-1]))


def example(sheet: Sheet, rng: Random) -> Example:
    shades, hole = _view(sheet, rng), _holes(rng)
    known, truth = line_network.marks(shades, hole), line_network.marks(shades)
    ink = line_network.strength(known, hole)
    return Example(line_network.clues(shades, known, hole, ink), np.minimum(truth / ink, 1), hole)


def _view(sheet: Sheet, rng: Random) -> np.ndarray:
    """Some are reduced, as on a coarse level, and some have grain."""
    angle = rng.uniform(0, 360) if rng.random() < 0.7 else 90 * rng.integers(4)
    zoom = spread(rng, 0.75, 1.4) * (1 + (is_reduced := rng.random() < 0.15) * rng.uniform(-0.3, 0))
    side, reach = SIDE * (1 + is_reduced), min(0.55 * SIDE * (1 + is_reduced) / zoom, min(sheet.grey.shape) / 2)
    middle = rng.choice(sheet.places).clip(reach, np.subtract(sheet.grey.shape[::-1], reach))
    move = cv2.getRotationMatrix2D(tuple(middle.tolist()), float(angle), zoom)
    move[:, 2] += side / 2 - middle
    view = cv2.warpAffine(sheet.grey, move, (side, side), None, cv2.INTER_CUBIC, cv2.BORDER_REFLECT).astype(np.float32)
    view = np.ascontiguousarray((cv2.pyrDown(view) if is_reduced else view)[:, :: rng.choice([1, -1])])
    if rng.random() < 0.25:
        view += cv2.blur(rng.standard_normal(view.shape, np.float32), (2, 2)) * np.float32(spread(rng, 2, 14))
    return view


def _holes(rng: Random) -> np.ndarray:
    """Ovals, boxes and brush strokes, which keep apart."""
    holes, taken = np.zeros((SIDE, SIDE), np.uint8), list[tuple[np.ndarray, float]]()
    for radius in np.append(rng.uniform(17, 33), np.sort(rng.uniform(9, 27, 60))[::-1]):
        margin = min(radius + 6, SIDE / 2) * (rng.random() < 0.98)
        middle, kind = rng.uniform(margin, SIDE - margin, 2), rng.random()
        if any(math.dist(middle, other) < radius + reach + 8 for other, reach in taken):
            continue
        taken.append((middle, radius))
        shape = tuple(middle), tuple(2 * radius * np.exp(rng.normal(0, 0.12, 2))), rng.uniform(0, 180)
        if kind < 0.72:
            cv2.ellipse(holes, shape, 1, -1)
        elif kind < 0.87:
            cv2.rectangle(holes, *(middle + np.outer([-0.42, 0.42], shape[1])).astype(int).tolist(), 1, -1)
        else:
            ends = middle + np.outer([-1.4, 1.4], radius * np.sin(shape[2] + np.array([0, np.pi / 2])))
            cv2.line(holes, *ends.astype(int).tolist(), 1, int(radius * rng.uniform(0.3, 1)))
    return holes > 0 if 0 < holes.mean() < 0.8 else _holes(rng)
