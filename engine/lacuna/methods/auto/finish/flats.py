"""Among flat colours, as in a screenshot, a logo or a pen drawing, the fill gets no haze and no blend."""

import cv2
import numpy as np

from lacuna.compute.kernels import kernel
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from ..guidance import line_network, straights

_BAND = 24  # pixels round the hole that tell
_GENTLE, _SAME = 12.0, 1.5  # levels: a smaller range among neighbours is no edge; a smaller gap is one colour
_MOST_COLORS, _APART = 12, 4.0  # colours that lie fewer levels apart are steps of a gradient
_RARE, _STRAY = 0.002, 0.02  # of the gentle pixels: a rarer colour is none; and so many may have no flat one
_INKED = 0.16  # in a picture of pure ink, drawing the edges anew changes them by less than this share
_EVEN = 0.2  # a photograph has a smaller share of pixels that equal their neighbour, and is told at a glance
_SAMPLES, _LARGEST = 4000, 500_000  # pixels that tell the colours; a quarter of the largest box
_DEEPEST = 32  # pixels; a deeper hole is reduced for the network
_WALL, _FAR = 100, 1e9  # what a step across an edge costs, in plain ones; and one out of the hole
_SMOOTH = 1.5  # the σ that evens the new edges out


def kept(problem: Problem, filled: np.ndarray) -> np.ndarray:
    """`filled`, changed in place. If round the hole all but the edges has one of a few colours, it does in it too."""
    near = Box.around(problem.hole).grown(_BAND, problem.shape).slices
    is_even, is_shown = np.diff(problem.pixels[near][::4, :, 0]) == 0, problem.sources[near][::4, 1:]
    if problem.sketched is not None or is_even.size > _LARGEST or np.sum(is_even & is_shown) <= _EVEN * is_shown.sum():
        return filled
    step = int(problem.depth // _DEEPEST) + 1
    box = Box.around(problem.hole).grown(2 * _BAND * step, problem.shape).slices
    pixels = np.where((hole := problem.hole[box])[..., None], filled[box], problem.pixels[box])
    band, ranges = morphology.widened(hole, _BAND) & morphology.deeper_than(problem.sources[box], 1), _range(pixels, 3)
    colors = _colors(pixels[band & morphology.deeper_than(ranges < _GENTLE, 2)])  # clear of the ringing at edges
    if colors is None:
        return filled
    own, rim = _nearest(pixels, colors).ravel()[morphology.nearest(~hole)], morphology.widened(hole, 2) & ~hole
    is_pure = ((gaps := np.linalg.norm(pixels - colors[own], axis=2)) < _APART) & ~hole
    is_wide = morphology.widened(morphology.deeper_than((is_pure | hole) & (_range(own, 3) == 0), 3), 4) & is_pure
    labels = own.ravel()[morphology.nearest(is_wide)] if is_wide.any() else own
    if not np.any((np.linalg.norm(pixels - colors[labels], axis=2) > _GENTLE) & (_range(labels, 5) == 0) & rim):
        shares = _regions(labels, hole, step)
        filled[box][hole] = np.einsum("nl,lc->nc", shares[hole], colors[: shares.shape[2]])
    else:  # there are lines, which have no flat middle: their ink is one more colour
        colors = np.vstack([colors, pixels[band][gaps[band].argmax()]])
        crisp = np.atleast_3d(cv2.GaussianBlur(colors[_nearest(pixels, colors)], (3, 3), 0.5))
        changes, is_gentle = np.abs(crisp - pixels).max(axis=2), ranges < _GENTLE
        if np.mean(changes[band & is_gentle] > 2 * _APART) > _STRAY:
            return filled
        is_washed = (np.abs(ranges - _range(crisp, 3)) > _GENTLE) & (changes[band].sum() < _INKED * ranges[band].sum())
        np.copyto(filled[box], crisp, where=(hole & (is_gentle | is_washed))[..., None])
    if problem.trace is not None:
        problem.trace.add("picture", "Flat colours, kept flat", filled)
    return filled


def _range(values: np.ndarray, side: int) -> np.ndarray:
    """The greatest of any channel, in a square round each pixel."""
    return np.max(cv2.split(cv2.morphologyEx(values, cv2.MORPH_GRADIENT, np.ones((side, side), np.uint8))), axis=0)


def _nearest(pixels: np.ndarray, colors: np.ndarray) -> np.ndarray:
    return np.argmin([np.linalg.norm(pixels - color, axis=2) for color in colors], axis=0).astype(np.uint8)


def _regions(labels: np.ndarray, hole: np.ndarray, step: int) -> np.ndarray:
    """H×W×N: each colour's share. The edges between them are carried across as lines, and each floods up to those."""
    small, unseen = (np.ascontiguousarray(each[step // 2 :: step, step // 2 :: step]) for each in (labels, hole))
    edges, hidden = np.float32(_range(small, 3) > 0), morphology.widened(unseen, 2)
    edges = cv2.GaussianBlur(edges, (3, 3), 0.6) * ~hidden
    walls = line_network.cover(line_network.clues(-edges, edges, hidden, 1))
    for line in straights.dark_in(-255 * edges, -255 * edges[..., None], hidden, ~hidden):
        ruled = line.between_ends(Box.whole(walls.shape))[0]
        walls = np.where(morphology.widened(ruled > 0, 4), ruled, walls)
    numbers = np.arange(labels.max() + 1)[:, None, None]
    distances = np.where((small == numbers) & ~unseen, 0, _FAR)
    for own in distances:
        _flood(own, np.where(unseen, 1 + _WALL * walls.astype(float), _FAR))
    flooded = cv2.resize(np.uint8(distances.argmin(axis=0)), labels.shape[::-1], interpolation=cv2.INTER_NEAREST)
    owned = (np.where(hole, flooded, labels) == numbers).astype(np.float32)
    votes = np.dstack([cv2.GaussianBlur(each, (0, 0), _SMOOTH * step) for each in owned])
    shares = (1 + (votes - votes.max(axis=2, keepdims=True)) * (2.5 * _SMOOTH * step)).clip(0)  # a pixel wide
    return shares / shares.sum(axis=2, keepdims=True)


@kernel
def _flood(distances: np.ndarray, costs: np.ndarray) -> None:
    """Lowers each distance to the cheapest way's, by sweeps there and back."""
    height, width = costs.shape
    for way in (1, -1, 1, -1):
        own, tolls = distances[::way, ::way], costs[::way, ::way]
        for y in range(height):
            for x in range(width):
                for v, u in ((y, x - 1), (y - 1, x - 1), (y - 1, x), (y - 1, x + 1)):
                    if v >= 0 and 0 <= u < width:
                        own[y, x] = min(own[y, x], own[v, u] + tolls[y, x] * np.hypot(y - v, x - u))


def _colors(gentle: np.ndarray) -> np.ndarray | None:
    """The few that nearly all of these N×C pixels have, if they do."""
    left = sample = gentle[:: len(gentle) // _SAMPLES + 1]
    colors: list[np.ndarray] = []
    while len(left) and len(colors) < _MOST_COLORS:
        _, firsts, counts = np.unique(left[:, 0], return_index=True, return_counts=True)
        if counts.max() < _RARE * len(sample):
            break
        colors.append(left[firsts[counts.argmax()]])
        if any(np.linalg.norm(other - colors[-1]) < _APART for other in colors[:-1]):
            colors.pop()
            break
        left = left[np.linalg.norm(left - colors[-1], axis=1) > _SAME]
    return np.array(colors) if colors and len(left) <= _STRAY * len(sample) else None
