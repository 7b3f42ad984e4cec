"""The Thing tool on the canvas itself.

A fill cannot be changed there once it is made, so a thing waits while Shift, Alt or Ctrl is held, for further clicks.
"""

from __future__ import annotations

import time
from collections.abc import Hashable

from lacuna_client.process import Engine

from .document import Document
from .finder import Finder
from .picking import Picking
from .sampler import Sampler
from .strokes import Area, Stroke

_LOOK_SECONDS, _THUMBNAIL = 0.4, 48  # an editor says nothing of a change, so a small copy is compared now and then
_VISIBLE = Sampler("all", ())


class Gathering:
    def __init__(self, engine: Engine) -> None:
        self.picking = Picking(Finder(engine))
        self.thing: Area | None = None
        self._document: Document | None = None
        self._fingerprint: Hashable = None
        self._looked_at = 0.0

    @property
    def is_due(self) -> bool:
        """Whether it is time to `look`."""
        return time.monotonic() - self._looked_at > _LOOK_SECONDS

    def reset(self) -> None:
        """Its engine has ended."""
        self.picking.finder.reset()
        self.thing = self._document = self._fingerprint = None

    def look(self, document: Document) -> None:
        self._looked_at = time.monotonic()
        fingerprint = *document.identities(), document.canvas(), hash(document.thumbnail(_THUMBNAIL, True))
        if fingerprint != self._fingerprint:
            self._fingerprint, self._document = fingerprint, document

    def pick(self, document: Document, stroke: Stroke, how: str) -> None:
        self.look(document)
        self.picking.pick(stroke, how, self.thing, document.canvas(), self._found)

    def read_anew(self) -> None:
        if self._document is not None:
            self.picking.read_anew(self.thing, self._document.canvas(), self._found)

    def poll(self, pointer: tuple[float, float] | None, has_shadow: bool, is_held: bool) -> Area | None:
        """A thing that is ready to be removed."""
        finder = self.picking.finder
        if self._document is not None:
            finder.see(self._document, _VISIBLE)
            is_inside = pointer is not None and self._document.canvas().has(*pointer)
            self.picking.hover(pointer if is_inside else None, "thing", has_shadow)
            finder.poll()
        if is_held or self.thing is None:
            return None
        thing, self.thing, self.picking.lit = self.thing, None, []
        return thing if thing.spans else None

    def _found(self, area: Area, replaces: bool) -> None:
        self.thing = area
