"""The Remove Brush: each stroke is a fill of its own, which sees those before it. The document changes only at OK."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from lacuna_client.errors import Code, LacunaError
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.process import Engine
from lacuna_client.wire import Message

from . import tools
from .document import Document
from .menu import Entry, Settings
from .route import Route, Router
from .session import Finished, Session, Wish, Work
from .strokes import Stroke

_SHARED = ("sample", "output")  # the other settings belong to the stroke that was the last when they were chosen


def work_for(engine: Engine, document: Document, entry: Entry) -> Work:
    return (Retouching if entry.is_brush else Session)(engine, document, entry)


class _Step(NamedTuple):
    """One stroke's fill, and what that is made from."""

    wish: Wish
    session: Session

    @property
    def result(self) -> Finished | None:
        return self.session.finished


class Retouching:
    def __init__(self, engine: Engine, document: Document, entry: Entry) -> None:
        self.document, self.entry, self._engine = document, entry, engine
        self.settings: Settings = {}
        self._strokes: Sequence[Stroke] = ()
        self._settings_of: dict[Stroke, Settings] = {}
        self._wishes: list[Wish] = []
        self._steps: list[_Step] = []  # for the first wishes, and perhaps for some that were undone
        self._router = Router(document, entry)

    @property
    def route(self) -> Route:
        """One for all the strokes, since OK writes them as one."""
        return self._router.route(self.settings, self._strokes)

    @property
    def progress(self) -> float:
        return sum(step.session.progress for step in self._current) / max(1, len(self._wishes))

    @property
    def error(self) -> str | None:
        """Without an engine, nothing after this stroke can be filled either."""
        return next((step.session.error for step in self._current if step.session.has_lost_engine), None)

    @property
    def remark(self) -> str | None:
        return self._current[-1].session.error if self._current else None

    @property
    def code(self) -> Code | None:
        return self._current[-1].session.code if self._current else None

    @property
    def is_busy(self) -> bool:
        current = self._current
        return not self.error and (len(current) < len(self._wishes) or any(step.session.is_busy for step in current))

    def start(self, settings: Settings, preview: bool = False, strokes: Sequence[Stroke] = ()) -> None:
        removals = [stroke for stroke in strokes if stroke.tool == "remove"]
        for stroke in removals:
            if stroke not in self._settings_of or (stroke is removals[-1] and settings != self.settings):
                self._settings_of[stroke] = dict(settings)
        self.settings, self._strokes = dict(settings), strokes
        route = None
        with contextlib.suppress(LacunaError):  # the picture or its layer is gone, which each stroke will tell
            route = self.route
        self._wishes = [
            self._wish_for(each, following, route) for each, following in zip(removals, [*removals[1:], None])
        ]
        for number, (step, wish) in enumerate(zip(self._steps, self._wishes)):
            if removals[number] not in step.wish.strokes:
                self._drop_from(number)
                break
            if step.wish != wish or step.session.has_lost_engine:
                self._drop_from(number + 1)
                step.session.start(wish.settings, True, wish.strokes, wish.route)
                self._steps[number] = _Step(wish, step.session)
                break
        if self._steps[len(self._wishes) :]:  # what was undone is kept for a redo, if it is finished
            self._steps[-1].session.drop()
            self._drop_from(len(self._steps) - self._steps[-1].session.is_busy)

    def poll(self, timeout: float = 0) -> None:
        if self._current:
            self._current[-1].session.poll(timeout)
        current = self._current
        if len(current) < len(self._wishes) and not self.error and not any(each.session.is_busy for each in current):
            if current:
                current[-1].session.accept()
            wish, results = self._wishes[len(current)], [step.result for step in current if step.result]
            session = Session(self._engine, cast(Document, _Retouched(self.document, results)), self.entry)
            session.start(wish.settings, True, wish.strokes, wish.route)
            session.poll()
            self._steps.append(_Step(wish, session))

    def replies(self) -> list[Message]:
        return [reply for step in self._current for reply in step.session.replies()]

    def waiting(self) -> Sequence[Stroke]:
        shown = [
            stroke
            for step in self._current
            if not step.session.is_busy and not self.error
            for stroke in step.wish.strokes
        ]
        return [stroke for stroke in self._strokes if stroke not in shown]

    def variations(self, seeds: Sequence[int]) -> list[Message | None]:
        """Of the last stroke."""
        is_ready = self._wishes and len(self._current) == len(self._wishes)
        return self._current[-1].session.variations(seeds) if is_ready else [None] * len(seeds)

    def follow_document(self, with_picture: bool) -> None:
        """Strokes are much work, so a changed picture never drops them: they are filled again."""
        self._router = Router(self.document, self.entry)
        self.start(self.settings, True, self._strokes)
        try:
            changed = (n for n, step in enumerate(self._steps) if step.result and not step.result.edit.sees_the_same())
            self._drop_from(next(changed, len(self._steps)))
        except LacunaError:  # which the new start will tell
            self._drop_from(0)

    def accept(self) -> None:
        for step in self._current:
            step.session.accept()

    def apply(self) -> None:
        results = [step.result for step in self._current if step.result]
        if self.error or (self.remark and not results):
            raise LacunaError(self.error or self.remark or "")
        if not results:
            return
        pictures = [each.reply.pictures for each in results]
        box = pictures[0]["result"].box
        for each in pictures:
            box |= each["result"].box
        edit = results[0].edit
        ground = self.document.read_layer(box) if edit.is_in_place else Pixels.blank(box, pictures[0]["result"].layout)
        edit.write(ground.pasted((each["result"], each["outline"].marked_spans()) for each in pictures))

    def cancel(self) -> None:
        for step in self._steps:
            step.session.cancel()

    @property
    def _current(self) -> list[_Step]:
        return self._steps[: len(self._wishes)]

    def _drop_from(self, number: int) -> None:
        for step in self._steps[number:]:
            step.session.drop()
        del self._steps[number:]

    def _wish_for(self, stroke: Stroke, following: Stroke | None, route: Route | None) -> Wish:
        """What steers a stroke is all that was painted before the next one. An eraser reaches back to any."""
        end, hole = self._strokes.index(following) if following else len(self._strokes), stroke.box

        def counts(number: int, other: Stroke) -> bool:
            if other.tool == "erase" and not (other.box & hole).is_empty:
                return True
            if other.tool == "remove" or number >= end:
                return other is stroke
            return tools.TOOLS[other.tool].picture not in (tools.GUIDES, tools.SKETCH) or _steers(other, stroke)

        settings = {**self._settings_of[stroke], **{name: self.settings[name] for name in _SHARED}}
        strokes = tuple(other for number, other in enumerate(self._strokes) if counts(number, other))
        return Wish(settings, strokes, route)


def _steers(mark: Stroke, hole: Stroke) -> bool:
    """Whether a guide or a sketch was meant for this hole."""
    shared = mark.box & hole.box
    if shared.is_empty:
        return False
    rows: dict[int, list[tuple[int, int]]] = {}
    for y, left, right in shared.clipped(mark.spans):
        rows.setdefault(y, []).append((left, right))
    return any(a < right and b > left for y, left, right in shared.clipped(hole.spans) for a, b in rows.get(y, ()))


class _Retouched:
    """A document as it would be with these fills applied."""

    def __init__(self, document: Document, results: list[Finished]) -> None:
        self._document, self._results = document, results

    def __getattr__(self, name: str) -> Any:
        return getattr(self._document, name)

    def read_layer(self, box: Rect) -> Pixels:
        """The target if the fills go onto the layer, or else the sample."""
        patches = [each.reply.pictures["result" if each.edit.is_in_place else "after"] for each in self._results]
        return self._document.read_layer(box).pasted((patch, None) for patch in patches)

    def read_merged(self, box: Rect, *how: Any) -> Pixels:
        return self._document.read_merged(box, *how).pasted(
            (each.reply.pictures["after"], None) for each in self._results
        )
