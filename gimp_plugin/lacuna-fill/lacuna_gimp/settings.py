"""Between Lacuna's settings and a procedure's config."""

from __future__ import annotations

import contextlib
import glob
import json
import os
from typing import Any

from gi.repository import Gimp, GLib

from lacuna_client.editor.document import Document
from lacuna_client.editor.menu import FIRST_DIALOG, FORMAT, Entry, Settings
from lacuna_client.option import checked

_NOTES = "python-fu-lacuna-notes.json"
FORMAT_ARGUMENT = "settings-format"  # stored with the values, since GIMP also keeps those inside each XCF file


def property_name(name: str) -> str:
    return name.replace("_", "-")


def settings_in(config: Gimp.ProcedureConfig, entry: Entry) -> Settings:
    return checked(entry.options, {name: config.get_property(property_name(name)) for name in entry.options})


def put(config: Gimp.ProcedureConfig, values: Settings) -> None:
    for name, value in values.items():
        if config.get_property(property_name(name)) != value:
            config.set_property(property_name(name), value)


def prepare_dialog(procedure: str, config: Gimp.ProcedureConfig, entry: Entry, document: Document) -> None:
    """GIMP has put in the last values, if there are any, or else the defaults of scripts."""
    if not glob.glob(os.path.join(glob.escape(_folder()), f"GimpProcedureConfig*-{procedure}.*")):
        put(config, {name: value for name, value in FIRST_DIALOG.items() if name in entry.options})
    migrate(config, entry)
    put(config, for_picture(config, entry, document))


def for_picture(config: Gimp.ProcedureConfig, entry: Entry, document: Document) -> Settings:
    return entry.offered(settings_in(config, entry), notes().get(entry.name), document.identities())


def migrate(config: Gimp.ProcedureConfig, entry: Entry) -> None:
    stored = {**settings_in(config, entry), "format": config.get_property(FORMAT_ARGUMENT)}
    put(config, {FORMAT_ARGUMENT: FORMAT, **entry.remembered(entry.migrated(stored))})


def notes() -> dict[str, Any]:
    """What Lacuna remembers beside GIMP's last values: the dialog's size, and which picture those were for."""
    try:
        with open(os.path.join(_folder(), _NOTES), encoding="utf-8") as file:
            return dict(json.load(file))
    except (OSError, ValueError, TypeError):
        return {}


def note(name: str, value: Any) -> None:
    path, text = os.path.join(_folder(), _NOTES), json.dumps({**notes(), "format": 1, name: value})
    with contextlib.suppress(OSError, GLib.Error):  # not worth a fill
        os.makedirs(_folder(), exist_ok=True)
        GLib.file_set_contents(path, text.encode())


def _folder() -> str:
    return os.path.join(Gimp.directory(), "plug-in-settings")
