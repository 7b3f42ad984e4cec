"""A Krita document, as `lacuna_client.editor.document.Document`."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any

from krita import Document, Krita, Node, Selection

from lacuna_client.editor.document import (
    CLOSED,
    LAYER_GONE,
    LOCKED,
    NOT_PAINT,
    ONE_LAYER,
    PICTURE,
    Layer,
    by_unique_name,
)
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.pixels import Pixels, Rect

from . import fills, history, layers, spaces
from .layers import is_mask
from .spaces import pixels_of, space_of

FILLABLE_MASKS = ("transparencymask", "filtermask")


class KritaDocument:
    def __init__(self, document: Document, node: Node, gathers: bool = False) -> None:
        """If it `gathers`, a fill goes into the layer of the one before it."""
        self._document, self._picked, self._frame, self._gathers = document, node, document.currentTime(), gathers

    @classmethod
    def active(cls, gathers: bool = False) -> KritaDocument:
        document = Krita.instance().activeDocument()
        if document is None:
            raise LacunaError(_("open a picture first"))
        node = document.activeNode()
        if node is None or len(Krita.instance().activeWindow().activeView().selectedNodes()) > 1:
            raise LacunaError(ONE_LAYER)
        if is_mask(node) and node.type() not in FILLABLE_MASKS:
            raise LacunaError(_("this kind of mask cannot be filled: pick a layer"))
        return cls(document, node, gathers)

    @property
    def _node(self) -> Node:
        node = history.standing_for(self._document, self._picked)
        if node is None:
            raise LacunaError(LAYER_GONE)
        return node

    def canvas(self) -> Rect:
        if self._document not in Krita.instance().documents():
            raise LacunaError(CLOSED)
        return _canvas(self._document)

    def layer(self) -> Layer:
        self._document.waitForDone()
        node, nodes = self._node, layers.by_name(self._document)
        if node.animated() and self._document.currentTime() != self._frame:
            raise LacunaError(_("you went to another frame during the fill, so nothing was changed: fill again"))
        unwritable = ""
        if any(ancestor.locked() for ancestor in layers.lineage(node)):
            unwritable = LOCKED
        elif node.type() not in ("paintlayer", *FILLABLE_MASKS):
            unwritable = NOT_PAINT
        elif any(layers.is_clone(other, node) for other in nodes.values()):
            unwritable = _("“{layer}” is the source of a clone layer: put the result on a new layer")
        return Layer(
            next(name for name, other in nodes.items() if other == node),
            self.canvas(),
            self.canvas() if is_mask(node) else Rect(*node.bounds().getRect()),
            is_mask(node),
            node.alphaLocked(),
            unwritable,
            is_plain=layers.is_plain(node),
            is_visible=layers.is_shown(node),
            is_animated=layers.is_animated(node),
            has_fills=bool(fills.above(node)),
        )

    def selection(self) -> Rect | None:
        selection = self._document.selection()
        if selection is None or not selection.width():
            return None
        return Rect(selection.x(), selection.y(), selection.width(), selection.height())

    def layer_names(self) -> list[str]:
        return list(layers.by_name(self._document))[::-1]

    def mark_names(self) -> list[str]:
        pictures = (self._node, self._document.topLevelNodes()[0])
        return [
            name
            for name, node in layers.by_name(self._document).items()
            if node not in pictures and not fills.is_fill(node)
        ]

    def identities(self) -> list[str]:
        return [self._document.rootNode().uniqueId().toString(), *filter(None, [self._document.fileName()])]

    def share_covered(self, box: Rect) -> float:
        parts = [(node, Rect(*node.bounds().getRect()) & box) for node in fills.above(self._node)]
        areas = [
            _read(node, part).share_visible() * part.width * part.height for node, part in parts if not part.is_empty
        ]
        return sum(areas) / (box.width * box.height)

    def is_animated(self, which: str) -> bool:
        left_out = [] if which == "all" else _sampled(self._node, which)[0]
        animated = [
            node for node in layers.by_name(self._document).values() if node.animated() and layers.is_shown(node)
        ]
        return any(not any(each in left_out for each in layers.lineage(node)) for node in animated)

    def thumbnail(self, side: int, is_merged: bool) -> Pixels:
        """Every so many rows and columns, and twice as many as asked for, which the pane then averages."""
        canvas = self.canvas()
        step = max(1, max(canvas[2:]) // (2 * side))
        self._document.waitForDone()
        source, space = (self._document.pixelData, _merged_space(self._document)) if is_merged else _source(self._node)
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

    def read_merged(self, box: Rect, hidden: Sequence[str], which: str, space: str | None) -> Pixels:
        document, nodes = self._document, layers.by_name(self._document)
        hidden = [name for name in hidden if name in nodes and nodes[name].visible() and not is_mask(nodes[name])]
        is_all = which == "all" or _sampled(self._node, which) == ([], None)
        if is_all and not hidden and _merged_space(document) == space_of(document):
            merged = _projection(document, box)
        else:
            # They are hidden in a copy, which is cheap, and leaves no trace in the original.
            with spaces.closing(document.clone()) as copy:
                if not is_all:
                    _leave_only(copy, self.layer().name, which)
                for name in hidden:
                    layers.by_name(copy)[name].setVisible(False)
                copy.resizeImage(*box)
                merged = _merged_anew(copy)._replace(box=box)
        return spaces.converted(merged, space or merged.layout.space)

    def read_marks(self, name: str, box: Rect) -> Pixels:
        return _read(layers.by_name(self._document)[name], box)

    def read_reference(self, name: str, space: str) -> Pixels:
        other = self._pictures().get(name)
        if other is not None:
            return spaces.converted(_projection(other, _canvas(other)), space)
        node = layers.by_name(self._document)[name]
        box = Rect(*node.bounds().getRect())
        if box.is_empty:
            raise LacunaError(_("the reference “{layer}” is empty: choose another, or None").format(layer=name))
        return spaces.converted(_read(node, box), space)

    def write_layer(self, pixels: Pixels, canvas: Rect, on_copy: bool) -> None:
        # `setPixelData` cannot be undone, nor can `setVisible`, but adding and removing layers can.
        self._resize(canvas)
        original = self._node
        *kept, changed = added = [original.duplicate() for copy in range(1 + on_copy)]
        changed.setPixelData(pixels.data, *pixels.box.relative_to(canvas))
        for node in kept:
            node.setVisible(False)
            node.setName(_("{layer} (original)").format(layer=original.name()))
        for node in reversed(added):
            original.parentNode().addChildNode(node, original)
        original.remove()
        self._document.waitForDone()
        history.record(self._document, original, changed, added)

    def add_layer(self, pixels: Pixels, canvas: Rect, name: str, on_top: bool) -> None:
        self._resize(canvas)
        pixels = spaces.converted(pixels, space_of(self._document))
        below = [node for node in self._document.topLevelNodes() if not is_mask(node)][-1] if on_top else self._node
        earlier = fills.latest(self._document, below, name) if self._gathers else None
        if earlier is not None and pixels.is_hard():  # a soft fill would erase, and not cover
            self._gather(earlier, pixels)
            return
        layer = self._document.createNode(name, "paintlayer")
        layer.setPixelData(pixels.data, *pixels.box.relative_to(canvas))
        added = fills.add(self._document, layer, below)
        self._document.waitForDone()
        history.record(self._document, self._node, self._node, added)

    def select(self, mask: Pixels) -> None:
        selection = Selection()
        selection.setPixelData(mask.data, *mask.box)
        self._document.setSelection(selection)

    def open_picture(self, pixels: Pixels, name: str) -> None:
        if not pixels.layout.alpha:
            raise LacunaError(_("a mask is active: pick a layer to make a texture from"))
        document = spaces.new_document(pixels, name, self._document.xRes())[0]
        document.refreshProjection()
        Krita.instance().activeWindow().addView(document)

    def _gather(self, earlier: Node, pixels: Pixels) -> None:
        """A copy with both fills takes the earlier one's place, since only that can be undone."""
        both, layer = _read(earlier, pixels.box).pasted([(pixels, pixels.coarse().marked_spans())]), earlier.duplicate()
        layer.setPixelData(both.data, *both.box)
        earlier.parentNode().addChildNode(layer, earlier)
        earlier.remove()
        self._document.waitForDone()
        history.record(self._document, earlier, layer, [layer], self._node)

    def _resize(self, canvas: Rect) -> None:
        if canvas != self.canvas():
            self._document.resizeImage(*canvas)
            self._document.waitForDone()

    def _pictures(self) -> dict[str, Document]:
        others = [document for document in Krita.instance().documents() if document != self._document]
        return by_unique_name((PICTURE.format(name=os.path.basename(d.fileName()) or d.name()), d) for d in others)


def _canvas(document: Document) -> Rect:
    return Rect(0, 0, document.width(), document.height())


def _sampled(node: Node, which: str) -> tuple[list[Node], Node | None]:
    """The visible layers that "below" or "patched" leaves out, and the group that it ends at, if any."""
    unwanted, end, earlier = [], None, fills.above(node)  # a fill sees those before it
    for each in layers.lineage(node):
        end = end or (each if each != node and not layers.is_plain(each) else None)
        siblings = each.parentNode().childNodes()
        first = siblings.index(each) if which == "below" and end is None else 0
        unwanted += [other for other in siblings[first:] if other != each and other not in earlier]
    return [each for each in unwanted if each.visible() and not is_mask(each)], end


def _leave_only(document: Document, name: str, which: str) -> None:
    unwanted, end = _sampled(layers.by_name(document)[name], which)
    for node in unwanted:
        node.setVisible(False)
    for group in layers.lineage(end) if end else ():
        layers.make_plain(group)


def _merged_anew(copy: Document) -> Pixels:
    """A root layer with an old profile would round and clip the colours, so a new group then stands in for it."""
    if _merged_space(copy) == space_of(copy):
        copy.refreshProjection()
        return _projection(copy, _canvas(copy))
    group, members = copy.createGroupLayer("Sample"), [node for node in copy.topLevelNodes() if not is_mask(node)]
    group.setChildNodes([node.duplicate() for node in members])
    copy.rootNode().addChildNode(group, None)
    copy.refreshProjection()
    copy.waitForDone()
    return _read(group, _canvas(copy))


def _projection(document: Document, box: Rect) -> Pixels:
    document.waitForDone()
    return pixels_of(document.pixelData(*box), box, _merged_space(document))


def _merged_space(document: Document) -> str:
    """After Assign Profile this is not the document's: the root layer keeps the old profile."""
    return space_of(document.rootNode())


def _read(node: Node, box: Rect) -> Pixels:
    source, space = _source(node)
    return pixels_of(source(*box), box, space)


def _source(node: Node) -> tuple[Callable[..., Any], str]:
    """What gives its pixels, and their colour space."""
    if is_mask(node):
        return node.pixelData, spaces.MASK_SPACE
    return node.pixelData if node.type() == "paintlayer" else node.projectionPixelData, space_of(node)
