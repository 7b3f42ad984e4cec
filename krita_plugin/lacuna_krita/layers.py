"""Krita's tree of layers and masks."""

from __future__ import annotations

from collections.abc import Iterator

from krita import Document, Node

from lacuna_client.editor.document import by_unique_name


def is_mask(node: Node) -> bool:
    return node.type().endswith("mask")


def identity(node: Node) -> str:
    return node.uniqueId().toString()


def descendants(parent: Node) -> Iterator[Node]:
    """From the bottom up."""
    for node in parent.childNodes():
        yield node
        yield from descendants(node)


def by_name(document: Document) -> dict[str, Node]:
    """From the bottom up, so that a new layer does not take an older one's name."""
    global_selection = [node for node in document.topLevelNodes() if is_mask(node)]
    return by_unique_name(
        (node.name(), node) for node in descendants(document.rootNode()) if node not in global_selection
    )


def by_identity(document: Document) -> dict[str, Node]:
    return {identity(node): node for node in descendants(document.rootNode())}


def lineage(node: Node) -> Iterator[Node]:
    """The node and the groups that hold it."""
    while (parent := node.parentNode()) is not None:
        yield node
        node = parent


def is_shown(node: Node) -> bool:
    return all(each.visible() for each in lineage(node))


def is_plain(node: Node) -> bool:
    """Whether it shows as its pixels are."""
    is_normal = node.opacity() == 255 and node.blendingMode() == "normal" and not node.inheritAlpha()
    return is_normal and not _effects(node)


def make_plain(node: Node) -> None:
    node.setOpacity(255)
    node.setBlendingMode("normal")
    node.setInheritAlpha(False)
    for mask in _effects(node):
        mask.setVisible(False)


def is_animated(node: Node) -> bool:
    return any(each.animated() for each in (node, *descendants(node)))


def is_clone(node: Node, original: Node) -> bool:
    source = node.sourceNode() if node.type() == "clonelayer" else None
    return source is not None and source.uniqueId() == original.uniqueId()


def _effects(node: Node) -> list[Node]:
    return [each for each in node.childNodes() if is_mask(each) and each.visible() and each.type() != "selectionmask"]
