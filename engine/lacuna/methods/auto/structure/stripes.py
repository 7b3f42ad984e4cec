"""Stripes of two tones, as on a zebra: all their edges are paired at once, so that none crosses another.

Taken one by one, an edge would join whichever lies straight ahead, and its neighbours would be left without partners.
"""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

_LEAST_DEPTH, _LARGEST = 14, 1_000_000  # patches alone cross a shallower hole; pixels of the hole's box
_RING, _MARGIN = 3, 24  # the tones are read so far from the hole, and the edges' directions within so many pixels
_TWO_TONED, _LEAST_CONTRAST = 0.78, 50.0  # the share of the ring's variance that two tones explain; levels
_OTHER, _THING = 0.35, 14  # a thing is this share of the contrast off both tones, for so many pixels of the ring
_LEAST_EDGES, _MOST_EDGES = 8, 90
_WIDEST = 0.2  # of the ring; a wider tone is a thing or its ground, and no stripe
_SIGMA, _COHERENT = 4.0, 0.8
_LENGTH_COST, _ASTRAY_COST = 0.3, 10.0  # beside squared radians: of the hole's whole span, and of leaving the hole
_USUAL_COST, _MOST_COST = 1.2, 6.0  # of a pair
_TAPER = 5.0  # a stripe that ends runs on for a quarter as many widths
_PURE = 0.7  # of the way from the middle to a tone; nearer pixels lie on edges
_WEIGHT = 0.7
_POINTS = 40  # of a curve


def hinted(problem: Problem) -> Problem:
    """The problem, with the stripes drawn across its hole as a hint, if that lies wholly among them."""
    own = Box.around(problem.hole)
    box = own.grown(_MARGIN, problem.shape)
    hole, known = problem.hole[box.slices], problem.sources[box.slices]
    if problem.depth < _LEAST_DEPTH or own.area > _LARGEST or (ring := _ring(hole, known)) is None:
        return problem
    pixels = problem.pixels[box.slices]
    if (middle := _between_tones(pixels[(*ring.T, 0)])) is None:
        return problem
    if _has_third_color(pixels[tuple(ring.T)], middle):
        return problem
    grey = interpolation.blurred(np.ascontiguousarray(pixels[..., 0]), known, 1.2)
    if (dark := _dark_parts(grey, known, hole, ring, middle)) is None:
        return problem
    drawn, near = np.zeros(pixels.shape, np.float32), known & morphology.widened(hole, _MARGIN // 3)
    for beyond, share in ((middle - grey, dark), (grey - middle, 1 - dark)):
        pure = near & (beyond >= _PURE * np.median(beyond[near & (beyond >= 0)]))
        drawn += interpolation.spread(pixels * pure[..., None], pure) * share[..., None]
    whole, matte, free = problem.pixels.copy(), problem.matte.copy(), problem.matte[box.slices] == 0
    whole[box.slices][free], matte[box.slices][free] = drawn[free], _WEIGHT
    if problem.trace is not None:
        problem.trace.add("picture", "Stripes, joined without crossing", whole)
    return replace(problem, pixels=whole, matte=matte)


def _ring(hole: np.ndarray, known: np.ndarray) -> np.ndarray | None:
    """N×2 places in order round the hole, if it is one piece with known pixels all round."""
    outlines = cv2.findContours(morphology.widened(hole, _RING).view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    ring = outlines[0][:, 0, ::-1]
    return ring if len(outlines) == 1 and known[tuple(ring.T)].all() else None


def _between_tones(greys: np.ndarray) -> float | None:
    middle = float(np.percentile(greys, [10, 90]).mean())
    is_dark = greys < middle
    if not 0.2 < is_dark.mean() < 0.8:
        return None
    contrast = greys[~is_dark].mean() - greys[is_dark].mean()
    return middle if contrast > _LEAST_CONTRAST and is_dark.var() * contrast**2 > _TWO_TONED * greys.var() else None


def _has_third_color(ring: np.ndarray, middle: float) -> bool:
    """Whether a stretch of the ring's N×C colours is neither tone nor a mix of them, as where a pipe crosses."""
    dark, light = (np.median(ring[tone], axis=0) for tone in (ring[:, 0] < middle, ring[:, 0] >= middle))
    step = light - dark
    mixes = dark + np.outer(((ring - dark) @ step / (step @ step)).clip(0, 1), step)
    is_other = np.linalg.norm(ring - mixes, axis=1) > _OTHER * np.linalg.norm(step)
    return bool(np.convolve(is_other, np.ones(_THING)).max() >= _THING)


def _dark_parts(
    grey: np.ndarray, known: np.ndarray, hole: np.ndarray, ring: np.ndarray, middle: float
) -> np.ndarray | None:
    """How much of each pixel in the ring the dark stripes cover."""
    is_dark = grey[tuple(ring.T)] < middle
    edges = np.flatnonzero(is_dark != np.roll(is_dark, 1))
    if not _LEAST_EDGES <= len(edges) <= _MOST_EDGES:
        return None
    widest = np.diff(edges, append=edges[0] + len(ring)).max() / len(ring)
    if widest > _WIDEST or (ways := _headings(grey, known, ring, edges)) is None:
        return None
    costs, curves = _offers((ring[edges] + ring[edges - 1]) / 2, ways, morphology.widened(hole, _RING + 2))
    pairs = _uncrossed(costs)
    paid = [costs[pair] for pair in pairs]
    if np.median(paid) > _USUAL_COST or max(paid) > _MOST_COST:
        return None
    # Each curve, closed along the ring, swaps the tones of what it encloses.
    dark = np.full(hole.shape, is_dark[edges[0] - 1])
    for first, second in pairs:
        outline = np.vstack([curves[first, second], ring[edges[first] : edges[second]][::-1]])
        points = np.rint(outline[:, ::-1] * 16).astype(np.int32)
        dark ^= cv2.fillPoly(np.zeros(hole.shape, np.uint8), [points], (1,), shift=4).view(bool)
    for tone in (True, False):  # two curves that graze each other enclose a speck
        parts = cv2.connectedComponents((dark == tone).view(np.uint8))[1]
        dark[(dark == tone) & ~np.isin(parts, parts[morphology.widened(hole, 1) & ~hole])] = not tone
    return cv2.GaussianBlur(dark.astype(np.float32), (0, 0), 1.0)


def _headings(grey: np.ndarray, known: np.ndarray, ring: np.ndarray, edges: np.ndarray) -> np.ndarray | None:
    """The way in which each edge runs into the hole, as x + iy. None if too many have no clear one."""
    right, down = (cv2.Scharr(grey, -1, order, 1 - order) for order in (1, 0))
    products = cv2.merge([right * right - down * down, 2 * right * down, right * right + down * down])
    level, slant, power = interpolation.blurred(products, ~morphology.widened(~known, 1), _SIGMA)[
        tuple(ring[edges].T)
    ].T
    if np.mean(np.hypot(level, slant) > _COHERENT * power) < 0.75:
        return None
    ways = 1j * np.exp(0.5j * np.arctan2(slant, level))
    along = (ring[(edges + 6) % len(ring)] - ring[edges - 6]) @ [1j, 1]
    return ways * np.where(np.angle(ways * along.conj()) < 0, 1, -1)


def _offers(places: np.ndarray, ways: np.ndarray, inside: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For every two edges: how much a curve between them must bend, and the curve (Hermite's)."""
    starts = places @ [1j, 1]
    chords = starts - starts[:, None] + 1e-6
    leaving, arriving = np.angle(ways[:, None] / chords), np.angle(-ways / chords)
    share = np.linspace(0, 1, _POINTS)
    turning_back = np.minimum(np.abs(leaving - arriving) / np.pi, 1) ** 6
    pulls = (np.abs(chords) * (1 + _TAPER * turning_back))[..., None] * share * (1 - share)
    curves = starts[:, None, None] + chords[..., None] * share**2 * (3 - 2 * share)
    curves = curves + pulls * (ways[:, None, None] * (1 - share) + ways[:, None] * share)
    curves = np.stack([curves.imag, curves.real], axis=3)
    costs = leaving**2 + leaving * arriving + arriving**2 + _LENGTH_COST * np.abs(chords) / np.abs(chords).max()
    return costs + _ASTRAY_COST * np.mean(~interpolation.at(inside, curves), axis=2), curves


def _uncrossed(costs: np.ndarray) -> list[tuple[int, int]]:
    """The cheapest pairing of an even number of points round a ring in which no two pairs cross."""
    count = len(costs)
    least, partner = np.zeros((count + 1, count + 1)), np.zeros((count + 1, count + 1), int)  # for range(start, stop)
    for length in range(2, count + 1, 2):
        starts = np.arange(count - length + 1)[:, None]
        others = starts + np.arange(1, length, 2)
        sums = costs[starts, others] + least[starts + 1, others] + least[others + 1, starts + length]
        least[starts, starts + length] = sums.min(axis=1, keepdims=True)
        partner[starts, starts + length] = starts + 1 + 2 * sums.argmin(axis=1, keepdims=True)
    pairs, waiting = [], [(0, count)]
    while waiting:
        start, stop = waiting.pop()
        if start < stop:
            pairs.append((start, other := int(partner[start, stop])))
            waiting += [(start + 1, other), (other + 1, stop)]
    return pairs
