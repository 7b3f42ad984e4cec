"""What lies on a long straight edge is copied from along that edge, also where it shows on one side only.

A slat looks much like the next, and at a small size like the pavement. Copied from there, it steps aside or turns grey.
"""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import interpolation
from lacuna.problem.trace import Trace

from .edges import Edges
from .spans import Span

_SHORT, _LONG = 14, 36  # pixels that an edge shows; its say grows between these
_ONWARD = 2.5  # it holds for so many times as far as it shows
_CELL = 2  # pixels of the edges' level
_BRIDGE_WIDTH = 5  # in cells
_SIGMA = 2.0  # in cells
_ALONE = 0.1  # an edge by itself holds in full where its blurred line is so strong


class Courses(NamedTuple):
    normals: np.ndarray  # H×W×2: across the course, and as long as its say, from 0 to 1
    corner: np.ndarray  # in the problem's pixels
    cell: int

    def at(self, places: np.ndarray) -> np.ndarray:
        """The normals at N×2 places in the problem."""
        return interpolation.at(self.normals, (places - self.corner + self.cell // 2) // self.cell)


def of(edges: Edges, spans: list[Span], trace: Trace | None) -> Courses | None:
    level, far, rim, lengths = edges.level, edges.far, edges.rim, edges.lengths
    says = np.clip((lengths - _SHORT) / (_LONG - _SHORT), 0, 1)
    if not says.any():
        return None
    drawn = np.zeros((*(np.array(level.hole.shape) // _CELL + 1), 3), np.float32)
    lines = np.stack([far, rim + _ONWARD * (rim - far)], axis=1) - level.box[:2]
    for number in np.argsort(lengths, kind="stable")[-np.count_nonzero(says) :]:
        _draw(drawn, lines[number], says[number], 1)
    for span in spans:  # what crosses a bridge gives way to it, and a bridge to a pier that meets it
        if span.is_straight_bridge or span.meets:
            _draw(drawn, span.points[1:3] / level.step - level.box[:2], 1, _BRIDGE_WIDTH)
    cosine, sine, weight = cv2.split(cv2.GaussianBlur(drawn, (0, 0), _SIGMA))  # of twice the angle: crossings cancel
    angle, say = np.arctan2(sine, cosine) / 2, np.hypot(cosine, sine) / np.maximum(weight, _ALONE)
    if trace is not None:
        trace.add("map", "Where sources are sought along an edge", say)
    normals = cv2.merge([np.cos(angle) * say, -np.sin(angle) * say])
    return Courses(normals, np.multiply(level.box[:2], level.step), _CELL * level.step)


def _draw(cells: np.ndarray, ends: np.ndarray, say: float, width: int) -> None:
    """A line between 2×2 places (y, x) in the level's box."""
    twice = 2 * np.arctan2(*(ends[1] - ends[0]))
    start, end = np.rint(ends[:, ::-1] / _CELL).astype(int).tolist()
    cv2.line(cells, start, end, (say * np.cos(twice), say * np.sin(twice), float(say)), width)
