"""The second engine, which holds the picture and finds things in it. Nothing here waits for it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from lacuna_client.errors import Code, LacunaError, code_of
from lacuna_client.models import MODELS, SELECTION, Model
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.process import Engine, Process
from lacuna_client.wire import Message

from .document import Document
from .sampler import Sampler
from .session import RETRIES, numbers, sentence

_BAND = 3_000_000  # pixels that are read between two of the editor's events


class Question(NamedTuple):
    kind: str
    fields: dict[str, Any]
    answered: Callable[[dict[str, Any]], None] = lambda fields: None
    pictures: dict[str, Pixels] | None = None


class Finder:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._retries = engine, RETRIES
        self.error: str | None = None
        self.missing: Model | None = None  # a model that is to be downloaded
        self.progress = 0.0
        self.questions: deque[Question] = deque()  # the first may be with the engine
        self.passing: Question | None = None  # is asked when there is time, unless another has taken its place
        self._seen: tuple[Document, Sampler] | None = None
        self._bands: deque[Rect] = deque()
        self._is_analysed = False
        self._running: tuple[Question, Process, int] | None = None

    @property
    def is_ready(self) -> bool:
        return self._is_analysed and not self._bands and not (self._running and self._running[0].kind == "analyse")

    @property
    def is_busy(self) -> bool:
        return bool(self._running or self._bands or self.questions)

    def see(self, document: Document, sampler: Sampler) -> None:
        """It is read in the background, unless it is the one that was seen last."""
        if (document, sampler) != self._seen:
            canvas, self._seen, self._is_analysed = document.canvas(), (document, sampler), False
            rows = _BAND // canvas.width + 1
            self._bands = deque(Rect(0, y, canvas.width, rows) & canvas for y in range(0, canvas.height, rows))

    def forget(self) -> None:
        """The picture may have changed."""
        self._seen = None

    def reset(self) -> None:
        """The engine has been let go."""
        self._seen = self._running = self.passing = None
        self.questions.clear()

    def ask(self, question: Question) -> None:
        self.questions.append(question)
        self.error = None

    def download(self) -> None:
        def got(fields: dict[str, Any]) -> None:
            self._is_analysed = False

        if self.missing:
            self.questions.append(Question("download", {"model": self.missing.name}, got))
            self.error = self.missing = None

    def poll(self, timeout: float = 0) -> None:
        try:
            if self._running:
                self._receive(*self._running, timeout)
            if not self._running and self._seen and (question := self._next(*self._seen)):
                self._running, self.progress = (question, self._engine.running(), next(numbers)), 0.0
                self._running[1].send(
                    Message(question.kind, self._running[2], question.fields, question.pictures or {})
                )
        except (LacunaError, MemoryError) as error:
            self._fail(error)

    def _next(self, document: Document, sampler: Sampler) -> Question | None:
        if self._bands:
            pictures = {"sample": sampler.read(document, self._bands.popleft())}
            return Question("look", {"canvas": document.canvas()}, pictures=pictures)
        if self.questions:
            return self.questions[0]
        if not self._is_analysed:
            self._is_analysed = True
            return Question("analyse", {})
        passing, self.passing = self.passing, None
        return None if self.missing is SELECTION or self.error else passing

    def _receive(self, question: Question, process: Process, number: int, timeout: float) -> None:
        for reply in iter(lambda: process.receive(timeout), None):
            if reply.kind == "error" and reply.id in (number, 0):
                raise LacunaError(reply.fields["message"], Code(reply.fields["code"]))
            if reply.id == number and reply.kind == "progress":
                self.progress = reply.fields["done"]
            elif reply.id == number:
                self._end()
                question.answered(reply.fields)
                return

    def _end(self) -> None:
        if self._running and self.questions and self._running[0] is self.questions[0]:
            self.questions.popleft()
        self._running = None

    def _fail(self, error: Exception) -> None:
        if code_of(error) is Code.ENGINE_STOPPED and self._retries:
            self._retries, self._running, self._seen = self._retries - 1, None, None
            return
        kind = self._running[0].kind if self._running else "look"
        again = self.questions[0].fields["model"] if kind == "download" else None
        self._end()
        if kind == "look":  # there is no picture to ask about
            self._bands, self.questions, self._is_analysed, self.passing = deque(), deque(), True, None
        self.missing = next(
            (each for each in MODELS.values() if each.code is code_of(error) or each.name == again), None
        )
        self.error = None if self.missing and not again else sentence(error)  # a download cures a damaged model too
