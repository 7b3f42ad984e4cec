"""The window that offers to install the engine, and shows how far it is."""

from __future__ import annotations

from pathlib import Path

from gi.repository import GimpUi, GLib, Gtk

from lacuna_client.editor import setup
from lacuna_client.editor.controls import CANCEL

from . import widgets

_POLL_MILLISECONDS = 100


def ask(folder: str | Path, offer: str) -> bool:
    """Whether the engine was installed."""
    GimpUi.init("lacuna-fill")
    window = Gtk.Dialog(title=setup.TITLE, resizable=False, border_width=12)
    text, bar = widgets.paragraph(72, 60), Gtk.ProgressBar()
    window.add_button(widgets.mnemonic(CANCEL), Gtk.ResponseType.CANCEL)
    button = window.add_button(widgets.mnemonic(setup.INSTALL), Gtk.ResponseType.OK)
    window.set_default_response(Gtk.ResponseType.OK)
    window.get_content_area().add(widgets.column(text, bar, Gtk.Box(), spacing=12))
    text.set_text(offer)
    window.show_all()
    run: setup.Setup | None = None

    def follow() -> bool:
        if run is not None:
            widgets.say(text, run.text)
            bar.set_fraction(run.progress * run.is_running)
            button.set_sensitive(not run.is_running)
            if run.has_succeeded and not run.is_running:
                window.response(Gtk.ResponseType.APPLY)
            elif not run.is_running and button.get_label() != widgets.mnemonic(setup.RETRY):
                button.set_label(widgets.mnemonic(setup.RETRY))
        return GLib.SOURCE_CONTINUE

    timer = GLib.timeout_add(_POLL_MILLISECONDS, follow)
    while (answer := window.run()) == Gtk.ResponseType.OK:
        run = run if run and run.is_running else setup.Setup(folder)
    GLib.source_remove(timer)
    window.destroy()
    if run is not None and run.is_running:
        run.cancel()
    return answer == Gtk.ResponseType.APPLY
