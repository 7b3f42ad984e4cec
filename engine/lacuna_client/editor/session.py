"""From a menu entry to the pixels on the layer. The editor calls `poll` from a timer, so nothing here waits."""

from __future__ import annotations

import itertools
import time
from typing import NamedTuple

from lacuna_client.errors import LacunaError, known_cause
from lacuna_client.process import Engine, Process
from lacuna_client.wire import Message

from .document import Document
from .edit import Edit
from .menu import Entry, Settings

POLL_MILLISECONDS = 10
SETTLE_SECONDS = 0.05  # a dragged slider sends one request, not one for each step
KEPT_BYTES = 500_000_000  # of earlier results, so that going back to one is instant

_numbers = itertools.count(1)


class Finished(NamedTuple):
    settings: Settings
    edit: Edit
    reply: Message


class Session:
    def __init__(self, engine: Engine, document: Document, entry: Entry) -> None:
        self.document, self.entry = document, entry
        self.settings: Settings = {}
        self.shown = Message("draft")  # the latest draft or result; a preview's holds the views to show
        self.progress = 0.0
        self.error: str | None = None
        self.finished: Finished | None = None  # the real result for the current settings
        self._engine = engine
        self._preview = False
        self._start_at: float | None = None
        self._running: tuple[Process, int, Edit] | None = None
        self._earlier: list[Finished] = []

    @property
    def is_busy(self) -> bool:
        return self.finished is None and self.error is None

    def start(self, settings: Settings, preview: bool = False) -> None:
        """Work toward these settings' result, and drop any other work."""
        if settings == self.settings and self.error is None:
            return
        delay = SETTLE_SECONDS if self.settings else 0
        if self._running:
            self._running[0].send(Message("cancel"))
        self.settings, self._preview = dict(settings), preview
        self.progress, self.error, self._running = 0.0, None, None
        self.finished = next((kept for kept in self._earlier if kept.settings == settings), None)
        self._start_at = None if self.finished else time.monotonic() + delay
        if self.finished:
            self.shown, self.progress = self.finished.reply, 1.0

    def poll(self, timeout: float = 0) -> None:
        try:
            if self._start_at is not None and time.monotonic() >= self._start_at:
                self._send()
            if self._running:
                self.document.canvas()  # raises if it was closed
                self._receive(*self._running, timeout)
        except (LacunaError, MemoryError) as error:
            self.cancel()
            self.error = sentence(error)

    def apply(self) -> None:
        """Put the finished result into the document, or raise the reason why there is none."""
        if self.finished is None:
            raise LacunaError(self.error or "the fill has not finished")
        self.finished.edit.apply(self.finished.reply.pictures["result"])

    def cancel(self) -> None:
        if self._running:
            self._engine.stop()  # at once, wherever it is
        self._running = self._start_at = None

    def _send(self) -> None:
        self._start_at = None
        process, number = self._engine.running(), next(_numbers)
        edit = Edit(self.document, self.entry, self.settings)
        process.send(edit.request(number, self._preview))
        self._running = process, number, edit

    def _receive(self, process: Process, number: int, edit: Edit, timeout: float) -> None:
        reply = process.receive(timeout)
        while reply is not None:
            if reply.kind == "error" and reply.id in (number, 0):
                self._running = None
                raise LacunaError(reply.fields["message"])
            if reply.id == number and reply.kind == "progress":
                self.progress = reply.fields["done"]
            elif reply.id == number and reply.kind == "draft":
                self.shown = reply
            elif reply.id == number and reply.kind == "result":
                self._finish(Finished(self.settings, edit, reply))
                return
            reply = process.receive()

    def _finish(self, finished: Finished) -> None:
        self.finished, self.shown, self._running = finished, finished.reply, None
        self.progress = 1.0
        self._earlier.append(finished)
        while sum(len(pixels.data) for kept in self._earlier for pixels in kept.reply.pictures.values()) > KEPT_BYTES:
            del self._earlier[0]


def sentence(error: Exception) -> str:
    """An error as an editor shows it."""
    text = known_cause(error) or str(error)
    return text[0].upper() + text[1:] + ("" if text.endswith(".") else ".")
