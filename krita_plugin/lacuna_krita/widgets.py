"""Qt's widgets for settings and buttons."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from lacuna_client.editor import controls, help, icons
from lacuna_client.editor.controls import DISCARD, DISCARD_QUESTION, KEEP, Button
from lacuna_client.editor.menu import Entry, Settings
from lacuna_client.option import Option

from .qt import QtCore, QtGui, QtWidgets

NO_FOCUS = QtCore.Qt.FocusPolicy.NoFocus
_ICON_BUTTON, _ROW, _LABEL = 34, 26, 125  # pixels

# Krita's dark themes hardly show that a button is down.
DOWN = "QPushButton:checked:enabled { background: palette(highlight); color: palette(highlighted-text) }"


class Choice(QtWidgets.QComboBox):
    """A list with a spin box's interface."""

    def __init__(self, choices: Mapping[str, str], width: int = 10) -> None:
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


class Number(QtWidgets.QWidget):
    """A spin box, perhaps with a slider before it."""

    def __init__(self, option: Option) -> None:
        super().__init__()
        if option.kind == "int":
            spin = QtWidgets.QSpinBox(minimum=int(option.low), maximum=int(option.high))
        else:
            spin = QtWidgets.QDoubleSpinBox(minimum=option.low, maximum=option.high, decimals=1)
        spin.setSuffix(f" {option.unit}" * bool(option.unit))
        spin.setSpecialValueText(option.at_zero)
        self.valueChanged, self.value, self.setValue = spin.valueChanged, spin.value, spin.setValue
        self.setLayout(row(*([_slider(option, spin)] if controls.has_slider(option) else []), spin))
        self.layout().setContentsMargins(0, 0, 0, 0)


def _slider(option: Option, spin: QtWidgets.QAbstractSpinBox) -> QtWidgets.QSlider:
    slider = QtWidgets.QSlider(
        QtCore.Qt.Orientation.Horizontal, maximum=controls.SLIDER_STEPS, singleStep=10, pageStep=100
    )
    slider.setFocusPolicy(NO_FOCUS)
    slider.setValue(controls.position_of(option, spin.value()))
    slider.actionTriggered.connect(lambda: spin.setValue(controls.slid_to(option, slider.sliderPosition())))
    spin.valueChanged.connect(
        lambda value: slider.isSliderDown() or slider.setValue(controls.position_of(option, value))
    )
    return slider


class Push(QtWidgets.QPushButton):
    def __init__(self, button: Button) -> None:
        super().__init__(
            toolTip=button.help, autoDefault=False, checkable=button.is_down is not None, objectName=button.icon
        )
        self._button, self._color = button, ""
        self.setFocusPolicy(QtCore.Qt.FocusPolicy.TabFocus)
        self.setStyleSheet(DOWN)
        self.clicked.connect(lambda: button.press())
        if button.icon:
            self.setAccessibleName(button.label)
            self.setIconSize(QtCore.QSize(icons.SIDE, icons.SIDE))
            self.setFixedSize(_ICON_BUTTON, _ICON_BUTTON)
        else:
            self.setText(button.label)

    def refresh(self) -> None:
        self.setEnabled(self._button.is_enabled())
        self.setVisible(self._button.is_shown())
        self.setChecked(bool(self._button.is_down and self._button.is_down()))
        palette = QtWidgets.QApplication.palette()
        palette.setCurrentColorGroup(palette.ColorGroup.Active if self.isEnabled() else palette.ColorGroup.Disabled)
        color = (
            (palette.highlightedText() if self.isChecked() and self.isEnabled() else palette.buttonText())
            .color()
            .name()
        )
        if self._button.icon and color != self._color:
            self._color = color
            self.setIcon(_icon(icons.svg(self._button.icon, color), self.devicePixelRatioF()))


def _icon(svg: bytes, ratio: float) -> QtGui.QIcon:
    buffer = QtCore.QBuffer()
    buffer.setData(svg)
    reader, side = QtGui.QImageReader(buffer, b"svg"), round(icons.SIDE * ratio)
    reader.setScaledSize(QtCore.QSize(side, side))
    return QtGui.QIcon(QtGui.QPixmap.fromImage(reader.read()))


class Form(QtWidgets.QWidget):
    """A page of settings. Each field has `value`, `setValue` and `valueChanged`."""

    def __init__(
        self,
        options: Mapping[str, Option],
        values: Settings,
        choices: Callable[[str], Mapping[str, str]],
        changed: Callable[..., None],
        label_width: int = _LABEL,
    ) -> None:
        super().__init__()
        self.fields: dict[str, QtWidgets.QWidget] = {}
        self._labels: dict[str, QtWidgets.QLabel] = {}
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Preferred, QtWidgets.QSizePolicy.Policy.Maximum)
        grid = QtWidgets.QGridLayout(self)
        for number, (name, option) in enumerate(options.items()):
            is_number = option.kind in ("int", "float")
            field = Switch() if option.kind == "bool" else Number(option) if is_number else Choice(choices(name))
            field.setObjectName(name)
            field.setToolTip(option.help)
            field.setValue(values[name])
            field.valueChanged.connect(changed)
            label = QtWidgets.QLabel(
                option.label, toolTip=option.help, wordWrap=True, minimumHeight=_ROW, minimumWidth=label_width
            )
            self.fields[name], self._labels[name] = field, label
            grid.addWidget(label, number, 0)
            grid.addWidget(field, number, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(options), 1)

    def refresh(self, is_used: Callable[[str], bool], is_shown: Callable[[str], bool]) -> None:
        for name, field in self.fields.items():
            for widget in (field, self._labels[name]):
                widget.setEnabled(is_used(name))
                widget.setVisible(is_shown(name))


def paragraph(height: int) -> QtWidgets.QLabel:
    label = QtWidgets.QLabel(wordWrap=True, minimumHeight=height, textFormat=QtCore.Qt.TextFormat.PlainText)
    label.setAlignment(QtCore.Qt.AlignmentFlag.AlignTop)
    return label


def scrolled(layout: QtWidgets.QLayout) -> QtWidgets.QScrollArea:
    """So that no window outgrows a small screen."""
    body, area = QtWidgets.QWidget(), QtWidgets.QScrollArea(widgetResizable=True)
    body.setLayout(layout)
    area.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
    area.setWidget(body)
    return area


def grid(parts: Iterable[QtWidgets.QWidget], columns: int) -> QtWidgets.QGridLayout:
    layout = QtWidgets.QGridLayout()
    layout.setSpacing(2)
    for number, part in enumerate(parts):
        layout.addWidget(part, number // columns, number % columns)
    return layout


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
