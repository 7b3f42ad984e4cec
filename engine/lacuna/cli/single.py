"""The commands that work on one picture: `fill`, `extend` and `texture`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import lacuna
from lacuna.files import atomic, formats
from lacuna.files.picture import Picture
from lacuna.files.recipe import filled
from lacuna.files.writing import check_fits, write_picture
from lacuna.problem.trace import Trace
from lacuna_client import options
from lacuna_client.errors import LacunaError

from .parser import given
from .recipes import recipe_of
from .terminal import ProgressBar, warn


def fill(arguments: Namespace) -> int:
    work = _Work(arguments)
    pixels = work.picture.pixels
    hole = work.recipe.hole(work.picture, warn)
    trace = Trace()

    def make(keywords: dict[str, Any]) -> np.ndarray:
        if arguments.explain and not trace.panels:  # of several variations, the first
            return _traced(pixels, hole, keywords, trace)
        return filled(pixels, hole, keywords)

    work.write_each(make, pixels.shape[1], pixels.shape[0])
    if arguments.explain:
        _write_explanation(trace, arguments.explain, arguments.force)
    return 0


def extend(arguments: Namespace) -> int:
    margins = options.checked(options.EXTEND, given(arguments, options.EXTEND))
    if not any(margins.values()):
        raise LacunaError("there is nothing to add: give --left, --top, --right or --bottom")
    work = _Work(arguments)
    pixels = work.picture.pixels
    width = margins["left"] + pixels.shape[1] + margins["right"]
    height = margins["top"] + pixels.shape[0] + margins["bottom"]
    corner = margins["top"], margins["left"]
    work.write_each(lambda keywords: lacuna.extend(pixels, **margins, **keywords), width, height, corner)
    return 0


def texture(arguments: Namespace) -> int:
    wanted = options.checked(options.TEXTURE, given(arguments, options.TEXTURE))
    work = _Work(arguments)
    pixels = work.picture.pixels
    work.write_each(
        lambda keywords: lacuna.texture(pixels, **wanted, **keywords), wanted["width"], wanted["height"], None
    )
    return 0


class _Work:
    """A picture and its outputs. All that can be refused is refused before the fill starts."""

    def __init__(self, arguments: Namespace) -> None:
        self.recipe, self.force = recipe_of(arguments), arguments.force
        self.format = formats.of_name(arguments.output)
        self.outputs = _outputs(arguments.output, arguments.variations, self.recipe.options)
        explanation = getattr(arguments, "explain", None)
        if explanation:
            formats.of_name(explanation)
            if explanation.resolve() in [path.resolve() for path in (*self.outputs, self.recipe.image)]:
                raise LacunaError(f"--explain would replace {explanation}: give it a name of its own")
        for path in filter(None, [*self.outputs, explanation]):
            atomic.check_writable(path, self.force)
        self.picture = self.recipe.read()

    def write_each(
        self,
        make: Callable[[dict[str, Any]], np.ndarray],
        width: int,
        height: int,
        corner: tuple[int, int] | None = (0, 0),
    ) -> None:
        check_fits(width, height, self.format)
        keywords = self.recipe.keywords(self.picture, warn, (height, width))
        with ProgressBar() as bar:
            for done, path in enumerate(self.outputs):
                keywords["progress"] = lambda fraction, done=done: bar.show((done + fraction) / len(self.outputs))
                keywords["seed"] = (self.recipe.options.get("seed", 0) + done) % 2**31
                write_picture(self.picture.with_pixels(make(keywords), corner), path, self.format, self.force, warn)


def _outputs(output: Path, variations: int | None, chosen: dict[str, Any]) -> list[Path]:
    if not variations:
        return [output]
    if variations > 1 and chosen.get("method") in options.STEADY_METHODS:
        raise LacunaError(f"the {chosen['method']} method gives the same fill every time: vary another, such as auto")
    return [output.with_name(f"{output.stem}-{number + 1}{output.suffix}") for number in range(variations)]


def _traced(pixels: np.ndarray, hole: np.ndarray | None, keywords: dict[str, Any], trace: Trace) -> np.ndarray:
    from lacuna.pipeline import completion, growth
    from lacuna.pipeline.request import Request

    if hole is None:
        pixels, hole = growth.transparency_as_mask(pixels, keywords["color_model"])
    return completion.run(Request.of(pixels, hole, **keywords), trace=trace)


def _write_explanation(trace: Trace, path: Path, force: bool) -> None:
    from .explain import draw

    if trace.panels:
        write_picture(Picture(draw(trace)), path, formats.of_name(path), force, warn)
    else:
        warn(f"the method had nothing to do, so {path} is not written")
