"""From a menu entry to the pixels on the layer. The editor calls `poll` from a timer, so nothing here waits."""

from __future__ import annotations

import itertools
import random
import time
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from lacuna_client.errors import Code, LacunaError, code_of, known_cause
from lacuna_client.language import _
from lacuna_client.process import Engine, Process
from lacuna_client.wire import Message

from .document import Document
from .edit import Edit, Reads
from .menu import Entry, Settings
from .plan import Plan
from .route import Route, Router
from .strokes import Stroke
from .tools import TOOLS

POLL_MILLISECONDS = 10
POLLS_PER_REFRESH = 5  # of a dialog's widgets, so that they take less time from the engine
SETTLE_SECONDS = 0.05  # a dragged slider sends one request, not one for each step
KEPT_BYTES = 500_000_000  # of earlier results, so that going back to one is instant
RETRIES = 2  # with a new engine, so that no stroke is lost with the old one

numbers = itertools.count(random.randrange(1, 2**30))  # an engine may still be answering the plug-in before this one


class Work(Protocol):
    """What a dialog shows and an editor waits for."""

    document: Document
    entry: Entry
    settings: Settings
    engine: Engine

    @property
    def picture(self) -> Document:
        """The document as the next step would see it."""

    @property
    def route(self) -> Route:
        """Raises if the picture or its layer is gone."""

    @property
    def progress(self) -> float: ...

    @property
    def error(self) -> str | None:
        """Why there is nothing to apply."""

    @property
    def remark(self) -> str | None:
        """What went wrong with a part."""

    @property
    def code(self) -> Code | None:
        """That of the error, or else of the remark."""

    @property
    def is_busy(self) -> bool: ...

    def start(self, settings: Settings, preview: bool = False, strokes: Sequence[Stroke] = ()) -> None:
        """Work toward this result, and drop any other work."""

    def poll(self, timeout: float = 0) -> None: ...

    def replies(self) -> list[Message]:
        """Those to show, the latest last."""

    def waiting(self) -> Sequence[Stroke]:
        """The strokes that no reply has followed yet."""

    def variations(self, seeds: Sequence[int]) -> list[Message | None]:
        """The results for these seeds. Those that are missing are worked on whenever there is time."""

    def follow_document(self, with_picture: bool) -> None:
        """Start again if the selection or what steers has changed, or `with_picture`, the picture."""

    def accept(self) -> None:
        """The dialog has closed with OK."""

    def apply(self) -> None:
        """Put the finished result into the document, or raise the reason why there is none."""

    def cancel(self) -> None: ...


class Wish(NamedTuple):
    settings: Settings
    strokes: tuple[Stroke, ...]
    route: Route | None = None  # if it is not the session's to choose


class Finished(NamedTuple):
    wish: Wish
    edit: Edit
    reply: Message


class _Running(NamedTuple):
    wish: Wish
    edit: Edit
    process: Process
    number: int


class Session:
    """The work of one fill."""

    def __init__(self, engine: Engine, document: Document, entry: Entry, is_later: bool = False) -> None:
        """A later step's result replaces those of earlier ones where they meet."""
        self.document, self.entry, self.engine, self._is_later = document, entry, engine, is_later
        self.settings: Settings = {}
        self.progress = 0.0
        self.error: str | None = None
        self.remark: str | None = None
        self.finished: Finished | None = None  # the real result for the current wish
        self.code: Code | None = None
        self._strokes: tuple[Stroke, ...] = ()
        self._preview, self._retries = False, 0
        self._start_at: float | None = None
        self._running: _Running | None = None
        self._earlier: list[Finished] = []
        self._shown: list[Message] = []
        self._shown_strokes: tuple[Stroke, ...] = ()
        self._seeds: Sequence[int] = ()
        self._reads: Reads = {}
        self._router = Router(document, entry)
        self._given_route: Route | None = None

    @property
    def route(self) -> Route:
        return self._given_route or self._router.route(self.settings, self._strokes)

    @property
    def picture(self) -> Document:
        return self.document

    @property
    def is_busy(self) -> bool:
        return self.finished is None and self.error is None

    @property
    def has_lost_engine(self) -> bool:
        return self.code is Code.ENGINE_STOPPED

    def start(
        self, settings: Settings, preview: bool = False, strokes: Sequence[Stroke] = (), route: Route | None = None
    ) -> None:
        if Wish(settings, tuple(strokes), route) == self._wish and self.error is None:
            return
        # A number may be half typed; another variation is a click.
        is_typed = self.settings and {**settings, "seed": 0} != {**self.settings, "seed": 0}
        is_typed = is_typed and tuple(strokes) == self._strokes
        self.settings, self._strokes, self._preview, self._given_route = dict(settings), tuple(strokes), preview, route
        self._retries = RETRIES if preview or strokes else 0
        self._restart(SETTLE_SECONDS if is_typed else 0)

    def poll(self, timeout: float = 0) -> None:
        try:
            if self._start_at is not None and time.monotonic() >= self._start_at:
                self._start_at = None
                self._send(self._wish)
            elif self.finished and not self._running:
                for wish in [each for each in map(self._varied, self._seeds) if not self._kept(each)][:1]:
                    self._send(wish)
            if self._running:
                self.document.canvas()  # raises if it was closed
                self._receive(self._running, timeout)
        except (LacunaError, MemoryError) as error:
            self.cancel()
            self.code, self._seeds = code_of(error), ()
            if self.has_lost_engine and self._retries:
                self._retries -= 1
                self._restart(0)
            else:
                self.error, self.finished, self._shown = sentence(error), None, []

    def replies(self) -> list[Message]:
        return self._shown

    def waiting(self) -> Sequence[Stroke]:
        return [stroke for stroke in self._strokes if self.error or stroke not in self._shown_strokes]

    def variations(self, seeds: Sequence[int]) -> list[Message | None]:
        kept = [self._kept(self._varied(seed)) for seed in seeds]
        sizes = [_size(each) for each in kept if each]
        self._seeds = seeds if max(sizes, default=0) * len(seeds) <= KEPT_BYTES else ()
        return [each and each.reply for each in kept]

    def follow_document(self, with_picture: bool) -> None:
        latest = self.finished or self._running or self._to_revise(self._wish)
        self._router = Router(self.document, self.entry)
        try:
            is_alike = latest and latest.edit.is_steered_alike() and latest.edit.route == self.route
            if latest and is_alike and (not with_picture or latest.edit.sees_the_same()):
                return
        except LacunaError:  # which the new start will tell
            pass
        self._earlier, self._reads = [], {}
        self.drop()
        self._restart(0)

    def accept(self) -> None:
        self._seeds, self._retries, self._reads = (), RETRIES * bool(self._strokes), {}
        if self.finished:
            self.drop()

    def apply(self) -> None:
        if self.finished is None:
            raise LacunaError(self.error or _("the fill has not finished"), self.code or Code.OTHER)
        self.finished.edit.apply(self.finished.reply.pictures["result"])

    def cancel(self) -> None:
        if self._running:
            self.engine.stop()  # at once, wherever it is
        self._running = self._start_at = None

    @property
    def _wish(self) -> Wish:
        return Wish(self.settings, self._strokes, self._given_route)

    def _varied(self, seed: int) -> Wish:
        return self._wish._replace(settings={**self.settings, "seed": seed})

    def _kept(self, wish: Wish) -> Finished | None:
        return next((each for each in self._earlier if each.wish == wish), None)

    def _to_revise(self, wish: Wish) -> Finished | None:
        """The latest result that lacks only strokes which change a fill near themselves."""
        for count in reversed(range(len(wish.strokes))):
            if not TOOLS[wish.strokes[count].tool].fresh:
                break
            if earlier := self._kept(wish._replace(strokes=wish.strokes[:count])):
                return earlier
        return None

    def _restart(self, delay: float) -> None:
        self.progress, self.error, self.finished, self._start_at = 0.0, None, None, None
        self.code = None
        if self._running and self._running.wish == self._wish:
            return
        self.drop()
        if kept := self._kept(self._wish):
            self._show(kept)
        else:
            self._start_at = time.monotonic() + delay

    def drop(self) -> None:
        """Unlike `cancel`, this leaves the engine warm."""
        if self._running:
            self._running.process.send(Message("cancel"))
        self._running = None

    def _send(self, wish: Wish) -> None:
        process, number = self.engine.running(), next(numbers)
        plan = Plan(self.document, self.entry, wish.settings, wish.strokes, self.route, self._preview)
        edit = Edit(plan, self._reads if self._preview else None)
        earlier = self._to_revise(wish) if edit.can_be_revised else None
        revision = earlier and (earlier.reply.pictures, wish.strokes[len(earlier.wish.strokes) :])
        process.send(edit.request(number, self._preview, self._is_later, revision))
        self._running = _Running(wish, edit, process, number)

    def _receive(self, running: _Running, timeout: float) -> None:
        reply, is_wanted = running.process.receive(timeout), running.wish == self._wish
        while reply is not None:
            if reply.kind == "error" and reply.id in (running.number, 0):
                self._running = None
                raise LacunaError(reply.fields["message"], Code(reply.fields["code"]))
            if reply.id == running.number and reply.kind == "result":
                self._finish(Finished(running.wish, running.edit, reply))
                return
            if reply.id == running.number and is_wanted and reply.kind == "progress":
                self.progress = reply.fields["done"]
            elif reply.id == running.number and is_wanted and reply.kind == "draft":
                others = [each for each in self._shown if each.id == reply.id and each.fields != reply.fields]
                self._shown, self._shown_strokes = [*others, reply], self._strokes
            reply = running.process.receive()

    def _finish(self, finished: Finished) -> None:
        self._running = None
        self._earlier.append(finished)
        while sum(map(_size, self._earlier)) > KEPT_BYTES:
            del self._earlier[0]
        if finished.wish == self._wish:
            self._show(finished)

    def _show(self, finished: Finished) -> None:
        self.finished, self._shown, self._shown_strokes, self.progress = finished, [finished.reply], self._strokes, 1.0


def _size(finished: Finished) -> int:
    return sum(len(pixels.data) for pixels in finished.reply.pictures.values())


def sentence(error: Exception) -> str:
    """An error as an editor shows it."""
    text = known_cause(error) or str(error)
    stop = _(".")  # the full stop
    return text[0].upper() + text[1:] + ("" if text.endswith(stop) else stop)
