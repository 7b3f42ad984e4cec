"""The ends of strokes: where a line runs into the hole, and what lies beside it."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.patches import features
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from . import joins, tracking

MARGIN = 150  # how far round the hole strokes are followed
MOST_ALIKE = 16  # more ends of one colour are a texture
_MOST_PLACES, _MOST_ENDS = 6000, 40
_LEAST_POINTS, _MOST_POINTS = 5, 100
_WIDEST = 16
_CLOSE, _PARALLEL = 5.0, 0.98  # of a double line: pixels by which its gap exceeds a width, and the least cosine
_SAME = 2.0  # pixels beside a stroke, within which no other begins
_PAPER, _MARK = 12.0, 40.0  # levels from the rim's usual colour: paper lies within the one, a mark beyond the other
_TOOTH, _FURTHER = 1.2, 1.4  # strokes are pencil or chalk if, blurred by this σ, they can be followed so much further
_PLAIN, _LEAST_PARTED = 0.85, 8.0  # an outline's: the share of each side that is one ground; levels between the sides
_FEW = 6  # among more ends, an outline is part of some detail, which patches keep better
_LONG, _RARE = 15, 0.02  # points of a track; the share of what lies beside it
_SOLID, _STRIPES = 0.7, 5  # the share of a line that has one colour; fewer such lines are a bundle of cables
_ROUGHER, _GRAIN = 1.6, 3.0  # one side of a border varies so many times as much as the other, plus so many levels


class End(NamedTuple):
    track: np.ndarray
    width: float
    color: np.ndarray
    contrast: float
    is_grainy: bool = False
    is_outline: bool = False  # whether it parts two plain grounds of different colours


def find(problem: Problem) -> list[End]:
    box = Box.around(problem.hole).grown(MARGIN, problem.shape)
    pixels, known, hole = (
        np.ascontiguousarray(each[box.slices]) for each in (problem.pixels, problem.sources, problem.hole)
    )
    found = _followed(pixels, known, hole)
    if (paper := _marked_paper(pixels, known, hole)) is not None:
        soft = _followed(interpolation.blurred(pixels, known, _TOOTH), known, hole)
        soft = [end for end in soft if distance(end.color, paper) > _PAPER]  # not the gaps between them
        if sum(len(end.track) for end in soft) > _FURTHER * sum(len(end.track) for end in found):
            found = [end._replace(is_grainy=True) for end in soft]
    found = [end._replace(track=end.track + box[:2]) for end in found]
    return [end._replace(is_outline=len(found) <= _FEW and _parts_colors(problem, end)) for end in found]


def _marked_paper(pixels: np.ndarray, known: np.ndarray, hole: np.ndarray) -> np.ndarray | None:
    """The rim's colour, if it is plain but for a few marks."""
    near = Box.around(hole).grown(4, hole.shape).slices
    if not len(rim := pixels[near][morphology.widened(hole[near], 3) & known[near]]):
        return None
    gaps = distance(rim, paper := np.median(rim[:: len(rim) // 200 + 1], axis=0))
    return paper if np.mean(gaps < _PAPER) > _PLAIN and gaps.max() > _MARK else None


def _followed(pixels: np.ndarray, known: np.ndarray, hole: np.ndarray) -> list[End]:
    colors, near = features.three_channels(pixels), Box.around(hole).grown(4, hole.shape)
    beside = morphology.widened(hole[near.slices], 2) & ~morphology.widened(hole[near.slices], 1) & known[near.slices]
    places = np.argwhere(beside)
    if not 0 < len(places) <= _MOST_PLACES:
        places = places[:: len(places) // _MOST_PLACES + 1]
    shade = cv2.blur(hole[near.slices].astype(np.float32), (7, 7))
    outward = -np.column_stack([cv2.Sobel(shade, -1, order, 1 - order)[tuple(places.T)] for order in (0, 1)])
    outward /= np.maximum(np.hypot(*outward.T), 1e-6)[:, None]
    places = np.ascontiguousarray(places + near[:2])
    rays, ends = tracking.rays(colors, known, places, outward), list[End]()
    beside_colors = pixels[tuple(places.T)]
    for _ in range(_MOST_ENDS if len(places) else 0):
        best = int(rays[:, 0].argmax())
        if not rays[best, 0]:
            break
        ray, pixel = rays[best].copy(), int(places[best] @ (hole.shape[1], 1))
        track, width = tracking.follow(colors, known, places[best] * 1.0, ray, pixel, _LEAST_POINTS + 1)
        if len(track) >= _LEAST_POINTS:  # now that its direction is known, its width comes out right
            ray[1:3] = -joins.heading(track)
            track, width = tracking.follow(colors, known, track[0] - 3 * ray[1:3], ray, pixel, _MOST_POINTS)
        like = distance(beside_colors, beside_colors[best]) < 0.7 * ray[3]
        like &= (np.hypot(*(places - places[best]).T) < 2 * width + 3) & (rays[:, 1:3] @ ray[1:3] > 0.5)
        if len(track) >= _LEAST_POINTS:  # the other half of a double line is another stroke
            like &= abs((places - track[0]) @ (ray[2], -ray[1])) < width / 2 + _SAME
        rays[like, 0] = 0
        rays[best, 0] = 0
        stands_out = distance(beside_colors, beside_colors[best]).max() > ray[3] / 4  # unlike a gap between letters
        if len(track) >= _LEAST_POINTS and width <= _WIDEST and stands_out:
            ends.append(End(track, width, pixels[rounded(track[:8], hole.shape)].mean(axis=0), ray[3]))
            if np.count_nonzero(alike(ends)[-1]) > MOST_ALIKE:  # a texture must not crowd out the strokes over it
                rays[distance(beside_colors, ends[-1].color) < ray[3] / 4, 0] = 0
    return ends


def alike(ends: list[End]) -> np.ndarray:
    """N×N: which may be ends of one stroke."""
    if not ends:
        return np.zeros((0, 0), bool)
    widths, colors, contrasts = (np.array(each) for each in list(zip(*ends, strict=True))[1:4])
    as_wide = np.maximum.outer(widths, widths) < 1.4 * np.minimum.outer(widths, widths) + 1
    return as_wide & (distance(colors[:, None], colors) < 0.5 * np.minimum.outer(contrasts, contrasts))


def doubles(ends: list[End]) -> np.ndarray:
    """N×N: which are alike and run side by side, as the two halves of a double line do."""
    rims, widths = np.array([end.track[0] for end in ends]), np.array([end.width for end in ends])
    gaps, headings = rims - rims[:, None], np.array([joins.heading(end.track) for end in ends])
    asides = abs(np.einsum("abc,ac->ab", gaps, headings[:, ::-1] * [1, -1]))
    is_close = (asides > widths) & (asides < 2 * widths + _CLOSE) & (distance(gaps, 0) < 2 * (2 * widths + _CLOSE))
    return alike(ends) & is_close & (headings @ headings.T > _PARALLEL)


def freedom(problem: Problem, end: End) -> float:
    """How much of a band round it is one ground: most of it for a cable, little for a part of some larger thing."""
    return 1.0 if end.is_outline else _evenness(_band(problem, end), end)


def is_among_stripes(problem: Problem, end: End) -> bool:
    """Whether many lines of its colour run beside it, as beside one of many boards. Dots are no lines."""
    return bool(np.count_nonzero(_alike_beside(problem, end).mean(axis=1) > _SOLID) >= _STRIPES)


def has_own_color(problem: Problem, end: End) -> bool:
    """Whether it is long, and lies before one ground that has nothing of its colour."""
    if len(end.track) < _LONG or _alike_beside(problem, end).mean() > _RARE:
        return False
    near_sides = _band(problem, end)[[6, 10]].mean(axis=1)
    return bool(distance(*near_sides) < end.contrast / 4)


def _parts_colors(problem: Problem, end: End) -> bool:
    band = _band(problem, end)
    sides = np.stack([band[3:7], band[-4:-8:-1]], axis=1)
    is_parting = distance(np.median(np.subtract(*np.median(sides, axis=0)), axis=0), 0) > _LEAST_PARTED
    return bool(is_parting and _evenness(sides, end) > _PLAIN)


def is_border(problem: Problem, end: End) -> bool:
    """Whether it parts a calm ground from a rough one. Lifted, it would leave no source that shows where they meet."""
    beside = joins.normals(end.track) * (end.width / 2 + np.arange(3, 10, 2))[:, None, None]
    sides = (problem.pixels[rounded(end.track + way * beside, problem.shape)] for way in (-1, 1))
    calm, rough = sorted(distance(side, np.median(side, axis=(0, 1))).mean() for side in sides)
    return bool(rough > _ROUGHER * calm + _GRAIN)


def _band(problem: Problem, end: End) -> np.ndarray:
    """17×N×C: the colours along the track, and at whole widths beside it."""
    steps = np.arange(-8, 9)[:, None, None] * end.width * joins.normals(end.track)
    return interpolation.at(problem.pixels, end.track + steps)


def _alike_beside(problem: Problem, end: End) -> np.ndarray:
    return distance(np.delete(_band(problem, end), [7, 8, 9], axis=0), end.color) < end.contrast / 2


def _evenness(rows: np.ndarray, end: End) -> float:
    return float(np.mean(distance(rows, np.median(rows, axis=0)) < end.contrast / 5))


def rounded(curve: np.ndarray, shape: tuple[int, ...]) -> tuple[np.ndarray, ...]:
    return tuple(np.rint(curve).astype(int).clip(0, np.subtract(shape[:2], 1)).T)


def distance(colors: np.ndarray, color: np.ndarray | float) -> np.ndarray:
    return np.sqrt(np.square(colors - color).sum(axis=-1))
