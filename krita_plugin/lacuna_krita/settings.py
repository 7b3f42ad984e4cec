"""Krita's own defaults, and the last-used settings, which are kept in Krita's configuration."""

from __future__ import annotations

import json

from krita import Krita

from lacuna_client.editor import menu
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
    }
    return entry.adapted(
        "guide_paths", sample={"default": "below"}, output={"default": "new-layer", "choices": results}
    )


ENTRIES = {entry.name: _for_krita(entry) for entry in menu.ENTRIES}


def load(entry: Entry, for_dialog: bool = False) -> Settings:
    try:
        stored = dict(json.loads(Krita.instance().readSetting(GROUP, entry.name, "{}")))
    except (ValueError, TypeError):
        stored = {}
    return entry.remembered(menu.FIRST_DIALOG if for_dialog and not stored else stored)


def save(entry: Entry, settings: Settings) -> None:
    Krita.instance().writeSetting(GROUP, entry.name, json.dumps({"format": FORMAT, **settings}))
