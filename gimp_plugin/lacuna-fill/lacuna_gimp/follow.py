"""Fill As I Select: a small window that stays open, and keeps the engine warm."""

from __future__ import annotations

from gi.repository import Gimp, GimpUi, GLib, Gtk

from lacuna_client.editor.canvas import Queue, Selections
from lacuna_client.editor.controls import CLOSE
from lacuna_client.editor.document import Document
from lacuna_client.editor.menu import FOLLOW
from lacuna_client.editor.session import POLL_MILLISECONDS, sentence
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.process import Engine
from lacuna_client.tasks import BASICS

from . import settings, widgets
from .document import GimpDocument

LOOK_MILLISECONDS = 130  # GIMP tells a plug-in nothing of a new selection
WAITING = _("Select something, and it is filled. Ctrl+Z takes a fill back.")


class Window(Gtk.Window):
    def __init__(self, engine: Engine, config: Gimp.ProcedureConfig) -> None:
        super().__init__(title=FOLLOW.title, resizable=False, border_width=8)
        self._config, self._queue, self._selections = config, Queue(engine, FOLLOW), Selections()
        self._status, self._is_on = (
            widgets.paragraph(72),
            Gtk.CheckButton(label=_("Fill each new selection"), active=True),
        )
        form, more = widgets.Form(config, lambda option: option.choices), Gtk.Expander(label=_("Settings"))
        more.add(form.page(FOLLOW.pages[BASICS]))
        close = Gtk.Button(label=widgets.mnemonic(CLOSE), use_underline=True, halign=Gtk.Align.END)
        close.connect("clicked", lambda button: self.destroy())
        self.add(widgets.column(self._is_on, self._status, more, close))
        self.set_keep_above(True)

    def run(self) -> None:
        timers = [GLib.timeout_add(LOOK_MILLISECONDS, self._look), GLib.timeout_add(POLL_MILLISECONDS, self._tick)]
        self._look()
        self.connect("destroy", Gtk.main_quit)
        self.show_all()
        Gtk.main()
        for timer in timers:
            GLib.source_remove(timer)
        self._queue.cancel()

    def _look(self) -> bool:
        if not self._queue.waiting:
            documents: dict[int, Document] = {}
            for image in Gimp.get_images():
                try:
                    if image.is_valid() and not Gimp.Selection.is_empty(image):
                        documents[image.get_id()] = GimpDocument(image, image.get_selected_drawables(), True)
                except LacunaError as error:
                    self._queue.message = sentence(error)
            try:
                for document in self._selections.new(documents):
                    if self._is_on.get_active():
                        self._queue.add(document, settings.settings_in(self._config, FOLLOW))
            except LacunaError:  # a picture was closed just now
                pass
        return GLib.SOURCE_CONTINUE

    def _tick(self) -> bool:
        if self._queue.poll():
            Gimp.displays_flush()
        text = _("Working…") if self._queue.waiting else self._queue.message or f"{WAITING} {self._queue.note}"
        widgets.say(self._status, text)
        return GLib.SOURCE_CONTINUE


def follow(engine: Engine, config: Gimp.ProcedureConfig) -> None:
    """Returns when the window is closed."""
    GimpUi.init("lacuna-fill")
    Window(engine, config).run()
