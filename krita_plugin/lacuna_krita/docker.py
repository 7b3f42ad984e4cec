"""The Remove Brush on the canvas itself: the docker that switches it on, and shows its settings."""

from __future__ import annotations

import os
from typing import Any

from krita import DockWidget, Krita

from lacuna_client.editor import menu
from lacuna_client.editor.canvas import Queue
from lacuna_client.editor.menu import Settings
from lacuna_client.editor.session import POLL_MILLISECONDS, sentence
from lacuna_client.editor.strokes import Stroke
from lacuna_client.editor.tools import TOOLS
from lacuna_client.editor.workspace import BRUSH_SIZE, resized
from lacuna_client.errors import LacunaError
from lacuna_client.process import Engine

from . import settings, widgets
from .document import KritaDocument
from .qt import QtCore, QtGui, QtWidgets
from .settings import CANVAS
from .sheet import Sheet, active_canvas

MESSAGE_MILLISECONDS = 5000


class Docker(DockWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Lacuna Remove Brush")
        self._engine = Engine(os.path.dirname(__file__))
        self._queue = Queue(self._engine, CANVAS)
        self._sheet: Sheet | None = None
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
        form, self._fields = widgets.form(
            CANVAS.options, settings.last_used(CANVAS), lambda name: CANVAS.options[name].choices, self._remember
        )
        form.layout().setContentsMargins(0, 0, 0, 0)
        self._tools: list[QtCore.QObject] = []
        self._told = ""
        body = QtWidgets.QWidget()
        body.setLayout(
            widgets.column(self._switch, widgets.row(self._size_label, self._size), form, self._status, None)
        )
        scrolled = QtWidgets.QScrollArea(widgetResizable=True)  # or Krita's window could outgrow a small screen
        scrolled.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        scrolled.setWidget(body)
        self.setWidget(scrolled)
        self._show_state()

    def canvasChanged(self, canvas: Any) -> None:
        """Krita requires this. The timer finds the canvas."""

    def closeEvent(self, event: QtGui.QCloseEvent) -> None:
        self._switch_off()
        super().closeEvent(event)

    def _switched(self, is_on: bool) -> None:
        if is_on:
            self._timer.start()
            self._give_way_to_tools()
            try:
                self._engine.running()
            except LacunaError as error:
                self._queue.message = sentence(error)

    def _give_way_to_tools(self) -> None:
        """Choosing one of Krita's tools, by its button or its key, switches the brush off."""
        window = self.parentWidget()
        buttons = [each for each in window.findChildren(QtWidgets.QToolButton) if each.inherits("KoToolBoxButton")]
        for button in [each for each in buttons if each not in self._tools]:
            self._tools.append(button)
            button.clicked.connect(self._switch_off)
            if (action := Krita.instance().action(button.objectName())) is not None:
                action.triggered.connect(self._switch_off)

    def _switch_off(self, *_: Any) -> None:
        self._switch.setChecked(False)

    def _settings(self) -> Settings:
        return {name: field.value() for name, field in self._fields.items()}

    def _remember(self, *_: Any) -> None:
        settings.write(CANVAS.name, {"format": menu.FORMAT, **self._settings()})

    def _tick(self, *_: Any) -> None:
        self._queue.poll()
        self._cover(active_canvas() if self._switch.isChecked() else None)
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
            self._sheet = Sheet(canvas, self._fill, lambda key: self._size.setValue(resized(self._size.value(), key)))
            self._sheet.show()

    def _fill(self, stroke: Stroke) -> None:
        self._told = ""
        try:
            self._queue.add(KritaDocument.active(), self._settings(), stroke)
        except LacunaError as error:
            self._queue.message = sentence(error)

    def _show_state(self) -> None:
        self._size_label.setText(f"Size: {self._size.value()}")
        idle = TOOLS["remove"].help * self._switch.isChecked()
        self._status.setText("Filling…" if self._queue.waiting else self._queue.message or self._queue.note or idle)
        if self._queue.message != self._told and self._sheet is not None:  # the docker may lie behind another
            self._told = self._queue.message
            if self._told:
                view = Krita.instance().activeWindow().activeView()
                view.showFloatingMessage(self._told, QtGui.QIcon(), MESSAGE_MILLISECONDS, 0)
