"""The group that holds Lacuna's new layers, so that any number of them take one row of the Layers docker."""

from __future__ import annotations

from krita import Document, Krita, Node

from lacuna_client.editor.menu import ENTRIES

from .qt import QtCore

GROUP = "Lacuna"
_TITLES = {entry.title for entry in ENTRIES}  # the names of fills that lie outside a group
_SETTLE_MILLISECONDS = 150


def above(node: Node) -> list[Node]:
    """The visible fills that lie directly over this layer, from the bottom up."""
    parent, found = node.parentNode(), []
    siblings = [each for each in parent.childNodes() if not each.type().endswith("mask")]
    for sibling in siblings[siblings.index(node) + 1 :] if node in siblings else ():
        if not is_fill(sibling):
            break
        found += [sibling] * sibling.visible()
    return found


def is_fill(node: Node) -> bool:
    return _is_group(node) or (node.type() == "paintlayer" and node.name() in _TITLES)


def add(document: Document, layer: Node, below: Node, active: Node) -> None:
    """Put a detached layer over `below` and its fills, in one undo step. The artist's layer stays active."""
    below = [below, *above(below)][-1]
    group = next((each for each in (below, below.parentNode()) if _takes_more(each)), None)
    if group is None:
        group = document.createGroupLayer(GROUP)
        group.setChildNodes([layer])  # unlike `addChildNode`, this is no step of the history
        below.parentNode().addChildNode(group, below)
    else:
        group.addChildNode(layer, below if group != below else (group.childNodes() or [None])[-1])
    document.waitForDone()

    def fold() -> None:
        """Krita makes the new layer active a moment later, and opens the group to show it."""
        if document in Krita.instance().documents() and active.parentNode() and active.parentNode() != group:
            if (now := document.activeNode()) is not None and now in (group, layer):
                document.setActiveNode(active)
            if group.parentNode() is not None:
                group.setCollapsed(True)

    fold()
    for delay in (0, _SETTLE_MILLISECONDS):
        QtCore.QTimer.singleShot(delay, fold)


def _is_group(node: Node) -> bool:
    return node.type() == "grouplayer" and node.name() == GROUP


def _takes_more(node: Node) -> bool:
    """Whether a fill would show in it as it is."""
    is_plain = node.opacity() == 255 and node.blendingMode() == "normal" and node.visible() and not node.locked()
    return _is_group(node) and is_plain and not any(each.type().endswith("mask") for each in node.childNodes())
