"""GTK's widgets for settings and buttons."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from gi.repository import Gimp, Gio, GLib, GObject, Gtk

from lacuna_client.editor import controls, help, icons
from lacuna_client.editor.controls import CLOSE, DISCARD, DISCARD_QUESTION, KEEP, Button
from lacuna_client.editor.menu import Entry
from lacuna_client.option import Option

from .settings import property_name

BOTH_WAYS = GObject.BindingFlags.BIDIRECTIONAL | GObject.BindingFlags.SYNC_CREATE
_ROW = 34  # pixels


class Form:
    """Fields that are bound to a procedure's config."""

    def __init__(self, config: Gimp.ProcedureConfig, choices: Callable[[Option], Mapping[str, str]]) -> None:
        self._config, self._choices = config, choices
        self.fields: dict[str, Gtk.Widget] = {}
        self._rows: dict[str, list[Gtk.Widget]] = {}

    def page(self, options: Mapping[str, Option], border: int = 8) -> Gtk.Widget:
        grid = Gtk.Grid(row_spacing=4, column_spacing=8, border_width=border, valign=Gtk.Align.START)
        for number, (name, option) in enumerate(options.items()):
            self.fields[name], shown = self._field(option)
            if option is not controls.SIZE:
                self._config.bind_property(property_name(name), self.fields[name], shown, BOTH_WAYS)
            parts = [_slider(option, self.fields[name])] if controls.has_slider(option) else []
            parts += [self.fields[name], *[Gtk.Label(label=option.unit)] * bool(option.unit)]
            label = Gtk.Label(label=option.label, xalign=0, wrap=True, max_width_chars=15, height_request=_ROW)
            self._rows[name] = [label, row(*parts, spacing=4)]
            for place, widget in enumerate(self._rows[name]):
                widget.show_all()
                widget.set_properties(
                    tooltip_text=option.help, no_show_all=True, valign=Gtk.Align.CENTER, hexpand=place
                )
                grid.attach(widget, place, number, 1, 1)
        return grid

    def refresh(self, is_used: Callable[[str], bool], is_shown: Callable[[str], bool]) -> None:
        for name, widgets in self._rows.items():
            for widget in widgets:
                widget.set_sensitive(is_used(name))
                widget.set_visible(is_shown(name))

    def offer(self, name: str, value: object) -> None:
        """A preset may name a layer that the list leaves out."""
        field = self.fields.get(name)
        if isinstance(field, Gtk.ComboBoxText) and value not in [each[1] for each in field.get_model()]:
            field.append(value, value)
            field.set_active_id(value)

    def take_typed(self) -> None:
        """A number that was typed, but not entered."""
        for field in self.fields.values():
            if isinstance(field, Gtk.SpinButton):
                field.update()

    def _field(self, option: Option) -> tuple[Gtk.Widget, str]:
        """A widget, and its property that holds the value."""
        if option.kind == "bool":
            return Gtk.CheckButton(), "active"
        if option.kind not in ("int", "float"):
            return combo(self._choices(option), is_stretched=True), "active-id"
        spin = Gtk.SpinButton.new_with_range(option.low, option.high, 1)
        width = len(option.at_zero) + 2 if option.at_zero else 4
        spin.set_properties(digits=int(option.kind == "float"), numeric=not option.at_zero, width_chars=width)
        spin.set_properties(max_width_chars=width, hexpand=not controls.has_slider(option))
        if option.at_zero:  # GTK reads any word as 0
            spin.connect("output", lambda _: not spin.get_value() and not spin.set_text(option.at_zero))
        return spin, "value"


def _slider(option: Option, spin: Gtk.SpinButton) -> Gtk.Scale:
    slider = Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, 0, controls.SLIDER_STEPS, 10)
    slider.set_properties(draw_value=False, can_focus=False, hexpand=True, width_request=60)

    def slid(_: Gtk.Scale, how: Any, position: float) -> bool:
        spin.set_value(controls.slid_to(option, min(max(position, 0), controls.SLIDER_STEPS)))
        return False

    slider.connect("change-value", slid)
    spin.connect("value-changed", lambda _: slider.set_value(controls.position_of(option, spin.get_value())))
    slider.set_value(controls.position_of(option, spin.get_value()))
    return slider


class Buttons:
    """Keeps the widgets as their buttons say."""

    def __init__(self) -> None:
        self._made: list[tuple[Button, Gtk.Button, int]] = []
        self._style = Gtk.CssProvider()  # a dark theme hardly shows which button is down
        self._style.load_from_data(
            b"button:checked { box-shadow: inset 0 0 0 2px #3caaff; }"
            b"button.icon { padding: 4px; min-width: 24px; min-height: 24px; }"
        )

    def make(self, button: Button) -> Gtk.Widget:
        widget = (Gtk.Button if button.is_down is None else Gtk.ToggleButton)(tooltip_text=button.help)
        widget.set_properties(no_show_all=True, visible=button.is_shown(), focus_on_click=False)
        widget.get_style_context().add_provider(self._style, Gtk.STYLE_PROVIDER_PRIORITY_USER)
        if button.icon:
            widget.add(_icon(button.icon))
            widget.get_style_context().add_class("icon")
            widget.get_accessible().set_name(button.label)
        else:
            widget.set_properties(label=mnemonic(button.label), use_underline=True)
        self._made.append((button, widget, widget.connect("clicked", lambda _: button.press())))
        return widget

    def refresh(self) -> None:
        for button, widget, handler in self._made:
            widget.set_sensitive(button.is_enabled())
            widget.set_visible(button.is_shown())
            if button.is_down is not None:
                with widget.handler_block(handler):
                    widget.set_active(button.is_down())


def _icon(name: str) -> Gtk.Image:
    image = Gtk.Image(pixel_size=icons.SIDE, visible=True)
    colors: list[str] = []

    def recolour(*_: Any) -> None:
        color = image.get_style_context().get_color(Gtk.StateFlags.NORMAL)
        code = "#" + "".join(f"{round(255 * each):02x}" for each in (color.red, color.green, color.blue))
        if colors != [code]:
            colors[:] = [code]
            image.set_from_gicon(Gio.BytesIcon.new(GLib.Bytes.new(icons.svg(name, code))), Gtk.IconSize.BUTTON)

    image.connect("style-updated", recolour)
    recolour()
    return image


def mnemonic(label: str) -> str:
    return label.replace("&", "_")


def combo(choices: Mapping[str, str], is_stretched: bool = False) -> Gtk.ComboBoxText:
    made = Gtk.ComboBoxText(popup_fixed_width=False, hexpand=is_stretched)
    if is_stretched:
        made.get_cells()[0].set_properties(ellipsize="end", width_chars=12)
    for value, label in choices.items():
        made.append(value, label)
    return made


def paragraph(height: int = -1, width: int = 34) -> Gtk.Label:
    return Gtk.Label(xalign=0, yalign=0, wrap=True, width_chars=width, max_width_chars=width, height_request=height)


def say(label: Gtk.Label, text: str) -> None:
    """Setting the same text would lay the window out anew."""
    if label.get_text() != text:
        label.set_text(text)


def row(*widgets: Gtk.Widget, spacing: int = 6, way: Gtk.Orientation = Gtk.Orientation.HORIZONTAL) -> Gtk.Box:
    box = Gtk.Box(orientation=way, spacing=spacing)
    for widget in widgets:
        box.add(widget)
    return box


def column(*widgets: Gtk.Widget, spacing: int = 6) -> Gtk.Box:
    return row(*widgets, spacing=spacing, way=Gtk.Orientation.VERTICAL)


def grid(widgets: list[Gtk.Widget], columns: int) -> Gtk.Grid:
    made = Gtk.Grid(row_spacing=2, column_spacing=2, row_homogeneous=True, column_homogeneous=True)
    for number, widget in enumerate(widgets):
        made.attach(widget, number % columns, number // columns, 1, 1)
    return made


def scrolled(widget: Gtk.Widget) -> Gtk.ScrolledWindow:
    made = Gtk.ScrolledWindow(vexpand=True, hscrollbar_policy=Gtk.PolicyType.NEVER, overlay_scrolling=False)
    made.add(widget)
    return made


def ask_to_discard(parent: Gtk.Window) -> bool:
    box = Gtk.MessageDialog(title="Lacuna", text=DISCARD_QUESTION, transient_for=parent, modal=True)
    box.add_buttons(mnemonic(DISCARD), Gtk.ResponseType.YES, mnemonic(KEEP), Gtk.ResponseType.NO)
    box.set_default_response(Gtk.ResponseType.NO)
    try:
        return box.run() == Gtk.ResponseType.YES
    finally:
        box.destroy()


def show_help(entry: Entry, parent: Gtk.Window) -> None:
    window = Gtk.Dialog(title=help.title(entry), transient_for=parent, modal=True, destroy_with_parent=True)
    window.set_default_size(640, 560)
    window.add_button(mnemonic(CLOSE), Gtk.ResponseType.CLOSE)
    window.connect("response", lambda *_: window.destroy())
    text = Gtk.Label(
        label=help.markup(entry), use_markup=True, wrap=True, xalign=0, yalign=0, margin=16, max_width_chars=70
    )
    window.get_content_area().add(scrolled(text))
    window.show_all()
