"""Makes a fill one press of Undo or Redo, after which the artist's layer is active.

Krita records each layer that a plug-in adds or removes as a step of its own, and activates whichever it touched last.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from krita import Document, Krita, Node

from . import layers
from .fills import GROUP
from .layers import identity
from .qt import QtCore, QtWidgets

_SETTLE_MILLISECONDS = (0, 50, 200)  # Krita changes the active layer a moment after the step
_TRIES, _TRY_MILLISECONDS = 50, 10  # it drops a step that comes while it is busy


@dataclass
class _Fill:
    """Layers go by their identities: a `Node` would keep its pixels alive."""

    before: str  # the artist's layer
    after: str  # the same, or the copy that took its place
    added: tuple[str, ...]
    seen: frozenset[str]  # those of them that were there after the last step
    active: str | None  # the artist's layer, if those two are fills
    is_applied: bool = True
    tries: int = 0  # left, to finish a half-done step

    @property
    def is_swap(self) -> bool:
        return self.before != self.after


_fills: deque[_Fill] = deque(maxlen=10_000)
_watched: list[QtWidgets.QAction] = []


def record(document: Document, before: Node, after: Node, added: Sequence[Node], active: Node | None = None) -> None:
    new = tuple(map(identity, added))
    _fills.append(
        _Fill(identity(before), identity(after), new, frozenset((identity(after), *new)), active and identity(active))
    )
    for name in ("edit_undo", "edit_redo"):
        if (action := Krita.instance().action(name)) is not None and action not in _watched:  # each window has its own
            _watched.append(action)
            action.triggered.connect(partial(_stepped, action))
    _activate(document, _fills[-1])


def standing_for(document: Document, node: Node) -> Node | None:
    """The layer itself, or the changed copy that has taken its place."""
    if any(each.parentNode() == document.rootNode() for each in layers.lineage(node)):
        return node
    present, wanted = layers.by_identity(document), identity(node)
    for fill in _fills:
        if wanted not in present and fill.before == wanted and fill.is_applied:
            wanted = fill.after
    return present.get(wanted)


def _stepped(action: QtWidgets.QAction, *_: object) -> None:
    document = Krita.instance().activeDocument()
    if document is None:
        return
    document.waitForDone()
    present = layers.by_identity(document).keys()
    for fill in _fills:
        seen = frozenset(present & {fill.before, *fill.added})
        if not seen:  # another picture's
            continue
        fill.tries = _TRIES if seen != fill.seen else fill.tries - 1
        has_added, fill.seen = seen != {fill.before}, seen
        if fill.is_swap and has_added and fill.before in seen:
            if fill.tries > 0:
                QtCore.QTimer.singleShot(_TRY_MILLISECONDS, action.trigger)
        elif has_added != fill.is_applied:
            fill.is_applied, fill.tries = has_added, 0
            _activate(document, fill)


def _activate(document: Document, fill: _Fill) -> None:
    """And fold the group that Krita has opened to show the new layer."""
    is_applied = fill.is_applied

    def settle() -> None:
        if document not in Krita.instance().documents() or fill.is_applied != is_applied:
            return
        present, now = layers.by_identity(document), document.activeNode()
        wanted = present.get(fill.active or (fill.after if is_applied else fill.before))
        if wanted is None:
            return
        if now is None or (now != wanted and (fill.is_swap or not is_applied or identity(now) in fill.added)):
            document.setActiveNode(wanted)
        shown = (*fill.added, fill.before) if fill.active else () if fill.is_swap else fill.added
        for node in (present[each] for each in shown if each in present):
            group = node.parentNode()  # an undo on Krita's own thread may just have taken it out
            if group is not None and group.name() == GROUP and group != wanted.parentNode():
                group.setCollapsed(True)

    settle()
    for delay in _SETTLE_MILLISECONDS:
        QtCore.QTimer.singleShot(delay, settle)
