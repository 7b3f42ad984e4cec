"""Finding each patch's best source: PatchMatch (Barnes et al. 2009) over the atlas."""

from typing import Any, NamedTuple

import numpy as np

from lacuna.compute.kernels import below, inline, kernel, scramble, tight
from lacuna.compute.simd import PATCH, clamp, colors_and_energy, splat, store, total, weighted_difference
from lacuna.patches.features import STEPS_PER_LEVEL

from .atlas import EVEN_PRICE, Atlas, price
from .patches import Matches, Patches

USE_CELL = 4  # uses of the atlas are counted in squares of this side
_MIDDLE = (PATCH - 1) / 2
_FARTHEST = 2.5  # in reaches; beyond it all sources are equally far
_WIDEST_STEP, _NARROWEST_STEP = 24.0, 1.5  # of the random search round the best match
_SIDES = 4
_LEAD_PLAY = 3  # pixels from a patch's place in a correspondence, within which a source counts as that
_LEAD_REMOTENESS = 0.6  # of a correspondence that is hardly believed, wherever it lies
_SMOOTH = 3.0 * STEPS_PER_LEVEL  # the texture energy below which a patch counts as smooth


class Target(NamedTuple):
    """The level's box as far as it is known or guessed."""

    values: np.ndarray  # H×W×4 int16
    weights: np.ndarray  # the same shape: how much each pixel counts
    shares: np.ndarray  # for each patch, one over the sum of its weights
    leads: np.ndarray  # N×3: each patch's corner in a correspondence, and how far that is believed


class Costs(NamedTuple):
    """What makes one source better than another, besides its likeness."""

    reach: float  # the unit of remoteness
    off_row: float  # how many times a pixel's distance counts again, downward
    off_column: float
    changed: float  # the remoteness of a view that is not the plain one
    remote_factor: float
    remote_cost: float
    tolerance: float  # how far a source's colour may be shifted
    smooth_tolerance: float  # and how much further for a smooth patch, which is only grain and suits any shade
    shift_cost: float  # the share of a difference in colour that still counts once it is shifted away
    newcomer: float  # the factor on a match that continues no neighbour's
    repeater: float  # that on a neighbour's own source, where it cannot be continued; it smears, and is a last resort
    reuse: float
    lead: float  # the cost of a wholly believed correspondence is divided by 1 and this


@inline
def _mapped(affine: np.ndarray, view: int, y: float, x: float) -> tuple[float, float]:
    """Where a map takes a patch's corner, going by its middle."""
    y, x = y + _MIDDLE, x + _MIDDLE
    return (
        affine[view, 0, 0] * y + affine[view, 0, 1] * x + affine[view, 0, 2] - _MIDDLE,
        affine[view, 1, 0] * y + affine[view, 1, 1] * x + affine[view, 1, 2] - _MIDDLE,
    )


@inline
def remoteness(to_level: np.ndarray, view: int, costs: Costs, y: int, x: int, home_y: int, home_x: int) -> float:
    """How far the atlas's patch at (y, x) is from a patch of the level."""
    from_y, from_x = _mapped(to_level, view, y, x)
    down, right = abs(from_y - home_y), abs(from_x - home_x)
    astray = (down * costs.off_row + right * costs.off_column) / costs.reach + (costs.changed if view else 0)
    return min(np.sqrt(down * down + right * right) / costs.reach, _FARTHEST) + astray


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
    costs: Costs,
    matches: Matches,
    before: np.ndarray,
    uses: np.ndarray,
    span: tuple[int, int],
    backward: bool,
    tries: int,
    seed: int,
) -> None:
    """One sweep over a span of patches: each tries its own match, its neighbours', and then random ones."""
    (start, stop), found, places = span, matches.places, patches.places
    decay = (_NARROWEST_STEP / _WIDEST_STEP) ** (1 / max(tries - 2, 1))
    for step in range(stop - start):
        i = stop - 1 - step if backward else start + step
        own_y, own_x = found[i, 0], found[i, 1]
        best_y, best_x, best, best_shift, radius = own_y, own_x, np.inf, splat(0), _WIDEST_STEP
        energy = target.values[places[i, 0] + PATCH // 2, places[i, 1] + PATCH // 2, 3] / _SMOOTH
        tolerance = colors_and_energy(costs.tolerance + costs.smooth_tolerance / (1 + energy * energy), 0)
        for attempt in range(-1, _SIDES + tries + (target.leads[i, 2] > 0)):
            factor = costs.newcomer if attempt >= _SIDES else 1.0
            if attempt < 0:
                y, x = own_y, own_x
            elif attempt < _SIDES:
                j = patches.neighbours[i, attempt]
                from_y, from_x = _source_of(found, before, span, j)
                y, x = from_y + places[i, 0] - places[j, 0], from_x + places[i, 1] - places[j, 1]
                if not price(atlas.prices, y, x):  # chance alone would seldom find a small scrap again
                    y, x, factor = from_y, from_x, costs.repeater
            elif attempt == _SIDES + tries:
                y, x, factor = int(target.leads[i, 0]), int(target.leads[i, 1]), 1.0
            elif attempt == _SIDES:
                y, x = _anywhere(atlas, patches, costs, i, scramble(seed + i * 256 + attempt))
            else:
                y, x = _nearby(best_y, best_x, radius, scramble(seed + i * 256 + attempt))
                radius *= decay
            if attempt >= 0 and ((y == best_y and x == best_x) or (y == own_y and x == own_x)):
                continue
            factor *= price(atlas.prices, y, x) / EVEN_PRICE
            if not factor:
                continue
            is_led = abs(y - target.leads[i, 0]) + abs(x - target.leads[i, 1]) <= _LEAD_PLAY
            belief = target.leads[i, 2] * is_led
            factor /= 1 + costs.lead * belief
            cost, shift = _difference(atlas, target, patches, costs, tolerance, i, y, x)
            if cost * factor < best:  # penalties only add to it
                cost = _with_penalties(atlas, patches, costs, uses, i, y, x, cost, factor, belief)
                if cost < best:
                    best_y, best_x, best, best_shift = y, x, cost, shift
        found[i, 0], found[i, 1], matches.costs[i] = best_y, best_x, best
        store(matches.shifts, i, best_shift)


@inline
def _source_of(found: np.ndarray, before: np.ndarray, span: tuple[int, int], j: int) -> tuple[int, int]:
    """Outside the span it is read from `before`: another thread has it."""
    return (found[j, 0], found[j, 1]) if span[0] <= j < span[1] else (before[j, 0], before[j, 1])


@inline
def _jitter(bits: int) -> tuple[float, float]:
    """Two numbers from −1 to 1, from the lowest 32 random bits."""
    return (bits & 0xFFFF) / 32768 - 1, (bits >> 16 & 0xFFFF) / 32768 - 1


@inline
def _nearby(y: int, x: int, radius: float, bits: int) -> tuple[int, int]:
    down, right = _jitter(bits)
    return int(y + down * radius + 0.5), int(x + right * radius + 0.5)


@inline
def _anywhere(atlas: Atlas, patches: Patches, costs: Costs, i: int, bits: int) -> tuple[int, int]:
    """One time in four any source; else one round the patch's own place, in any view."""
    half_reaches = bits >> 32 & 3
    if not half_reaches:
        return divmod(atlas.samples[below(bits, len(atlas.samples))], atlas.values.shape[1])
    (down, right), far = _jitter(bits), costs.reach * half_reaches / 2
    y = patches.places[i, 0] + patches.top + down * far * (1 / (1 + costs.off_row))
    x = patches.places[i, 1] + patches.left + right * far * (1 / (1 + costs.off_column))
    y, x = _mapped(atlas.to_atlas, below(scramble(bits), atlas.open_views), y, x)
    return int(y + 0.5), int(x + 0.5)


@inline
def _difference(
    atlas: Atlas, target: Target, patches: Patches, costs: Costs, tolerance: Any, i: int, y: int, x: int
) -> tuple[float, Any]:
    """The mean squared difference from a source once its colour is shifted within the tolerance, and that shift."""
    width, atlas_width = target.values.shape[1], atlas.values.shape[1]
    corner, origin = patches.places[i, 0] * width + patches.places[i, 1], y * atlas_width + x
    squares, sums = weighted_difference(target.values, corner, width, atlas.values, origin, atlas_width, target.weights)
    mean = sums * target.shares[i]
    shift = clamp(mean, tolerance)
    return max(squares * target.shares[i] - (1 - costs.shift_cost) * total(shift * (2 * mean - shift)), 0), shift


@inline
def _with_penalties(
    atlas: Atlas,
    patches: Patches,
    costs: Costs,
    uses: np.ndarray,
    i: int,
    y: int,
    x: int,
    cost: float,
    factor: float,
    belief: float,
) -> float:
    """A source costs more for being remote, and for being used elsewhere."""
    home_y, home_x = patches.places[i, 0] + patches.top, patches.places[i, 1] + patches.left
    remote = remoteness(atlas.to_level, atlas.view_of_row[y], costs, y, x, home_y, home_x)
    if belief > 0:
        remote = _LEAD_REMOTENESS * (1 - belief)
    cost += remote * (cost * costs.remote_factor + costs.remote_cost)
    return cost * (factor * (1 + costs.reuse * max(uses[y // USE_CELL, x // USE_CELL] - 1, 0)))
