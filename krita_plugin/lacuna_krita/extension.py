"""The menu entries, and the engine that stays warm between them."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial

from krita import Extension, Krita, Window

from lacuna_client.editor.menu import Entry
from lacuna_client.editor.retouching import work_for
from lacuna_client.editor.session import Work, sentence
from lacuna_client.errors import LacunaError
from lacuna_client.process import Engine

from . import settings
from .dialog import Dialog
from .document import KritaDocument
from .progress import Progress
from .qt import QtCore, QtWidgets

IDLE_MINUTES = 5
SELECTION_TRIES, SELECTION_MILLISECONDS = 20, 25


class Lacuna(Extension):
    def __init__(self, parent: Krita) -> None:
        super().__init__(parent)
        self._engine = Engine(os.path.dirname(__file__))
        # The dialog or the progress window. Without this reference Python would collect it while it is up.
        self._current: QtWidgets.QDialog | None = None
        self._idle = QtCore.QTimer(self, singleShot=True, interval=IDLE_MINUTES * 60_000, timeout=self._engine.stop)

    def setup(self) -> None:
        """Krita requires this. Nothing starts before the first fill."""

    def createActions(self, window: Window) -> None:
        def add(name: str, text: str, entry: Entry, begin: Callable[[Work], None]) -> None:
            action = window.createAction(name, text, "tools/scripts")
            action.triggered.connect(lambda: self._trigger(entry, begin))

        for entry in settings.ENTRIES.values():
            add(f"lacuna_{entry.name}_dialog", f"{entry.title}…", entry, self._ask)
            if entry.name == "fill":
                add("lacuna_fill", "Fill Selection", entry, self._repeat)

    def _trigger(self, entry: Entry, begin: Callable[[Work], None], patience: int = SELECTION_TRIES) -> None:
        document = Krita.instance().activeDocument()
        if document is not None and entry.name == "fill" and self._current is None:
            document.waitForDone()
            selection = document.selection()
            if patience and (selection is None or not selection.width()):  # a shape gets its pixels a moment later
                QtCore.QTimer.singleShot(SELECTION_MILLISECONDS, lambda: self._trigger(entry, begin, patience - 1))
                return
        if self._current is not None:
            _tell("A fill is still running: wait for it, or cancel it.")
            return
        self._idle.stop()
        try:
            self._engine.running()
            begin(work_for(self._engine, KritaDocument.active(), entry))
        except LacunaError as error:
            self._end(sentence(error))
        except Exception:
            self._end()
            raise

    def _ask(self, work: Work) -> None:
        self._current = dialog = Dialog(work, settings.offered(work.entry, work.document), _main_window())
        dialog.finished.connect(partial(self._answered, work))
        dialog.show()

    def _answered(self, work: Work, is_accepted: int) -> None:
        if is_accepted:
            settings.save(work.entry, work.settings, work.document)
            work.accept()
            self._current = Progress(work, self._end, _main_window())
        else:
            work.cancel()
            self._end()

    def _repeat(self, work: Work) -> None:
        work.start(settings.repeated(work.entry))
        self._current = Progress(work, self._end, _main_window())

    def _end(self, message: str | None = None) -> None:
        self._current = None
        self._idle.start()
        if message:
            _tell(message)


def _main_window() -> QtWidgets.QWidget:
    return Krita.instance().activeWindow().qwindow()


def _tell(message: str) -> None:
    box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Icon.Information, "Lacuna", message, parent=_main_window())
    box.setTextFormat(QtCore.Qt.TextFormat.PlainText)
    box.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
    box.show()
