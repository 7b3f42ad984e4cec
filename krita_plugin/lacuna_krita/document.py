"""A Krita document, as `lacuna_client.editor.document.Document`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from krita import Document, Krita, Node, Selection

from lacuna_client.editor.document import CLOSED, LAYER_GONE, LOCKED, NOT_PAINT, ONE_LAYER, Layer, by_unique_name
from lacuna_client.errors import LacunaError
from lacuna_client.pixels import Pixels, Rect

from . import fills, spaces
from .spaces import pixels_of, space_of

FILLABLE_MASKS = ("transparencymask", "filtermask")
COVERING = 0.2  # of a hole's box


class KritaDocument:
    def __init__(self, document: Document, node: Node) -> None:
        self._document, self._node = document, node

    @classmethod
    def active(cls) -> KritaDocument:
        document = Krita.instance().activeDocument()
        if document is None:
            raise LacunaError("open a picture first")
        node = document.activeNode()
        if node is None or len(Krita.instance().activeWindow().activeView().selectedNodes()) > 1:
            raise LacunaError(ONE_LAYER)
        if _is_mask(node) and node.type() not in FILLABLE_MASKS:
            raise LacunaError("this kind of mask cannot be filled: pick a layer")
        return cls(document, node)

    def canvas(self) -> Rect:
        if self._document not in Krita.instance().documents():
            raise LacunaError(CLOSED)
        return _canvas(self._document)

    def layer(self) -> Layer:
        self._document.waitForDone()
        node, nodes = self._node, _nodes(self._document)
        name = next((name for name, other in nodes.items() if other.uniqueId() == node.uniqueId()), None)
        if name is None:
            raise LacunaError(LAYER_GONE)
        unwritable = ""
        if any(ancestor.locked() for ancestor in _lineage(node)):
            unwritable = LOCKED
        elif node.type() not in ("paintlayer", *FILLABLE_MASKS):
            unwritable = NOT_PAINT
        elif node.animated():
            unwritable = "animated: put the result on a new layer"
        elif any(_is_clone(other, node) for other in nodes.values()):
            unwritable = "the source of a clone layer: put the result on a new layer"
        content = self.canvas() if _is_mask(node) else Rect(*node.bounds().getRect())
        return Layer(name, self.canvas(), content, _is_mask(node), node.alphaLocked(), unwritable)

    def selection(self) -> Rect | None:
        selection = self._document.selection()
        if selection is None or not selection.width():
            return None
        return Rect(selection.x(), selection.y(), selection.width(), selection.height())

    def layer_names(self) -> list[str]:
        return list(_nodes(self._document))[::-1]

    def mark_names(self) -> list[str]:
        pictures = (self._node, self._document.topLevelNodes()[0])
        return [
            name for name, node in _nodes(self._document).items() if node not in pictures and not fills.is_fill(node)
        ]

    def identities(self) -> list[str]:
        return [self._document.rootNode().uniqueId().toString(), *filter(None, [self._document.fileName()])]

    def is_covered(self, box: Rect) -> bool:
        earlier = [] if _is_mask(self._node) else fills.above(self._node)
        return any(_read(node, box).share_visible() > COVERING for node in earlier)

    def thumbnail(self, side: int, is_merged: bool) -> Pixels:
        """Every so many rows and columns, and twice as many as asked for, which the pane then averages."""
        canvas = self.canvas()
        step = max(1, max(canvas[2:]) // (2 * side))
        self._document.waitForDone()
        source, space = (self._document.pixelData, space_of(self._document)) if is_merged else _source(self._node)
        data = b"".join(
            bytes(source(0, y, canvas.width // step * step or 1, 1))
            for y in range(step // 2, canvas.height, step) or [0]
        )
        size = spaces.layout_of(space).bytes_in(Rect(0, 0, 1, 1))
        width, every = canvas.width // step or 1, step * size if canvas.width >= step else size
        small = bytearray(len(data) // every * size)
        for byte in range(size):
            small[byte::size] = data[byte + every // size // 2 * size :: every]
        return self.on_screen(pixels_of(small, Rect(0, 0, width, len(small) // size // width), space))

    def on_screen(self, pixels: Pixels) -> Pixels:
        return spaces.to_srgb(pixels)

    def picture_names(self) -> list[str]:
        return list(self._pictures())

    def paths(self) -> list[list[list[float]]]:
        return []  # Krita's lines lie on vector layers, which serve as guides like any other layer

    def read_selection(self, box: Rect) -> Pixels:
        return pixels_of(self._document.selection().pixelData(*box), box, spaces.MASK_SPACE)

    def read_layer(self, box: Rect) -> Pixels:
        return _read(self._node, box)

    def read_merged(self, box: Rect, hidden: Sequence[str], with_above: bool, space: str | None) -> Pixels:
        topmost = None if with_above else self.layer().name
        if not _unwanted(self._document, hidden, topmost):
            merged = _projection(self._document, box)
        else:
            # They are hidden in a copy, which is cheap, and leaves no trace in the original.
            with spaces.closing(self._document.clone()) as copy:
                for node in _unwanted(copy, hidden, topmost):
                    node.setVisible(False)
                copy.resizeImage(*box)
                copy.refreshProjection()
                merged = _projection(copy, _canvas(copy))._replace(box=box)
        return spaces.converted(merged, space or merged.layout.space)

    def read_marks(self, name: str, box: Rect) -> Pixels:
        return _read(_nodes(self._document)[name], box)

    def read_reference(self, name: str, space: str) -> Pixels:
        other = self._pictures().get(name)
        if other is not None:
            return spaces.converted(_projection(other, _canvas(other)), space)
        node = _nodes(self._document)[name]
        box = Rect(*node.bounds().getRect())
        if box.is_empty:
            raise LacunaError(f"the reference “{name}” is empty: choose another, or None")
        return spaces.converted(_read(node, box), space)

    def write_layer(self, pixels: Pixels, canvas: Rect) -> None:
        # `setPixelData` cannot be undone, but adding and removing layers can.
        self._resize(canvas)
        original, changed = self._node, self._node.duplicate()
        changed.setPixelData(pixels.data, *pixels.box.relative_to(canvas))
        original.parentNode().addChildNode(changed, original)
        original.remove()
        self._document.waitForDone()

    def add_layer(self, pixels: Pixels, canvas: Rect, name: str, on_top: bool) -> None:
        self._resize(canvas)
        pixels = spaces.converted(pixels, space_of(self._document))
        layer = self._document.createNode(name, "paintlayer")
        layer.setPixelData(pixels.data, *pixels.box.relative_to(canvas))
        below = [node for node in self._document.topLevelNodes() if not _is_mask(node)][-1] if on_top else self._node
        fills.add(self._document, layer, below, self._node)

    def select(self, mask: Pixels) -> None:
        selection = Selection()
        selection.setPixelData(mask.data, *mask.box)
        self._document.setSelection(selection)

    def open_picture(self, pixels: Pixels, name: str) -> None:
        if not pixels.layout.alpha:
            raise LacunaError("a mask is active: pick a layer to make a texture from")
        document, _ = spaces.new_document(pixels, name, self._document.xRes())
        document.refreshProjection()
        Krita.instance().activeWindow().addView(document)

    def _resize(self, canvas: Rect) -> None:
        if canvas != self.canvas():
            self._document.resizeImage(*canvas)
            self._document.waitForDone()

    def _pictures(self) -> dict[str, Document]:
        others = [document for document in Krita.instance().documents() if document != self._document]
        return by_unique_name((f"Picture: {os.path.basename(d.fileName()) or d.name()}", d) for d in others)


def _canvas(document: Document) -> Rect:
    return Rect(0, 0, document.width(), document.height())


def _is_mask(node: Node) -> bool:
    return node.type().endswith("mask")


def _is_clone(node: Node, original: Node) -> bool:
    source = node.sourceNode() if node.type() == "clonelayer" else None
    return source is not None and source.uniqueId() == original.uniqueId()


def _nodes(document: Document) -> dict[str, Node]:
    """From the bottom up, so that a new layer does not take an older one's name."""

    def walk(parent: Node) -> Iterator[Node]:
        for node in parent.childNodes():
            yield node
            yield from walk(node)

    global_selection = [node for node in document.topLevelNodes() if _is_mask(node)]
    return by_unique_name((node.name(), node) for node in walk(document.rootNode()) if node not in global_selection)


def _lineage(node: Node) -> Iterator[Node]:
    """The node and the groups that hold it."""
    while node.parentNode() is not None:
        yield node
        node = node.parentNode()


def _unwanted(document: Document, hidden: Sequence[str], topmost: str | None) -> list[Node]:
    nodes = _nodes(document)
    unwanted = [nodes[name] for name in hidden if name in nodes]
    for node in _lineage(nodes[topmost]) if topmost else ():
        siblings = node.parentNode().childNodes()
        earlier = fills.above(node) if node.name() == topmost else []  # a fill sees those before it
        unwanted += [each for each in siblings[siblings.index(node) + 1 :] if each not in earlier]
    return [node for node in unwanted if node.visible() and not _is_mask(node)]


def _projection(document: Document, box: Rect) -> Pixels:
    document.waitForDone()
    return pixels_of(document.pixelData(*box), box, space_of(document))


def _read(node: Node, box: Rect) -> Pixels:
    source, space = _source(node)
    return pixels_of(source(*box), box, space)


def _source(node: Node) -> tuple[Callable[..., Any], str]:
    """What gives its pixels, and their colour space."""
    if _is_mask(node):
        return node.pixelData, spaces.MASK_SPACE
    return node.pixelData if node.type() == "paintlayer" else node.projectionPixelData, space_of(node)
