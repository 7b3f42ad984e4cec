"""What the active layer's pixels say about it: whether it is opaque, and whether it holds only patches."""

from __future__ import annotations

import math
import re
from functools import cached_property, lru_cache
from statistics import median

from lacuna_client.pixels import Pixels, Rect

from .document import Document, Layer
from .sampler import Sampler

_FIRST_MARGIN = 64  # round a place; each further look reaches four times as far
_MOST_ROWS, _MOST_EDGES = 200, 200
_STEP = 2  # pixels from an edge to the ground beside it, and from there to more ground
_ENDS = {-1: rb"(?<=\0{%d})[^\0]" % (2 * _STEP), 1: rb"[^\0](?=\0{%d})" % (2 * _STEP)}  # by the way to the ground
_GRAIN, _LEVELS = 1.5, 6  # a patch differs from the ground by at most so many times its grain, and so many levels


class Survey:
    """It reads each thing once, so a changed document needs a new one."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.clear_box = lru_cache(maxsize=None)(self._clear_box)
        self.is_opaque = lru_cache(maxsize=None)(self._is_opaque)
        self.is_covered = lru_cache(maxsize=None)(self._is_covered)
        self.is_under_others = lru_cache(maxsize=None)(self._is_under_others)
        self.is_for_retouching = lru_cache(maxsize=None)(self._is_for_retouching)

    @cached_property
    def layer(self) -> Layer:
        return self.document.layer()

    def _clear_box(self, sampler: Sampler, box: Rect) -> Rect | None:
        return sampler.read(self.document, box).clear_box()

    def _is_opaque(self, box: Rect) -> bool:
        """As far as the layer reaches, or together with its fills."""
        own = box & self.layer.extent
        if not own.is_empty and self.clear_box(Sampler("layer", ()), own) is None:
            return True
        return self.layer.has_fills and self.document.read_merged(box, (), "patched", None).is_opaque()

    def _is_covered(self, box: Rect) -> bool:
        return self.layer.has_fills and self.document.share_covered(box) > 0

    def _is_under_others(self, box: Rect) -> bool:
        """Whether the layers above change how it looks there."""
        return self.document.read_merged(box, (), "all", None) != self.document.read_merged(box, (), "below", None)

    def _is_for_retouching(self, place: Rect) -> bool:
        """Whether it is empty, or what it holds nearest to this place continues what lies below.

        By their alpha, a patch and a drawn thing are alike. But a thing can be told from its ground.
        """
        area, margin = self.layer.content.grown(2 * _STEP) & self.document.canvas(), _FIRST_MARGIN
        middle = Rect(place.x + place.width // 2, place.y + place.height // 2, 1, 1)
        while not self.layer.content.is_empty and not area.is_empty:
            box, margin = middle.grown(margin) & area, 4 * margin
            if box.is_empty:
                continue
            own = self.document.read_layer(box)
            if not own.layout.alpha:
                return False
            if edges := _edges(own):
                edges.sort(key=lambda edge: math.dist(edge[:2], (middle.y, middle.x)))
                return self._blends_in(own, edges[:_MOST_EDGES])
            if box == area:
                return not own.share_visible()
        return True

    def _blends_in(self, own: Pixels, edges: list[tuple[int, int, int]]) -> bool:
        def colors(pixels: Pixels, steps: int) -> list[bytes]:
            places = [(y, x + way * steps * _STEP) for y, x, way in edges]
            data = b"".join(pixels.data[pixels.row(y, x, x + 1)] for y, x in places)
            shown = self.document.on_screen(Pixels(Rect(0, 0, len(edges), 1), pixels.layout, data)).data
            return [shown[start : start + 4] for start in range(0, len(shown), 4)]

        ys, xs, _ = zip(*edges)
        box = Rect(min(xs), min(ys), max(xs) + 1 - min(xs), max(ys) + 1 - min(ys)).grown(2 * _STEP) & own.box
        below = self.document.read_merged(box, (), "below", None)
        inside, beside, further = colors(own, 0), colors(below, 1), colors(below, 2)
        has_ground = median(color[3] for color in beside) > 0
        return has_ground and _difference(inside, beside) <= _GRAIN * _difference(beside, further) + _LEVELS


def _edges(pixels: Pixels) -> list[tuple[int, int, int]]:
    """The y and x of each visible pixel that has clear ones beside it, and on which side those lie."""
    alphas, (left, top, width, height) = pixels.coarse().data, pixels.box
    rows = [y for y in range(height) if 0 < alphas.count(0, y * width, (y + 1) * width) < width]
    return [
        (top + y, left + found.start(), way)
        for y in rows[:: len(rows) // _MOST_ROWS + 1]
        for way, pattern in _ENDS.items()
        for found in re.finditer(pattern, alphas[y * width : (y + 1) * width])
    ]


def _difference(colors: list[bytes], others: list[bytes]) -> float:
    return median(max(abs(a - b) for a, b in zip(one[:3], other[:3])) for one, other in zip(colors, others))
