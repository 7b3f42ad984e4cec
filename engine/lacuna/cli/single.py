"""The commands that carry out a task on one picture."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import numpy as np

from lacuna.files import atomic, formats
from lacuna.files.picture import Picture
from lacuna.files.recipe import Recipe, mask_picture
from lacuna.files.writing import check_fits, write_picture
from lacuna.problem.trace import Trace
from lacuna_client.errors import LacunaError
from lacuna_client.options import STEADY_METHODS
from lacuna_client.tasks import Scope

from .model import provide
from .recipes import recipe_of
from .terminal import ProgressBar, percent, say, warn


def single(arguments: Namespace) -> int:
    """All that can be refused is refused before the work starts."""
    recipe, target = recipe_of(arguments), formats.of_name(arguments.output)
    outputs, explanation = _outputs(arguments, recipe), getattr(arguments, "explain", None)
    mask = getattr(arguments, "save_mask", None)
    for name, path in (("--explain", explanation), ("--save-mask", mask)):
        if path and formats.of_name(path) and path.resolve() in [each.resolve() for each in (*outputs, recipe.image)]:
            raise LacunaError(f"{name} would replace {path}: give it a name of its own")
    if recipe.task.makes_mask and arguments.output.resolve() == recipe.image.resolve():
        raise LacunaError(f"the mask would replace the picture {recipe.image}: give it a name of its own")
    written = list(filter(None, [*outputs, explanation, mask]))
    for path in written:
        atomic.check_writable(path, arguments.force)
    atomic.remove_leftovers(written)
    picture = recipe.read()
    provide(recipe.own)
    check_fits(recipe.frame(picture).width, recipe.frame(picture).height, target)
    inputs, trace = recipe.inputs(picture, warn), Trace()
    with ProgressBar() as bar:
        for done, path in enumerate(outputs):
            variation = replace(recipe, options=replace(recipe.options, seed=(recipe.options.seed + done) % 2**31))
            inputs["progress"] = lambda fraction, done=done: bar.show((done + fraction) / len(outputs))
            inputs["trace"] = trace if explanation and not done else None
            made = variation.result(picture, **inputs)
            write_picture(made.picture, path, target, arguments.force, warn)
    for notice in made.notices:
        warn(notice)
    if made.found is not None:
        del picture, inputs  # a large scan's memory is needed for its mask
        if mask:
            write_picture(mask_picture(made.found), mask, formats.of_name(mask), arguments.force, warn)
        if recipe.task.scope is Scope.DAMAGE:
            _tell_amounts(made.found, made.changed, has_notices=bool(made.notices))
    if explanation:
        _write_explanation(trace, explanation, arguments.force)
    return 0


def _tell_amounts(found: np.ndarray, changed: int | None, has_notices: bool) -> None:
    count = np.count_nonzero(found)
    if not count and not has_notices:
        say("found no damage of this kind: to find fainter damage, raise --sensitivity")
    elif changed is None:
        say(f"found {count:,} pixels, {percent(count / found.size)} of the picture")
    else:
        say(f"mended {count:,} pixels of damage, which changed {percent(changed / found.size)} of the picture")


def _outputs(arguments: Namespace, recipe: Recipe) -> list[Path]:
    output, variations, method = arguments.output, getattr(arguments, "variations", None), recipe.options.method
    if not variations:
        return [output]
    if variations > 1 and method in STEADY_METHODS:
        raise LacunaError(f"the {method} method gives the same fill every time: vary another, such as auto")
    return [output.with_name(f"{output.stem}-{number + 1}{output.suffix}") for number in range(variations)]


def _write_explanation(trace: Trace, path: Path, force: bool) -> None:
    from .explain import draw

    if trace.panels:
        write_picture(Picture(draw(trace)), path, formats.of_name(path), force, warn)
    else:
        warn(f"the method had nothing to do, so {path} is not written")
