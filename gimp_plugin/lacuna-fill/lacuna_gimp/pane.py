"""The preview's picture. It is drawn without cairo, whose Python bindings not every GIMP has."""

from __future__ import annotations

from typing import Any

from gi.repository import Gdk, GdkPixbuf, GLib, Gtk

from lacuna_client.editor.preview import BACKDROP, PANE_HELP, PANE_SIZE, Preview
from lacuna_client.pixels import Rect

RGB = GdkPixbuf.Colorspace.RGB
DRAGGING = Gdk.ModifierType.BUTTON1_MASK | Gdk.ModifierType.BUTTON2_MASK


class Pane(Gtk.Layout):
    def __init__(self, preview: Preview) -> None:
        super().__init__(hexpand=True, vexpand=True, tooltip_text=PANE_HELP)
        self._preview = preview
        self._image = Gtk.Image()
        self._drawn: Any = None
        self._source: tuple[Any, GdkPixbuf.Pixbuf] | None = None
        self._pointer = (0.0, 0.0)
        self.set_size_request(*PANE_SIZE)
        self.put(self._image, 0, 0)
        masks = Gdk.EventMask
        self.add_events(masks.BUTTON_PRESS_MASK | masks.BUTTON_MOTION_MASK | masks.SCROLL_MASK)

    def do_button_press_event(self, event: Gdk.EventButton) -> bool:
        self._pointer = event.x, event.y
        if event.button == Gdk.BUTTON_SECONDARY:
            self._preview.pick_point(event.x, event.y)
        return True

    def do_motion_notify_event(self, event: Gdk.EventMotion) -> bool:
        if event.state & DRAGGING:  # having a tooltip brings every other motion too
            self._preview.pan(event.x - self._pointer[0], event.y - self._pointer[1])
        self._pointer = event.x, event.y
        return True

    def do_scroll_event(self, event: Gdk.EventScroll) -> bool:
        steps = {Gdk.ScrollDirection.UP: 1, Gdk.ScrollDirection.DOWN: -1}
        self._preview.scroll(steps.get(event.direction, -event.delta_y))
        return True

    def refresh(self) -> None:
        size = self._preview.size = self.get_allocated_width(), self.get_allocated_height()
        placement = self._preview.placement()
        if (size, placement) == self._drawn:
            return
        self._drawn = size, placement
        pane = GdkPixbuf.Pixbuf.new(RGB, False, 8, *size)
        pane.fill(BACKDROP << 8)
        if placement is not None and not (visible := placement.box & Rect(0, 0, *size)).is_empty:
            source, box = self._pixbuf(placement.pixels), placement.box
            across, down = box.width / source.get_width(), box.height / source.get_height()
            smoothing = GdkPixbuf.InterpType.NEAREST if across >= 1 else GdkPixbuf.InterpType.BILINEAR
            source.scale(pane, *visible, box.x, box.y, across, down, smoothing)
        self._image.set_from_pixbuf(pane)

    def _pixbuf(self, pixels: Any) -> GdkPixbuf.Pixbuf:
        if self._source is None or self._source[0] is not pixels:
            width, height = pixels.box.width, pixels.box.height
            data = GLib.Bytes.new(pixels.data)
            self._source = pixels, GdkPixbuf.Pixbuf.new_from_bytes(data, RGB, False, 8, width, height, 3 * width)
        return self._source[1]
