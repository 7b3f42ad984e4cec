"""Which edge passes behind where edges cross in the hole: a horizon does not cut through a pole."""

from itertools import pairwise

import numpy as np

_ALIKE = 0.4  # a band's colours differ by less than this share of their distance from the crossing edge's


def hidden(chords: np.ndarray, sides: np.ndarray) -> list[list[tuple[float, float]]]:
    """For each edge, from and to which share of its way it lies behind a band.

    A band lies between two other edges, and has one colour, which this edge has on neither side. `chords` are N×2
    places (y, x). `sides` are N×2×2 colours: at each end, against the edge's normal and along it.
    """
    starts, ways = chords[:, 0], chords[:, 1] - chords[:, 0]
    normals = ways[:, ::-1] * [1, -1]
    headings = ways @ normals.T  # positive where the row's edge crosses the column's along its normal
    gaps = np.einsum("abc,bc->ab", starts[None] - starts[:, None], normals)
    shares = np.divide(gaps, headings, out=np.full(gaps.shape, -1.0), where=np.abs(headings) > 1e-6)
    is_within = (shares > 0) & (shares < 1)
    found: list[list[tuple[float, float]]] = [[] for _ in chords]
    for number, crosses in enumerate(is_within & is_within.T):
        own, is_along = shares[number], (headings[number] > 0).astype(int)
        for first, last in pairwise(sorted(np.flatnonzero(crosses), key=lambda other: own[other])):
            band = np.concatenate([sides[first, :, is_along[first]], sides[last, :, 1 - is_along[last]]])
            distance = np.linalg.norm(sides[number] - band.mean(axis=0), axis=-1).min()
            if np.linalg.norm(np.ptp(band, axis=0)) < _ALIKE * distance:
                found[number].append((own[first], own[last]))
    return found
