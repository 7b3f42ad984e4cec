"""Krita's own defaults, and the last-used settings, which are kept in Krita's configuration."""

from __future__ import annotations

import json

from krita import Krita

from lacuna_client.editor import menu
from lacuna_client.editor.menu import Settings, Task

GROUP = "lacuna"
FORMAT = 1


def _for_krita(task: Task) -> Task:
    """Krita cannot undo a script's change to a layer, so the layer is swapped for a changed copy, in two steps."""
    resize = int(task.name == "uncrop")
    results = {
        "new-layer": f"On a new layer ({1 + resize} undo step{'s' * resize})",
        "in-place": f"On this layer ({2 + resize} undo steps)",
    }
    return task.adapted("guide_paths", sample={"default": "below"}, output={"default": "new-layer", "choices": results})


TASKS = {task.name: _for_krita(task) for task in menu.TASKS}


def load(task: Task) -> Settings:
    try:
        return task.remembered(dict(json.loads(Krita.instance().readSetting(GROUP, task.name, "{}"))))
    except (ValueError, TypeError):
        return task.remembered({})


def save(task: Task, settings: Settings) -> None:
    Krita.instance().writeSetting(GROUP, task.name, json.dumps({"format": FORMAT, **settings}))
