"""The group that holds Lacuna's new layers, so that any number of them take one row of the Layers docker."""

from __future__ import annotations

from krita import Document, Node

from lacuna_client.editor.menu import names_of_fills

from . import layers
from .spaces import space_of

GROUP = "Lacuna"


def above(node: Node) -> list[Node]:
    """The visible fills that lie directly over this layer, from the bottom up."""
    parent, found = node.parentNode(), []
    siblings = [each for each in parent.childNodes() if not layers.is_mask(each)]
    for sibling in siblings[siblings.index(node) + 1 :] if node in siblings else ():
        if not is_fill(sibling):
            break
        found += [sibling] * sibling.visible()
    return found


def is_fill(node: Node) -> bool:
    return _is_group(node) or (node.type() == "paintlayer" and node.name() in names_of_fills())


def add(document: Document, layer: Node, below: Node) -> list[Node]:
    """Put a detached layer over `below` and its fills, in one undo step. Returns what is new."""
    below = [below, *above(below)][-1]
    group = next((each for each in (below, below.parentNode()) if _takes_more(each)), None)
    if group is not None:
        group.addChildNode(layer, below if group != below else (group.childNodes() or [None])[-1])
        return [layer]
    group = document.createGroupLayer(GROUP)
    group.setChildNodes([layer])  # unlike `addChildNode`, this is no step of the history
    below.parentNode().addChildNode(group, below)
    return [group, layer]


def latest(document: Document, below: Node, name: str) -> Node | None:
    """The topmost fill over `below`, if it has this name and shows as its pixels are."""
    top = [below, *above(below)][-1]
    top = (top.childNodes() or [top])[-1] if _takes_more(top) else top
    is_fit = top != below and top.type() == "paintlayer" and top.name() == name and space_of(top) == space_of(document)
    return top if is_fit and layers.is_plain(top) and top.visible() and not (top.locked() or top.animated()) else None


def _is_group(node: Node) -> bool:
    return node.type() == "grouplayer" and node.name() == GROUP


def _takes_more(node: Node) -> bool:
    """Whether a fill would show in it as it is."""
    return _is_group(node) and layers.is_plain(node) and node.visible() and not node.locked()
