"""Between Lacuna's settings and a procedure's config."""

from __future__ import annotations

from gi.repository import Gimp

from lacuna_client.editor.menu import Entry, Settings
from lacuna_client.option import checked


def property_name(name: str) -> str:
    return name.replace("_", "-")


def settings_in(config: Gimp.ProcedureConfig, entry: Entry) -> Settings:
    return checked(entry.options, {name: config.get_property(property_name(name)) for name in entry.options})
