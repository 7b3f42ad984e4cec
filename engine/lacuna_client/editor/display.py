"""What the pane shows: the picture, the results over it, and the marks."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from lacuna_client.pixels import Pixels, Rect
from lacuna_client.wire import Message

from .camera import Camera
from .document import Document
from .overlay import AreaOverlay, Overlay
from .sampler import Sampler
from .sheets import Placement, Sheet
from .strokes import Dab, Stroke
from .tools import TOOLS

_OVERVIEW_SIDE = 1024
_SKETCH_OPACITY = 170


class Display:
    def __init__(self, document: Document, camera: Camera) -> None:
        self._document, self._camera = document, camera
        self._picture: tuple[Sampler, Sheet] | None = None
        self._sheets: dict[tuple[int, str], tuple[Message, Sheet]] = {}
        self._finished, self._live = AreaOverlay(self._tint), AreaOverlay(self._tint)
        self._growing = Overlay(self._tint)
        self._on_screen = lru_cache(maxsize=256)(document.on_screen)  # of single pixels

    def forget_picture(self) -> None:
        self._picture = None

    def picture(self, sampler: Sampler, canvas: Rect, is_idle: bool) -> list[Placement]:
        """A part of the canvas is shown in the corner."""
        document, place = self._document, canvas.relative_to(canvas)
        if self._picture is None or (self._picture[0], self._picture[1].box) != (sampler, place):

            def detail(box: Rect) -> Pixels:
                return document.on_screen(sampler.read(document, box.moved(canvas.x, canvas.y)))._replace(box=box)

            def overview() -> Pixels:
                if max(canvas[2:]) <= _OVERVIEW_SIDE or canvas != document.canvas():
                    return detail(place)
                return document.thumbnail(_OVERVIEW_SIDE, sampler.layers != "layer")

            self._picture = sampler, Sheet(place, overview, detail, True)
        return self._picture[1].placements(self._camera, is_idle)

    def views(self, replies: Sequence[Message], names: Sequence[str], is_idle: bool) -> list[Placement]:
        sheets = [self.sheet(reply, name) for name in names for reply in replies if name in reply.fields]
        return [each for sheet in sheets for each in sheet.placements(self._camera, is_idle)]

    def sheet(self, reply: Message, view: str) -> Sheet:
        key = id(reply), view
        if key not in self._sheets:
            self._sheets[key] = reply, Sheet.of(reply, view, self._document.on_screen)
        return self._sheets[key][1]

    def keep_only(self, replies: Sequence[Message | None]) -> None:
        kept = set(map(id, replies))
        self._sheets = {key: each for key, each in self._sheets.items() if key[0] in kept}

    def strokes(self, strokes: Sequence[Stroke]) -> list[Placement]:
        return self._finished.placements(strokes, self._camera)

    def live_strokes(self, strokes: Sequence[Stroke]) -> list[Placement]:
        """One that is being painted, or what the pointer lights up."""
        camera, zoom = self._camera, self._camera.zoom
        if not (strokes and strokes[0].dabs):
            return self._live.placements(strokes, camera)
        (left, top), size = camera.to_pane(0, 0), (camera.corner[0] + camera.size[0], camera.corner[1] + camera.size[1])
        return self._growing.placements(
            strokes, size, camera.look, lambda dab: Dab(left + dab.x * zoom, top + dab.y * zoom, dab.radius * zoom)
        )

    def color(self, pixel: Pixels) -> bytes:
        """As sRGB."""
        return self._on_screen(pixel).data[:3]

    def _tint(self, stroke: Stroke) -> bytes:
        return self.color(stroke.color) + bytes([_SKETCH_OPACITY]) if stroke.color else bytes(TOOLS[stroke.tool].tint)
