"""From the words typed to a recipe."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import fields
from typing import Any

from lacuna.files.recipe import Recipe
from lacuna_client.errors import LacunaError
from lacuna_client.options import FillOptions, Margins, Pointing, Shift
from lacuna_client.tasks import HEAL, MEND, REMOVE


def recipe_of(arguments: Namespace) -> Recipe:
    """Refuses at once what would fail whatever the files hold."""
    typed = vars(arguments)
    has_choice = "transparent" in typed  # of what to replace
    mends, has_people = has_choice and _mends(typed), has_choice and _has_people(typed)
    if has_choice and not (mends or has_people) and bool(arguments.mask) == arguments.transparent:
        raise LacunaError("give either a MASK, or --transparent to fill what is transparent")
    if typed.get("invert") and typed.get("transparent"):
        raise LacunaError("--invert applies to a mask, and --transparent uses none: leave one of them out")
    if typed.get("sketch_strength") and not arguments.sketch:
        raise LacunaError("--sketch-strength has no meaning without --sketch: give a sketch, or leave it out")
    task = HEAL if typed.get("transparent") else MEND if mends else REMOVE if has_people else arguments.task
    if typed.get("kind") == "losses" and not arguments.like:
        raise LacunaError("losses are found from examples: mark a few of them in a mask, and give it as --like")
    options = FillOptions.of({name: typed.get(name) for name in FillOptions.declared()})
    own = task.options.of({name: typed.get(name) for name in task.options.declared()})
    if own == Margins():
        raise LacunaError("there is nothing to add: give --left, --top, --right or --bottom")
    if isinstance(own, Pointing) and not (own.at or own.people or own.everyone or typed["within"]):
        raise LacunaError("nothing is pointed at: give --at X,Y, --within or --people")
    if own == Shift(keep=bool(typed.get("keep")), exact=bool(typed.get("exact"))):
        raise LacunaError("there is nowhere to move it to: give --dx or --dy")
    files = {field.name: typed[field.name] for field in fields(Recipe) if field.name in typed and field.name != "task"}
    return Recipe(task, options, own, **files)


def _has_people(typed: dict[str, Any]) -> bool:
    if not (typed.get("people") or typed.get("everyone")):
        if typed.get("keep_shadow"):
            raise LacunaError("--keep-shadow is for removing people: give --people, or leave it out")
        return False
    if any(
        typed[name] for name in ("mask", "transparent", "invert", "kind", "cover_fringe", "cover_shadow", "patch_from")
    ):
        raise LacunaError("--people finds what to remove itself: leave out the mask and its flags, and --kind")
    return True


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
