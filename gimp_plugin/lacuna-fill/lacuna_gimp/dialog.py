"""The dialog: GIMP's own, for its presets and last-used values, holding Lacuna's workspace and tabs."""

from __future__ import annotations

import itertools
from typing import Any

from gi.repository import Gdk, Gimp, GimpUi, GLib, Gtk

from lacuna_client.editor import controls
from lacuna_client.editor.menu import LAYER_OPTIONS, Settings
from lacuna_client.editor.session import POLL_MILLISECONDS, POLLS_PER_REFRESH, Work
from lacuna_client.editor.workspace import Workspace

from . import settings, widgets
from .pane import Pane
from .widgets import column, row


def ask(procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, work: Work) -> bool:
    """Whether the artist pressed OK."""
    GimpUi.init("lacuna-fill")
    return _Dialog(procedure, config, work).run()


class _Dialog:
    def __init__(self, procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, work: Work) -> None:
        self._polls = itertools.count()
        self._config, self._work, self._has_left = config, work, False
        self._is_discarded = False
        self._space = space = Workspace(work, self._put)
        self._form = widgets.Form(config, lambda option: space.choices(option.name, work.settings[option.name]))
        self._changed()
        self._window = window = GimpUi.ProcedureDialog.new(procedure, config, work.entry.title)
        self._pane, self._buttons = Pane(space), widgets.Buttons()
        self._title, self._hint, self._status = Gtk.Label(xalign=0), widgets.paragraph(54), widgets.paragraph(54)
        self._zoom, self._progress = Gtk.Label(width_chars=7), Gtk.ProgressBar()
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
        space, make, entry = self._space, self._buttons.make, self._work.entry
        views = widgets.combo(controls.views(space))
        views.set_properties(tooltip_text=controls.VIEWS_HELP, active_id=space.view, focus_on_click=False)
        views.connect("changed", lambda _: setattr(space, "view", views.get_active_id()))
        middle = column(self._pane, row(views, *map(make, controls.looking(space)), self._zoom, spacing=4))
        tools, history = (
            widgets.grid(list(map(make, each(space))), controls.TOOL_COLUMNS)
            for each in (controls.tools, controls.history)
        )
        self._tabs = Gtk.Notebook(scrollable=True)
        for title, options in entry.tabs.items():
            self._tabs.append_page(self._form.page(options), Gtk.Label(label=title))
        front = self._form.page({controls.SIZE.name: controls.SIZE, **entry.front}, border=0)
        self._size = self._form.fields[controls.SIZE.name]
        self._size.set_value(space.brush_size)
        self._size.connect("value-changed", lambda _: setattr(space, "brush_size", round(self._size.get_value())))
        chosen = widgets.scrolled(column(self._title, self._hint, front, make(controls.more(space)), self._tabs))
        varying = row(*map(make, controls.varying(space)))
        panel = column(chosen, self._status, *map(make, controls.offers(space)), self._progress, varying)
        panel.set_properties(hexpand=False, width_request=controls.PANEL_WIDTH)
        content = row(column(tools, history, spacing=14), middle, panel, spacing=10)
        content.show_all()
        self._tabs.set_properties(no_show_all=True, visible=space.shows_settings)
        return content

    def _own_help(self) -> None:
        """GIMP's button would open GIMP's manual, which is seldom installed and knows nothing of Lacuna."""
        if (stock := self._window.get_widget_for_response(Gtk.ResponseType.HELP)) is not None:
            stock.destroy()
        button, area = (
            Gtk.Button(label=widgets.mnemonic(controls.HELP), use_underline=True, visible=True),
            self._window.get_action_area(),
        )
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
        self._space.poll()
        self._pane.refresh()
        self._window.set_response_sensitive(Gtk.ResponseType.OK, self._space.can_be_accepted)
        if next(self._polls) % POLLS_PER_REFRESH == 0:
            self._refresh_widgets()
        return GLib.SOURCE_CONTINUE

    def _refresh_widgets(self) -> None:
        space = self._space
        title, hint = controls.heading(space)
        if self._title.get_text() != title:
            self._title.set_markup(f"<b>{GLib.markup_escape_text(title)}</b>")
        for label, text in (
            (self._hint, hint),
            (self._status, controls.status(space)),
            (self._zoom, controls.zoom(space)),
        ):
            widgets.say(label, text)
        if self._progress.get_fraction() != controls.progress(space):
            self._progress.set_fraction(controls.progress(space))
        if self._size.get_value() != space.brush_size:
            self._size.set_value(space.brush_size)
        self._tabs.set_visible(space.shows_settings)
        self._form.refresh(space.is_used, lambda name: controls.is_shown(space, name))
        self._buttons.refresh()
