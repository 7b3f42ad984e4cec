"""A chain of steps, each of which sees those before it: the selection, and each stroke of a tool that removes, lifts,
moves or patches. The document changes only at OK.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any, NamedTuple, Optional, cast

from lacuna_client.errors import Code, LacunaError
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.process import Engine
from lacuna_client.tasks import Scope
from lacuna_client.wire import Message

from . import steps, tools
from .document import Document
from .menu import ONLY_SELECT, Entry, Settings
from .route import Route, Router
from .session import Finished, Session, Wish, Work
from .strokes import Area, Stroke, joined

_SHARED = ("sample", "output")  # the other settings belong to the step that was the last when they were chosen
Lead = Optional[Stroke]  # None stands for the selection


def work_for(engine: Engine, document: Document, entry: Entry) -> Work:
    """For a dialog."""
    return (Retouching if entry.task.scope is Scope.SELECTION else Session)(engine, document, entry)


class _Step(NamedTuple):
    """One step's work, and what that is made from."""

    wish: Wish
    session: Session

    @property
    def result(self) -> Finished | None:
        return self.session.finished


class Retouching:
    def __init__(self, engine: Engine, document: Document, entry: Entry) -> None:
        self.document, self.entry, self.engine = document, entry, engine
        self.settings: Settings = {}
        self._has_selection = entry.begins_with_selection(document)
        self._strokes: Sequence[Stroke] = ()
        self._settings_of: dict[Lead, Settings] = {}
        self._stands_as: dict[Stroke, Stroke] = {}
        self._wishes: list[Wish] = []
        self._steps: list[_Step] = []  # for the first wishes, and perhaps for some that were undone
        self._router = Router(document, entry)

    @property
    def route(self) -> Route:
        """One for all the steps, since OK writes them as one."""
        return self._router.route(self.settings, self._strokes)

    @property
    def progress(self) -> float:
        return sum(step.session.progress for step in self._current) / max(1, len(self._wishes))

    @property
    def error(self) -> str | None:
        """Without an engine, nothing after this step can be done either."""
        is_alone = self._has_selection and len(self._wishes) == 1
        return next((step.session.error for step in self._current if step.session.has_lost_engine or is_alone), None)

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

    @property
    def picture(self) -> Document:
        return self._after(self._current)

    def start(self, settings: Settings, preview: bool = False, strokes: Sequence[Stroke] = ()) -> None:
        strokes = [self._standing(stroke) for stroke in strokes if stroke.spans]
        leads = cast("list[Lead]", [None] * self._has_selection)
        leads += [each for each in strokes if tools.TOOLS[each.tool].task]
        for lead in leads:
            if lead not in self._settings_of or (lead is leads[-1] and settings != self.settings):
                self._settings_of[lead] = dict(settings)
        self.settings, self._strokes = dict(settings), strokes
        route = None
        with contextlib.suppress(LacunaError):  # the picture or its layer is gone, which each step will tell
            route = self.route
        leads = [] if settings["output"] == ONLY_SELECT else leads
        self._wishes = [self._wish_for(each, following, route) for each, following in zip(leads, [*leads[1:], None])]
        for number, (step, wish) in enumerate(zip(self._steps, self._wishes)):
            if leads[number] is not tools.lead_of(step.wish.strokes):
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
            wish, session = (
                self._wishes[len(current)],
                Session(self.engine, self._after(current), self.entry, bool(current)),
            )
            session.start(wish.settings, True, wish.strokes, wish.route)
            session.poll()
            self._steps.append(_Step(wish, session))

    def replies(self) -> list[Message]:
        return [reply for step in self._current for reply in step.session.replies()]

    def waiting(self) -> Sequence[Stroke]:
        done = [step for step in self._current if not step.session.is_busy and not self.error]
        shown = [stroke for step in done for stroke in step.wish.strokes]
        given = {own: stroke for stroke, own in self._stands_as.items()}
        return [given.get(stroke, stroke) for stroke in self._strokes if stroke not in shown]

    def variations(self, seeds: Sequence[int]) -> list[Message | None]:
        """Of the last step."""
        is_ready = self._wishes and len(self._current) == len(self._wishes)
        return self._current[-1].session.variations(seeds) if is_ready else [None] * len(seeds)

    def follow_document(self, with_picture: bool) -> None:
        """Strokes are much work, so a changed picture never drops them: they are done again."""
        self._router = Router(self.document, self.entry)
        self.start(self.settings, True, self._strokes)
        if self._has_selection and self._steps:
            self._steps[0].session.follow_document(with_picture or len(self._wishes) > 1)
            self._drop_from(1 if self._steps[0].session.is_busy else len(self._steps))
        try:
            later = list(enumerate(self._steps))[self._has_selection :]
            changed = (number for number, step in later if step.result and not step.result.edit.sees_the_same())
            self._drop_from(next(changed, len(self._steps)))
        except LacunaError:  # which the new start will tell
            self._drop_from(0)

    def accept(self) -> None:
        for step in self._current:
            step.session.accept()

    def apply(self) -> None:
        if self.settings["output"] == ONLY_SELECT:
            steps.select(self.document, self._strokes)
            return
        if self._has_selection and len(self._wishes) == 1 and self._steps:
            self._steps[0].session.apply()
            return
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

    def _after(self, done: Sequence[_Step]) -> Document:
        results = [step.result for step in done if step.result]
        return cast(Document, _Retouched(self.document, results)) if results else self.document

    def _drop_from(self, number: int) -> None:
        for step in self._steps[number:]:
            step.session.drop()
        del self._steps[number:]

    def _standing(self, stroke: Stroke) -> Stroke:
        """A refill revises the last step if it can. If it reaches into others, it removes what they changed there."""
        if stroke.tool == "redo" and stroke not in self._stands_as:
            results = [step.result for step in self._current if step.result]
            parts = [list(each.reply.pictures["outline"].marked_spans(stroke.spans)) for each in results]
            spans, last = joined(span for part in parts for span in part), self._current[-1:]
            revises = not spans or (last[0].result and last[0].result.edit.can_be_revised and parts[-1] == spans)
            self._stands_as[stroke] = stroke if revises else Area("remove", spans, made_from=len(self._stands_as) + 1)
        return self._stands_as.get(stroke, stroke)

    def _wish_for(self, lead: Lead, following: Lead, route: Route | None) -> Wish:
        start = -1 if lead is None else self._strokes.index(lead)
        end = self._strokes.index(following) if following else len(self._strokes)
        strokes = tuple(
            other
            for number, other in enumerate(self._strokes)
            if steps.bears_on(other, lead, self.entry, number > start, number < end)
        )
        settings = {**self._settings_of[lead], **{name: self.settings[name] for name in _SHARED}}
        return Wish(steps.settings_for(lead, self.entry, settings), strokes, route)


class _Retouched:
    """A document as it would be with these steps applied."""

    def __init__(self, document: Document, results: list[Finished]) -> None:
        self._document, self._results = document, results

    def __getattr__(self, name: str) -> Any:
        return getattr(self._document, name)

    def read_layer(self, box: Rect) -> Pixels:
        """The target if the steps go onto the layer, or else the sample."""
        patches = [each.reply.pictures["result" if each.edit.is_in_place else "after"] for each in self._results]
        return self._document.read_layer(box).pasted((patch, None) for patch in patches)

    def read_merged(self, box: Rect, *how: Any) -> Pixels:
        return self._document.read_merged(box, *how).pasted(
            (each.reply.pictures["after"], None) for each in self._results
        )
