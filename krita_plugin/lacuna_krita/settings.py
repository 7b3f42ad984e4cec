"""Krita's own defaults, and the last-used settings, which are kept in Krita's configuration."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

from krita import Krita

from lacuna_client.editor import menu
from lacuna_client.editor.document import Document
from lacuna_client.editor.menu import Entry, Settings
from lacuna_client.language import _
from lacuna_client.tasks import BASICS, Scope

GROUP = "lacuna"


def _for_krita(entry: Entry) -> Entry:
    """Krita cannot undo a script's change to a layer, so a photograph is not changed itself."""
    if entry.task.scope is Scope.MARGINS:  # the new canvas is one
        entry = entry.adapted(output={"label": _("Result (2 undo steps)")})
    return replace(entry.adapted("guide_paths"), usual={"sample": "below", "output": "new-layer"})


ENTRIES = {entry.name: _for_krita(entry) for entry in menu.ENTRIES}
CANVAS = replace(ENTRIES["brush"], name="canvas", pages={BASICS: ENTRIES["brush"].pages[BASICS]})


def repeated(entry: Entry) -> Settings:
    """For a fill without a dialog."""
    return entry.repeated(entry.remembered(entry.migrated(read(entry.name))))


def offered(entry: Entry, document: Document) -> Settings:
    """For a dialog."""
    return entry.offered(last_used(entry), read(entry.name).get("picture"), document.identities())


def last_used(entry: Entry) -> Settings:
    return entry.remembered(entry.migrated(read(entry.name) or menu.FIRST_DIALOG))


def save(entry: Entry, settings: Settings, document: Document) -> None:
    write(entry.name, {"format": menu.FORMAT, **settings, "picture": document.identities()})


def read(name: str) -> dict[str, Any]:
    try:
        return dict(json.loads(Krita.instance().readSetting(GROUP, name, "{}")))
    except (ValueError, TypeError):
        return {}


def write(name: str, values: dict[str, Any]) -> None:
    Krita.instance().writeSetting(GROUP, name, json.dumps(values))
