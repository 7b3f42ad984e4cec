"""Which part of the canvas the preview shows. The pane counts in the screen's own pixels."""

from __future__ import annotations

import math
import time

from lacuna_client.pixels import Rect

ZOOMS = (1 / 64, 16)
_MOST_FITTED = 3


class Camera:
    def __init__(self) -> None:
        self.corner, self.size = (0, 0), (1, 1)  # of the part of the pane that is looked through
        self.scale = 1.0  # the screen's pixels to one of the editor's layout
        self.world = self.subject = Rect(0, 0, 1, 1)  # all that there is to see, and what to show at first
        self.moved_at = 0.0
        self._look: tuple[float, float, float] | None = None  # the centre's x and y, and the zoom

    @property
    def look(self) -> tuple[float, float, float]:
        return self._look or self._fitted(self.subject)

    @property
    def zoom(self) -> float:
        return self.look[2]

    @property
    def visible(self) -> Rect:
        left, top = self.to_canvas(*self.corner)
        right, bottom = left + self.size[0] / self.zoom, top + self.size[1] / self.zoom
        return Rect(math.floor(left), math.floor(top), math.ceil(right - left) + 1, math.ceil(bottom - top) + 1)

    def to_pane(self, x: float, y: float) -> tuple[float, float]:
        left, top = self._origin()
        return left + x * self.zoom, top + y * self.zoom

    def to_canvas(self, across: float, down: float) -> tuple[float, float]:
        left, top = self._origin()
        return (across - left) / self.zoom, (down - top) / self.zoom

    def placed(self, box: Rect) -> Rect:
        corners = (*self.to_pane(box.x, box.y), *self.to_pane(box.right, box.bottom))
        left, top, right, bottom = (math.floor(each + 0.5) for each in corners)
        return Rect(left, top, max(1, right - left), max(1, bottom - top))

    def fit(self) -> None:
        self._look = None

    def show_all(self) -> None:
        self._look = self._fitted(self.world)

    def pan(self, right: float, down: float) -> None:
        x, y, zoom = self.look
        self._move(x - right / zoom, y - down / zoom, zoom)

    def zoom_to(self, zoom: float, about: tuple[float, float] | None = None) -> None:
        """What lies at `about` in the pane stays there."""
        (x, y, old), zoom = self.look, min(max(zoom, ZOOMS[0]), ZOOMS[1])
        fixed = (x, y) if about is None else self.to_canvas(*about)
        self._move(fixed[0] + (x - fixed[0]) * old / zoom, fixed[1] + (y - fixed[1]) * old / zoom, zoom)

    def _move(self, x: float, y: float, zoom: float) -> None:
        box, self.moved_at = self.world, time.monotonic()
        self._look = min(max(x, box.x), box.right), min(max(y, box.y), box.bottom), zoom

    def _origin(self) -> tuple[int, int]:
        """Where the canvas's corner lies. It is a whole pixel, so that at 100 % none is blurred."""
        x, y, zoom = self.look
        left, top = self.corner
        return left + math.floor(self.size[0] / 2 - x * zoom), top + math.floor(self.size[1] / 2 - y * zoom)

    def _fitted(self, box: Rect) -> tuple[float, float, float]:
        zoom = min(self.size[0] / box.width, self.size[1] / box.height, _MOST_FITTED * self.scale)
        return box.x + box.width / 2, box.y + box.height / 2, zoom
