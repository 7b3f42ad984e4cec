"""From the words typed to a recipe."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import fields
from typing import Any

from lacuna.files.recipe import Recipe
from lacuna_client.errors import LacunaError
from lacuna_client.options import FillOptions, Margins
from lacuna_client.tasks import HEAL, MEND


def recipe_of(arguments: Namespace) -> Recipe:
    """Refuses at once what would fail whatever the files hold."""
    typed = vars(arguments)
    mends = "mask" in typed and _mends(typed)
    if "mask" in typed and not mends and bool(arguments.mask) == arguments.transparent:
        raise LacunaError("give either a MASK, or --transparent to fill what is transparent")
    if typed.get("invert") and arguments.transparent:
        raise LacunaError("--invert applies to a mask, and --transparent uses none: leave one of them out")
    if typed.get("sketch_strength") and not arguments.sketch:
        raise LacunaError("--sketch-strength has no meaning without --sketch: give a sketch, or leave it out")
    task = HEAL if typed.get("transparent") else MEND if mends else arguments.task
    if typed.get("kind") == "losses" and not arguments.like:
        raise LacunaError("losses are found from examples: mark a few of them in a mask, and give it as --like")
    options = FillOptions.of({name: typed.get(name) for name in FillOptions.declared()})
    own = task.options.of({name: typed.get(name) for name in task.options.declared()})
    if own == Margins():
        raise LacunaError("there is nothing to add: give --left, --top, --right or --bottom")
    files = {field.name: typed[field.name] for field in fields(Recipe) if field.name in typed and field.name != "task"}
    return Recipe(task, options, own, **files)


def _mends(typed: dict[str, Any]) -> bool:
    """Whether a batch is to find its own holes."""
    if typed.get("kind") is None:
        for name in ("sensitivity", "size", "within", "like"):
            if typed.get(name) is not None:
                raise LacunaError(f"--{name} is for mending: say what to mend with --kind, or leave it out")
        return False
    if typed["mask"] or typed["transparent"] or typed["invert"] or typed["cover_fringe"]:
        raise LacunaError("--kind finds the damage itself: leave out the mask and its flags, or give it as --within")
    return True
