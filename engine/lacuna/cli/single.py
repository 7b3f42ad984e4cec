"""The commands that carry out a task on one picture."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from lacuna.files import atomic, formats
from lacuna.files.picture import Picture
from lacuna.files.recipe import Recipe
from lacuna.files.writing import check_fits, write_picture
from lacuna.problem.trace import Trace
from lacuna_client.errors import LacunaError
from lacuna_client.options import STEADY_METHODS

from .recipes import recipe_of
from .terminal import ProgressBar, warn


def single(arguments: Namespace) -> int:
    """All that can be refused is refused before the work starts."""
    recipe, target = recipe_of(arguments), formats.of_name(arguments.output)
    outputs, explanation = _outputs(arguments, recipe), getattr(arguments, "explain", None)
    if explanation:
        formats.of_name(explanation)
        if explanation.resolve() in [path.resolve() for path in (*outputs, recipe.image)]:
            raise LacunaError(f"--explain would replace {explanation}: give it a name of its own")
    for path in filter(None, [*outputs, explanation]):
        atomic.check_writable(path, arguments.force)
    picture = recipe.read()
    check_fits(recipe.frame(picture).width, recipe.frame(picture).height, target)
    inputs, trace = recipe.inputs(picture, warn), Trace()
    with ProgressBar() as bar:
        for done, path in enumerate(outputs):
            variation = replace(recipe, options=replace(recipe.options, seed=(recipe.options.seed + done) % 2**31))
            inputs["progress"] = lambda fraction, done=done: bar.show((done + fraction) / len(outputs))
            inputs["trace"] = trace if explanation and not done else None
            write_picture(variation.result(picture, **inputs), path, target, arguments.force, warn)
    if explanation:
        _write_explanation(trace, explanation, arguments.force)
    return 0


def _outputs(arguments: Namespace, recipe: Recipe) -> list[Path]:
    output, variations, method = arguments.output, arguments.variations, recipe.options.method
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
