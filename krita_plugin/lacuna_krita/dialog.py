"""The dialog: the workspace, and the settings on tabs."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

from lacuna_client.editor import controls
from lacuna_client.editor.menu import Settings
from lacuna_client.editor.session import POLL_MILLISECONDS, POLLS_PER_REFRESH, Work
from lacuna_client.editor.workspace import Workspace
from lacuna_client.option import Option

from . import settings, widgets
from .pane import Pane
from .qt import QtCore, QtWidgets
from .widgets import Form, Push, column, row

Standard = QtWidgets.QDialogButtonBox.StandardButton


class Dialog(QtWidgets.QDialog):
    def __init__(self, work: Work, values: Settings, parent: QtWidgets.QWidget) -> None:
        space = Workspace(work, self._put)
        super().__init__(parent, windowTitle=work.entry.title, modal=True)
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowFlag(QtCore.Qt.WindowType.WindowMaximizeButtonHint)
        self._work, self._space, self._pane = work, space, Pane(space)
        self._fields: dict[str, QtWidgets.QWidget] = {}
        self._is_ticking, self._polls = False, itertools.count()
        self._answer: int | None = None
        space.change(values)
        screen = self.screen().availableGeometry()
        self.resize(*controls.restore(space, settings.read("workspace"), screen.width(), screen.height()))
        self._title, self._hint, self._status = (
            QtWidgets.QLabel(styleSheet="font-weight: bold"),
            widgets.paragraph(48),
            widgets.paragraph(48),
        )
        self._zoom, self._progress = QtWidgets.QLabel(), QtWidgets.QProgressBar(textVisible=False, maximumHeight=6)
        self._answers = QtWidgets.QDialogButtonBox(Standard.Ok | Standard.Cancel | Standard.Reset | Standard.Help)
        self._answers.accepted.connect(self.accept)
        self._answers.rejected.connect(self.reject)
        self._answers.helpRequested.connect(lambda: widgets.show_help(work.entry, self))
        self._answers.button(Standard.Reset).clicked.connect(lambda: self._put(work.entry.remembered({})))
        self._lay_out()
        self._pushes, self._forms = self.findChildren(Push), self.findChildren(Form)
        self._fields = {name: field for form in self._forms for name, field in form.fields.items()}
        self._size = self._fields.pop(controls.SIZE.name)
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
        space, entry, self._tabs = self._space, self._work.entry, QtWidgets.QTabWidget()
        for title, options in entry.tabs.items():
            self._tabs.addTab(self._page(options), title)
        views = widgets.Choice(controls.views(space))
        views.setSizeAdjustPolicy(views.SizeAdjustPolicy.AdjustToContents)
        views.setToolTip(controls.VIEWS_HELP)
        views.valueChanged.connect(lambda: setattr(space, "view", views.value()))
        middle = column(self._pane, row(views, *map(Push, controls.looking(space)), self._zoom, None))
        middle.setStretch(0, 1)
        front = self._page({controls.SIZE.name: controls.SIZE, **entry.front})
        chosen = column(self._title, self._hint, front, Push(controls.more(space)), self._tabs, None)
        panel, varying = QtWidgets.QWidget(), row(*map(Push, controls.varying(space)))
        panel.setLayout(
            column(widgets.scrolled(chosen), self._status, *map(Push, controls.offers(space)), self._progress, varying)
        )
        panel.setFixedWidth(controls.PANEL_WIDTH)
        for layout in (front.layout(), chosen, panel.layout()):
            layout.setContentsMargins(0, 0, 0, 0)
        tools, history = (
            widgets.grid(map(Push, each(space)), controls.TOOL_COLUMNS) for each in (controls.tools, controls.history)
        )
        left = column(tools, history, None)
        left.setSpacing(14)
        parts = row(left, middle, panel)
        parts.setStretch(1, 1)
        self.setLayout(column(parts, self._answers))

    def _page(self, options: Mapping[str, Option]) -> Form:
        values = {**self._work.settings, controls.SIZE.name: self._space.brush_size}
        return Form(options, values, lambda name: self._space.choices(name, values[name]), self._changed)

    def _changed(self, *_: Any) -> None:
        self._space.brush_size = self._size.value()
        self._space.change({name: field.value() for name, field in self._fields.items()})

    def _put(self, values: Settings) -> None:
        for name in values.keys() & self._fields.keys():
            self._fields[name].setValue(values[name])

    def _tick(self) -> None:
        self._is_ticking = True
        try:
            self._space.poll()
            self._pane.refresh()
        finally:
            self._is_ticking = False
        self._answers.button(Standard.Ok).setEnabled(self._space.can_be_accepted)
        if next(self._polls) % POLLS_PER_REFRESH == 0:
            self._refresh_widgets()
        if self._answer is not None:
            self.done(self._answer)

    def _refresh_widgets(self) -> None:
        space = self._space
        texts = *controls.heading(space), controls.status(space), controls.zoom(space)
        for label, text in zip((self._title, self._hint, self._status, self._zoom), texts):
            label.setText(text)
        if self._size.value() != space.brush_size:
            self._size.setValue(space.brush_size)
        self._progress.setValue(int(100 * controls.progress(space)))
        self._tabs.setVisible(space.shows_settings)
        for form in self._forms:
            form.refresh(space.is_used, lambda name: controls.is_shown(space, name))
        for push in self._pushes:
            push.refresh()
