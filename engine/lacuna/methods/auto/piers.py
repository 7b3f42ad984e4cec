"""A straight edge that shows on one side only runs on until something ends it: a column under its beam.

A small network tells how likely it is still there at each station of its way. `training/piers.py` makes the weights.
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from . import pier_clues, rulers
from .edges import Edges
from .pier_clues import SHARES, STATIONS, Offers
from .spans import FIRM, Span

WEIGHTS = Path(__file__).with_name("piers.npz")
_LEAST_LENGTH = 16  # pixels
_MOST_PIERS = 32
# From chances to beliefs. A stretch that ends in the open is drawn softly, since a firm one would leave a stump.
_PART = (0.4, 0.55), (0, 0.45)
_WHOLE = (0.27, 0.33, 0.4, 0.5), (0, 0.45, 0.48, 1)  # by the chance that it gets to its end
_RELIEF = (4.5, 6.5), (0, 1)  # pickets would grow up the wall behind them
_LONG, _FARTHEST = 44, 4.0  # pixels, or half as many at a quarter of full size; such an edge runs so many lengths
_LEAST_RELIEF = 3.0  # of one that runs on to meet another
_VERY_LONG, _LEAST_ROOM = 55, 1.5  # such a one fades out, as a wake does, if it has so many lengths of room


def of(lone: Edges, bridges: list[Span]) -> list[Span]:
    edges = candidates(lone)
    if not len(edges.far):
        return []
    offers = pier_clues.offered(edges, bridges)
    points = np.stack([edges.far, edges.rim, edges.rim + offers.ways * offers.met[:, None], edges.far], axis=1)
    found = []
    for own, beliefs, met in zip(points, _beliefs(edges, offers), offers.met, strict=True):
        if beliefs.any() and met * STATIONS > 1:
            on_its_way = tuple(np.interp(SHARES * met, SHARES, beliefs))
            found.append(Span(own, kind="pier", beliefs=on_its_way, meets=met < 1 and beliefs[-1] > FIRM))
    return found


def candidates(lone: Edges) -> Edges:
    edges = rulers.lengthened(lone)
    count = min(np.count_nonzero(edges.lengths >= _LEAST_LENGTH), _MOST_PIERS)
    return edges.only(np.argsort(-edges.lengths, kind="stable")[:count])


def odds(clues: Any, weights: dict[str, Any]) -> Any:
    """In logarithms. For arrays or tensors."""
    hidden = (clues @ weights["first"] + weights["first_bias"]).clip(min=0)
    return hidden @ weights["last"] + weights["last_bias"]


def _beliefs(edges: Edges, offers: Offers) -> np.ndarray:
    """N×STATIONS, from 0 to 1. They never rise along the way."""
    chances = 1 / (1 + np.exp(-odds(offers.table(), _weights()).clip(-20, 20)))
    chances[offers.met[:, None] < SHARES + 0.5 / STATIONS] = 1  # it ends at the crossing, whatever lies past that
    chances = np.minimum.accumulate(chances, axis=1)
    beliefs = np.maximum(np.interp(chances, *_PART), np.interp(chances[:, -1:], *_WHOLE))
    # The network is asked only what is likely. But a long edge that stops short looks wrong even where it is right.
    is_long = (edges.lengths * min(np.sqrt(edges.level.step), 2) >= _LONG) & (chances[:, 0] > 0.5)
    room = np.hypot(*offers.ways.T) / edges.lengths
    is_long &= room * offers.met < _FARTHEST
    fades = is_long & (edges.lengths > _VERY_LONG) & (room > _LEAST_ROOM)
    beliefs[fades] = np.maximum(beliefs[fades], 1 - SHARES)
    beliefs *= np.interp(offers.reliefs(), *_RELIEF)
    beliefs[is_long & (offers.met < 1) & (offers.reliefs()[:, 0] > _LEAST_RELIEF)] = 1
    return beliefs


@cache
def _weights() -> dict[str, np.ndarray]:
    with np.load(WEIGHTS) as stored:
        return dict(stored)
