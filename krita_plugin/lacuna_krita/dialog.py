"""The dialog: the preview, and the settings on tabs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from lacuna_client.editor.menu import Settings
from lacuna_client.editor.preview import VIEWS, VIEWS_HELP, Button, Preview
from lacuna_client.editor.session import POLL_MILLISECONDS, Session
from lacuna_client.option import Option

from .pane import Pane
from .qt import QtCore, QtWidgets

Standard = QtWidgets.QDialogButtonBox.StandardButton


class Dialog(QtWidgets.QDialog):
    def __init__(self, session: Session, settings: Settings, parent: QtWidgets.QWidget) -> None:
        preview = Preview(session, self._put)
        super().__init__(parent, windowTitle=session.entry.task.title, modal=True)
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._preview = session, preview
        self._pane = Pane(preview)
        self._status = QtWidgets.QLabel(wordWrap=True, minimumHeight=72, textFormat=QtCore.Qt.TextFormat.PlainText)
        self._progress = QtWidgets.QProgressBar(textVisible=False, maximumHeight=6)
        self._fields: dict[str, QtWidgets.QWidget] = {}
        self._buttons: list[tuple[Button, QtWidgets.QPushButton]] = []
        self._answers = QtWidgets.QDialogButtonBox(Standard.Ok | Standard.Cancel | Standard.Reset)
        self._answers.accepted.connect(self.accept)
        self._answers.rejected.connect(self.reject)
        self._answers.button(Standard.Reset).clicked.connect(lambda: self._put(session.entry.remembered({})))
        self._lay_out()
        self._put(settings)
        self._changed()
        self._timer = QtCore.QTimer(self, interval=POLL_MILLISECONDS, timeout=self._tick)
        self._timer.start()

    def done(self, result: int) -> None:
        self._timer.stop()
        super().done(result)

    def _lay_out(self) -> None:
        tabs = QtWidgets.QTabWidget()
        for title, options in self._session.entry.pages.items():
            tabs.addTab(self._page(options), title)
        views = _Choice(VIEWS)
        views.setToolTip(VIEWS_HELP)
        views.valueChanged.connect(lambda: setattr(self._preview, "view", views.value()))
        grid = QtWidgets.QGridLayout(self)
        grid.addWidget(self._pane, 0, 0, 3, 1)
        grid.addLayout(_row(views, *map(self._button, self._preview.zoom_buttons)), 3, 0)
        for row, widget in enumerate((tabs, self._status, self._progress)):
            grid.addWidget(widget, row, 1)
        grid.addLayout(_row(*map(self._button, self._preview.variation_buttons)), 3, 1)
        grid.addWidget(self._answers, 4, 0, 1, 2)
        grid.setColumnStretch(0, 1)
        grid.setRowStretch(0, 1)

    def _page(self, options: Mapping[str, Option]) -> QtWidgets.QWidget:
        page = QtWidgets.QWidget()
        form = QtWidgets.QFormLayout(page)
        for name, option in options.items():
            field = self._fields[name] = self._field(option)
            field.setObjectName(name)
            field.setToolTip(option.help)
            field.valueChanged.connect(self._changed)
            form.addRow(QtWidgets.QLabel(option.label, toolTip=option.help), field)
        return page

    def _field(self, option: Option) -> QtWidgets.QWidget:
        if option.kind == "bool":
            return _Switch()
        if option.kind == "int":
            return QtWidgets.QSpinBox(minimum=int(option.low), maximum=int(option.high), suffix=f" {option.unit}")
        if option.kind == "float":
            return QtWidgets.QDoubleSpinBox(
                minimum=option.low, maximum=option.high, suffix=f" {option.unit}", decimals=1
            )
        return _Choice(self._preview.choices(option.name))

    def _button(self, button: Button) -> QtWidgets.QWidget:
        widget = QtWidgets.QPushButton(button.label, toolTip=button.help, autoDefault=False)
        widget.clicked.connect(lambda: button.press())
        self._buttons.append((button, widget))
        return widget

    def _changed(self, *_: Any) -> None:
        self._preview.change({name: field.value() for name, field in self._fields.items()})

    def _put(self, settings: Settings) -> None:
        for name, value in settings.items():
            self._fields[name].setValue(value)

    def _tick(self) -> None:
        self._session.poll()
        self._pane.refresh()
        self._status.setText(self._preview.status())
        self._progress.setValue(int(100 * self._session.progress))
        self._answers.button(Standard.Ok).setEnabled(self._session.error is None)
        for name, field in self._fields.items():
            field.setEnabled(self._preview.is_used(name))
        for button, widget in self._buttons:
            widget.setEnabled(button.is_enabled())


class _Choice(QtWidgets.QComboBox):
    """A list with a spin box's interface."""

    def __init__(self, choices: Mapping[str, str]) -> None:
        super().__init__(minimumContentsLength=24)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.valueChanged = self.currentIndexChanged
        for value, label in choices.items():
            self.addItem(label, value)

    def value(self) -> str:
        return self.currentData()

    def setValue(self, value: str) -> None:
        self.setCurrentIndex(max(0, self.findData(value)))


class _Switch(QtWidgets.QCheckBox):
    """A check box with a spin box's interface."""

    def __init__(self) -> None:
        super().__init__()
        self.valueChanged, self.value, self.setValue = self.toggled, self.isChecked, self.setChecked


def _row(*widgets: QtWidgets.QWidget) -> QtWidgets.QLayout:
    row = QtWidgets.QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    row.addStretch()
    return row
