"""The dialog: the workspace, and the settings on tabs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from lacuna_client.editor import controls
from lacuna_client.editor.menu import Settings
from lacuna_client.editor.session import POLL_MILLISECONDS, Work
from lacuna_client.editor.workspace import Workspace
from lacuna_client.option import Option

from . import settings, widgets
from .pane import Pane
from .qt import QtCore, QtWidgets
from .widgets import Push, column, row

Standard = QtWidgets.QDialogButtonBox.StandardButton


class Dialog(QtWidgets.QDialog):
    def __init__(self, work: Work, values: Settings, parent: QtWidgets.QWidget) -> None:
        space = Workspace(work, self._put)
        super().__init__(parent, windowTitle=work.entry.title, modal=True)
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowFlag(QtCore.Qt.WindowType.WindowMaximizeButtonHint)
        self._work, self._space, self._pane = work, space, Pane(space)
        self._fields: dict[str, QtWidgets.QWidget] = {}
        self._is_ticking = False
        self._answer: int | None = None
        space.change(values)
        screen = self.screen().availableGeometry()
        self.resize(*controls.restore(space, settings.read("workspace"), screen.width(), screen.height()))
        self._status, self._progress = widgets.status(72), QtWidgets.QProgressBar(textVisible=False, maximumHeight=6)
        self._size, self._size_label = widgets.size_slider(space.brush_size), QtWidgets.QLabel()
        self._size.valueChanged.connect(lambda size: setattr(space, "brush_size", size))
        self._answers = QtWidgets.QDialogButtonBox(Standard.Ok | Standard.Cancel | Standard.Reset | Standard.Help)
        self._answers.accepted.connect(self.accept)
        self._answers.rejected.connect(self.reject)
        self._answers.helpRequested.connect(lambda: widgets.show_help(work.entry, self))
        self._answers.button(Standard.Reset).clicked.connect(lambda: self._put(work.entry.remembered({})))
        self._lay_out()
        self._pushes = self.findChildren(Push)
        self._refresh_widgets()
        self._pane.setFocus()
        self._timer = QtCore.QTimer(self, interval=POLL_MILLISECONDS, timeout=self._tick)
        self._timer.start()

    def reject(self) -> None:
        """Esc, Cancel and closing the window all come here."""
        if not self._space.history.strokes:
            super().reject()
            return
        widgets.ask_to_discard(self, lambda: self.done(0))

    def done(self, result: int) -> None:
        if self._is_ticking:  # Krita handles events while it converts colours, and the tick needs its widgets
            self._answer = result
            return
        self._timer.stop()
        settings.write("workspace", controls.kept(self._space, self.width(), self.height()))
        super().done(result)

    def _lay_out(self) -> None:
        space, tabs = self._space, QtWidgets.QTabWidget()
        for title, options in self._work.entry.pages.items():
            tabs.addTab(self._page(options), title)
        views = widgets.Choice(controls.views(space), 10)
        views.setToolTip(controls.VIEWS_HELP)
        views.valueChanged.connect(lambda: setattr(space, "view", views.value()))
        middle = column(self._pane, row(views, *map(Push, controls.looking(space)), None))
        middle.setStretch(0, 1)
        right = column(
            tabs, self._status, Push(controls.offer(space)), self._progress, row(*map(Push, controls.varying(space)))
        )
        right.setStretch(0, 1)
        parts = row(middle, right)
        parts.setStretch(0, 1)
        if tools := controls.tools(space):
            history = map(Push, controls.history(space))
            parts.insertLayout(0, column(*map(Push, tools), self._size_label, self._size, *history, None))
        self.setLayout(column(parts, self._answers))

    def _page(self, options: Mapping[str, Option]) -> QtWidgets.QWidget:
        values = self._work.settings
        page, fields = widgets.form(
            options, values, lambda name: self._space.choices(name, values[name]), self._changed
        )
        self._fields.update(fields)
        return page

    def _changed(self, *_: Any) -> None:
        self._space.change({name: field.value() for name, field in self._fields.items()})

    def _put(self, values: Settings) -> None:
        for name in values.keys() & self._fields.keys():
            self._fields[name].setValue(values[name])

    def _tick(self) -> None:
        self._is_ticking = True
        try:
            self._work.poll()
            self._pane.refresh()
        finally:
            self._is_ticking = False
        self._refresh_widgets()
        if self._answer is not None:
            self.done(self._answer)

    def _refresh_widgets(self) -> None:
        self._status.setText(controls.status(self._space))
        self._size_label.setText(controls.size_label(self._space))
        self._size.setValue(self._space.brush_size)
        self._progress.setValue(int(100 * self._work.progress))
        self._answers.button(Standard.Ok).setEnabled(self._work.error is None)
        for name, field in self._fields.items():
            field.setEnabled(self._space.is_used(name))
        for push in self._pushes:
            push.refresh()
