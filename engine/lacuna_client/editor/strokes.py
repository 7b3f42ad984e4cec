"""A brush's stroke, and the pixels that it covers. The editors have no numpy, so pixels go row by row."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from lacuna_client.pixels import Pixels, Rect, Span

_THINNEST = 0.75  # a radius that always covers a pixel
_LIGHTEST = 0.25  # of the brush's size, at no pressure
_GAP = 0.25  # of a loop's length across; a wider gap leaves it open


class Dab(NamedTuple):
    x: float
    y: float
    radius: float

    @staticmethod
    def of(x: float, y: float, size: float, pressure: float = 1) -> Dab:
        return Dab(x, y, max(_THINNEST, size / 2 * (_LIGHTEST + (1 - _LIGHTEST) * pressure)))

    def spans(self) -> Iterator[Span]:
        """The pixels whose middles it covers."""
        x, y, radius = self.x - 0.5, self.y - 0.5, self.radius
        for row in range(math.ceil(y - radius), math.floor(y + radius) + 1):
            half = math.sqrt(max(radius * radius - (row - y) ** 2, 0))
            left, right = math.ceil(x - half), math.floor(x + half) + 1
            if left < right:
                yield row, left, right


class Stroke:
    """It grows while the pen is down. Ask for its `spans` and `box` only afterwards."""

    is_click = False
    shift = (0, 0)  # how far it was dragged
    replaces: Stroke | None = None
    piece: Pixels | None = None  # the variation that it was painted in

    def __init__(self, tool: str, dabs: Iterable[Dab], color: Pixels | None = None) -> None:
        self.tool, self.dabs, self.color = tool, list(dabs), color

    @cached_property
    def spans(self) -> list[Span]:
        """A loop takes what it encloses."""
        if self.tool in ("guide", "ruler"):
            return joined(swept(self.dabs))
        is_loop = self.tool in ("thing", "move") or _is_nearly_closed(self.dabs)
        return _with_enclosed(joined(swept([*self.dabs, self.dabs[0]] if is_loop else self.dabs)))

    @cached_property
    def box(self) -> Rect:
        rows, lefts, rights = zip(*self.spans)
        return Rect(min(lefts), rows[0], max(rights) - min(lefts), rows[-1] + 1 - rows[0])

    @cached_property
    def rows(self) -> dict[int, list[tuple[int, int]]]:
        return {y: [span[1:] for span in spans] for y, spans in groupby(self.spans, lambda span: span[0])}

    @cached_property
    def size(self) -> int:
        return sum(right - left for _, left, right in self.spans)

    def has(self, x: float, y: float) -> bool:
        return any(left <= x < right for left, right in self.rows.get(math.floor(y), ()))

    def meets(self, other: Stroke) -> bool:
        return any(a < right and b > left for y, left, right in other.spans for a, b in self.rows.get(y, ()))


class Area(Stroke):
    """Pixels that were found, not painted. If it is only for the screen, its spans may count `step` pixels as one."""

    def __init__(self, tool: str, spans: Iterable[Sequence[int]], made_from: Any = None, step: int = 1) -> None:
        super().__init__(tool, ())
        self.spans, self.made_from, self.step = [(y, left, right) for y, left, right in spans], made_from, step


def swept(dabs: Sequence[Dab]) -> Iterator[Span]:
    """What a brush covers on its way through these. The spans overlap."""
    yield from dabs[0].spans()
    for start, end in zip(dabs, dabs[1:]):
        count = math.ceil(math.dist(start[:2], end[:2]) / max(0.5, min(start.radius, end.radius) / 3)) or 1
        for step in range(1, count + 1):
            yield from Dab(*(a + (b - a) * step / count for a, b in zip(start, end))).spans()


def _is_nearly_closed(dabs: Sequence[Dab]) -> bool:
    """A hand rarely closes a loop."""
    xs, ys, _ = zip(*dabs)
    return math.dist(dabs[0][:2], dabs[-1][:2]) < _GAP * max(max(xs) - min(xs), max(ys) - min(ys))


def joined(spans: Iterable[Span]) -> list[Span]:
    """In order, and apart from each other."""
    merged: list[Span] = []
    for y, left, right in sorted(set(spans)):
        if merged and merged[-1][0] == y and left <= merged[-1][2]:
            merged[-1] = y, merged[-1][1], max(merged[-1][2], right)
        else:
            merged.append((y, left, right))
    return merged


def _with_enclosed(spans: list[Span]) -> list[Span]:
    """With the gaps between them that no way leads to from outside."""
    far, edges = 2**40, {y: [] for y in range(spans[0][0] - 1, spans[-1][0] + 2)}  # type: ignore[var-annotated]
    for y, left, right in spans:
        edges[y] += left, right
    gaps = {y: list(zip([-far, *row[1::2]], [*row[::2], far])) for y, row in edges.items()}
    every = {(y, left, right) for y, row in gaps.items() for left, right in row}
    waiting = [gap for gap in every if gap[1] == -far or gap[2] == far]
    outside = set(waiting)
    while waiting:
        y, left, right = waiting.pop()
        beside = {(v, a, b) for v in (y - 1, y + 1) for a, b in gaps.get(v, ()) if a < right and b > left} - outside
        outside |= beside
        waiting += beside
    return joined([*spans, *(every - outside)])
