"""Strokes and the brush's outline as they look on the screen."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from lacuna_client.pixels import RGBA, Pixels, Rect, Span, paint

from .camera import Camera
from .sheets import Placement
from .strokes import Area, Dab, Stroke, swept

_THINNEST = 1.5  # a radius, so that a guide shows at any zoom
_LARGEST_RING = 400


class Overlay:
    """Strokes as their dabs. Only what is new is drawn, unless the view has changed or something was taken back."""

    def __init__(self, tint: Callable[[Stroke], bytes]) -> None:
        self._tint, self._view = tint, object()
        self._drawn: list[tuple[Stroke, list[Dab]]] = []
        self._data = bytearray()
        self._shown: list[Placement] = []

    def placements(
        self, strokes: Sequence[Stroke], size: tuple[int, int], view: object, to_pane: Callable[[Dab], Dab]
    ) -> list[Placement]:
        """`view` is whatever changes when `to_pane` does."""
        pane, drawn = Rect(0, 0, *size), self._drawn
        is_kept = (size, view) == self._view and len(drawn) <= len(strokes)
        if not (is_kept and all(a is b and b.dabs[: len(dabs)] == dabs for (a, dabs), b in zip(drawn, strokes))):
            self._view, self._drawn, self._data, self._shown = (size, view), [], bytearray(), []
        done = [len(dabs) for _, dabs in self._drawn] + [0] * len(strokes)
        for stroke, count in zip(strokes, done):
            if count < len(stroke.dabs):
                self._data, self._shown = self._data or bytearray(RGBA.bytes_in(pane)), []
                dabs = [to_pane(dab) for dab in stroke.dabs[max(count - 1, 0) :]]
                dabs = [dab._replace(radius=max(dab.radius, _THINNEST)) for dab in dabs]
                for part in zip(dabs, dabs[1:] or dabs):
                    if _may_show(part, pane):
                        paint(self._data, pane, swept(part), self._tint(stroke))
        if self._data and not self._shown:
            self._drawn = [(stroke, list(stroke.dabs)) for stroke in strokes]
            self._shown = [Placement(Pixels(pane, RGBA, bytes(self._data)), pane)]
        return self._shown


class AreaOverlay:
    """Finished strokes, by the pixels that they cover. Each shows however far the view is zoomed out."""

    def __init__(self, tint: Callable[[Stroke], bytes]) -> None:
        self._tint = tint
        self._drawn: tuple[object, list[Placement]] = (None, [])

    def placements(self, strokes: Sequence[Stroke], camera: Camera) -> list[Placement]:
        pane = Rect(*camera.corner, *camera.size)
        if (wanted := (tuple(strokes), pane, camera.look)) != self._drawn[0]:
            layers = [(list(_on_screen(stroke, camera)), self._tint(stroke)) for stroke in strokes]
            spans = [span for own, _ in layers for span in own]
            box = Area("", sorted(spans)).box & pane if spans else Rect(0, 0, 0, 0)
            self._drawn = wanted, [] if box.is_empty else [Placement(Pixels.painted(box, RGBA, layers), box)]
        return self._drawn[1]


def _on_screen(stroke: Stroke, camera: Camera) -> Iterator[Span]:
    (left, top), step = camera.to_pane(0, 0), stroke.step if isinstance(stroke, Area) else 1
    zoom, pane = camera.zoom * step, Rect(*camera.corner, *camera.size)
    for y, start, end in stroke.spans:
        first, last = math.floor(top + y * zoom), math.ceil(top + (y + 1) * zoom)
        for row in range(max(first, pane.y), min(last, pane.bottom)):
            yield row, math.floor(left + start * zoom), math.ceil(left + end * zoom)


def ring(x: float, y: float, radius: float) -> list[Placement]:
    """The brush's outline."""
    if not 2 <= radius <= _LARGEST_RING:
        return []
    pixels = _ring(round(radius))
    return [Placement(pixels, Rect(math.floor(x) + pixels.box.x, math.floor(y) + pixels.box.y, *pixels.box[2:]))]


@lru_cache(maxsize=2)
def _ring(radius: int) -> Pixels:
    box = Rect(0, 0, 1, 1).grown(radius + 1)
    data = bytearray(RGBA.bytes_in(box))
    for inward, color in enumerate([(0, 0, 0, 200), (255, 255, 255, 230), (0, 0, 0, 0)]):
        paint(data, box, Dab(0.5, 0.5, radius + 1 - inward).spans(), bytes(color))
    return Pixels(box, RGBA, bytes(data))


def _may_show(dabs: Sequence[Dab], pane: Rect) -> bool:
    xs, ys, radii = zip(*dabs)
    reach = max(radii)
    return min(xs) - reach < pane.right and min(ys) - reach < pane.bottom and min(max(xs), max(ys)) + reach > 0
