"""The commands and their flags. The fill's own flags come from the options' declaration."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

from lacuna_client import __version__, options, tasks
from lacuna_client.errors import LacunaError
from lacuna_client.limits import MAX_MEGAPIXELS
from lacuna_client.models import LAYOUT, MODELS
from lacuna_client.option import Option
from lacuna_client.tasks import Scope, Task

_LAYERS = {
    "source": "a mask of where pixels may be copied from",
    "avoid": "a mask of where pixels are never copied from",
    "reference": "another picture to copy from, instead of this one",
    "guides": "lines for edges to follow across the hole, one colour a guide",
    "sketch": "rough colours on a transparent layer, for the fill to follow",
}
_CLUES = {"within": "a mask of where to look", "like": "a mask over a few examples of the damage"}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        super().__init__(allow_abbrev=False, **keywords)  # a later flag must not break a script's abbreviation
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that `--point -20,5` is a value

    def error(self, message: str) -> NoReturn:
        raise LacunaError(f"{message} (see `{self.prog} --help`)")


class _Command(_Parser):
    """Lets flags stand between the file names, which an optional MASK would otherwise prevent."""

    _intermixing = False

    def parse_known_args(self, args: Sequence[str] | None = None, namespace: Any = None) -> Any:  # type: ignore[override]
        args = None if args is None else _with_switches_spelled_out(list(args))
        if self._intermixing or "--" in (args or ()):
            return super().parse_known_args(args, namespace)
        self._intermixing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._intermixing = False


def _with_switches_spelled_out(words: list[str]) -> list[str]:
    """`--mirror` alone means on, and must not take a file's name that follows it for its value."""
    switches = {flag(option): option.choices for option in options.FILL.values() if "on" in option.choices}
    end = words.index("--") if "--" in words else len(words)
    for index, (word, following) in enumerate(pairwise(words[: end + 1])):
        if word in switches and following not in switches[word]:
            words[index] += "=on"
    return words


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="lacuna", description="Content-aware fill: replace a part of a picture with what fits the rest.")
    top.add_argument("--version", action="version", version=f"lacuna {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND", parser_class=_Command)

    def add(name: str, text: str, runner: str) -> argparse.ArgumentParser:
        """`runner` names the module here that runs the command, and its function."""
        command = commands.add_parser(name, help=text, description=text)
        command.set_defaults(runner=runner)
        return command

    for task in tasks.TASKS.values():
        if task.command:
            _single(add(task.name, task.command, "single"), task)
    _batch(
        add(
            "batch",
            "Fill, mend or clear of people every picture in a folder. Run again, it does only what is missing.",
            "batch",
        )
    )
    _model(
        add("model", "Download a model: for the best quality's layouts, for selecting things, or for people.", "model")
    )
    _doctor(add("doctor", "Show versions and folders, and test the engine and the plug-ins.", "doctor"))
    return top


def flag(option: Option) -> str:
    return "--" + option.name.replace("_", "-")


def _single(command: argparse.ArgumentParser, task: Task) -> None:
    _one_picture(command, "SAMPLE" if task.scope is Scope.NEW_PICTURE else "IMAGE")
    if "seed" not in task.refused and task is not tasks.LIFT:
        text = "write N different results, numbered from 1"
        command.add_argument("--variations", type=_above_zero(int, 1000), metavar="N", help=text)
    if task in (tasks.MEND, tasks.REMOVE):
        command.add_argument("--save-mask", type=Path, metavar="FILE", help="also write what was found, as a mask")
    if task.scope is Scope.THINGS:
        command.add_argument("--within", type=Path, metavar="FILE", help="a mask that loosely holds the thing")
    if task in (tasks.LIFT, tasks.MOVE):
        command.add_argument("mask", type=Path, metavar="MASK", help="a picture that is white, or painted, round it")
        command.add_argument("--invert", action="store_true", help="the mask is dark on light")
    if task is tasks.FILL:
        _mask(command, "a picture that is white, or painted, where the hole is")
        command.add_argument("--explain", type=Path, metavar="PICTURE", help="also draw how the method got there")
    _shared(command, task)


def _batch(command: argparse.ArgumentParser) -> None:
    command.add_argument("image", type=Path, metavar="FOLDER", help="the pictures")
    _mask(command, "one mask for all, or a folder of masks named like the pictures")
    command.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the folder to write to")
    command.add_argument("--force", action="store_true", help="also redo the pictures that are done")
    command.add_argument("--recursive", action="store_true", help="also take the pictures in subfolders")
    command.add_argument("--json", action="store_true", help="print a line of JSON for each picture")
    where = command.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=_above_zero(int), metavar="N", help="pictures at a time (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, over shared storage")
    _damage(command, "mending, instead of a MASK: give --kind")
    removal = options.Removal.declared()
    _declared(
        command, "people, instead of a MASK", {name: removal[name] for name in ("people", "everyone", "keep_shadow")}
    )
    _shared(command, tasks.FILL)


def _damage(command: argparse.ArgumentParser, title: str) -> None:
    group = _declared(command, title, options.DamageOptions.declared())
    for name, text in _CLUES.items():
        group.add_argument(f"--{name}", type=Path, metavar="FILE", help=text)


def _model(command: argparse.ArgumentParser) -> None:
    text = "; ".join(f"with {each.name} ({each.megabytes} MB), {each.purpose}" for each in MODELS.values())
    command.add_argument("name", nargs="?", choices=MODELS, default=LAYOUT.name, help=f"{text} (default: layout)")
    command.add_argument("--from", dest="folder", type=Path, metavar="FOLDER", help="take it from here instead")


def _doctor(command: argparse.ArgumentParser) -> None:
    command.add_argument("--engine-only", action="store_true", help="leave out the plug-ins")


def _one_picture(command: argparse.ArgumentParser, name: str) -> None:
    command.add_argument("image", type=Path, metavar=name, help="the picture")
    text = "the file to write; its extension picks the format"
    command.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=text)
    command.add_argument("--force", action="store_true", help="replace OUT if it exists")


def _mask(command: argparse.ArgumentParser, text: str) -> None:
    command.add_argument("mask", type=Path, nargs="?", metavar="MASK", help=text)
    command.add_argument("--invert", action="store_true", help="the mask is dark on light")
    command.add_argument("--transparent", action="store_true", help="fill what is transparent, instead of a MASK")


def _shared(command: argparse.ArgumentParser, task: Task) -> None:
    command.set_defaults(task=task)
    if task.scope is Scope.DAMAGE:
        _damage(command, "the damage")
    else:
        _declared(command, "the thing" if task.scope is Scope.THINGS else "the result", task.options.declared())
    command.add_argument("--linear", action="store_true", help="the picture holds linear light (OpenEXR always does)")
    text = f"the largest picture to read (default: {MAX_MEGAPIXELS})"
    command.add_argument("--max-megapixels", type=_above_zero(float), default=MAX_MEGAPIXELS, metavar="N", help=text)
    group = command.add_argument_group("steering by files")
    for name, text in _LAYERS.items():
        if name not in task.refused:
            group.add_argument(f"--{name}", type=Path, metavar="FILE", help=text)
    _declared(command, "the fill", {name: option for name, option in options.FILL.items() if name not in task.refused})


def _declared(command: argparse.ArgumentParser, title: str, declared: Mapping[str, Option]) -> Any:
    group = command.add_argument_group(title)
    for option in declared.values():
        if option.kind == "bool":
            group.add_argument(flag(option), action="store_true", default=None, help=option.help)
            continue
        if option.kind == "points":
            one = _value_of(replace(option, kind="point"))
            group.add_argument(
                flag(option), type=one, action="append", metavar="X,Y", help=f"{option.help} May be repeated."
            )
            continue
        default = "" if option.default is None else f" (default: {option.default})"
        metavar = "|".join(option.choices) or ("X,Y" if option.kind == "point" else {"px": "PX"}.get(option.unit, "N"))
        unit = " In per cent." if option.unit == "%" else ""
        keywords: dict[str, Any] = {"nargs": "?", "const": "on"} if "on" in option.choices else {}
        text = (option.help + unit + default).replace("%", "%%")
        group.add_argument(flag(option), type=_value_of(option), metavar=metavar, help=text, **keywords)
    return group


def _value_of(option: Option) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            if option.kind == "choice":
                return option.check(text)
            return option.check([float(part) for part in text.split(",")] if option.kind == "point" else float(text))
        except ValueError:
            raise argparse.ArgumentTypeError(f"must be {option.allowed()}, not {text!r}") from None

    return parse


def _above_zero(kind: type, most: float = 1e9) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        if not 0 < kind(text) <= most:
            raise argparse.ArgumentTypeError(f"must be above 0 and at most {most:.0f}, not {text}")
        return kind(text)

    return number
