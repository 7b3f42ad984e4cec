"""Waits for the engine while the artist carries on, then applies the result."""

from __future__ import annotations

from collections.abc import Callable

from lacuna_client.editor.controls import CANCEL
from lacuna_client.editor.session import POLL_MILLISECONDS, Work, sentence
from lacuna_client.errors import LacunaError
from lacuna_client.language import _

from .qt import QtCore, QtWidgets

QUIET_MILLISECONDS = 500  # a quicker fill shows no window


class Progress(QtWidgets.QProgressDialog):
    def __init__(self, work: Work, ended: Callable[[str | None], None], parent: QtWidgets.QWidget) -> None:
        super().__init__(f"{work.entry.title}…", CANCEL, 0, 100, parent)
        self._work, self._ended = work, ended
        self.setWindowTitle(_("Lacuna is filling"))
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setAutoReset(False)
        self.setMinimumDuration(QUIET_MILLISECONDS)
        self.canceled.connect(self._end)
        self._timer = QtCore.QTimer(self, singleShot=True, interval=POLL_MILLISECONDS, timeout=self._tick)
        self._timer.start(0)

    def _tick(self) -> None:
        try:
            self._work.poll()
            # A stroke that is still being painted must end first: it may make the result stale.
            if self._work.is_busy or QtWidgets.QApplication.mouseButtons() != QtCore.Qt.MouseButton.NoButton:
                self.setValue(int(100 * self._work.progress))
                self._timer.start(POLL_MILLISECONDS)
                return
            self.reset()
            self._work.apply()
            self._end()
        except LacunaError as error:
            self._end(sentence(error))
        except Exception:
            self._end()
            raise

    def _end(self, message: str | None = None) -> None:
        self._timer.stop()
        self._work.cancel()
        self.reset()
        self.deleteLater()
        self._ended(message)
