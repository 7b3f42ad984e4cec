"""The dialog: GIMP's own, for its presets and last-used values, holding Lacuna's preview and tabs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gi.repository import Gimp, GimpUi, GLib, GObject, Gtk

from lacuna_client.editor.menu import Settings
from lacuna_client.editor.preview import VIEWS, VIEWS_HELP, Button, Preview
from lacuna_client.editor.session import POLL_MILLISECONDS, Session
from lacuna_client.option import Option

from .pane import Pane
from .settings import property_name, settings_in

BOTH_WAYS = GObject.BindingFlags.BIDIRECTIONAL | GObject.BindingFlags.SYNC_CREATE


def ask(procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, session: Session) -> bool:
    """Whether the artist pressed OK."""
    GimpUi.init("lacuna-fill")
    return _Dialog(procedure, config, session).run()


class _Dialog:
    def __init__(self, procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, session: Session) -> None:
        self._config, self._session = config, session
        self._preview = Preview(session, self._put)
        self._changed()
        self._window = GimpUi.ProcedureDialog.new(procedure, config, session.entry.task.title)
        self._pane = Pane(self._preview)
        self._status = Gtk.Label(xalign=0, yalign=0, wrap=True, width_chars=36, max_width_chars=36, height_request=72)
        self._progress = Gtk.ProgressBar()
        self._rows: dict[str, tuple[Gtk.Label, Gtk.Widget, Gtk.Label]] = {}  # label, field, unit
        self._buttons: list[tuple[Button, Gtk.Button]] = []
        tabs = Gtk.Notebook(vexpand=True)
        for title, options in session.entry.pages.items():
            tabs.append_page(self._page(options), Gtk.Label(label=title))
        looking = _row(self._views(), *map(self._button, self._preview.zoom_buttons))
        varying = _row(*map(self._button, self._preview.variation_buttons))
        content = _row(_column(self._pane, looking), _column(tabs, self._status, self._progress, varying))
        content.set_border_width(12)
        self._window.get_content_area().pack_start(content, True, True, 0)
        content.show_all()
        config.connect("notify", self._changed)

    def run(self) -> bool:
        timer = GLib.timeout_add(POLL_MILLISECONDS, self._tick)
        try:
            return self._window.run()
        finally:
            GLib.source_remove(timer)
            for _, field, _ in self._rows.values():
                if isinstance(field, Gtk.SpinButton):
                    field.update()  # a number that was typed but not entered
            self._config.disconnect_by_func(self._changed)
            self._window.destroy()

    def _changed(self, *_: Any) -> None:
        self._preview.change(settings_in(self._config, self._session.entry))

    def _put(self, settings: Settings) -> None:
        for name, value in settings.items():
            self._config.set_property(property_name(name), value)

    def _tick(self) -> bool:
        self._session.poll()
        self._pane.refresh()
        if self._status.get_text() != self._preview.status():
            self._status.set_text(self._preview.status())
        if self._progress.get_fraction() != self._session.progress:
            self._progress.set_fraction(self._session.progress)
        self._window.set_response_sensitive(Gtk.ResponseType.OK, self._session.error is None)
        for name, row in self._rows.items():
            for widget in row:
                widget.set_sensitive(self._preview.is_used(name))
        for button, widget in self._buttons:
            widget.set_sensitive(button.is_enabled())
        return GLib.SOURCE_CONTINUE

    def _page(self, options: Mapping[str, Option]) -> Gtk.Widget:
        grid = Gtk.Grid(row_spacing=6, column_spacing=6, border_width=12, row_homogeneous=True, valign=Gtk.Align.START)
        for row, (name, option) in enumerate(options.items()):
            field, shown = self._field(option)
            self._config.bind_property(property_name(name), field, shown, BOTH_WAYS)
            self._rows[name] = (Gtk.Label(label=option.label, xalign=0), field, Gtk.Label(label=option.unit))
            for column, widget in enumerate(self._rows[name]):
                widget.set_tooltip_text(option.help)
                grid.attach(widget, column, row, 1, 1)
        return grid

    def _field(self, option: Option) -> tuple[Gtk.Widget, str]:
        """A widget, and its property that holds the value."""
        if option.kind == "bool":
            return Gtk.CheckButton(), "active"
        if option.kind in ("int", "float"):
            spin = Gtk.SpinButton.new_with_range(option.low, option.high, 1)
            spin.set_digits(int(option.kind == "float"))
            return spin, "value"
        return _combo(self._preview.choices(option.name)), "active-id"

    def _views(self) -> Gtk.Widget:
        combo = _combo(VIEWS)
        combo.set_tooltip_text(VIEWS_HELP)
        combo.set_active_id(self._preview.view)
        combo.connect("changed", lambda _: setattr(self._preview, "view", combo.get_active_id()))
        return combo

    def _button(self, button: Button) -> Gtk.Widget:
        widget = Gtk.Button(label=button.label.replace("&", "_"), use_underline=True, tooltip_text=button.help)
        widget.connect("clicked", lambda _: button.press())
        self._buttons.append((button, widget))
        return widget


def _combo(choices: Mapping[str, str]) -> Gtk.ComboBoxText:
    combo = Gtk.ComboBoxText(popup_fixed_width=False)
    combo.get_cells()[0].set_properties(ellipsize="end", width_chars=24)
    for value, label in choices.items():
        combo.append(value, label)
    return combo


def _row(*widgets: Gtk.Widget, orientation: Gtk.Orientation = Gtk.Orientation.HORIZONTAL) -> Gtk.Box:
    box = Gtk.Box(orientation=orientation, spacing=8)
    for widget in widgets:
        box.add(widget)
    return box


def _column(*widgets: Gtk.Widget) -> Gtk.Box:
    return _row(*widgets, orientation=Gtk.Orientation.VERTICAL)
