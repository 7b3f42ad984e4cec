"""Pointing at things and people: from clicks and loops to the areas that they mean."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from lacuna_client.labels import NO, YES
from lacuna_client.pixels import GREY, Pixels, Rect

from .finder import Finder, Question
from .strokes import Area, Stroke, joined

ADD, TAKE = "add", "take"  # what Shift, and Alt or Ctrl, mean


class Pointed(NamedTuple):
    """All that was done to pick one thing."""

    points: tuple[tuple[int, int], ...] = ()
    not_points: tuple[tuple[int, int], ...] = ()
    loops: tuple[tuple[Stroke, int], ...] = ()
    reading: int = 0


class Picking:
    def __init__(self, finder: Finder) -> None:
        self.finder = finder
        self.lit: list[Area] = []  # what a click would take
        self.people: list[Area] | None = None
        self._reading = 0
        self._hovered: tuple[Any, ...] | None = None
        self._asked: Pointed | None = None

    def hover(self, place: tuple[float, float] | None, tool: str, has_shadow: bool) -> None:
        point = place and (math.floor(place[0]), math.floor(place[1]))
        # A glance that followed a click would only hold up its fill.
        if self.finder.questions or (hovered := (point, tool, has_shadow, self._reading)) == self._hovered:
            return
        self._hovered, self.finder.passing = hovered, None

        def light(fields: dict[str, Any]) -> None:
            if self._hovered and self._hovered[0] and self._hovered[1] == tool:
                parts = (tool, fields["thing"]), ("lift", fields["cast"])
                self.lit = [Area(name, spans, step=fields["step"]) for name, spans in parts if spans]

        if point is None or tool == "people":
            self.lit = [each for each in self.people or () if point and each.has(*point)]
        else:
            self.finder.passing = Question(
                "glance", {"point": point, "reading": self._reading, "has_shadow": has_shadow}, light
            )

    def pick(
        self, stroke: Stroke, how: str, last: Area | None, canvas: Rect, found: Callable[[Area, bool], None]
    ) -> None:
        """`found` gets the area, and whether that takes the place of the last one."""
        earlier = (self._asked if self.finder.questions else last and last.made_from) if how else None
        if not isinstance(earlier, Pointed) and how == TAKE:
            return
        pointed = earlier if isinstance(earlier, Pointed) else Pointed(reading=self._reading)
        point = math.floor(stroke.dabs[0].x), math.floor(stroke.dabs[0].y)
        if not stroke.is_click:
            pointed = pointed._replace(loops=(*pointed.loops, (stroke, NO if how == TAKE else YES)))
        elif not canvas.has(*point):
            return
        elif how == TAKE:
            pointed = pointed._replace(not_points=(*pointed.not_points, point))
        else:
            pointed = pointed._replace(points=(*pointed.points, point))
        self._ask(stroke.tool, pointed, canvas, lambda area: found(area, isinstance(earlier, Pointed)))

    def read_anew(self, last: Area | None, canvas: Rect, found: Callable[[Area, bool], None]) -> None:
        """The next reading: of the last thing, if that is given, or else of what is under the pointer."""
        if last is not None and isinstance(last.made_from, Pointed) and last.made_from.points:
            pointed = last.made_from._replace(reading=last.made_from.reading + 1)
            self._ask(last.tool, pointed, canvas, lambda area: found(area, True))
        else:
            self._reading += 1

    def find_people(self, found: Callable[[Area], None]) -> None:
        """`found` gets everyone but the main subjects."""

        def answered(fields: dict[str, Any]) -> None:
            self.people = [Area("people", spans) for spans in fields["people"]]
            found(self._group({number for number, is_main in enumerate(fields["main"]) if not is_main}))

        self.finder.ask(Question("find_people", {}, answered))

    def toggled(self, group: Area | None, x: float, y: float) -> Area | None:
        """The marked people, with or without the one who stands here."""
        hit = {number for number, person in enumerate(self.people or ()) if person.has(x, y)}
        return self._group(hit ^ set(group.made_from if group else ())) if hit else None

    def _group(self, members: set[int]) -> Area:
        spans = joined(span for number in members for span in (self.people or [])[number].spans)
        return Area("people", spans, made_from=frozenset(members))

    def _ask(self, tool: str, pointed: Pointed, canvas: Rect, found: Callable[[Area], None]) -> None:
        self._asked, self._reading, pictures = pointed, 0, {}
        if pointed.loops:
            box = pointed.loops[0][0].box
            for loop, _ in pointed.loops:
                box |= loop.box
            if (box := box & canvas).is_empty:
                return
            pictures["loops"] = Pixels.painted(
                box, GREY, ((loop.spans, bytes([value])) for loop, value in pointed.loops)
            )
        fields = {"points": pointed.points, "not_points": pointed.not_points, "reading": pointed.reading}
        self.finder.ask(
            Question("pick", fields, lambda got: found(Area(tool, got["thing"], made_from=pointed)), pictures)
        )
