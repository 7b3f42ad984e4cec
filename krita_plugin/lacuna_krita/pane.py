"""The preview's picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lacuna_client.editor import picking, scene
from lacuna_client.editor.controls import LEAST_PANE
from lacuna_client.editor.sheets import BACKDROP, CHECK_SIDE, CHECKS, Placement
from lacuna_client.editor.workspace import LEFT, MIDDLE, RIGHT, Workspace
from lacuna_client.pixels import Pixels

from .qt import QtCore, QtGui, QtWidgets

Qt, Event = QtCore.Qt, QtCore.QEvent.Type
WHEEL_STEP = 120
BUTTONS = {Qt.MouseButton.LeftButton: LEFT, Qt.MouseButton.MiddleButton: MIDDLE, Qt.MouseButton.RightButton: RIGHT}
CURSORS = {
    "crosshair": "Cross",
    "grab": "OpenHand",
    "pointer": "PointingHand",
    "move": "SizeAll",
    "ew-resize": "SizeHor",
    "ns-resize": "SizeVer",
}


class Surface(QtWidgets.QWidget):
    """Draws placements, and hears a mouse and a pen alike. Both count in the screen's own pixels."""

    def __init__(self, parent: QtWidgets.QWidget | None = None, **properties: Any) -> None:
        super().__init__(parent, mouseTracking=True, **properties)
        self._placements: Sequence[Placement] = ()
        self._images: dict[tuple[int, int], tuple[Pixels, QtGui.QImage]] = {}
        self._pressure = 1.0

    @property
    def pixel_size(self) -> tuple[int, int]:
        return round(self.width() * self.devicePixelRatioF()), round(self.height() * self.devicePixelRatioF())

    def draw(self, placements: Sequence[Placement]) -> None:
        if placements != self._placements:
            self._placements, in_use = placements, set(map(_key, placements))
            self._images = {key: each for key, each in self._images.items() if key in in_use}
            self.update()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        painter = QtGui.QPainter(self)
        painter.scale(*[1 / self.devicePixelRatioF()] * 2)
        visible = QtCore.QRect(0, 0, *self.pixel_size)
        for placement in self._placements:
            box = QtCore.QRect(*placement.box)
            if box.intersects(visible):
                painter.setClipRect(QtCore.QRect(*placement.clip) if placement.clip else visible)
                if placement.is_solid:
                    painter.fillRect(box & visible, _chequers())
                painter.setRenderHint(QtGui.QPainter.RenderHint.SmoothPixmapTransform, placement.is_coarse)
                painter.drawImage(box, self._image(placement))
        painter.end()

    def tabletEvent(self, event: QtGui.QTabletEvent) -> None:
        """Qt then sends the same as a mouse event."""
        self._pressure = 1.0 if event.type() == Event.TabletRelease else event.pressure()
        event.ignore()

    def place_of(self, event: QtGui.QMouseEvent) -> tuple[float, float]:
        point = next(getattr(event, name) for name in ("position", "localPos", "posF") if hasattr(event, name))()
        return point.x() * self.devicePixelRatioF(), point.y() * self.devicePixelRatioF()

    def _image(self, placement: Placement) -> QtGui.QImage:
        """Reduced once, so that moving it about is quick."""
        if _key(placement) not in self._images:
            (width, height), box = placement.pixels.box[2:], placement.box
            image = QtGui.QImage(placement.pixels.data, width, height, 4 * width, QtGui.QImage.Format.Format_RGBA8888)
            if box.width < width:
                image = image.scaled(*box[2:], transformMode=Qt.TransformationMode.SmoothTransformation)
            self._images[_key(placement)] = placement.pixels, image
        return self._images[_key(placement)][1]


class Pane(Surface):
    def __init__(self, space: Workspace) -> None:
        super().__init__(minimumSize=QtCore.QSize(*LEAST_PANE), objectName="pane", autoFillBackground=True)
        self._space, self._cursor = space, ""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        palette = self.palette()
        palette.setColor(self.backgroundRole(), QtGui.QColor(BACKDROP))
        self.setPalette(palette)

    def refresh(self) -> None:
        self.draw(scene.placements(self._space, *self.pixel_size, self.devicePixelRatioF()))
        if self._cursor != self._space.cursor():
            self._cursor = self._space.cursor()
            self.setCursor(getattr(Qt.CursorShape, f"{CURSORS[self._cursor]}Cursor"))

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        self._space.press(
            *self.place_of(event), BUTTONS.get(event.button(), MIDDLE), self._pressure, how(event.modifiers())
        )

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        self._space.move(*self.place_of(event), self._pressure)

    def mouseReleaseEvent(self, event: QtGui.QMouseEvent) -> None:
        self._space.release()

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        self._space.scroll(event.angleDelta().y() / WHEEL_STEP)

    def enterEvent(self, event: QtCore.QEvent) -> None:
        self.setFocus()  # or a field would take the keys

    def leaveEvent(self, event: QtCore.QEvent) -> None:
        self._space.leave()

    def focusOutEvent(self, event: QtGui.QFocusEvent) -> None:
        self._space.release_keys()

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        name = chr(event.key()).lower().replace(" ", "space") if 0 < event.key() < 128 else ""
        name = "" if event.modifiers() & Qt.KeyboardModifier.AltModifier and name not in "[]" else name
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            name = "ctrl+" + "shift+" * bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier) + name
        is_down = event.type() == Event.KeyPress
        event.setAccepted((event.isAutoRepeat() and not is_down) or self._space.key(name, is_down))

    keyReleaseEvent = keyPressEvent


def how(modifiers: Any) -> str:
    """What the keys that are held mean to a click on a thing."""
    if modifiers & (Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ControlModifier):
        return picking.TAKE
    return picking.ADD if modifiers & Qt.KeyboardModifier.ShiftModifier else ""


def _key(placement: Placement) -> tuple[int, int]:
    return id(placement.pixels), min(placement.box.width, placement.pixels.box.width)


def _chequers() -> QtGui.QBrush:
    image = QtGui.QImage(2, 2, QtGui.QImage.Format.Format_RGB32)
    for place in range(4):
        image.setPixel(place % 2, place // 2, 0xFF000000 | CHECKS[place in (1, 2)])
    return QtGui.QBrush(image.scaled(2 * CHECK_SIDE, 2 * CHECK_SIDE))
