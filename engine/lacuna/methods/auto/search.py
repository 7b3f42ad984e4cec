"""Finding each patch's best source: PatchMatch (Barnes et al. 2009) over the atlas."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import below, inline, kernel, scramble, tight
from lacuna.compute.simd import PATCH, clamp, colors_and_energy, splat, store, total, weighted_difference

from .atlas import EVEN_PRICE, Atlas, price
from .patches import Matches, Patches

USE_CELL = 4  # uses of the atlas are counted in squares of this side
_MIDDLE = (PATCH - 1) / 2
_FARTHEST = 2.5  # in reaches; beyond it all sources are equally far
_WIDEST_STEP = 24.0


class Target(NamedTuple):
    """The level's box as far as it is known or guessed."""

    values: np.ndarray  # H×W×4 int16
    weights: np.ndarray  # the same shape: how much each pixel counts
    shares: np.ndarray  # for each patch, one over the sum of its weights
    leeway: np.ndarray  # for each patch, how far a source's colour may be shifted


class Rules(NamedTuple):
    """What makes one source better than another, besides its likeness."""

    reach: float  # the unit of remoteness
    off_row: float  # how many times a pixel's distance counts again, downward
    off_column: float
    changed: float  # the remoteness of a view that is not the plain one
    remote_factor: float
    remote_cost: float
    shift_cost: float  # the share of a difference in colour that still counts once it is shifted away
    newcomer: float  # the factor on a match that continues no neighbour's
    reuse: float


@inline
def _mapped(affine: np.ndarray, view: int, y: float, x: float) -> tuple[float, float]:
    """Where a map takes a patch's corner, going by its middle."""
    y, x = y + _MIDDLE, x + _MIDDLE
    return (
        affine[view, 0, 0] * y + affine[view, 0, 1] * x + affine[view, 0, 2] - _MIDDLE,
        affine[view, 1, 0] * y + affine[view, 1, 1] * x + affine[view, 1, 2] - _MIDDLE,
    )


@inline
def remoteness(to_level: np.ndarray, view: int, rules: Rules, y: int, x: int, home_y: int, home_x: int) -> float:
    """How far the atlas's patch at (y, x) is from a patch of the level."""
    from_y, from_x = _mapped(to_level, view, y, x)
    down, right = abs(from_y - home_y), abs(from_x - home_x)
    astray = (down * rules.off_row + right * rules.off_column) / rules.reach + (rules.changed if view else 0)
    return min(np.sqrt(down * down + right * right) / rules.reach, _FARTHEST) + astray


@kernel
def count_uses(atlas: Atlas, patches: Patches, matches: Matches) -> np.ndarray:
    """How many times over each cell of the atlas is copied."""
    uses = np.zeros((atlas.prices.shape[0] // USE_CELL + 1, atlas.prices.shape[1] // USE_CELL + 1), np.float32)
    for i in range(len(matches.places)):
        uses[matches.places[i, 0] // USE_CELL, matches.places[i, 1] // USE_CELL] += (patches.stride / USE_CELL) ** 2
    return uses


@tight
def improve(
    atlas: Atlas,
    target: Target,
    patches: Patches,
    rules: Rules,
    matches: Matches,
    before: np.ndarray,
    uses: np.ndarray,
    span: tuple[int, int],
    backward: bool,
    tries: int,
    seed: int,
) -> None:
    """One sweep over a span of patches. Others are read from `before`, so other threads' pace cannot matter."""
    (start, stop), width, atlas_width = span, target.values.shape[1], atlas.values.shape[1]
    places, found, prices, to_level = patches.places, matches.places, atlas.prices, atlas.to_level
    decay = (1.5 / _WIDEST_STEP) ** (1 / max(tries - 2, 1))
    squeeze_y, squeeze_x = 1 / (1 + rules.off_row), 1 / (1 + rules.off_column)
    for step in range(stop - start):
        i = stop - 1 - step if backward else start + step
        y, x = places[i, 0], places[i, 1]
        home_y, home_x = y + patches.top, x + patches.left
        share, limit = target.shares[i], colors_and_energy(target.leeway[i], 0)
        own_y, own_x = found[i, 0], found[i, 1]
        best_y, best_x, best, best_shift, radius = own_y, own_x, np.inf, splat(0), _WIDEST_STEP
        for attempt in range(-1, 4 + tries):
            if attempt < 0:
                new_y, new_x = own_y, own_x
            elif attempt < 4:
                j = patches.neighbours[i, attempt]
                their_y, their_x = (found[j, 0], found[j, 1]) if start <= j < stop else (before[j, 0], before[j, 1])
                new_y, new_x = their_y + y - places[j, 0], their_x + x - places[j, 1]
            else:
                bits = scramble(seed + i * 256 + attempt)
                down, right = (bits & 0xFFFF) / 32768 - 1, (bits >> 16 & 0xFFFF) / 32768 - 1
                if attempt > 4:  # ever nearer to the best so far
                    new_y, new_x = int(best_y + down * radius + 0.5), int(best_x + right * radius + 0.5)
                    radius *= decay
                elif bits >> 32 & 3:  # round the patch's own place, in any view
                    far, view = rules.reach * (bits >> 32 & 3) / 2, below(scramble(bits), len(to_level))
                    to = _mapped(
                        atlas.to_atlas, view, home_y + down * far * squeeze_y, home_x + right * far * squeeze_x
                    )
                    new_y, new_x = int(to[0] + 0.5), int(to[1] + 0.5)
                else:
                    new_y, new_x = divmod(atlas.samples[below(bits, len(atlas.samples))], atlas_width)
            if attempt >= 0 and ((new_y == best_y and new_x == best_x) or (new_y == own_y and new_x == own_x)):
                continue
            factor = price(prices, new_y, new_x) * ((rules.newcomer if attempt >= 4 else 1) / EVEN_PRICE)
            if not factor:
                continue
            squares, sums = weighted_difference(
                target.values,
                y * width + x,
                width,
                atlas.values,
                new_y * atlas_width + new_x,
                atlas_width,
                target.weights,
            )
            mean = sums * share
            shift = clamp(mean, limit)
            cost = max(squares * share - (1 - rules.shift_cost) * total(shift * (2 * mean - shift)), 0)
            if cost * factor < best:
                remote = remoteness(to_level, atlas.view_of_row[new_y], rules, new_y, new_x, home_y, home_x)
                cost += remote * (cost * rules.remote_factor + rules.remote_cost)
                cost *= factor * (1 + rules.reuse * max(uses[new_y // USE_CELL, new_x // USE_CELL] - 1, 0))
                if cost < best:
                    best_y, best_x, best, best_shift = new_y, new_x, cost, shift
        found[i, 0], found[i, 1], matches.costs[i] = best_y, best_x, best
        store(matches.shifts, i, best_shift)
