"""The Remove Brush on the canvas itself: a docker that switches it on, and a clear sheet that takes the strokes."""

from __future__ import annotations

import math
import os
from typing import Any

from krita import DockWidget, Krita

from lacuna_client.editor import overlay
from lacuna_client.editor.canvas import Queue
from lacuna_client.editor.session import POLL_MILLISECONDS, sentence
from lacuna_client.editor.strokes import Dab, Stroke
from lacuna_client.editor.tools import TOOLS
from lacuna_client.editor.workspace import BRUSH_SIZE
from lacuna_client.errors import LacunaError
from lacuna_client.process import Engine

from . import settings, widgets
from .document import KritaDocument
from .pane import Event, Surface
from .qt import QtCore, QtGui, QtWidgets

ENTRY = settings.ENTRIES["brush"]
CANVASES = ("KisOpenGLCanvas2", "KisQPainterCanvas")
LEFT = QtCore.Qt.MouseButton.LeftButton


class Docker(DockWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Lacuna Remove Brush")
        self._engine = Engine(os.path.dirname(__file__))
        self._queue = Queue(self._engine, ENTRY)
        self._sheet: _Sheet | None = None
        self._switch = QtWidgets.QPushButton("Remove on the canvas", checkable=True, objectName="lacuna_switch")
        self._switch.setStyleSheet(widgets.DOWN)
        self._switch.setToolTip(TOOLS["remove"].help)
        self._switch.setFocusPolicy(widgets.NO_FOCUS)
        self._switch.toggled.connect(self._switched)
        self._size, self._size_label, self._status = (
            widgets.size_slider(BRUSH_SIZE),
            QtWidgets.QLabel(),
            widgets.status(36),
        )
        self._size.valueChanged.connect(self._tick)
        self._timer = QtCore.QTimer(self, interval=POLL_MILLISECONDS, timeout=self._tick)
        body = QtWidgets.QWidget()
        body.setLayout(widgets.column(self._switch, widgets.row(self._size_label, self._size), self._status, None))
        self.setWidget(body)
        self._show_state()

    def canvasChanged(self, canvas: Any) -> None:
        """Krita requires this. The timer finds the canvas."""

    def closeEvent(self, event: QtGui.QCloseEvent) -> None:
        self._switch.setChecked(False)
        super().closeEvent(event)

    def _switched(self, is_on: bool) -> None:
        if is_on:
            self._timer.start()
            try:
                self._engine.running()
            except LacunaError as error:
                self._queue.message = sentence(error)

    def _tick(self, *_: Any) -> None:
        self._queue.poll()
        self._cover(_active_canvas() if self._switch.isChecked() else None)
        if self._sheet is not None:
            self._sheet.refresh(
                [stroke for *_, strokes in self._queue.waiting for stroke in strokes], self._size.value()
            )
        if not self._switch.isChecked() and not self._queue.waiting:
            self._timer.stop()
            self._engine.stop()
        self._show_state()

    def _cover(self, canvas: QtWidgets.QWidget | None) -> None:
        try:
            if self._sheet is not None and self._sheet.parentWidget() is not canvas:
                self._sheet.deleteLater()
                self._sheet = None
        except RuntimeError:  # it went with its canvas
            self._sheet = None
        if self._sheet is None and canvas is not None:
            self._sheet = _Sheet(canvas, self._fill)
            self._sheet.show()

    def _fill(self, stroke: Stroke) -> None:
        try:
            document = KritaDocument.active()
            values = ENTRY.repeated(settings.offered(ENTRY, document))
            # A layer that is swapped for a changed copy would be gone for the strokes that wait.
            self._queue.add(document, {**values, "output": "new-layer"}, stroke)
        except LacunaError as error:
            self._queue.message = sentence(error)

    def _show_state(self) -> None:
        self._size_label.setText(f"Size: {self._size.value()}")
        idle = TOOLS["remove"].help * self._switch.isChecked()
        self._status.setText("Filling…" if self._queue.waiting else self._queue.message or idle)


class _Sheet(Surface):
    """Lies over the canvas. What it ignores, such as the wheel and the middle button, reaches Krita."""

    def __init__(self, canvas: QtWidgets.QWidget, finished: Any) -> None:
        super().__init__(canvas, objectName="lacuna_sheet", cursor=QtGui.QCursor(QtCore.Qt.CursorShape.CrossCursor))
        self._finished, self._overlay = finished, overlay.Overlay(lambda stroke: bytes(TOOLS[stroke.tool].tint))
        self._stroke: Stroke | None = None
        self._pointer: tuple[float, float] | None = None
        self._size, self._is_space_down = BRUSH_SIZE, False
        canvas.window().windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        """With Space held, a drag is Krita's."""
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


def _active_canvas() -> QtWidgets.QWidget | None:
    window = Krita.instance().activeWindow()
    area = window and window.qwindow().centralWidget().findChild(QtWidgets.QMdiArea)
    shown = area and area.currentSubWindow()
    children = shown.findChildren(QtWidgets.QWidget) if shown else []
    return next((each for each in children if each.metaObject().className() in CANVASES), None)
