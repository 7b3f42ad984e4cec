"""Removing and lifting on the canvas itself: the docker with those tools, and their settings."""

from __future__ import annotations

from typing import Any

from krita import DockWidget, Krita

from lacuna_client.editor import controls, menu
from lacuna_client.editor.canvas import Queue
from lacuna_client.editor.gathering import Gathering
from lacuna_client.editor.menu import TOOL_OPTIONS, Settings
from lacuna_client.editor.session import POLL_MILLISECONDS, sentence
from lacuna_client.editor.strokes import Stroke
from lacuna_client.editor.tools import TOOLS, WITH_A_SIZE
from lacuna_client.editor.workspace import resized
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.process import Engine

from . import installing, settings, widgets
from .document import KritaDocument
from .pane import how
from .qt import QtCore, QtGui, QtWidgets
from .settings import CANVAS
from .sheet import Sheet, active_canvas
from .widgets import Form, Push

MESSAGE_MILLISECONDS = 5000
_LEAST_HEIGHT = 200
_TOOLS = ("thing", "remove", "lift")


class Docker(DockWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Lacuna")
        self._engine = Engine(installing.FOLDER)
        self._queue, self._gathering = Queue(self._engine, CANVAS), Gathering(self._engine.aide)
        self._sheet: Sheet | None = None
        self._tool, self._told = "", ""
        self._kritas_tools: list[QtCore.QObject] = []
        finder = self._gathering.picking.finder
        buttons = [controls.tool_button(name, self._take, lambda: self._tool, False) for name in _TOOLS]
        self._pushes = [
            *map(Push, buttons),
            Push(controls.downloading(finder, finder.download, lambda: self._tool == "thing")),
        ]
        options = {controls.SIZE.name: controls.SIZE, **CANVAS.front, **CANVAS.options}
        values = {**settings.last_used(CANVAS), controls.SIZE.name: controls.SIZE.default}
        self._form = Form(options, values, lambda name: options[name].choices, self._remember, label_width=0)
        self._form.layout().setContentsMargins(0, 0, 0, 0)
        self._size, self._status = self._form.fields[controls.SIZE.name], widgets.paragraph(36)
        self._timer = QtCore.QTimer(self, interval=POLL_MILLISECONDS, timeout=self._tick)
        tools = widgets.row(*self._pushes[:-1], None)
        self.setWidget(widgets.scrolled(widgets.column(tools, self._status, self._pushes[-1], self._form, None)))
        self.toggleViewAction().triggered.connect(lambda: QtCore.QTimer.singleShot(0, self._come_into_view))
        self._show_state()

    def canvasChanged(self, canvas: Any) -> None:
        """Krita requires this. The timer finds the canvas."""

    def _come_into_view(self) -> None:
        """On a low screen Krita leaves it a single row. It then shares the place of the docker above it, as a tab."""
        window = self.parentWidget()
        if self.isFloating() or not self.isVisible():
            return
        others = [each for each in window.findChildren(QtWidgets.QDockWidget) if not each.visibleRegion().isEmpty()]
        above = [each for each in others if each.x() == self.x() and each.y() < self.y() and not each.isFloating()]
        if above and self.height() < _LEAST_HEIGHT and not window.tabifiedDockWidgets(self):
            window.tabifyDockWidget(max(above, key=QtWidgets.QWidget.y), self)
        QtCore.QTimer.singleShot(0, self.raise_)

    def closeEvent(self, event: QtGui.QCloseEvent) -> None:
        self._switch_off()
        super().closeEvent(event)

    def _take(self, tool: str) -> None:
        """A second press puts it down."""

        def switch_on() -> None:
            self._tool = tool
            self._timer.start()
            self._give_way_to_tools()
            try:
                self._engine.running()
            except LacunaError as error:
                self._queue.message = sentence(error)

        self._switch_off() if tool == self._tool else installing.with_engine(self.window(), switch_on)
        self._show_state()

    def _give_way_to_tools(self) -> None:
        """Choosing one of Krita's tools, by its button or its key, puts Lacuna's down."""
        window = self.parentWidget()
        buttons = [each for each in window.findChildren(QtWidgets.QToolButton) if each.inherits("KoToolBoxButton")]
        for button in [each for each in buttons if each not in self._kritas_tools]:
            self._kritas_tools.append(button)
            button.clicked.connect(self._switch_off)
            if (action := Krita.instance().action(button.objectName())) is not None:
                action.triggered.connect(self._switch_off)

    def _switch_off(self, *ignored: Any) -> None:
        self._tool = ""

    def _settings(self) -> Settings:
        return {name: self._form.fields[name].value() for name in CANVAS.options}

    def _remember(self, *ignored: Any) -> None:
        settings.write(CANVAS.name, {"format": menu.FORMAT, **self._settings()})

    def _tick(self) -> None:
        self._queue.poll()
        self._cover(active_canvas() if self._tool else None)
        if self._sheet is not None:
            marks = [stroke for job in self._queue.waiting for stroke in job[2]]
            self._sheet.refresh(marks + self._point(self._sheet), self._tool, self._size.value())
        if not self._tool and not self._queue.waiting:
            self._timer.stop()
            self._engine.release()
            self._gathering.reset()
        self._show_state()

    def _point(self, sheet: Sheet) -> list[Stroke]:
        """Returns what the Thing tool shows."""
        gathering = self._gathering
        if self._tool != "thing":
            return []
        try:
            if gathering.is_due and not self._queue.waiting:
                gathering.look(KritaDocument.active())
            is_held = bool(how(QtWidgets.QApplication.queryKeyboardModifiers()))
            if thing := gathering.poll(sheet.pointer, self._form.fields["thing_shadow"].value(), is_held):
                self._queue.add(KritaDocument.active(gathers=True), self._settings(), thing)
        except LacunaError as error:
            self._queue.message = sentence(error)
        return [*filter(None, [gathering.thing]), *([] if self._queue.waiting else gathering.picking.lit)]

    def _cover(self, canvas: QtWidgets.QWidget | None) -> None:
        try:
            if self._sheet is not None and self._sheet.parentWidget() is not canvas:
                self._sheet.deleteLater()
                self._sheet = None
        except RuntimeError:  # it went with its canvas
            self._sheet = None
        if self._sheet is None and canvas is not None:
            self._sheet = Sheet(canvas, self._painted, self._pressed)
            self._sheet.show()

    def _pressed(self, key: str) -> None:
        self._gathering.read_anew() if key == "x" else self._size.setValue(resized(self._size.value(), key))

    def _painted(self, stroke: Stroke, held: str) -> None:
        self._told = self._queue.message = ""
        try:
            if stroke.tool == "thing":
                self._gathering.pick(KritaDocument.active(), stroke, held)
            else:
                self._queue.add(KritaDocument.active(gathers=True), self._settings(), stroke)
        except LacunaError as error:
            self._queue.message = sentence(error)

    def _is_shown(self, name: str) -> bool:
        if name == controls.SIZE.name:
            return self._tool in WITH_A_SIZE
        return bool(self._tool) and (name not in TOOL_OPTIONS or name in TOOLS[self._tool].settings)

    def _show_state(self) -> None:
        queue, idle = (
            self._queue,
            TOOLS[self._tool].help if self._tool else _("Pick a tool to work on the canvas itself."),
        )
        if self._tool == "thing":
            idle = controls.finding(self._gathering.picking.finder) or _(
                "Click a thing, or draw a loop round it. Hold Shift to gather more, and Alt or Ctrl to take away."
            )
        self._status.setText(
            _("Working…") if queue.waiting else queue.message or f"{idle} {queue.note * bool(self._tool)}"
        )
        self._form.refresh(lambda name: True, self._is_shown)
        for push in self._pushes:
            push.refresh()
        if queue.message != self._told and self._sheet is not None:  # the docker may lie behind another
            self._told = queue.message
            if self._told:
                view = Krita.instance().activeWindow().activeView()
                view.showFloatingMessage(self._told, QtGui.QIcon(), MESSAGE_MILLISECONDS, 0)
