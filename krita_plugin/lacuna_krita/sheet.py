"""A clear sheet over Krita's canvas, which takes the Remove Brush's strokes."""

from __future__ import annotations

import math
from collections.abc import Callable

from krita import Krita

from lacuna_client.editor import overlay
from lacuna_client.editor.strokes import Dab, Stroke
from lacuna_client.editor.tools import TOOLS
from lacuna_client.editor.workspace import BRUSH_SIZE

from .pane import Event, Surface
from .qt import QtCore, QtGui, QtWidgets

CANVASES = ("KisOpenGLCanvas2", "KisQPainterCanvas")
LEFT = QtCore.Qt.MouseButton.LeftButton


class Sheet(Surface):
    """Lies over the canvas. What it ignores, such as the wheel and the middle button, reaches Krita."""

    def __init__(
        self, canvas: QtWidgets.QWidget, finished: Callable[[Stroke], None], resize: Callable[[str], None]
    ) -> None:
        super().__init__(canvas, objectName="lacuna_sheet", cursor=QtGui.QCursor(QtCore.Qt.CursorShape.CrossCursor))
        self._finished, self._overlay = finished, overlay.Overlay(lambda stroke: bytes(TOOLS[stroke.tool].tint))
        self._resize = resize
        self._stroke: Stroke | None = None
        self._pointer: tuple[float, float] | None = None
        self._size, self._is_space_down = BRUSH_SIZE, False
        canvas.window().windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        """With Space held, a drag is Krita's. The keys [ and ] are taken before they become Krita's shortcuts."""
        if event.type() in (Event.ShortcutOverride, Event.KeyPress) and event.text() in ("[", "]") and not _is_typing():
            if event.type() == Event.KeyPress:
                self._resize(event.text())
            event.accept()
            return True
        if event.type() in (Event.KeyPress, Event.KeyRelease) and event.key() == QtCore.Qt.Key.Key_Space:
            self._is_space_down = event.type() == Event.KeyPress or event.isAutoRepeat()
        return False

    def refresh(self, waiting: list[Stroke], size: int) -> None:
        self.setGeometry(self.parentWidget().rect())
        self._size, move = size, self._to_screen()
        zoom = math.sqrt(abs(move.determinant()))
        shown = self._overlay.placements(
            waiting if self._stroke is None else [*waiting, self._stroke],
            self.pixel_size,
            move,
            lambda dab: Dab._make((*move.map(dab.x, dab.y), dab.radius * zoom)),
        )
        self.draw(shown + (overlay.ring(*self._pointer, size * zoom / 2) if self._pointer else []))

    def tabletEvent(self, event: QtGui.QTabletEvent) -> None:
        """Ignored, it would reach Krita's own brush."""
        self._pressure = event.pressure()
        handlers = {Event.TabletPress: self.mousePressEvent, Event.TabletRelease: self.mouseReleaseEvent}
        handlers.get(event.type(), self.mouseMoveEvent)(event)
        self._pressure = 1.0

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        if event.button() == LEFT and not self._is_space_down:
            self._stroke = Stroke("remove", [self._dab(event)])
        event.setAccepted(self._stroke is not None)

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        self._pointer = self.place_of(event)
        if self._stroke is not None:
            self._stroke.dabs.append(self._dab(event))
        event.setAccepted(self._stroke is not None or event.buttons() == QtCore.Qt.MouseButton.NoButton)

    def mouseReleaseEvent(self, event: QtGui.QMouseEvent) -> None:
        event.setAccepted(self._stroke is not None)
        if self._stroke is not None and event.button() == LEFT:
            self._finished(self._stroke)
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
