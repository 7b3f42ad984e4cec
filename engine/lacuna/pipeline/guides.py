"""Guides: carrying the picture along a drawn line across the hole, before any method fills the rest.

The strip under a guide is straightened, so that a piece from its visible part fits anywhere along it, already
turned the right way. The best sequence of pieces is a shortest path (Sun et al. 2005).
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import curves, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, seams, warp
from lacuna_client.errors import LacunaError
from lacuna_client.language import _

_REACH = (14, 24)  # half the strip's width: narrow, or the line's background is carried along with it
_SAME_GROUND = 35.0  # levels
_GUESS_WEIGHT = 0.3
_MOST_PIECES = 300
_LARGEST_STEP = 12  # levels; a larger one is an edge that the hand missed, and must not be smeared along the guide
_FRAME = 3  # rows of the strip that serve only the interpolation back


def follow(problem: Problem) -> Problem:
    """The problem, with the hole's pixels near each guide known."""
    assert problem.guides is not None
    deepest = float(morphology.depth(problem.hole).max())
    pixels, nearness = problem.pixels.copy(), np.zeros(problem.shape, np.float32)
    reach, gap = int(np.clip(deepest / 12, *_REACH)), Box.around(problem.hole).slices
    for value in np.unique(problem.guides[problem.hole & (problem.guides != 0)]):
        box = Box.around(problem.guides == value)
        for curve in curves.trace(problem.guides[box.slices] == value):
            if laid := _along(problem, curve + np.array([box.top, box.left]), reach):
                nearer = laid[1] > nearness[gap]  # where guides cross, each keeps what is nearest to it
                pixels[gap][nearer], nearness[gap][nearer] = laid[0][nearer], laid[1][nearer]
    return replace(problem, pixels=pixels, matte=np.where(nearness > 0, np.float32(1), problem.matte))


def _along(problem: Problem, curve: np.ndarray, reach: int) -> tuple[np.ndarray, np.ndarray] | None:
    """For the hole's box: the pixels along this curve, and how near each is to it; 0 where it gives none."""
    on = tuple(np.clip(np.rint(curve).astype(int), 0, np.subtract(problem.shape, 1)).T)
    if not problem.hole[on].any():
        return None
    tangents = np.gradient(curve, axis=0)
    normals = tangents[:, ::-1] * [1, -1] / np.maximum(np.hypot(*tangents.T), 1e-6)[:, None]
    while reach > _FRAME + 1:  # narrower, until enough of it is clear of the hole
        across = np.arange(-reach, reach + 1)[:, None]
        ys, xs = (curve[:, axis] + across * normals[:, axis] for axis in (0, 1))
        strip = warp.straightened(problem, ys, xs)
        length = max(4, reach // 2 * 2)
        starts = np.flatnonzero(morphology.patch_corners(np.tile(strip.sources.all(axis=0), (length, 1)), length)[0])
        if len(starts):
            blended = _between_ends(strip)
            carried = _on_new_ground(_carried(strip, blended, starts, length), blended)
            return _laid_back(problem, carried, curve, normals, on)
        reach = reach * 2 // 3
    if problem.hole[on].all() or not _leaves(on, problem.shape):
        raise LacunaError(
            _(
                "a guide shows too little of what to continue: draw it further outside the hole, "
                "over pixels that may be copied"
            )
        )
    return None  # it belongs to another hole, of which this crop holds a corner


def _leaves(on: tuple[np.ndarray, ...], shape: tuple[int, int]) -> bool:
    return any(axis.min() <= 2 or axis.max() >= side - 3 for axis, side in zip(on, shape, strict=True))


def _carried(strip: Problem, wanted: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """Cover the strip with half-overlapping pieces, chosen among those at `starts`, that agree best."""
    width, half = strip.shape[1], length // 2
    starts = starts[:: -(-len(starts) // _MOST_PIECES)]
    pieces = strip.pixels[:, starts[:, None] + np.arange(length)].transpose(1, 2, 0, 3)  # piece, column, row, channel
    tails, heads = (part.reshape(len(starts), -1).astype(float) for part in (pieces[:, half:], pieces[:, :half]))
    joins = (tails**2).sum(axis=1)[:, None] + (heads**2).sum(axis=1) - 2 * np.einsum("ik,jk->ij", tails, heads)
    # In the hole a piece should be like a blend of the line's two ends, or one from other surroundings may win.
    weights = np.maximum(strip.matte, _GUESS_WEIGHT)
    totals, choices = np.zeros(len(starts)), []
    for left in range(0, width, half):
        pixels, matte = (values[:, left : left + length].swapaxes(0, 1) for values in (wanted, weights))
        through = totals[:, None] + joins
        choices.append(through.argmin(axis=0))
        totals = through.min(axis=0) + (((pieces[:, : len(matte)] - pixels) ** 2).sum(axis=3) * matte).sum(axis=(1, 2))
    chosen = [totals.argmin()]
    for choice in choices[:0:-1]:
        chosen.append(choice[chosen[-1]])
    node, column = np.divmod(np.arange(width), half)
    rising = ((column + 0.5) / half).astype(np.float32)[:, None, None]
    path = np.array(chosen[::-1])
    faded = pieces[path[node], column] * rising + pieces[path[np.maximum(node - 1, 0)], column + half] * (1 - rising)
    return seams.match_border(strip, faded.swapaxes(0, 1), _LARGEST_STEP)


def _on_new_ground(strip: np.ndarray, smooth: np.ndarray) -> np.ndarray:
    """A thin line keeps its colour, but the ground on both sides of it takes that which lies beside its two ends."""

    def sides(pixels: np.ndarray) -> np.ndarray:
        means = np.stack([pixels[:_FRAME].mean(axis=0), pixels[-_FRAME:].mean(axis=0)])
        return cv2.blur(means, (len(pixels), 1)).reshape(means.shape)

    def alike(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return 1 / (1 + (((a - b) ** 2).sum(axis=-1, keepdims=True) / _SAME_GROUND**2) ** 4)

    own = sides(strip)
    ground = own.mean(axis=0)
    return strip + (sides(smooth).mean(axis=0) - ground) * alike(own[0], own[1]) * alike(strip, ground)


def _between_ends(strip: Problem) -> np.ndarray:
    """The strip's pixels, with each row interpolated across the hole."""
    blended, columns = strip.pixels.copy(), np.arange(strip.shape[1])
    for row, known in zip(blended, strip.matte > 0, strict=True):
        for channel in row.T:
            channel[:] = np.interp(columns, columns[known], channel[known])
    return blended


def _laid_back(
    problem: Problem, strip: np.ndarray, curve: np.ndarray, normals: np.ndarray, on: tuple[np.ndarray, ...]
) -> tuple[np.ndarray, np.ndarray]:
    numbers, reach = np.full(problem.shape, -1), len(strip) // 2
    numbers[on] = np.arange(len(curve))
    box = Box.around(problem.hole)
    nearest = numbers.ravel()[morphology.nearest(numbers >= 0)[box.slices]]
    down, right = np.mgrid[box.slices] - curve[nearest].transpose(2, 0, 1)
    across = down * normals[nearest, 0] + right * normals[nearest, 1]
    along = nearest + right * normals[nearest, 0] - down * normals[nearest, 1]
    covered = problem.hole[box.slices] & (np.hypot(down, right) <= reach - _FRAME)
    covered &= (along >= -0.5) & (along <= len(curve) - 0.5)
    return warp.sample(strip, across + reach, along), covered / (1 + np.abs(across))
