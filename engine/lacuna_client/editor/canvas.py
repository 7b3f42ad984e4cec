"""Filling on the canvas itself, with no dialog: each stroke or selection becomes a fill as soon as it is made."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Hashable, Mapping

from lacuna_client.errors import Code, LacunaError
from lacuna_client.process import Engine

from . import steps
from .document import Document
from .menu import ONLY_SELECT, Entry, Settings
from .session import Session, sentence
from .strokes import Stroke
from .tools import lead_of

_STEADY_SECONDS = 0.25  # a selection that has stood so long is finished
_LARGEST_READ = 4_000_000  # pixels; a larger selection is known by its box alone


class Queue:
    """Fills that are applied one after the other, so that each sees those before it."""

    def __init__(self, engine: Engine, entry: Entry) -> None:
        self._engine, self._entry = engine, entry
        self.waiting: deque[tuple[Document, Settings, tuple[Stroke, ...]]] = deque()
        self.message = ""  # about the last that failed
        self.note = ""  # about the last that was applied
        self._session: Session | None = None

    def add(self, document: Document, settings: Settings, *strokes: Stroke) -> None:
        self.message = self.note = ""
        if settings["output"] == ONLY_SELECT:
            steps.select(document, strokes, adds=True)
        else:
            self.waiting.append((document, steps.settings_for(lead_of(strokes), self._entry, settings), strokes))

    def poll(self) -> bool:
        """Whether a fill was applied."""
        if not self.waiting:
            return False
        if self._session is None:
            document, settings, strokes = self.waiting[0]
            self._session = Session(self._engine, document, self._entry)
            self._session.start(settings, strokes=strokes)
        self._session.poll()
        if self._session.is_busy:
            return False
        session, self._session = self._session, None
        try:
            session.apply()
            self.note = session.route.note
        except LacunaError as error:
            if error.code is Code.STALE and self.waiting[0][2]:  # the stroke still stands, so fill it again
                return False
            self.message = sentence(error)
        self.waiting.popleft()
        return session.finished is not None

    def cancel(self) -> None:
        if self._session is not None:
            self._session.cancel()
        self._session = None
        self.waiting.clear()


class Selections:
    """Tells when a picture has a new selection. One that comes back with an undo is not new."""

    def __init__(self) -> None:
        self._known: set[Hashable] = set()
        self._since: dict[Hashable, float] = {}
        self._has_looked = False

    def new(self, documents: Mapping[int, Document]) -> list[Document]:
        now, made = time.monotonic(), []
        marks = {(number, _fingerprint(each)): each for number, each in documents.items() if each.selection()}
        self._since = {mark: self._since.get(mark, now) for mark in marks}
        for mark, document in marks.items():
            if mark not in self._known and (not self._has_looked or now - self._since[mark] >= _STEADY_SECONDS):
                self._known.add(mark)
                made += [document] * self._has_looked
        self._has_looked = True
        return made


def _fingerprint(document: Document) -> Hashable:
    box = (document.selection() or document.canvas()) & document.canvas()
    return box, 0 < box.width * box.height <= _LARGEST_READ and hash(document.read_selection(box))
