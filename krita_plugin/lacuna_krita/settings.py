"""Krita's own defaults, and the last-used settings, which are kept in Krita's configuration."""

from __future__ import annotations

import json
from typing import Any

from krita import Krita

from lacuna_client.editor import menu
from lacuna_client.editor.document import Document
from lacuna_client.editor.menu import Entry, Settings
from lacuna_client.tasks import Scope

GROUP = "lacuna"
FORMAT = 1


def _for_krita(entry: Entry) -> Entry:
    """Krita cannot undo a script's change to a layer, so the layer is swapped for a changed copy, in two steps."""
    resize = int(entry.task.scope is Scope.MARGINS)
    results = {
        "new-layer": f"On a new layer ({1 + resize} undo step{'s' * resize})",
        "in-place": f"On this layer ({2 + resize} undo steps)",
        **({"selection": entry.options["output"].choices["selection"]} if entry.task.scope is Scope.DAMAGE else {}),
    }
    return entry.adapted(
        "guide_paths", sample={"default": "below"}, output={"default": "new-layer", "choices": results}
    )


ENTRIES = {entry.name: _for_krita(entry) for entry in menu.ENTRIES}


def repeated(entry: Entry) -> Settings:
    """For a fill without a dialog."""
    return entry.repeated(entry.remembered(read(entry.name)))


def offered(entry: Entry, document: Document) -> Settings:
    """For a dialog."""
    stored = read(entry.name)
    return entry.offered(entry.remembered(stored or menu.FIRST_DIALOG), stored.get("picture"), document.identities())


def save(entry: Entry, settings: Settings, document: Document) -> None:
    write(entry.name, {"format": FORMAT, **settings, "picture": document.identities()})


def read(name: str) -> dict[str, Any]:
    try:
        return dict(json.loads(Krita.instance().readSetting(GROUP, name, "{}")))
    except (ValueError, TypeError):
        return {}


def write(name: str, values: dict[str, Any]) -> None:
    Krita.instance().writeSetting(GROUP, name, json.dumps(values))
