"""What goes on while a button is down. Places are the pane's."""

from __future__ import annotations

from collections.abc import Callable

from lacuna_client.pixels import RGBA, Pixels, Rect

from . import frame
from .camera import Camera
from .menu import Settings
from .sheets import Placement
from .strokes import Area, Dab, Stroke

STILL = 4  # of the screen's pixels; a pointer that strays no further has clicked


class Gesture:
    """This one pans."""

    def __init__(self, camera: Camera, start: tuple[float, float]) -> None:
        self._camera, self._start, self._last = camera, start, start
        self.has_moved = False

    def move(self, place: tuple[float, float], pressure: float) -> None:
        self.has_moved |= max(abs(a - b) for a, b in zip(place, self._start)) > STILL * self._camera.scale
        self._follow(place, pressure)
        self._last = place

    def release(self) -> None:
        pass

    def placements(self) -> list[Placement]:
        return []

    def _follow(self, place: tuple[float, float], pressure: float) -> None:
        self._camera.pan(place[0] - self._last[0], place[1] - self._last[1])


class Painting(Gesture):
    def __init__(
        self,
        camera: Camera,
        start: tuple[float, float],
        pressure: float,
        stroke: Stroke,
        size: float,
        finished: Callable[[Stroke], None],
    ) -> None:
        super().__init__(camera, start)
        self.stroke, self._size, self._finished = stroke, size, finished
        self._follow(start, pressure)

    def release(self) -> None:
        self.stroke.is_click = not self.has_moved
        self._finished(self.stroke)

    def _follow(self, place: tuple[float, float], pressure: float) -> None:
        dabs, is_line = self.stroke.dabs, self.stroke.tool in ("guide", "ruler")
        dab = Dab.of(*self._camera.to_canvas(place[0] + 0.5, place[1] + 0.5), self._size, 1 if is_line else pressure)
        dabs[1 if self.stroke.tool == "ruler" else len(dabs) :] = [dab]


class Framing(Gesture):
    """Drags the edges of Uncrop's canvas."""

    def __init__(
        self,
        camera: Camera,
        start: tuple[float, float],
        edges: list[str],
        settings: Settings,
        canvas: Rect,
        put: Callable[[Settings], None],
    ) -> None:
        super().__init__(camera, start)
        self.edges, self._settings, self._canvas, self._put = edges, settings, canvas, put
        self.margins: Settings = {}
        camera.pan(0, 0)  # it must not follow the frame

    def release(self) -> None:
        self._put(self.margins)

    def _follow(self, place: tuple[float, float], pressure: float) -> None:
        self.margins = frame.dragged(self._settings, self._canvas, self.edges, *self._camera.to_canvas(*place))


class Splitting(Gesture):
    """Drags the line between before and after."""

    def __init__(self, camera: Camera, start: tuple[float, float], put: Callable[[float], None]) -> None:
        super().__init__(camera, start)
        self._put = put

    def _follow(self, place: tuple[float, float], pressure: float) -> None:
        self._put(min(max((place[0] - self._camera.corner[0]) / self._camera.size[0], 0.02), 0.98))


class Carrying(Gesture):
    """Drags a thing to its new place, or a patch onto its source. `read` gives a box of the picture for the screen."""

    def __init__(
        self,
        camera: Camera,
        start: tuple[float, float],
        area: Area,
        read: Callable[[Rect], Pixels],
        dropped: Callable[[tuple[int, int]], None],
    ) -> None:
        super().__init__(camera, start)
        self.area, self._read, self._dropped, self._shift = area, read, dropped, area.shift
        self._base = area.shift if area.tool == "move" else (0, 0)
        self._piece: tuple[Rect, Pixels] | None = None

    def release(self) -> None:
        if self.has_moved:
            self._dropped(self._shift)

    def placements(self) -> list[Placement]:
        area, is_move = self.area, self.area.tool == "move"
        if not self.has_moved:
            return []
        source = area.box if is_move else area.box.moved(*self._shift)
        if self._piece is None or self._piece[0] != source:
            seen = self._read(source)
            seen = seen._replace(box=seen.box.moved(area.box.x - source.x, area.box.y - source.y))
            self._piece = source, Pixels.blank(area.box, RGBA).pasted([(seen, area.spans)])
        return [Placement(self._piece[1], self._camera.placed(area.box.moved(*self._shift) if is_move else area.box))]

    def _follow(self, place: tuple[float, float], pressure: float) -> None:
        right, down = (round((now - then) / self._camera.zoom) for now, then in zip(place, self._start))
        self._shift = self._base[0] + right, self._base[1] + down
