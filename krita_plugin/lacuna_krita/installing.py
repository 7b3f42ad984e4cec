"""The window that offers to install the engine, and shows how far it is."""

from __future__ import annotations

import os
from collections.abc import Callable

from lacuna_client.editor import setup

from . import widgets
from .qt import QtCore, QtWidgets

FOLDER = os.path.dirname(__file__)
_POLL_MILLISECONDS = 100
_open: list[QtWidgets.QDialog] = []


def with_engine(parent: QtWidgets.QWidget, then: Callable[[], None]) -> None:
    """Calls `then` once there is an engine. The artist can go on painting while one is installed."""
    if _open:
        _open[0].raise_()
    elif (offer := setup.offer(FOLDER)) is None:
        then()
    else:

        def finished(is_installed: int) -> None:
            _open.clear()
            if is_installed or setup.can_go_without(FOLDER):
                then()

        _open.append(Installing(offer, parent))
        _open[0].finished.connect(finished)
        _open[0].show()


class Installing(QtWidgets.QDialog):
    def __init__(self, offer: str, parent: QtWidgets.QWidget) -> None:
        super().__init__(parent, windowTitle=setup.TITLE, minimumWidth=520)
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
        self._run: setup.Setup | None = None
        self._text, self._bar = widgets.paragraph(72), QtWidgets.QProgressBar()
        self._text.setText(offer)
        answers = QtWidgets.QDialogButtonBox(QtWidgets.QDialogButtonBox.StandardButton.Cancel, rejected=self.reject)
        self._button = answers.addButton(setup.INSTALL, answers.ButtonRole.ActionRole)
        self._button.setDefault(True)
        self._button.clicked.connect(self._start)
        self.setLayout(widgets.column(self._text, self._bar, answers))
        self._timer = QtCore.QTimer(self, interval=_POLL_MILLISECONDS, timeout=self._follow)

    def reject(self) -> None:
        self._timer.stop()
        if self._run is not None and self._run.is_running:
            self._run.cancel()
        super().reject()

    def _start(self) -> None:
        self._run = setup.Setup(FOLDER)
        self._button.setEnabled(False)
        self._timer.start()

    def _follow(self) -> None:
        assert self._run is not None
        is_running = self._run.is_running
        self._text.setText(self._run.text)
        self._bar.setValue(round(100 * self._run.progress) * is_running)
        if not is_running:
            self._timer.stop()
            self._button.setText(setup.RETRY)
            self._button.setEnabled(True)
            self.resize(self.width(), self.heightForWidth(self.width()))
            if self._run.has_succeeded:
                self.accept()
