"""Qt's widgets for settings and buttons."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from lacuna_client.editor import help
from lacuna_client.editor.controls import DISCARD, DISCARD_QUESTION, KEEP, SIZE_HELP, Button
from lacuna_client.editor.menu import Entry, Settings
from lacuna_client.editor.workspace import BRUSH_SIZES
from lacuna_client.option import Option

from .qt import QtCore, QtWidgets

NO_FOCUS = QtCore.Qt.FocusPolicy.NoFocus

# Krita's dark themes hardly show that a button is down.
DOWN = "QPushButton:checked:enabled { background: palette(highlight); color: palette(highlighted-text) }"


class Choice(QtWidgets.QComboBox):
    """A list with a spin box's interface."""

    def __init__(self, choices: Mapping[str, str], width: int = 22) -> None:
        super().__init__(minimumContentsLength=width)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.valueChanged = self.currentIndexChanged
        for value, label in choices.items():
            self.addItem(label, value)

    def value(self) -> str:
        return self.currentData()

    def setValue(self, value: str) -> None:
        self.setCurrentIndex(max(0, self.findData(value)))


class Switch(QtWidgets.QCheckBox):
    """A check box with a spin box's interface."""

    def __init__(self) -> None:
        super().__init__()
        self.valueChanged, self.value, self.setValue = self.toggled, self.isChecked, self.setChecked


class Push(QtWidgets.QPushButton):
    def __init__(self, button: Button) -> None:
        super().__init__(button.label, toolTip=button.help, autoDefault=False, checkable=button.is_down is not None)
        self._button = button
        self.setFocusPolicy(QtCore.Qt.FocusPolicy.TabFocus)
        self.setStyleSheet(DOWN)
        self.clicked.connect(lambda: button.press())

    def refresh(self) -> None:
        self.setEnabled(self._button.is_enabled())
        self.setVisible(self._button.is_shown())
        self.setChecked(bool(self._button.is_down and self._button.is_down()))


def form(
    options: Mapping[str, Option],
    values: Settings,
    choices: Callable[[str], Mapping[str, str]],
    changed: Callable[..., None],
) -> tuple[QtWidgets.QWidget, dict[str, QtWidgets.QWidget]]:
    """A page of settings, and its fields."""
    page, fields = QtWidgets.QWidget(), {name: _field(option, choices(name)) for name, option in options.items()}
    layout = QtWidgets.QFormLayout(page)
    for name, field in fields.items():
        field.setObjectName(name)
        field.setToolTip(options[name].help)
        field.setValue(values[name])
        field.valueChanged.connect(changed)
        layout.addRow(QtWidgets.QLabel(options[name].label, toolTip=options[name].help), field)
    return page, fields


def _field(option: Option, choices: Mapping[str, str]) -> QtWidgets.QWidget:
    """It has `value`, `setValue` and `valueChanged`."""
    if option.kind == "bool":
        return Switch()
    if option.kind == "int":
        return QtWidgets.QSpinBox(minimum=int(option.low), maximum=int(option.high), suffix=f" {option.unit}")
    if option.kind == "float":
        return QtWidgets.QDoubleSpinBox(minimum=option.low, maximum=option.high, suffix=f" {option.unit}", decimals=1)
    return Choice(choices)


def size_slider(value: int) -> QtWidgets.QSlider:
    low, high = BRUSH_SIZES
    slider = QtWidgets.QSlider(QtCore.Qt.Orientation.Horizontal, minimum=low, maximum=high, toolTip=SIZE_HELP)
    slider.setFocusPolicy(NO_FOCUS)
    slider.setValue(value)
    return slider


def status(height: int) -> QtWidgets.QLabel:
    label = QtWidgets.QLabel(wordWrap=True, minimumHeight=height, textFormat=QtCore.Qt.TextFormat.PlainText)
    label.setSizePolicy(QtWidgets.QSizePolicy.Policy.Ignored, QtWidgets.QSizePolicy.Policy.Preferred)
    label.setAlignment(QtCore.Qt.AlignmentFlag.AlignTop)
    return label


def row(*parts: QtWidgets.QWidget | QtWidgets.QLayout | None) -> QtWidgets.QBoxLayout:
    """None is a stretch."""
    return _filled(QtWidgets.QHBoxLayout(), parts)


def column(*parts: QtWidgets.QWidget | QtWidgets.QLayout | None) -> QtWidgets.QBoxLayout:
    return _filled(QtWidgets.QVBoxLayout(), parts)


def _filled(
    layout: QtWidgets.QBoxLayout, parts: tuple[QtWidgets.QWidget | QtWidgets.QLayout | None, ...]
) -> QtWidgets.QBoxLayout:
    for part in parts:
        if part is None:
            layout.addStretch()
        else:
            (layout.addLayout if isinstance(part, QtWidgets.QLayout) else layout.addWidget)(part)
    return layout


def ask_to_discard(parent: QtWidgets.QWidget, discard: Callable[[], None]) -> None:
    box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Icon.Question, "Lacuna", DISCARD_QUESTION, parent=parent)
    box.addButton(DISCARD, box.ButtonRole.DestructiveRole).clicked.connect(lambda: discard())
    box.setDefaultButton(box.addButton(KEEP, box.ButtonRole.RejectRole))
    box.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def show_help(entry: Entry, parent: QtWidgets.QWidget) -> None:
    window, text = QtWidgets.QDialog(parent, windowTitle=help.title(entry)), QtWidgets.QTextBrowser()
    text.setHtml(help.markup(entry).replace("\n", "<br>"))
    close = QtWidgets.QDialogButtonBox(QtWidgets.QDialogButtonBox.StandardButton.Close)
    close.rejected.connect(window.reject)
    window.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
    window.setLayout(column(text, close))
    window.resize(640, 560)
    window.show()
