"""A GIMP image, as `lacuna_client.editor.document.Document`."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Sequence

from gi.repository import Gimp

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

from . import buffers, layers
from .buffers import box_of, layout_of


class GimpDocument:
    def __init__(self, image: Gimp.Image, drawables: list[Gimp.Drawable], shows_pictures: bool) -> None:
        if len(drawables) != 1:
            raise LacunaError(ONE_LAYER)
        if image.get_floating_sel() is not None:
            raise LacunaError(_("a pasted piece is still floating: anchor it, or make it a new layer, then try again"))
        self._image, self._drawable, self._shows_pictures = image, drawables[0], shows_pictures
        self.opened: Gimp.Image | None = None

    def canvas(self) -> Rect:
        if not self._image.is_valid():
            raise LacunaError(CLOSED)
        return Rect(0, 0, self._image.get_width(), self._image.get_height())

    def layer(self) -> Layer:
        drawable = self._drawable
        owner = Gimp.Layer.from_mask(drawable) if drawable.is_valid() and drawable.is_layer_mask() else drawable
        name = next((name for name, item in layers.by_name(self._image).items() if item == owner), None)
        if name is None:
            raise LacunaError(LAYER_GONE)
        unwritable = ""
        if any(item.get_lock_content() for item in layers.lineage(owner)):
            unwritable = LOCKED
        elif drawable.is_group() or layers.is_generated(drawable):
            unwritable = NOT_PAINT
        is_layer = drawable.is_layer()
        alpha_locked = is_layer and drawable.has_alpha() and drawable.get_lock_alpha()
        box = box_of(drawable)
        return Layer(
            name,
            box,
            box,
            not is_layer,
            alpha_locked,
            unwritable,
            is_plain=not is_layer or layers.is_plain(drawable),
            is_visible=all(item.get_visible() for item in layers.lineage(owner)),
            has_fills=is_layer and bool(layers.fills_above(drawable)),
        )

    def selection(self) -> Rect | None:
        is_selected, left, top, right, bottom = Gimp.Selection.bounds(self._image)[1:]
        return Rect(left, top, right - left, bottom - top) if is_selected else None

    def layer_names(self) -> list[str]:
        return list(layers.by_name(self._image))

    def mark_names(self) -> list[str]:
        pictures = (self._drawable, self._image.get_layers()[-1])
        return [
            name
            for name, item in layers.by_name(self._image).items()
            if item not in pictures and not layers.is_fill(item)
        ]

    def identities(self) -> list[str]:
        file = self._image.get_file()
        return [f"{os.getppid()}:{self._image.get_id()}", *([] if file is None else [file.get_uri()])]

    def share_covered(self, box: Rect) -> float:
        parts = [(each, box_of(each) & box) for each in layers.fills_above(self._drawable)]
        read = [buffers.read(each, part, layout_of(each, True)) for each, part in parts if not part.is_empty]
        return sum(each.share_visible() * each.box.width * each.box.height for each in read) / (box.width * box.height)

    def is_animated(self, which: str) -> bool:
        return False

    def thumbnail(self, side: int, is_merged: bool) -> Pixels:
        canvas, drawable = self.canvas(), self._drawable
        scale = side / max(canvas[2:])
        # GIMP's own are quick, but their colour space depends on its version, and without previews they are blank.
        is_usable = self._image.get_color_profile() is None and Gimp.gimprc_query("layer-previews") == "yes"
        if is_usable and (is_merged or (box_of(drawable) == canvas and not drawable.is_group())):
            size = [max(1, int(length * scale)) for length in canvas[2:]]
            return buffers.of_thumbnail((self._image if is_merged else drawable).get_thumbnail_data(*size))
        if not is_merged:
            return buffers.read_reduced(drawable, canvas, scale)
        with layers.merged(self._image, canvas, scale=scale) as merged:
            return buffers.read_reduced(merged, box_of(merged), 1)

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

    def read_merged(self, box: Rect, hidden: Sequence[str], which: str, space: str | None) -> Pixels:
        # All of an image's layers share one colour space, so `space` needs no attention.
        with layers.merged(self._image, box, hidden, which, self.layer().name) as merged:
            return buffers.read(merged, box_of(merged), layout_of(merged, True))._replace(box=box)

    def read_marks(self, name: str, box: Rect) -> Pixels:
        drawable = layers.by_name(self._image)[name]
        return buffers.read(drawable, box, layout_of(drawable, True))

    def read_reference(self, name: str, space: str) -> Pixels:
        layout = layout_of(self._drawable, True)
        other = self._pictures().get(name)
        if other is None:
            drawable = layers.by_name(self._image)[name]
            return buffers.read(drawable, box_of(drawable), layout)
        with layers.merged(other, Rect(0, 0, other.get_width(), other.get_height())) as merged:
            return buffers.read(merged, box_of(merged), layout)

    def write_layer(self, pixels: Pixels, canvas: Rect, on_copy: bool) -> None:
        drawable, grows = self._drawable, canvas != self.canvas()
        if grows and any(item.get_lock_position() for item in layers.lineage(drawable)):
            raise LacunaError(
                _("the layer's position and size are locked: unlock them, or put the result on a new layer")
            )
        with self._one_undo_step(pixels, canvas) as pixels:
            if on_copy:
                drawable = self._drawable = self._copy_over_original()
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
                    raise LacunaError(LOCKED.format(layer=drawable.get_name()))
            if is_direct:
                buffers.write(drawable.get_buffer(), drawable, pixels)
            drawable.update(*pixels.box.relative_to(box_of(drawable)))

    def add_layer(self, pixels: Pixels, canvas: Rect, name: str, on_top: bool) -> None:
        parent = None if on_top else self._drawable.get_parent()
        position = (
            0 if on_top else self._image.get_item_position([self._drawable, *layers.fills_above(self._drawable)][-1])
        )
        with self._one_undo_step(pixels, canvas) as pixels, self._keeping_active():
            layer = _new_layer(self._image, pixels, name)
            if not pixels.layout.linear:  # so that the soft edge looks as it does in the preview
                layer.set_composite_space(Gimp.LayerColorSpace.RGB_NON_LINEAR)
            self._image.insert_layer(layer, parent, position)

    def select(self, mask: Pixels) -> None:
        with self._one_undo_step(mask, self.canvas()):
            self._set_selection(mask._replace(layout=mask.layout._replace(space="Y u8")))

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

    def _copy_over_original(self) -> Gimp.Layer:
        original, copy = self._drawable, self._drawable.copy()
        self._image.insert_layer(copy, original.get_parent(), self._image.get_item_position(original))
        original.set_visible(False)
        return copy

    def _has_channel_switched_off(self) -> bool:
        channels = [getattr(Gimp.ChannelType, name) for name in ("RED", "GREEN", "BLUE", "ALPHA")]
        return self._drawable.is_rgb() and not all(map(self._image.get_component_active, channels))

    def _pictures(self) -> dict[str, Gimp.Image]:
        others = [image for image in Gimp.get_images() if image != self._image]
        return by_unique_name((PICTURE.format(name=image.get_name()), image) for image in others)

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
        earlier = self.selection()
        saved = None if earlier is None else self.read_selection(earlier)
        try:
            self._select_box(box)
            yield
        finally:
            Gimp.Selection.none(self._image) if saved is None else self._set_selection(saved)

    def _set_selection(self, mask: Pixels) -> None:
        """The box records the undo. A channel would serve too, but once it is undone, GIMP 3.2 selects no layer."""
        self._select_box(mask.box)
        selection = self._image.get_selection()
        buffers.write(selection.get_buffer(), selection, mask)
        selection.update(*mask.box)

    def _select_box(self, box: Rect) -> None:
        Gimp.context_push()
        try:
            Gimp.context_set_feather(False)
            self._image.select_rectangle(Gimp.ChannelOps.REPLACE, *box)
        finally:
            Gimp.context_pop()

    @contextlib.contextmanager
    def _keeping_active(self) -> Iterator[None]:
        """A new layer becomes the active one, also when it is redone. But a redone removal goes back to the last."""
        image, active = self._image, self._image.get_selected_layers()
        yield
        passing = Gimp.Layer.new(image, "Lacuna", 1, 1, _kind(image, True), 0, Gimp.LayerMode.NORMAL)
        image.insert_layer(passing, None, 0)
        image.remove_layer(passing)
        image.set_selected_layers(active)


def _kind(image: Gimp.Image, has_alpha: bool) -> Gimp.ImageType:
    return Gimp.ImageType(2 * image.get_base_type() + has_alpha)  # RGB, RGBA, GRAY, GRAYA, INDEXED…


def _new_layer(image: Gimp.Image, pixels: Pixels, name: str) -> Gimp.Layer:
    kind = _kind(image, pixels.layout.alpha)
    layer = Gimp.Layer.new(image, name, pixels.box.width, pixels.box.height, kind, 100, Gimp.LayerMode.NORMAL)
    layer.set_offsets(pixels.box.x, pixels.box.y)
    buffers.write(layer.get_buffer(), layer, pixels)
    return layer
