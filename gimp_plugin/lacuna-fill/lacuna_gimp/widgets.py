"""GTK's widgets for settings and buttons."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gi.repository import Gimp, GObject, Gtk

from lacuna_client.editor import help
from lacuna_client.editor.controls import DISCARD, DISCARD_QUESTION, KEEP, Button
from lacuna_client.editor.menu import Entry
from lacuna_client.option import Option

from .settings import property_name

BOTH_WAYS = GObject.BindingFlags.BIDIRECTIONAL | GObject.BindingFlags.SYNC_CREATE


class Form:
    """Fields that are bound to a procedure's config."""

    def __init__(self, config: Gimp.ProcedureConfig, choices: Callable[[Option], Mapping[str, str]]) -> None:
        self._config, self._choices = config, choices
        self._rows: dict[str, tuple[Gtk.Label, Gtk.Widget, Gtk.Label]] = {}  # label, field, unit

    def page(self, options: Mapping[str, Option]) -> Gtk.Widget:
        grid = Gtk.Grid(row_spacing=6, column_spacing=6, border_width=12, row_homogeneous=True, valign=Gtk.Align.START)
        for number, (name, option) in enumerate(options.items()):
            field, shown = self._field(option)
            self._config.bind_property(property_name(name), field, shown, BOTH_WAYS)
            self._rows[name] = (Gtk.Label(label=option.label, xalign=0), field, Gtk.Label(label=option.unit))
            for place, widget in enumerate(self._rows[name]):
                widget.set_tooltip_text(option.help)
                grid.attach(widget, place, number, 1, 1)
        return grid

    def enable(self, is_used: Callable[[str], bool]) -> None:
        for name, widgets in self._rows.items():
            for widget in widgets:
                widget.set_sensitive(is_used(name))

    def offer(self, name: str, value: object) -> None:
        """A preset may name a layer that the list leaves out."""
        field = self._rows[name][1] if name in self._rows else None
        if isinstance(field, Gtk.ComboBoxText) and value not in [each[1] for each in field.get_model()]:
            field.append(value, value)
            field.set_active_id(value)

    def take_typed(self) -> None:
        """A number that was typed, but not entered."""
        for _, field, _ in self._rows.values():
            if isinstance(field, Gtk.SpinButton):
                field.update()

    def _field(self, option: Option) -> tuple[Gtk.Widget, str]:
        """A widget, and its property that holds the value."""
        if option.kind == "bool":
            return Gtk.CheckButton(), "active"
        if option.kind in ("int", "float"):
            spin = Gtk.SpinButton.new_with_range(option.low, option.high, 1)
            spin.set_digits(int(option.kind == "float"))
            return spin, "value"
        return combo(self._choices(option), 22), "active-id"


class Buttons:
    """Keeps the widgets as their buttons say."""

    def __init__(self) -> None:
        self._made: list[tuple[Button, Gtk.Button, int]] = []
        self._style = Gtk.CssProvider()  # a dark theme hardly shows which button is down
        self._style.load_from_data(b"button:checked { box-shadow: inset 0 0 0 2px #3caaff; }")

    def make(self, button: Button) -> Gtk.Widget:
        kind = Gtk.Button if button.is_down is None else Gtk.ToggleButton
        widget = kind(label=button.label.replace("&", "_"), use_underline=True, tooltip_text=button.help)
        widget.set_properties(no_show_all=True, visible=button.is_shown(), focus_on_click=False)
        widget.get_style_context().add_provider(self._style, Gtk.STYLE_PROVIDER_PRIORITY_USER)
        self._made.append((button, widget, widget.connect("clicked", lambda _: button.press())))
        return widget

    def refresh(self) -> None:
        for button, widget, handler in self._made:
            widget.set_sensitive(button.is_enabled())
            widget.set_visible(button.is_shown())
            if button.is_down is not None:
                with widget.handler_block(handler):
                    widget.set_active(button.is_down())


def combo(choices: Mapping[str, str], width: int = -1) -> Gtk.ComboBoxText:
    made = Gtk.ComboBoxText(popup_fixed_width=False)
    if width > 0:
        made.get_cells()[0].set_properties(ellipsize="end", width_chars=width)
    for value, label in choices.items():
        made.append(value, label)
    return made


def status(height: int) -> Gtk.Label:
    return Gtk.Label(xalign=0, yalign=0, wrap=True, width_chars=34, max_width_chars=34, height_request=height)


def row(*widgets: Gtk.Widget, spacing: int = 6, way: Gtk.Orientation = Gtk.Orientation.HORIZONTAL) -> Gtk.Box:
    box = Gtk.Box(orientation=way, spacing=spacing)
    for widget in widgets:
        box.add(widget)
    return box


def column(*widgets: Gtk.Widget, spacing: int = 6) -> Gtk.Box:
    return row(*widgets, spacing=spacing, way=Gtk.Orientation.VERTICAL)


def ask_to_discard(parent: Gtk.Window) -> bool:
    box = Gtk.MessageDialog(title="Lacuna", text=DISCARD_QUESTION, transient_for=parent, modal=True)
    box.add_buttons(DISCARD.replace("&", "_"), Gtk.ResponseType.YES, KEEP.replace("&", "_"), Gtk.ResponseType.NO)
    box.set_default_response(Gtk.ResponseType.NO)
    try:
        return box.run() == Gtk.ResponseType.YES
    finally:
        box.destroy()


def show_help(entry: Entry, parent: Gtk.Window) -> None:
    window = Gtk.Dialog(title=help.title(entry), transient_for=parent, modal=True, destroy_with_parent=True)
    window.set_default_size(640, 560)
    window.add_button("_Close", Gtk.ResponseType.CLOSE)
    window.connect("response", lambda *_: window.destroy())
    text = Gtk.ScrolledWindow(vexpand=True, hscrollbar_policy=Gtk.PolicyType.NEVER)
    text.add(
        Gtk.Label(
            label=help.markup(entry), use_markup=True, wrap=True, xalign=0, yalign=0, margin=16, max_width_chars=70
        )
    )
    window.get_content_area().add(text)
    window.show_all()
