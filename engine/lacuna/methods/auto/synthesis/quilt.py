"""Starts made of large pieces, each chosen by how well its whole rim fits.

A patch sees too little to keep a pattern in phase; a piece as large as the hole can.
"""

import numpy as np

from lacuna.compute.kernels import tight
from lacuna.compute.simd import PATCH, load, splat, store, total, weighted_difference

from . import patches
from .atlas import EVEN_PRICE, Atlas, price
from .patches import Matches, Patches
from .search import Costs, Target, remoteness
from .stage import Stage

_PROBES = 48  # patches that stand for a piece
_PLACES_TRIED = 60_000  # over all pieces of a start
_LEAST_TRIED = 200  # for each piece
_LEAST_SIDE = 4
_GOLDEN_STEP = 0.618034  # steps of this share of a list spread evenly over it, however few are taken
_POLISHES, _POLISH_SIDE = 3, 5  # the best place then moves so often within a square of this side
_DOUBT, _GRACE = 2, 8  # a part of the probes foretells the whole cost as if it were this many times as many, plus these
_GAP_COST = 5.0  # a piece that lacks sources for one in this many patches costs twice as much
_TOO_MANY_GAPS = 1e9
_PASTED_WEIGHT = 3
_REMOTE_FACTOR = 0.45


def start(stage: Stage, side: int, rng: np.random.Generator) -> Matches:
    """Cover the hole with pieces of about this side, or as large as the sources allow, from its rim inward."""
    side = max(_LEAST_SIDE, min(side, int(np.sqrt(len(stage.atlas.samples) / stage.atlas.open_views) / 2)))
    matches, target = patches.at_random(stage.patches, stage.atlas, rng), _rim(stage)
    places = stage.patches.places - stage.patches.places.min(axis=0)
    cells = places * -(-(places.max(axis=0) + 1) // side) // (places.max(axis=0) + 1)
    keys = cells[:, 0] * (cells[:, 1].max() + 1) + cells[:, 1]
    order = np.argsort(keys, kind="stable")
    pieces = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
    tries = max(_PLACES_TRIED // len(pieces), _LEAST_TRIED)
    for piece in sorted(pieces, key=lambda piece: stage.depths[piece].mean()):
        # Leaving some places out gives each start, and each seed, other pieces.
        corners = rng.choice(stage.atlas.samples, min(tries, len(stage.atlas.samples) // 2 + 1))
        _paste(stage.atlas, target, stage.patches, matches, piece, *_best(stage, target, piece, corners)[1:])
    return matches


def _rim(stage: Stage) -> Target:
    """A target in which only the known pixels and the hints count."""
    weights = stage.weights * ~stage.level.open[..., None]
    values = stage.known.copy()
    values[stage.level.hole, 3] = 0
    weights[stage.level.hole, 3] = 0
    return Target(values, weights, stage.confidence, stage.leads)


def _best(stage: Stage, target: Target, piece: np.ndarray, corners: np.ndarray) -> tuple[float, int, int]:
    # Spread out, so that a poor piece shows itself within the first few.
    probes = piece[(np.arange(min(_PROBES, len(piece))) * _GOLDEN_STEP % 1 * len(piece)).astype(int)]
    inner = stage.level.depth[tuple((stage.patches.places[probes] + PATCH // 2).T)] > 0
    probes = np.roll(probes, -inner.argmax())  # the first probe must have a source
    return _search(stage.atlas, target, stage.patches, stage.costs, probes, corners)


@tight
def _search(
    atlas: Atlas,
    target: Target,
    patches: Patches,
    costs: Costs,
    probes: np.ndarray,
    corners: np.ndarray,
) -> tuple[float, int, int]:
    """The least mean cost, and its shift, with the first probe on one of `corners` or a few steps from the best."""
    width, atlas_width, places, prices = target.values.shape[1], atlas.values.shape[1], patches.places, atlas.prices
    first_y, first_x, weight = places[probes[0], 0], places[probes[0], 1], 1.0
    for i in probes:
        for pixel in range(PATCH * PATCH):
            weight += target.weights[places[i, 0] + pixel // PATCH, places[i, 1] + pixel % PATCH, 0]
    best, best_y, best_x = np.inf, 0, 0
    for attempt in range(len(corners) + _POLISHES * _POLISH_SIDE**2):
        if attempt < len(corners):
            y, x = divmod(corners[attempt], atlas_width)
        else:
            y = best_y + attempt % _POLISH_SIDE - _POLISH_SIDE // 2
            x = best_x + attempt // _POLISH_SIDE % _POLISH_SIDE - _POLISH_SIDE // 2
        if not price(prices, y, x):
            continue
        remote = remoteness(
            atlas.to_level, atlas.view_of_row[y], costs, y, x, first_y + patches.top, first_x + patches.left
        )
        factor, summed, gaps, cost = (1 + remote * _REMOTE_FACTOR) / weight, weight, 0, 0.0
        for done, i in enumerate(probes):
            from_y, from_x = y + places[i, 0] - first_y, x + places[i, 1] - first_x
            if price(prices, from_y, from_x):
                corner, origin = places[i, 0] * width + places[i, 1], from_y * atlas_width + from_x
                squares = weighted_difference(
                    target.values, corner, width, atlas.values, origin, atlas_width, target.weights
                )
                summed += squares[0] * (price(prices, from_y, from_x) / EVEN_PRICE)
            else:
                gaps += 1
            cost = summed * factor * (len(probes) + _GAP_COST * gaps) / (len(probes) - gaps)
            # Give up once it is lost, or is losing by far.
            cost += _TOO_MANY_GAPS * gaps if 2 * gaps > len(probes) else 0
            if cost * max(1, len(probes) / (_DOUBT * done + _GRACE)) >= best:
                cost = np.inf
                break
        if cost < best:
            best, best_y, best_x = cost, y, x
    return best, best_y - first_y, best_x - first_x


@tight
def _paste(
    atlas: Atlas, target: Target, patches: Patches, matches: Matches, piece: np.ndarray, down: int, right: int
) -> None:
    width, atlas_width = target.values.shape[1], atlas.values.shape[1]
    for i in piece:
        y, x = patches.places[i, 0], patches.places[i, 1]
        if not price(atlas.prices, y + down, x + right):
            continue
        matches.places[i, 0], matches.places[i, 1], matches.costs[i] = y + down, x + right, 1
        for step in range(PATCH * PATCH):
            row, column = y + step // PATCH, x + step % PATCH
            if total(load(target.weights, row * width + column)) == 0:
                value = load(atlas.values, (row + down) * atlas_width + column + right)
                store(target.values, row * width + column, value)
                store(target.weights, row * width + column, splat(_PASTED_WEIGHT))
