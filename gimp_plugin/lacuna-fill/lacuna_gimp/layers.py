"""GIMP's tree of layers, and what several of them look like together."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence

from gi.repository import Gimp

from lacuna_client.editor.document import by_unique_name
from lacuna_client.editor.menu import names_of_fills
from lacuna_client.pixels import Rect


def by_name(image: Gimp.Image) -> dict[str, Gimp.Drawable]:
    def walk(items: list[Gimp.Drawable]) -> Iterator[Gimp.Drawable]:
        for item in items:
            yield item
            yield from walk(item.get_children() if item.is_group() else [])

    return by_unique_name((item.get_name(), item) for item in walk(image.get_layers() + image.get_channels()))


def lineage(item: Gimp.Item | None) -> Iterator[Gimp.Item]:
    while item is not None:
        yield item
        item = item.get_parent()


def is_generated(drawable: Gimp.Drawable) -> bool:
    """Whether GIMP draws its pixels from text, or from 3.2 on from a linked file or a path. A write would end that."""
    tests = (getattr(drawable, f"is_{kind}_layer", None) for kind in ("text", "link", "vector"))
    return any(test() for test in tests if test)


def is_plain(layer: Gimp.Layer) -> bool:
    """Whether it shows as its pixels are."""
    modes = (Gimp.LayerMode.NORMAL, Gimp.LayerMode.NORMAL_LEGACY, Gimp.LayerMode.PASS_THROUGH)
    is_masked = layer.get_mask() is not None and layer.get_apply_mask()
    is_filtered = any(each.get_visible() for each in layer.get_filters())
    return layer.get_opacity() == 100 and layer.get_mode() in modes and not is_masked and not is_filtered


def is_fill(item: Gimp.Item) -> bool:
    return re.sub(r" #\d+$", "", item.get_name()) in names_of_fills()


def fills_above(layer: Gimp.Layer) -> list[Gimp.Layer]:
    """The visible fills that lie directly over this layer, from the bottom up."""
    siblings, found = _siblings(layer), []
    for sibling in reversed(siblings[: siblings.index(layer)]):
        if not is_fill(sibling):
            break
        found += [sibling] * sibling.get_visible()
    return found


@contextlib.contextmanager
def merged(
    image: Gimp.Image, box: Rect, hidden: Sequence[str] = (), which: str = "all", active: str = "", scale: float = 1
) -> Iterator[Gimp.Layer]:
    """`box` of the visible layers. They are hidden in a copy, which is cheap, and leaves no trace in the original."""
    copy = image.duplicate()
    try:
        copy.undo_disable()
        copy.resize(box.width, box.height, -box.x, -box.y)
        named = by_name(copy)
        unwanted = [named[name] for name in hidden if name in named]
        for item in unwanted + ([] if which == "all" else _isolate(named[active], which)):
            item.set_lock_visibility(False)
            item.set_visible(False)
        if scale != 1:
            _reduce(copy, scale)
        layer = Gimp.Layer.new_from_visible(copy, copy, "Sample")
        copy.insert_layer(layer, None, 0)  # to be deleted with the copy
        yield layer
    finally:
        copy.delete()


def _siblings(layer: Gimp.Layer) -> list[Gimp.Layer]:
    """From the top down."""
    return layer.get_parent().get_children() if layer.get_parent() else layer.get_image().get_layers()


def _isolate(layer: Gimp.Layer, which: str) -> list[Gimp.Layer]:
    """Make the groups round it plain. Returns the layers that "below" or "patched" leaves out."""
    unwanted, earlier, has_ended = [], fills_above(layer), which == "patched"  # a fill sees those before it
    for item in lineage(layer):
        if item != layer and not is_plain(item):
            has_ended = True
            _make_plain(item)
        siblings = _siblings(item)
        others = siblings if has_ended else siblings[: siblings.index(item)]
        unwanted += [each for each in others if each != item and each not in earlier]
    return unwanted


def _make_plain(group: Gimp.Layer) -> None:
    group.set_opacity(100)
    group.set_mode(Gimp.LayerMode.NORMAL)
    if group.get_mask() is not None:
        group.set_apply_mask(False)
    for each in group.get_filters():
        each.set_visible(False)


def _reduce(image: Gimp.Image, scale: float) -> None:
    Gimp.context_push()
    try:
        Gimp.context_set_interpolation(Gimp.InterpolationType.NONE)
        image.scale(*(max(1, round(side * scale)) for side in (image.get_width(), image.get_height())))
    finally:
        Gimp.context_pop()
