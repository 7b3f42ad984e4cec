"""A clear sheet over Krita's canvas, which takes the strokes and clicks of Lacuna's tools."""

from __future__ import annotations

import math
from collections.abc import Callable

from krita import Krita

from lacuna_client.editor import overlay
from lacuna_client.editor.gestures import STILL
from lacuna_client.editor.strokes import Area, Dab, Stroke
from lacuna_client.editor.tools import TOOLS, WITH_A_SIZE
from lacuna_client.editor.workspace import BRUSH_SIZE

from .pane import Event, Surface, how
from .qt import QtCore, QtGui, QtWidgets

CANVASES = ("KisOpenGLCanvas2", "KisQPainterCanvas")
LEFT = QtCore.Qt.MouseButton.LeftButton


class Sheet(Surface):
    """Lies over the canvas. What it ignores, such as the wheel and the middle button, reaches Krita."""

    def __init__(
        self, canvas: QtWidgets.QWidget, finished: Callable[[Stroke, str], None], pressed: Callable[[str], None]
    ) -> None:
        """`finished` also hears what the held keys mean, and `pressed` the tools' own keys."""
        super().__init__(canvas, objectName="lacuna_sheet", cursor=QtGui.QCursor(QtCore.Qt.CursorShape.CrossCursor))
        self._finished, self._overlay = finished, overlay.Overlay(lambda stroke: bytes(TOOLS[stroke.tool].tint))
        self._pressed, self._tool = pressed, "remove"
        self._areas: tuple[list[Area], QtGui.QTransform] = [], QtGui.QTransform()
        self._stroke: Stroke | None = None
        self._pointer: tuple[float, float] | None = None
        self._size, self._is_space_down, self._start = float(BRUSH_SIZE), False, (0.0, 0.0)
        canvas.window().windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        """With Space held, a drag is Krita's. The tool's keys are taken before they become Krita's shortcuts."""
        keys = ("x", "X") if self._tool == "thing" else ("[", "]")
        if event.type() in (Event.ShortcutOverride, Event.KeyPress) and event.text() in keys and not _is_typing():
            if event.type() == Event.KeyPress:
                self._pressed(event.text().lower())
            event.accept()
            return True
        if event.type() in (Event.KeyPress, Event.KeyRelease) and event.key() == QtCore.Qt.Key.Key_Space:
            self._is_space_down = event.type() == Event.KeyPress or event.isAutoRepeat()
        return False

    @property
    def pointer(self) -> tuple[float, float] | None:
        """In the picture's pixels, while no button is down."""
        return self._to_screen().inverted()[0].map(*self._pointer) if self._pointer and not self._stroke else None

    def refresh(self, marks: list[Stroke], tool: str, size: int) -> None:
        self.setGeometry(self.parentWidget().rect())
        move = self._to_screen()
        zoom = math.sqrt(abs(move.determinant()))
        self._tool, self._size = tool, size if tool in WITH_A_SIZE else 3 / zoom
        waiting, areas = [each for each in marks if each.dabs], [each for each in marks if isinstance(each, Area)]
        if (areas, move) != self._areas:
            self._areas = areas, move
            self.update()
        shown = self._overlay.placements(
            waiting if self._stroke is None else [*waiting, self._stroke],
            self.pixel_size,
            move,
            lambda dab: Dab._make((*move.map(dab.x, dab.y), dab.radius * zoom)),
        )
        self.draw(shown + (overlay.ring(*self._pointer, self._size * zoom / 2) if self._pointer else []))

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        """The canvas may be turned, so Qt draws what was found."""
        painter, (areas, move) = QtGui.QPainter(self), self._areas
        for area in areas:
            painter.setTransform(move * QtGui.QTransform.fromScale(*[1 / self.devicePixelRatioF()] * 2))
            painter.scale(area.step, area.step)
            tint = QtGui.QColor(*TOOLS[area.tool].tint)
            for y, left, right in area.spans:
                painter.fillRect(left, y, right - left, 1, tint)
        painter.end()
        super().paintEvent(event)

    def tabletEvent(self, event: QtGui.QTabletEvent) -> None:
        """Ignored, it would reach Krita's own brush."""
        self._pressure = event.pressure()
        handlers = {Event.TabletPress: self.mousePressEvent, Event.TabletRelease: self.mouseReleaseEvent}
        handlers.get(event.type(), self.mouseMoveEvent)(event)
        self._pressure = 1.0

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        if event.button() == LEFT and not self._is_space_down:
            self._stroke, self._start = Stroke(self._tool, [self._dab(event)]), self.place_of(event)
            self._stroke.is_click = True
        event.setAccepted(self._stroke is not None)

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        self._pointer = self.place_of(event)
        if self._stroke is not None:
            self._stroke.dabs.append(self._dab(event))
            self._stroke.is_click &= math.dist(self._pointer, self._start) <= STILL * self.devicePixelRatioF()
        event.setAccepted(self._stroke is not None or event.buttons() == QtCore.Qt.MouseButton.NoButton)

    def mouseReleaseEvent(self, event: QtGui.QMouseEvent) -> None:
        event.setAccepted(self._stroke is not None)
        if self._stroke is not None and event.button() == LEFT:
            self._finished(self._stroke, how(event.modifiers()))
            self._stroke = None

    def leaveEvent(self, event: QtCore.QEvent) -> None:
        self._pointer = None

    def _dab(self, event: QtGui.QMouseEvent) -> Dab:
        across, down = self.place_of(event)
        x, y = self._to_screen().inverted()[0].map(across + 0.5, down + 0.5)
        return Dab.of(x, y, self._size, self._pressure)

    def _to_screen(self) -> QtGui.QTransform:
        """From the picture's pixels, through zoom, rotation and mirroring."""
        view, ratio = Krita.instance().activeWindow().activeView(), self.devicePixelRatioF()
        to_flake = view.flakeToImageTransform().inverted()[0]
        return to_flake * view.flakeToCanvasTransform() * QtGui.QTransform.fromScale(ratio, ratio)


def _is_typing() -> bool:
    focused = QtWidgets.QApplication.focusWidget()
    return isinstance(focused, (QtWidgets.QLineEdit, QtWidgets.QTextEdit, QtWidgets.QPlainTextEdit))


def active_canvas() -> QtWidgets.QWidget | None:
    window = Krita.instance().activeWindow()
    area = window and window.qwindow().centralWidget().findChild(QtWidgets.QMdiArea)
    shown = area and area.currentSubWindow()
    children = shown.findChildren(QtWidgets.QWidget) if shown else []
    return next((each for each in children if each.metaObject().className() in CANVASES), None)
