"""From the words typed to a recipe."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import fields

from lacuna.files.recipe import Recipe
from lacuna_client import options
from lacuna_client.errors import LacunaError

from .parser import given


def recipe_of(arguments: Namespace) -> Recipe:
    """Refuses at once what would fail whatever the files hold."""
    typed = vars(arguments)
    if "mask" in typed and bool(arguments.mask) == arguments.transparent:
        raise LacunaError("give either a MASK, or --transparent to fill what is transparent")
    if typed.get("invert") and arguments.transparent:
        raise LacunaError("--invert applies to a mask, and --transparent uses none: leave one of them out")
    if typed.get("sketch_strength") and not arguments.sketch:
        raise LacunaError("--sketch-strength has no meaning without --sketch: give a sketch, or leave it out")
    chosen = given(arguments, options.FILL)
    options.checked_for_fill(chosen)
    return Recipe(options=chosen, **{field.name: typed[field.name] for field in fields(Recipe) if field.name in typed})
