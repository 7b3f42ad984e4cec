"""Pictures that the pane shows. Of a large one, only a reduced copy and the part in view are made ready."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from lacuna_client import labels
from lacuna_client.pixels import RGBA, Pixels, Rect
from lacuna_client.wire import Message

from .camera import Camera

BACKDROP, CHECKS, CHECK_SIDE = 0x505050, (0x999999, 0x666666), 8
_QUICK, _MOST_DETAIL = 2_000_000, 12_000_000  # pixels that are made ready at once, and at all
_SETTLE_SECONDS = 0.12
_TINTS = {
    labels.LIGHT_EDGE: (255, 255, 255, 255),
    labels.DARK_EDGE: (0, 0, 0, 255),
    labels.DAMAGE: (255, 0, 200, 90),
    labels.DAMAGE_EDGE: (255, 0, 200, 150),
    labels.SOURCE: (40, 220, 70, 100),
    labels.HOLE: (240, 40, 40, 100),
}
_CHANNELS = [bytes(_TINTS.get(label, bytes(4))[channel] for label in range(256)) for channel in range(4)]


class Placement(NamedTuple):
    """RGBA in sRGB, and the rectangle of the pane to stretch it over."""

    pixels: Pixels
    box: Rect
    is_solid: bool = False  # it hides what is under it, and where it is transparent, chequers show
    is_coarse: bool = False  # it is a reduced copy, to be enlarged smoothly
    clip: Rect | None = None  # the only part of the pane that it may show in


class Sheet:
    def __init__(
        self, box: Rect, overview: Callable[[], Pixels], detail: Callable[[Rect], Pixels] | None, is_solid: bool
    ) -> None:
        self.box, self._make_overview, self._make_detail, self._is_solid = box, overview, detail, is_solid
        self._detail: Pixels | None = None

    @staticmethod
    def of(reply: Message, view: str, on_screen: Callable[[Pixels], Pixels]) -> Sheet:
        """One view of an engine's reply."""
        ready, full = on_screen if view in ("after", "glimpse") else _tinted, reply.pictures.get(view)
        small = reply.pictures.get(view + labels.SMALL)
        detail = (lambda box: ready(full.cut(box))) if full and small else None
        return Sheet(Rect(*reply.fields[view]), lambda: ready(small or reply.pictures[view]), detail, view == "after")

    @cached_property
    def overview(self) -> Pixels:
        return self._make_overview()

    def placements(self, camera: Camera, is_idle: bool) -> list[Placement]:
        """Much detail waits until nothing else goes on."""
        seen = camera.visible & self.box
        if seen.is_empty:
            return []
        shown = [
            Placement(
                self.overview,
                camera.placed(self.box),
                self._is_solid,
                self.overview.box.width < self.box.width * min(camera.zoom, 1),
            )
        ]
        if self._make_detail is None or not shown[0].is_coarse:
            return shown
        area, is_still = seen.width * seen.height, time.monotonic() - camera.moved_at > _SETTLE_SECONDS
        is_missing = self._detail is None or not self._detail.box.holds(seen)
        if is_missing and is_still and area <= (_MOST_DETAIL if is_idle else _QUICK):
            self._detail = self._make_detail(seen.grown(seen.width // 6 * (area < _QUICK)) & self.box)
            is_missing = False
        if self._detail is None or (is_missing and not self._is_solid):
            return shown
        return shown * is_missing + [Placement(self._detail, camera.placed(self._detail.box), self._is_solid)]


def plain(color: tuple[int, ...], box: Rect, is_solid: bool = False) -> Placement:
    return Placement(Pixels(Rect(0, 0, 1, 1), RGBA, bytes(color)), box, is_solid)


def clipped(placements: list[Placement], box: Rect | None) -> list[Placement]:
    return [each._replace(clip=(each.clip or box) & box) for each in placements] if box else placements


def _tinted(marks: Pixels) -> Pixels:
    data = bytearray(4 * len(marks.data))
    for channel, table in enumerate(_CHANNELS):
        data[channel::4] = marks.data.translate(table)
    return Pixels(marks.box, RGBA, bytes(data))
