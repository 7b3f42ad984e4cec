"""A GIMP image, as `lacuna_client.editor.document.Document`."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Sequence

from gi.repository import Gegl, Gimp

from lacuna_client.editor.document import CLOSED, LAYER_GONE, LOCKED, NOT_PAINT, ONE_LAYER, Layer, by_unique_name
from lacuna_client.errors import LacunaError
from lacuna_client.pixels import Pixels, Rect

from . import buffers
from .buffers import box_of, layout_of


class GimpDocument:
    def __init__(self, image: Gimp.Image, drawables: list[Gimp.Drawable], shows_pictures: bool) -> None:
        if len(drawables) != 1:
            raise LacunaError(ONE_LAYER)
        if image.get_floating_sel() is not None:
            raise LacunaError("a pasted piece is still floating: anchor it, or make it a new layer, then try again")
        self._image, self._drawable, self._shows_pictures = image, drawables[0], shows_pictures
        self.opened: Gimp.Image | None = None

    def canvas(self) -> Rect:
        if not self._image.is_valid():
            raise LacunaError(CLOSED)
        return Rect(0, 0, self._image.get_width(), self._image.get_height())

    def layer(self) -> Layer:
        drawable = self._drawable
        owner = Gimp.Layer.from_mask(drawable) if drawable.is_valid() and drawable.is_layer_mask() else drawable
        name = next((name for name, item in _drawables(self._image).items() if item == owner), None)
        if name is None:
            raise LacunaError(LAYER_GONE)
        unwritable = ""
        if any(item.get_lock_content() for item in _lineage(owner)):
            unwritable = LOCKED
        elif drawable.is_group() or _is_generated(drawable):
            unwritable = NOT_PAINT
        is_layer = drawable.is_layer()
        alpha_locked = is_layer and drawable.has_alpha() and drawable.get_lock_alpha()
        return Layer(name, box_of(drawable), box_of(drawable), not is_layer, alpha_locked, unwritable)

    def selection(self) -> Rect | None:
        _, is_selected, left, top, right, bottom = Gimp.Selection.bounds(self._image)
        return Rect(left, top, right - left, bottom - top) if is_selected else None

    def layer_names(self) -> list[str]:
        return list(_drawables(self._image))

    def mark_names(self) -> list[str]:
        pictures = (self._drawable, self._image.get_layers()[-1])
        return [name for name, item in _drawables(self._image).items() if item not in pictures]

    def identities(self) -> list[str]:
        file = self._image.get_file()
        return [f"{os.getppid()}:{self._image.get_id()}", *([] if file is None else [file.get_uri()])]

    def is_covered(self, box: Rect) -> bool:
        return False  # a new layer becomes the active one, so the next fill goes above it

    def thumbnail(self, side: int, is_merged: bool) -> Pixels:
        canvas = self.canvas()
        if not is_merged and box_of(self._drawable) != canvas:
            return buffers.read_reduced(self._drawable, canvas, side / max(canvas[2:]))
        size = [max(1, length * side // max(canvas[2:])) for length in canvas[2:]]
        owner = self._image if is_merged else self._drawable
        return buffers.of_thumbnail(owner.get_thumbnail_data(*size), layout_of(self._drawable, False))

    def on_screen(self, pixels: Pixels) -> Pixels:
        return buffers.to_srgb(pixels)

    def picture_names(self) -> list[str]:
        return list(self._pictures())

    def paths(self) -> list[list[list[float]]]:
        visible = [path for path in self._image.get_paths() if path.get_visible() and path.get_strokes()]
        return [[list(path.stroke_interpolate(stroke, 0.5)[0]) for stroke in path.get_strokes()] for path in visible]

    def read_selection(self, box: Rect) -> Pixels:
        selection = self._image.get_selection()
        return buffers.read(selection, box, layout_of(selection, False))

    def read_layer(self, box: Rect) -> Pixels:
        return buffers.read(self._drawable, box, layout_of(self._drawable, self._drawable.has_alpha()))

    def read_merged(self, box: Rect, hidden: Sequence[str], with_above: bool, space: str | None) -> Pixels:
        # All of an image's layers share one colour space, so `space` needs no attention.
        with _merged(self._image, box, hidden, None if with_above else self.layer().name) as merged:
            return buffers.read(merged, box_of(merged), layout_of(merged, True))._replace(box=box)

    def read_marks(self, name: str, box: Rect) -> Pixels:
        drawable = _drawables(self._image)[name]
        return buffers.read(drawable, box, layout_of(drawable, True))

    def read_reference(self, name: str, space: str) -> Pixels:
        layout = layout_of(self._drawable, True)
        other = self._pictures().get(name)
        if other is None:
            drawable = _drawables(self._image)[name]
            return buffers.read(drawable, box_of(drawable), layout)
        with _merged(other, Rect(0, 0, other.get_width(), other.get_height()), (), None) as merged:
            return buffers.read(merged, box_of(merged), layout)

    def write_layer(self, pixels: Pixels, canvas: Rect) -> None:
        drawable, grows = self._drawable, canvas != self.canvas()
        if grows and any(item.get_lock_position() for item in _lineage(drawable)):
            raise LacunaError(f"the layer's position and size are {LOCKED}")
        with self._one_undo_step(pixels, canvas) as pixels:
            if grows:
                old, new = box_of(drawable), box_of(drawable) | pixels.box
                drawable.resize(new.width, new.height, old.x - new.x, old.y - new.y)
            # Merging a shadow records the undo, for the selection's box. But it blends by the selection a second
            # time, and shifts deep or profiled pixels slightly, so they are then written again, directly.
            is_direct = not self._has_channel_switched_off()
            is_covered = is_direct and self.selection() == pixels.box  # swapping selections is slow in a large image
            buffers.write(drawable.get_shadow_buffer(), drawable, pixels)
            with contextlib.nullcontext() if is_covered else self._selecting(pixels.box):
                if not drawable.merge_shadow(True):
                    raise LacunaError(f"GIMP will not change this layer, so it may be {LOCKED}")
            if is_direct:
                buffers.write(drawable.get_buffer(), drawable, pixels)
            drawable.update(*pixels.box.relative_to(box_of(drawable)))

    def add_layer(self, pixels: Pixels, canvas: Rect, name: str, on_top: bool) -> None:
        parent = None if on_top else self._drawable.get_parent()
        position = 0 if on_top else self._image.get_item_position(self._drawable)
        with self._one_undo_step(pixels, canvas) as pixels:
            layer = _new_layer(self._image, pixels, name)
            if not pixels.layout.linear:  # so that the soft edge looks as it does in the preview
                layer.set_composite_space(Gimp.LayerColorSpace.RGB_NON_LINEAR)
            self._image.insert_layer(layer, parent, position)

    def select(self, mask: Pixels) -> None:
        image, canvas = self._image, self.canvas()
        with self._one_undo_step(mask, canvas), self._keeping_active():
            channel = Gimp.Channel.new(image, "Damage", canvas.width, canvas.height, 50, Gegl.Color.new("black"))
            buffer = channel.get_buffer()
            buffer.set(Gegl.Rectangle.new(*mask.box), "Y u8", mask.data)
            buffer.flush()
            image.insert_channel(channel, None, 0)
            image.select_item(Gimp.ChannelOps.REPLACE, channel)
            image.remove_channel(channel)

    def open_picture(self, pixels: Pixels, name: str) -> None:
        kind = Gimp.ImageBaseType.GRAY if pixels.layout.model == "gray" else Gimp.ImageBaseType.RGB
        image = Gimp.Image.new_with_precision(pixels.box.width, pixels.box.height, kind, self._image.get_precision())
        image.undo_disable()
        image.set_resolution(*self._image.get_resolution()[1:])
        if self._image.get_color_profile() is not None and self._drawable.is_layer():
            image.set_color_profile(self._image.get_color_profile())
        image.insert_layer(_new_layer(image, pixels, name), None, 0)
        image.undo_enable()
        self.opened = image
        if self._shows_pictures:
            Gimp.Display.new(image)

    def _has_channel_switched_off(self) -> bool:
        channels = [getattr(Gimp.ChannelType, name) for name in ("RED", "GREEN", "BLUE", "ALPHA")]
        return self._drawable.is_rgb() and not all(map(self._image.get_component_active, channels))

    def _pictures(self) -> dict[str, Gimp.Image]:
        others = [image for image in Gimp.get_images() if image != self._image]
        return by_unique_name((f"Picture: {image.get_name()}", image) for image in others)

    @contextlib.contextmanager
    def _one_undo_step(self, pixels: Pixels, canvas: Rect) -> Iterator[Pixels]:
        """Resizes the canvas, and gives `pixels` in its new coordinates."""
        self._image.undo_group_start()
        try:
            if canvas != self.canvas():
                self._image.resize(canvas.width, canvas.height, -canvas.x, -canvas.y)
            yield pixels._replace(box=pixels.box.relative_to(canvas))
        finally:
            self._image.undo_group_end()

    @contextlib.contextmanager
    def _selecting(self, box: Rect) -> Iterator[None]:
        with self._keeping_active():
            saved = Gimp.Selection.save(self._image)
            try:
                self._image.select_rectangle(Gimp.ChannelOps.REPLACE, *box)
                yield
            finally:
                self._image.select_item(Gimp.ChannelOps.REPLACE, saved)
                self._image.remove_channel(saved)

    @contextlib.contextmanager
    def _keeping_active(self) -> Iterator[None]:
        """For work with channels, which become active when they are added, and with selections, unfeathered."""
        layers, channels = self._image.get_selected_layers(), self._image.get_selected_channels()
        Gimp.context_push()
        try:
            Gimp.context_set_feather(False)
            yield
        finally:
            Gimp.context_pop()
            if channels:
                self._image.set_selected_channels(channels)
            else:
                self._image.set_selected_layers(layers)


def _drawables(image: Gimp.Image) -> dict[str, Gimp.Drawable]:
    def walk(items: list[Gimp.Drawable]) -> Iterator[Gimp.Drawable]:
        for item in items:
            yield item
            yield from walk(item.get_children() if item.is_group() else [])

    return by_unique_name((item.get_name(), item) for item in walk(image.get_layers() + image.get_channels()))


def _is_generated(drawable: Gimp.Drawable) -> bool:
    """Whether GIMP draws its pixels from text, or from 3.2 on from a linked file or a path. A write would end that."""
    tests = (getattr(drawable, f"is_{kind}_layer", None) for kind in ("text", "link", "vector"))
    return any(test() for test in tests if test)


def _lineage(item: Gimp.Item | None) -> Iterator[Gimp.Item]:
    while item is not None:
        yield item
        item = item.get_parent()


@contextlib.contextmanager
def _merged(image: Gimp.Image, box: Rect, hidden: Sequence[str], topmost: str | None) -> Iterator[Gimp.Layer]:
    """`box` of the visible layers. They are hidden in a copy, which is cheap, and leaves no trace in the original."""
    copy = image.duplicate()
    try:
        copy.undo_disable()
        copy.resize(box.width, box.height, -box.x, -box.y)
        layers = _drawables(copy)
        unwanted = [layers[name] for name in hidden if name in layers]
        for item in _lineage(layers[topmost] if topmost else None):
            siblings = item.get_parent().get_children() if item.get_parent() else copy.get_layers()
            unwanted += siblings[: siblings.index(item)]
        for item in unwanted:
            item.set_lock_visibility(False)
            item.set_visible(False)
        merged = Gimp.Layer.new_from_visible(copy, copy, "Sample")
        copy.insert_layer(merged, None, 0)  # to be deleted with the copy
        yield merged
    finally:
        copy.delete()


def _new_layer(image: Gimp.Image, pixels: Pixels, name: str) -> Gimp.Layer:
    kind = Gimp.ImageType(2 * image.get_base_type() + pixels.layout.alpha)  # RGB, RGBA, GRAY, GRAYA, INDEXED…
    layer = Gimp.Layer.new(image, name, pixels.box.width, pixels.box.height, kind, 100, Gimp.LayerMode.NORMAL)
    layer.set_offsets(pixels.box.x, pixels.box.y)
    buffers.write(layer.get_buffer(), layer, pixels)
    return layer
