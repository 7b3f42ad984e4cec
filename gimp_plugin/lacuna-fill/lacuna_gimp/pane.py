"""The preview's picture. It is drawn without cairo, whose Python bindings not every GIMP has."""

from __future__ import annotations

from collections.abc import Sequence

from gi.repository import Gdk, GdkPixbuf, GLib, Gtk

from lacuna_client.editor import picking, scene
from lacuna_client.editor.controls import LEAST_PANE
from lacuna_client.editor.sheets import BACKDROP, CHECK_SIDE, CHECKS, Placement
from lacuna_client.editor.workspace import Workspace
from lacuna_client.pixels import Pixels, Rect

RGB, NEAREST = GdkPixbuf.Colorspace.RGB, GdkPixbuf.InterpType.NEAREST
KEYS = {"bracketleft": "[", "bracketright": "]"}


class Pane(Gtk.Layout):
    def __init__(self, space: Workspace) -> None:
        super().__init__(hexpand=True, vexpand=True, can_focus=True)
        self._space, self._image = space, Gtk.Image()
        self._drawn: tuple[Rect, list[Placement]] | None = None
        self._ground: tuple[Rect, list[Placement], GdkPixbuf.Pixbuf] | None = None  # all but what the pointer moves
        self._pixbufs: dict[tuple[int, int], tuple[Pixels, GdkPixbuf.Pixbuf]] = {}
        self._cursor = ""
        self.set_size_request(*LEAST_PANE)
        self.put(self._image, 0, 0)
        masks = Gdk.EventMask
        self.add_events(masks.BUTTON_PRESS_MASK | masks.BUTTON_RELEASE_MASK | masks.POINTER_MOTION_MASK)
        self.add_events(masks.SCROLL_MASK | masks.LEAVE_NOTIFY_MASK)

    def do_button_press_event(self, event: Gdk.EventButton) -> bool:
        if event.type == Gdk.EventType.BUTTON_PRESS:
            self.grab_focus()
            event.window.set_event_compression(False)  # or a quick curve would lose its corners
            self._space.press(*self._place(event), event.button, _pressure(event), _how(event))
        return True

    def do_motion_notify_event(self, event: Gdk.EventMotion) -> bool:
        self._space.move(*self._place(event), _pressure(event))
        return True

    def do_button_release_event(self, event: Gdk.EventButton) -> bool:
        self._space.release()
        return True

    def do_leave_notify_event(self, event: Gdk.EventCrossing) -> bool:
        self._space.leave()
        return False

    def do_scroll_event(self, event: Gdk.EventScroll) -> bool:
        steps = {Gdk.ScrollDirection.UP: 1, Gdk.ScrollDirection.DOWN: -1}
        self._space.scroll(steps.get(event.direction, -event.delta_y))
        return True

    def take_key(self, event: Gdk.EventKey) -> bool:
        name, masks = (Gdk.keyval_name(event.keyval) or "").lower(), Gdk.ModifierType
        if event.state & masks.MOD1_MASK:
            return False
        if event.state & self.get_modifier_mask(Gdk.ModifierIntent.PRIMARY_ACCELERATOR):
            name = "ctrl+" + "shift+" * bool(event.state & masks.SHIFT_MASK) + name
        return self._space.key(KEYS.get(name, name), event.type == Gdk.EventType.KEY_PRESS)

    def refresh(self) -> None:
        if not self.get_mapped() or self.get_allocated_width() < LEAST_PANE[0]:
            return
        scale = self.get_scale_factor()
        area = Rect(0, 0, self.get_allocated_width() * scale, self.get_allocated_height() * scale)
        placements = scene.placements(self._space, area.width, area.height, scale)
        if (area, placements) != self._drawn:
            self._drawn = area, placements
            self._show(self._composed(area, placements), scale)
        if self._cursor != self._space.cursor():
            self._cursor = self._space.cursor()
            self.get_bin_window().set_cursor(Gdk.Cursor.new_from_name(self.get_display(), self._cursor))

    def _place(self, event: Gdk.EventButton | Gdk.EventMotion) -> tuple[float, float]:
        return event.x * self.get_scale_factor(), event.y * self.get_scale_factor()

    def _show(self, pixbuf: GdkPixbuf.Pixbuf, scale: int) -> None:
        if scale == 1:
            self._image.set_from_pixbuf(pixbuf)
            return
        # Only as an icon is a pixbuf drawn in the screen's own pixels. An icon is square, and centred.
        width, height = pixbuf.get_width() // scale, pixbuf.get_height() // scale
        self._image.set_from_gicon(pixbuf, Gtk.IconSize.DIALOG)
        self._image.set_pixel_size(max(width, height))
        self._image.set_size_request(max(width, height), max(width, height))
        self._image.set_alignment(0, 0)

    def _composed(self, area: Rect, placements: list[Placement]) -> GdkPixbuf.Pixbuf:
        count = max((number + 1 for number, each in enumerate(placements) if each.is_solid), default=0)
        if self._ground is None or self._ground[:2] != (area, placements[:count]):
            ground = GdkPixbuf.Pixbuf.new(RGB, False, 8, area.width, area.height)
            ground.fill(BACKDROP << 8)
            self._ground = area, placements[:count], self._drawn_over(ground, area, placements[:count])
        in_use = {_key(each) for each in placements}
        self._pixbufs = {key: each for key, each in self._pixbufs.items() if key in in_use}
        return self._drawn_over(self._ground[2].copy(), area, placements[count:])

    def _drawn_over(self, ground: GdkPixbuf.Pixbuf, area: Rect, placements: Sequence[Placement]) -> GdkPixbuf.Pixbuf:
        for placement in placements:
            box, visible = placement.box, placement.box & (placement.clip or area) & area
            if not visible.is_empty:
                source = self._pixbuf(placement)
                how = (*visible, box.x, box.y, box.width / source.get_width(), box.height / source.get_height())
                smoothing = GdkPixbuf.InterpType.BILINEAR if placement.is_coarse else NEAREST
                if placement.is_solid:
                    source.composite_color(ground, *how, smoothing, 255, visible.x, visible.y, CHECK_SIDE, *CHECKS)
                else:
                    source.composite(ground, *how, smoothing, 255)
        return ground

    def _pixbuf(self, placement: Placement) -> GdkPixbuf.Pixbuf:
        """Reduced once, so that moving it about is quick."""
        if _key(placement) not in self._pixbufs:
            (width, height), box = placement.pixels.box[2:], placement.box
            made = GdkPixbuf.Pixbuf.new_from_bytes(
                GLib.Bytes.new(placement.pixels.data), RGB, True, 8, width, height, 4 * width
            )
            if box.width < width:
                made = made.scale_simple(box.width, box.height, GdkPixbuf.InterpType.BILINEAR)
            self._pixbufs[_key(placement)] = placement.pixels, made
        return self._pixbufs[_key(placement)][1]


def _key(placement: Placement) -> tuple[int, int]:
    return id(placement.pixels), min(placement.box.width, placement.pixels.box.width)


def _how(event: Gdk.EventButton) -> str:
    if event.state & (Gdk.ModifierType.MOD1_MASK | Gdk.ModifierType.CONTROL_MASK):
        return picking.TAKE
    return picking.ADD if event.state & Gdk.ModifierType.SHIFT_MASK else ""


def _pressure(event: Gdk.EventButton | Gdk.EventMotion) -> float:
    is_known, pressure = Gdk.Event.get_axis(event, Gdk.AxisUse.PRESSURE)
    return pressure if is_known else 1.0
