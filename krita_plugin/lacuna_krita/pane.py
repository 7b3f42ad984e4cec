"""The preview's picture."""

from __future__ import annotations

from lacuna_client.editor.preview import BACKDROP, PANE_HELP, PANE_SIZE, Placement, Preview

from .qt import QtCore, QtGui, QtWidgets

WHEEL_STEP = 120


class Pane(QtWidgets.QWidget):
    def __init__(self, preview: Preview) -> None:
        super().__init__(toolTip=PANE_HELP, minimumSize=QtCore.QSize(*PANE_SIZE), objectName="pane")
        self._preview = preview
        self._placement: Placement | None = None
        self._pointer = QtCore.QPoint()

    def refresh(self) -> None:
        self._preview.size = self.width(), self.height()
        if self._preview.placement() != self._placement:
            self._placement = self._preview.placement()
            self.update()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        painter = QtGui.QPainter(self)
        painter.fillRect(self.rect(), QtGui.QColor(BACKDROP))
        if self._placement is not None:
            pixels, box = self._placement
            width, height = pixels.box.width, pixels.box.height
            image = QtGui.QImage(pixels.data, width, height, 3 * width, QtGui.QImage.Format.Format_RGB888)
            painter.setRenderHint(QtGui.QPainter.RenderHint.SmoothPixmapTransform, box.width < width)
            painter.drawImage(QtCore.QRect(*box), image)
        painter.end()

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        self._pointer = event.pos()
        if event.button() == QtCore.Qt.MouseButton.RightButton:
            self._preview.pick_point(event.pos().x(), event.pos().y())

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        moved, self._pointer = event.pos() - self._pointer, event.pos()
        self._preview.pan(moved.x(), moved.y())

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        self._preview.scroll(event.angleDelta().y() / WHEEL_STEP)
