"""The dialog: GIMP's own, for its presets and last-used values, holding Lacuna's workspace and tabs."""

from __future__ import annotations

from typing import Any

from gi.repository import Gdk, Gimp, GimpUi, GLib, Gtk

from lacuna_client.editor import controls
from lacuna_client.editor.menu import LAYER_OPTIONS, Settings
from lacuna_client.editor.session import POLL_MILLISECONDS, Work
from lacuna_client.editor.workspace import BRUSH_SIZES, Workspace

from . import settings, widgets
from .pane import Pane
from .widgets import column, row


def ask(procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, work: Work) -> bool:
    """Whether the artist pressed OK."""
    GimpUi.init("lacuna-fill")
    return _Dialog(procedure, config, work).run()


class _Dialog:
    def __init__(self, procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, work: Work) -> None:
        self._config, self._work, self._has_left = config, work, False
        self._is_discarded = False
        self._space = space = Workspace(work, self._put)
        self._form = widgets.Form(config, lambda option: space.choices(option.name, work.settings[option.name]))
        self._changed()
        self._window = window = GimpUi.ProcedureDialog.new(procedure, config, work.entry.title)
        self._pane, self._buttons = Pane(space), widgets.Buttons()
        self._status, self._progress = widgets.status(72), Gtk.ProgressBar()
        self._size = Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, *BRUSH_SIZES, 1)
        area = window.get_display().get_monitor(0).get_workarea()
        window.set_resizable(True)
        window.set_default_size(*controls.restore(space, settings.notes().get("workspace"), area.width, area.height))
        window.get_content_area().pack_start(self._content(), True, True, 0)
        self._own_help()
        self._pane.grab_focus()
        for signal in ("key-press-event", "key-release-event"):
            window.connect(signal, self._key)
        window.connect("notify::is-active", self._focus_changed)
        window.connect("delete-event", lambda *_: True)  # GTK has already sent it as a response
        window.connect("response", self._answered)
        config.connect("notify", self._changed)

    def run(self) -> bool:
        timer = GLib.timeout_add(POLL_MILLISECONDS, self._tick)
        try:
            return self._window.run()
        finally:
            GLib.source_remove(timer)
            self._form.take_typed()
            self._config.disconnect_by_func(self._changed)
            settings.note("workspace", controls.kept(self._space, *self._window.get_size()))
            self._window.destroy()

    def _content(self) -> Gtk.Widget:
        space, make, tabs = self._space, self._buttons.make, Gtk.Notebook(vexpand=True)
        for title, options in self._work.entry.pages.items():
            tabs.append_page(self._form.page(options), Gtk.Label(label=title))
        views = widgets.combo(controls.views(space))
        views.set_properties(tooltip_text=controls.VIEWS_HELP, active_id=space.view, focus_on_click=False)
        views.connect("changed", lambda _: setattr(space, "view", views.get_active_id()))
        self._size.set_properties(tooltip_text=controls.SIZE_HELP, draw_value=False, can_focus=False)
        self._size.set_value(space.brush_size)
        self._size.connect("value-changed", lambda _: setattr(space, "brush_size", round(self._size.get_value())))
        self._size_label = Gtk.Label(xalign=0, margin_top=8)
        parts = [
            column(self._pane, row(views, *map(make, controls.looking(space)))),
            column(
                tabs,
                self._status,
                make(controls.offer(space)),
                self._progress,
                row(*map(make, controls.varying(space))),
            ),
        ]
        if tools := controls.tools(space):
            parts.insert(
                0,
                column(
                    *map(make, tools),
                    self._size_label,
                    self._size,
                    row(*map(make, controls.history(space)), spacing=2),
                    spacing=2,
                ),
            )
        content = row(*parts, spacing=10)
        content.show_all()
        return content

    def _own_help(self) -> None:
        """GIMP's button would open GIMP's manual, which is seldom installed and knows nothing of Lacuna."""
        if (stock := self._window.get_widget_for_response(Gtk.ResponseType.HELP)) is not None:
            stock.destroy()
        button, area = Gtk.Button(label="_Help", use_underline=True, visible=True), self._window.get_action_area()
        button.connect("clicked", lambda _: widgets.show_help(self._work.entry, self._window))
        area.add(button)
        area.set_child_secondary(button, True)

    def _key(self, _: Gtk.Window, event: Gdk.EventKey) -> bool:
        if event.keyval == Gdk.KEY_F1 and event.type == Gdk.EventType.KEY_PRESS:
            widgets.show_help(self._work.entry, self._window)
            return True
        return self._pane.take_key(event)

    def _answered(self, window: Gtk.Dialog, response: int) -> None:
        """Esc and closing the window come here twice: the second time, GIMP has made them Cancel."""
        is_leaving = response in (Gtk.ResponseType.CANCEL, Gtk.ResponseType.DELETE_EVENT)
        if is_leaving and self._space.history.strokes and not self._is_discarded:
            self._is_discarded = widgets.ask_to_discard(window)
            if not self._is_discarded:
                window.stop_emission_by_name("response")

    def _focus_changed(self, *_: Any) -> None:
        self._space.release_keys()
        if self._window.is_active() and self._has_left:
            self._space.follow_document()
        self._has_left = not self._window.is_active()

    def _changed(self, *_: Any) -> None:
        self._space.change(settings.settings_in(self._config, self._work.entry))
        for name in LAYER_OPTIONS:
            self._form.offer(name, self._work.settings.get(name))

    def _put(self, values: Settings) -> None:
        settings.put(self._config, values)

    def _tick(self) -> bool:
        if self._config.get_property(settings.FORMAT_ARGUMENT) == 1:  # Reset has put in the defaults of scripts
            settings.migrate(self._config, self._work.entry)
        self._work.poll()
        self._pane.refresh()
        for label, text in (
            (self._status, controls.status(self._space)),
            (self._size_label, controls.size_label(self._space)),
        ):
            if label.get_text() != text:
                label.set_text(text)
        if self._progress.get_fraction() != self._work.progress:
            self._progress.set_fraction(self._work.progress)
        self._size.set_value(self._space.brush_size)
        self._window.set_response_sensitive(Gtk.ResponseType.OK, self._work.error is None)
        self._form.enable(self._space.is_used)
        self._buttons.refresh()
        return GLib.SOURCE_CONTINUE
