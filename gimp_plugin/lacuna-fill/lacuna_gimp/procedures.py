"""The menu entries, as procedures that scripts can call too."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

from gi.repository import Gegl, Gimp, GLib, GObject

from lacuna_client.editor import setup
from lacuna_client.editor.menu import ENTRIES, FOLLOW, Entry
from lacuna_client.editor.retouching import work_for
from lacuna_client.editor.session import POLL_MILLISECONDS, Session, Work, sentence
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.option import Option
from lacuna_client.process import Engine
from lacuna_client.tasks import Scope

from . import settings
from .document import GimpDocument
from .settings import property_name, settings_in

PROCEDURES = {f"python-fu-lacuna-{entry.name}": entry for entry in (*ENTRIES, FOLLOW)}


class Lacuna(Gimp.PlugIn):
    engine: Engine

    def do_set_i18n(self, name: str) -> bool:
        return False  # the labels come translated

    def do_query_procedures(self) -> list[str]:
        return list(PROCEDURES)

    def do_create_procedure(self, name: str) -> Gimp.Procedure:
        entry = PROCEDURES[name]
        procedure = Gimp.ImageProcedure.new(self, name, Gimp.PDBProcType.PLUGIN, self._run, entry)
        procedure.set_image_types("*")
        sensitivity = Gimp.ProcedureSensitivityMask
        procedure.set_sensitivity_mask(sensitivity.DRAWABLE | sensitivity.DRAWABLES)
        procedure.set_menu_label(f"{entry.title}...")
        procedure.add_menu_path("<Image>/Filters/Lacuna")
        procedure.set_documentation(entry.help, entry.help, name)
        procedure.set_attribution("Lacuna", "GPL-3.0-or-later", "2026")
        for option in entry.arguments:
            _declare(procedure, replace(option, default=entry.usual.get(option.name, option.default)))
        text = "The format of the stored settings"
        procedure.add_int_aux_argument(
            settings.FORMAT_ARGUMENT, "Format", text, 1, 1000, 1, GObject.ParamFlags.READWRITE
        )
        if entry.task.scope is Scope.NEW_PICTURE:
            procedure.add_image_return_value(
                "texture", "Texture", "The new picture", True, GObject.ParamFlags.READWRITE
            )
        return procedure

    def _run(self, procedure: Any, mode: Any, image: Any, drawables: list[Any], config: Any, entry: Entry) -> Any:
        Gegl.init(None)
        try:
            document = GimpDocument(image, drawables, shows_pictures=mode != Gimp.RunMode.NONINTERACTIVE)
            if not self._carry_out(procedure, mode, config, entry, document):
                return procedure.new_return_values(Gimp.PDBStatusType.CANCEL, None)
        except LacunaError as error:
            return procedure.new_return_values(Gimp.PDBStatusType.EXECUTION_ERROR, GLib.Error(sentence(error)))
        finally:
            self.engine.release()
        if not image.is_valid():  # GIMP stores the settings, and then tries to attach them to the closed picture too
            self.set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
        values = procedure.new_return_values(Gimp.PDBStatusType.SUCCESS, None)
        if document.opened is not None:
            values.remove(1)
            values.insert(1, GObject.Value(Gimp.Image, document.opened))
        return values

    def _carry_out(self, procedure: Any, mode: Any, config: Any, entry: Entry, document: GimpDocument) -> bool:
        """False if the artist cancelled."""
        needs_window = not entry.begins_with_selection(document) or entry is FOLLOW
        if mode != Gimp.RunMode.NONINTERACTIVE and not self._has_engine():
            return False
        work: Work = Session(self.engine, document, entry)
        if mode == Gimp.RunMode.NONINTERACTIVE:
            if needs_window:
                raise LacunaError(
                    _("“{title}” needs its window or a selection: in a script, use python-fu-lacuna-fill").format(
                        title=entry.title
                    )
                )
            entry.refuse_unused(settings_in(config, entry))
            work.start(settings_in(config, entry))
        elif mode == Gimp.RunMode.WITH_LAST_VALS and not needs_window:
            settings.migrate(config, entry)
            work.start(entry.repeated(settings.for_picture(config, entry, document)))
        else:
            from . import dialog, follow  # GTK is slow to load, and needs a display

            settings.prepare_dialog(procedure.get_name(), config, entry, document)
            if entry is FOLLOW:
                follow.follow(self.engine, config)
                return True
            work = work_for(self.engine, document, entry)
            if not dialog.ask(procedure, config, work):
                return False
            settings.note(entry.name, document.identities())
            work.follow_document(with_picture=False)
            work.accept()
        _finish(work)
        return True

    def _has_engine(self) -> bool:
        if (offer := setup.offer(self.engine.folder)) is None:
            return True
        from . import installing

        self.engine.stop()
        return installing.ask(self.engine.folder, offer) or setup.can_go_without(self.engine.folder)


def _finish(work: Work) -> None:
    """GIMP's Cancel kills this process. The engine, which was not asked to stay, then ends too."""
    Gimp.progress_init(work.entry.title)
    while work.is_busy:
        work.poll(5 * POLL_MILLISECONDS / 1000)
        Gimp.progress_update(work.progress)
    Gimp.progress_end()  # no Cancel while the layer is half written
    work.apply()
    Gimp.displays_flush()


def _declare(procedure: Gimp.Procedure, option: Option) -> None:
    text = f"{option.help} ({option.unit})" if option.unit else option.help
    common, flags = (property_name(option.name), option.label, text), GObject.ParamFlags.READWRITE
    if option.kind == "choice":
        choice = Gimp.Choice.new()
        for number, (value, label) in enumerate(option.choices.items()):
            choice.add(value, number, label, "")
        procedure.add_choice_argument(*common, choice, option.default, flags)
    elif option.kind == "int":
        procedure.add_int_argument(*common, int(option.low), int(option.high), option.default, flags)
    elif option.kind == "float":
        procedure.add_double_argument(*common, option.low, option.high, option.default, flags)
    elif option.kind == "bool":
        procedure.add_boolean_argument(*common, option.default, flags)
    else:
        # A layer goes by its name, because GIMP keeps names in presets and last-used values, but not layers.
        procedure.add_string_argument(*common, option.default, flags)


def main(engine: Engine) -> None:
    Lacuna.engine = engine
    Gimp.main(Lacuna.__gtype__, sys.argv)
