"""The menu entries, and the engine that stays warm between them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from krita import Extension, Krita, Window

from lacuna_client.editor.menu import Entry
from lacuna_client.editor.retouching import work_for
from lacuna_client.editor.session import Session, Work, sentence
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.lingering import IDLE_SECONDS
from lacuna_client.process import Engine

from . import installing, settings
from .dialog import Dialog
from .document import KritaDocument
from .progress import Progress
from .qt import QtCore, QtWidgets

SELECTION_TRIES, SELECTION_MILLISECONDS = 20, 25


class Lacuna(Extension):
    def __init__(self, parent: Krita) -> None:
        super().__init__(parent)
        self._engine = Engine(installing.FOLDER)
        # The dialog or the progress window. Without this reference Python would collect it while it is up.
        self._current: QtWidgets.QDialog | None = None
        self._idle = QtCore.QTimer(self, singleShot=True, interval=1000 * IDLE_SECONDS, timeout=self._engine.release)

    def setup(self) -> None:
        """Krita requires this. Nothing starts before the first fill."""

    def createActions(self, window: Window) -> None:
        def add(name: str, text: str, entry: Entry, begin: Callable[[Entry], None]) -> None:
            action = window.createAction(name, text, "tools/lacuna_menu")
            action.setText(text)  # Krita has put in the English of the list of shortcuts
            action.triggered.connect(
                lambda: installing.with_engine(_main_window(), lambda: self._trigger(entry, begin))
            )

        window.createAction("lacuna_menu", "Lacuna", "tools").setMenu(QtWidgets.QMenu("Lacuna", window.qwindow()))
        for entry in sorted(settings.ENTRIES.values(), key=lambda entry: not entry.is_brush):
            add(f"lacuna_{entry.name}_dialog", f"{entry.title}…", entry, self._ask)
            if entry.name == "fill":
                add("lacuna_fill", _("Fill Selection"), entry, self._repeat)

    def _trigger(self, entry: Entry, begin: Callable[[Entry], None], patience: int = SELECTION_TRIES) -> None:
        document = Krita.instance().activeDocument()
        if document is not None and entry.name == "fill" and self._current is None:
            document.waitForDone()
            selection = document.selection()
            if patience and (selection is None or not selection.width()):  # a shape gets its pixels a moment later
                QtCore.QTimer.singleShot(SELECTION_MILLISECONDS, lambda: self._trigger(entry, begin, patience - 1))
                return
        if self._current is not None:
            _tell(_("A fill is still running: wait for it, or cancel it."))
            return
        self._idle.stop()
        try:
            self._engine.running()
            begin(entry)
        except LacunaError as error:
            self._end(sentence(error))
        except Exception:
            self._end()
            raise

    def _ask(self, entry: Entry) -> None:
        work = work_for(self._engine, KritaDocument.active(), entry)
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

    def _repeat(self, entry: Entry) -> None:
        work = Session(self._engine, KritaDocument.active(), entry)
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
