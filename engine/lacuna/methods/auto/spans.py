"""An edge's way across the hole, and its drawing as a hint."""

from dataclasses import replace
from typing import Literal, NamedTuple

import cv2
import numpy as np

from lacuna.pixels.interpolation import at

from . import crossings
from .levels import Level
from .structure import joins

_PIECES = 24  # of an arc
_HALF_WIDTH = 3.0
_OFFSETS = np.arange(-_HALF_WIDTH, _HALF_WIDTH + 0.1, 0.25)[:, None]
_CHANGE = 0.5  # of its contrast: a side may change so much from end to end, and is not drawn if twice as much
_WEIGHT = 0.8
FIRM = 0.5  # so much of a pier takes the place of the bridge that it meets
_SIDE, _MOSTLY = 1.0, 0.85  # pixels from a span, between which its step is looked for; the share that must have it


class Span(NamedTuple):
    points: np.ndarray  # 4×2 (y, x): an edge's far end, where it enters the hole, where it leaves, and its far end
    turns: tuple[float, ...] = (0, 0)  # radians from the chord at each end; equal ones give a circle's arc
    kind: Literal["bridge", "pier"] = "bridge"  # a pier shows only at its first end
    beliefs: tuple[float, ...] = (1,)  # in a pier, from 0 to 1, for equal stretches of its way
    meets: bool = False  # whether a firm pier ends at another edge

    @staticmethod
    def between(fars: np.ndarray, rims: np.ndarray, turns: tuple[float, ...] = (0, 0)) -> "Span":
        return Span(np.array([fars[0], *rims, fars[1]]), turns)

    @property
    def is_straight_bridge(self) -> bool:
        return self.kind == "bridge" and not any(self.turns)

    def scaled(self, factor: float) -> "Span":
        return self._replace(points=self.points * factor)

    def curve(self, pieces: int) -> np.ndarray:
        """Places (y, x) from rim to rim, one more than `pieces`."""
        (_, start, end, _), (along, across) = self.points, _bulge(self.turns, pieces)
        return start + np.outer(along, end - start) + np.outer(across, turned(end - start, np.pi / 2))


def turned(ways: np.ndarray, angles: np.ndarray | float) -> np.ndarray:
    """…×2 vectors, turned toward their normals."""
    return ways * np.cos(angles)[..., None] + ways[..., ::-1] * [1, -1] * np.sin(angles)[..., None]


def _bulge(turns: tuple[float, ...], pieces: int) -> np.ndarray:
    """A Bézier curve over a chord of 1: its places along the chord, and across it."""
    (first, last), shares = turns, np.linspace(0, 1, pieces + 1)[:, None]
    arm, rest = 1 / (3 * np.cos((abs(first) + abs(last)) / 4) ** 2), 1 - shares
    out, back = arm * np.array([[np.cos(first), np.sin(first)], [-np.cos(last), np.sin(last)]])
    return (3 * rest * shares * (rest * out + shares * np.add(back, [1, 0])) + shares**3 * [1, 0]).T


def is_shown(span: Span, level: Level, estimate: np.ndarray) -> bool:
    """Whether an estimate of the level's box has the step that is hinted along the span."""
    curve = span.scaled(1 / level.step).curve(_PIECES) - level.box[:2]
    normals = _SIDE * joins.normals(curve)
    own, hinted = (
        np.subtract(*(at(values, curve + way * normals)[:, :3] for way in (1, -1)), dtype=np.float32)
        for values in (estimate, level.known)
    )
    return bool(np.mean((own * hinted).sum(axis=1) >= np.square(hinted).sum(axis=1) / 2) > _MOSTLY)


def drawn(level: Level, spans: list[Span]) -> Level:
    """The spans are in the level's pixels. Piers come last, and mostly give way."""
    free = level.hole if level.hints is None else level.hole & (level.hints[..., 0] == 0)
    places = np.argwhere(free) + np.array([level.box.top, level.box.left])
    sums, weights = np.zeros((len(places), 4), np.float32), np.zeros(len(places), np.float32)
    bridged = np.zeros(len(places), bool)
    profiles = [_profiles(level, span) for span in spans]
    hidden = _hidden(spans, profiles)
    for number, (span, (first, last)) in enumerate(zip(spans, profiles, strict=True)):
        near, along, across = _beside(span, places)
        rows, fading = np.rint(4 * (across + _HALF_WIDTH)).astype(int), 1 - (across / _HALF_WIDTH) ** 2
        for start, end in hidden.get(number, []):
            fading *= (along < start) | (along > end)
        if span.kind == "pier":
            stretches = np.arange(len(span.beliefs)) + 0.5
            fading *= np.interp(along * len(stretches), stretches, span.beliefs)
            if span.meets:  # the bridge's side must not part a column from its beam
                taken = near[bridged[near] & (fading > FIRM)]
                sums[taken], weights[taken], bridged[taken] = 0, 0, False
            fading *= ~bridged[near]
        else:
            fading *= _trust(first, last, rows, along)
            bridged[near] |= fading > 0
        cuts = (first[rows] + (last[rows] - first[rows]) * along[:, None]) * fading[:, None]
        sums[near] += cuts[:, :4]
        weights[near] += cuts[:, 4]
    hints = np.zeros((*free.shape, 2), np.float32) if level.hints is None else level.hints.copy()
    hints[free, 0] = _WEIGHT * np.minimum(weights, 1)
    hinted = level.values.copy()
    hinted[level.box.slices][free] = np.rint(sums / np.maximum(weights, 1e-6)[:, None])
    return replace(level, values=hinted, hints=hints)


def _hidden(spans: list[Span], profiles: list[np.ndarray]) -> dict[int, list[tuple[float, float]]]:
    """By the numbers of the straight bridges: the stretches of their way that lie behind something."""
    numbers = [number for number, span in enumerate(spans) if span.is_straight_bridge]
    if len(numbers) < 3:
        return {}
    sides = _colors(np.array(profiles)[numbers][:, :, np.abs(_OFFSETS[:, 0]) == _HALF_WIDTH / 2])
    chords = np.array([spans[number].points[1:3] for number in numbers])
    return dict(zip(numbers, crossings.hidden(chords, sides), strict=True))


def _beside(span: Span, places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The numbers of the places that it covers, the share of the way to each, and their pixels from its line."""
    _, start, end, _ = span.points
    length = max(np.hypot(*(end - start)), 1e-6)
    way, (downs, rights) = (end - start) / length, (places - start).T
    along, across = (downs * way[0] + rights * way[1]) / length, downs * way[1] - rights * way[0]
    if any(span.turns):
        shares, heights = _bulge(span.turns, _PIECES)
        across -= length * np.interp(along, shares, heights)
        across /= np.interp(along, shares, np.hypot(1, np.gradient(heights, shares)))
    near = np.flatnonzero((np.abs(across) < _HALF_WIDTH) & (along >= 0) & (along <= 1))
    return near, along[near], across[near]


def _trust(first: np.ndarray, last: np.ndarray, rows: np.ndarray, along: np.ndarray) -> np.ndarray:
    """Where a cable comes from the sky and goes into the sea, neither tells what lies behind it on the way."""
    ends = _colors(first), _colors(last)
    contrast = max(np.linalg.norm(np.ptp(colors, axis=0)) for colors in ends)  # an edge may fade with distance
    change = np.linalg.norm(ends[0] - ends[1], axis=1)[rows] * np.minimum(4 * np.minimum(along, 1 - along), 1)
    return np.clip(2 - change / (_CHANGE * contrast + 1), 0, 1)


def _colors(profile: np.ndarray) -> np.ndarray:
    return profile[..., :3] / np.maximum(profile[..., 4:], 1e-6)


def _profiles(level: Level, span: Span) -> np.ndarray:
    """At each of its ends."""
    far, start, end, other_far = span.points
    normal = turned(end - start, np.pi / 2) / max(np.hypot(*(end - start)), 1e-6)
    first = last = _profile(level, start, far, turned(normal, span.turns[0]))
    if span.kind != "pier":
        last = _profile(level, end, other_far, turned(normal, -span.turns[1]))
    return np.array([first, last])


def _profile(level: Level, rim: np.ndarray, far: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """The mean cut across an edge's visible part: the features times their weight, and that weight."""
    places = np.linspace(rim, far, 8)[2:, None] + normal * _OFFSETS
    ys, xs = places.astype(np.float32).transpose(2, 0, 1).copy()
    cuts, usable = (
        cv2.remap(each, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        for each in (level.values, level.sources.view(np.uint8))
    )
    weights = usable.mean(axis=1)[:, None, None] ** 4 + 1e-4  # the same across a cut, which keeps the edge in place
    return (np.dstack([cuts * usable[..., None], usable]) * weights).sum(axis=0) / weights.sum()
