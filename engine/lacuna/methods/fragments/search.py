"""The search for the most similar and most frequent source fragment (section 5)."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import below, inline, kernel, scramble
from lacuna.patches.features import STEPS_PER_LEVEL

from . import candidates
from .bias import ANY, Bias, onto_track
from .canvas import Canvas
from .distance import BLOCK, block_distance
from .library import Library, bins
from .poses import Poses
from .target import Target

EXHAUSTIVE = -1
LARGE = 16  # the radius from which a fragment counts as large and smooth
_SHORTLIST = 12
_MOST_STEPS = 8
_LEAST_TRIES = 1000  # where there is no fragment to continue
_AS_GOOD = 1.05  # frequency decides between matches whose costs differ by less than this factor
_OFF_TRACK = 0.5  # levels of difference that a source pays for each pixel it lies off the artist's direction


class Rules(NamedTuple):
    tries: int  # random ones for each fragment, or EXHAUSTIVE
    most_pixels: int  # of a fragment that are compared
    neighbors: int
    bias: Bias
    proximity: float  # the share of its cost that a source pays for each pixel of distance


@kernel
def best_match(
    canvas: Canvas, library: Library, poses: Poses, target: Target, rules: Rules, key: int
) -> tuple[int, int, int]:
    """The source's y, x and pose."""
    best = nearest_neighbors(canvas, library, poses, target, rules, key)
    if best[0, 0] == np.inf:  # the rules left nothing, as where the only sources are few and close
        centre = below(scramble(key), len(library.centres))
        return np.int64(library.centres[centre, 0]), np.int64(library.centres[centre, 1]), 0  # type: ignore[return-value]
    chosen = most_frequent(library, target.size, best[: rules.neighbors])
    return int(best[chosen, 1]), int(best[chosen, 2]), int(best[chosen, 3])


@kernel
def most_frequent(library: Library, size: int, best: np.ndarray) -> int:
    """Of the matches about as good as the first, the one whose statistics most source fragments share."""
    chosen, most = 0, -1
    for rank in range(len(best)):
        if best[rank, 0] <= best[0, 0] * _AS_GOOD:
            row, column = bins(library.statistics, size, int(best[rank, 1]), int(best[rank, 2]))
            if library.frequency[size, row, column] > most:
                chosen, most = rank, library.frequency[size, row, column]
    return chosen


@kernel
def nearest_neighbors(
    canvas: Canvas, library: Library, poses: Poses, target: Target, rules: Rules, key: int
) -> np.ndarray:
    """Rows of cost, y, x and pose, the cheapest first."""
    best = np.full((max(_SHORTLIST, rules.neighbors), 4), np.inf)
    if rules.tries == EXHAUSTIVE:
        for pose in range(len(poses.turn)):
            found = plausible(library, target, candidates.everywhere(library, pose))
            _rank(library, poses, target, rules, found, best)
        return best
    _rank(library, poses, target, rules, candidates.continuations(canvas, poses, target, rules.bias), best)
    tries = rules.tries if best[0, 0] < np.inf else max(rules.tries, _LEAST_TRIES)
    drawn = candidates.at_random(library, poses, target, rules.bias, tries, key)
    _rank(library, poses, target, rules, plausible(library, target, drawn), best)
    if best[0, 0] == np.inf:
        _rank(library, poses, target, rules, drawn, best)
    return _descend(library, poses, target, rules, best)


@inline
def _descend(library: Library, poses: Poses, target: Target, rules: Rules, best: np.ndarray) -> np.ndarray:
    """Move each match for as long as a neighbouring one is cheaper."""
    settled = np.full(best.shape, np.inf)
    for rank in range(len(best)):
        match = best[rank : rank + 1]
        for _ in range(_MOST_STEPS if match[0, 0] < np.inf else 0):
            cost = match[0, 0]
            around = candidates.next_to(poses, int(match[0, 1]), int(match[0, 2]), int(match[0, 3]))
            _rank(library, poses, target, rules, around, match)
            if match[0, 0] == cost:
                break
        _insert(settled, match[0, 0], match[0, 1], match[0, 2], match[0, 3])
    return settled


@kernel
def plausible(library: Library, target: Target, found: np.ndarray) -> np.ndarray:
    """The candidates that the mean and the variance of their lightness do not rule out at a glance."""
    statistics, (height, width) = library.statistics, library.sources.shape
    kept, count = np.empty_like(found), 0
    for i in range(len(found)):
        y, x = min(max(found[i, 0], 0), height - 1) // 2, min(max(found[i, 1], 0), width - 1) // 2
        mean, deviation = statistics[target.size, y, x, 0], statistics[target.size, y, x, 1]
        kept[count, 0], kept[count, 1], kept[count, 2] = found[i, 0], found[i, 1], found[i, 2]
        alike = (deviation > target.deviation / 2 - 1) & (deviation < 2 * target.deviation + 6)
        count += alike & (abs(mean - target.mean) < 12 + target.deviation)
    return kept[:count]


@kernel
def _rank(library: Library, poses: Poses, target: Target, rules: Rules, found: np.ndarray, best: np.ndarray) -> None:
    """Put the candidates that are cheap enough among the `best`.

    Eq. 6 is, but for a constant, the sum of β × difference, where a pixel that is no source differs the most.
    The cost here is that sum over the sum of β, in levels.
    """
    features, sources, margin = library.features, library.sources, library.margin
    offsets, values, weights, shares = target.offsets, target.values, target.weights, target.shares
    (height, width), whole = sources.shape, max(shares[-1], 1.0)
    # A candidate is dropped once it is well behind; a search that must miss nothing waits until it has lost.
    slack = 1.0 if rules.tries == EXHAUSTIVE else 0.02
    for i in range(len(found)):
        y, x, pose = found[i, 0], found[i, 1], found[i, 2]
        if not (0 <= y < height and 0 <= x < width and sources[y, x]):
            continue
        if smears(target.radius, y - target.y, x - target.x, poses.scale[pose]):
            continue
        extra = 0.0
        if rules.bias.kind != ANY:
            v, u = onto_track(rules.bias, target.y, target.x, y, x)
            extra = _OFF_TRACK * np.sqrt((v - y) ** 2 + (u - x) ** 2)
        distance = np.sqrt((y - target.y) ** 2 + (x - target.x) ** 2)
        per_unit = poses.handicap[pose] * (1 + rules.proximity * distance) / (whole * STEPS_PER_LEVEL)
        allowed = (best[-1, 0] - extra) / per_unit
        centre, turn, total = (y + margin) * (width + 2 * margin) + x + margin, poses.turn[pose], 0.0
        for block in range(len(shares)):
            total += block_distance(features, centre, offsets, pose, values, turn, weights, block * BLOCK)
            if total >= allowed * min(1.0, 1.15 * shares[block] / whole + slack):
                break
        else:
            _insert(best, total * per_unit + extra, float(y), float(x), float(pose))


@inline
def smears(radius: int, down: int, right: int, scale: float) -> bool:
    """Section 5.1: only a large, smooth fragment may come from close by, or from an enlarged source."""
    return radius < LARGE and (scale > 1 or down * down + right * right < (2 * radius) ** 2)


@kernel
def _insert(best: np.ndarray, cost: float, y: float, x: float, pose: float) -> None:
    for rank in range(len(best)):
        if best[rank, 1] == y and best[rank, 2] == x and best[rank, 3] == pose:
            return
    for rank in range(len(best)):
        if cost < best[rank, 0]:
            cost, best[rank, 0] = best[rank, 0], cost
            y, best[rank, 1] = best[rank, 1], y
            x, best[rank, 2] = best[rank, 2], x
            pose, best[rank, 3] = best[rank, 3], pose
