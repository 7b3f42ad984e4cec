"""From the words typed to a recipe."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import fields

from lacuna.files.recipe import Recipe
from lacuna_client.errors import LacunaError
from lacuna_client.options import FillOptions, Margins
from lacuna_client.tasks import HEAL


def recipe_of(arguments: Namespace) -> Recipe:
    """Refuses at once what would fail whatever the files hold."""
    typed = vars(arguments)
    if "mask" in typed and bool(arguments.mask) == arguments.transparent:
        raise LacunaError("give either a MASK, or --transparent to fill what is transparent")
    if typed.get("invert") and arguments.transparent:
        raise LacunaError("--invert applies to a mask, and --transparent uses none: leave one of them out")
    if typed.get("sketch_strength") and not arguments.sketch:
        raise LacunaError("--sketch-strength has no meaning without --sketch: give a sketch, or leave it out")
    task = HEAL if typed.get("transparent") else arguments.task
    options = FillOptions.of({name: typed.get(name) for name in FillOptions.declared()})
    own = task.options.of({name: typed.get(name) for name in task.options.declared()})
    if own == Margins():
        raise LacunaError("there is nothing to add: give --left, --top, --right or --bottom")
    files = {field.name: typed[field.name] for field in fields(Recipe) if field.name in typed and field.name != "task"}
    return Recipe(task, options, own, **files)
