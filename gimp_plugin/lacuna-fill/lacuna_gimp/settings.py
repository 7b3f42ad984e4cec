"""Between Lacuna's settings and a procedure's config."""

from __future__ import annotations

import glob
import os

from gi.repository import Gimp

from lacuna_client.editor.menu import FIRST_DIALOG, Entry, Settings
from lacuna_client.option import checked


def property_name(name: str) -> str:
    return name.replace("_", "-")


def settings_in(config: Gimp.ProcedureConfig, entry: Entry) -> Settings:
    return checked(entry.options, {name: config.get_property(property_name(name)) for name in entry.options})


def offer_first_settings(procedure: str, config: Gimp.ProcedureConfig, entry: Entry) -> None:
    """Unless GIMP has stored last values, or defaults that the artist saved."""
    folder = os.path.join(Gimp.directory(), "plug-in-settings")
    if not glob.glob(os.path.join(glob.escape(folder), f"GimpProcedureConfig*-{procedure}.*")):
        for name in FIRST_DIALOG.keys() & entry.options.keys():
            config.set_property(property_name(name), FIRST_DIALOG[name])
