"""The editors' menu entries, and the settings that each one's dialog shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Dict

from lacuna_client.errors import LacunaError
from lacuna_client.option import Option, checked
from lacuna_client.options import FILL
from lacuna_client.tasks import TASKS, Task

Settings = Dict[str, Any]


class LayerOption(Option):
    """Names a layer, a channel or another open picture; empty for none."""

    def _as_layer(self, value: Any) -> str | None:
        return value if isinstance(value, str) else None

    def allowed(self) -> str:
        return "the name of a layer"


def _layer(name: str, label: str, text: str) -> Option:
    return LayerOption(name, "layer", "", label, text)


def _coordinate(axis: str, edge: str) -> Option:
    text = f"The point's distance from the picture's {edge} edge. A right click in the preview sets it."
    return Option(f"point_{axis}", "int", 0, f"Point {axis}", text, low=-1_000_000, high=1_000_000, unit="px")


# What an editor has and an array has not: layers, paths, and a place for the result.
_EDITOR_OPTIONS = (
    Option(
        "sample",
        "choice",
        "layer",
        "Sample",
        "Which layers the fill looks at and copies from.",
        {"layer": "This layer", "below": "This layer and those below", "all": "All visible layers"},
    ),
    Option(
        "output",
        "choice",
        "in-place",
        "Result",
        "Where the fill goes. A new layer leaves the original as it is.",
        {"in-place": "On this layer", "new-layer": "On a new layer"},
    ),
    _layer("copy_from", "Copy only from", "A layer or channel on which you painted over the parts to copy from."),
    _layer("never_copy", "Never copy", "A layer or channel on which you painted over the parts not to copy."),
    _layer("reference", "Reference", "Copy from another layer, or another open picture, instead of from this one."),
    _layer("guides", "Guide lines", "A layer with lines drawn along edges and across the hole, one colour for each."),
    Option("guide_paths", "bool", False, "Visible paths are guides", "Continue the edge under each visible path."),
    _layer("sketch", "Sketch", "A layer with rough colour painted over the hole, for the fill to follow."),
    _coordinate("x", "left"),
    _coordinate("y", "top"),
)
LAYER_OPTIONS = tuple(option.name for option in _EDITOR_OPTIONS if option.kind == "layer")
FIRST_DIALOG = {"cover_fringe": True}  # where a dialog departs from the defaults, until settings are stored
_ADDED = ("cover_fringe", "wrap")  # in this order, after the first release's arguments
_LAST_PAGE = {"Method": "method quality seed mirror rotate scale adapt_color"}


@dataclass(frozen=True)
class Entry:
    """A task as an editor offers it."""

    task: Task
    pages: Mapping[str, Mapping[str, Option]]  # the dialog's tabs; the first is all that most fills need

    @staticmethod
    def of(task: Task) -> Entry:
        known = {**FILL, **task.options.declared(), **{option.name: option for option in _EDITOR_OPTIONS}}
        pages = {**task.pages, **_LAST_PAGE}
        return Entry(task, {title: {name: known[name] for name in names.split()} for title, names in pages.items()})

    @property
    def name(self) -> str:
        return self.task.editor_name or self.task.name

    @property
    def options(self) -> dict[str, Option]:
        return {name: option for page in self.pages.values() for name, option in page.items()}

    @property
    def arguments(self) -> list[Option]:
        """The options in the order that a script gives them, which never changes."""
        return sorted(self.options.values(), key=lambda each: _ADDED.index(each.name) if each.name in _ADDED else -1)

    def adapted(self, without: str = "", **changes: Mapping[str, Any]) -> Entry:
        """This entry in an editor that lacks one option, or has its own default or words for others."""
        pages = {
            title: {name: replace(option, **changes.get(name, {})) for name, option in page.items() if name != without}
            for title, page in self.pages.items()
        }
        return replace(self, pages=pages)

    def remembered(self, stored: Mapping[str, Any]) -> Settings:
        """Settings from what any release stored: what is unknown, missing or out of range takes its default."""
        settings = checked(self.options, {})
        for name in settings.keys() & stored.keys():
            try:
                settings[name] = self.options[name].check(stored[name])
            except LacunaError:
                continue
        return settings

    def refuse_unused(self, settings: Settings) -> None:
        """A script has no greyed-out widget to show it that a setting would do nothing."""
        for name, needed in unused(settings).items():
            if settings[name] != self.options[name].default:
                raise LacunaError(f"{name} has no effect without {needed}")


def unused(settings: Settings) -> dict[str, str]:
    """The settings that have no effect as the others stand, each with what it needs."""
    has_point = settings.get("direction") in ("around", "toward")
    needs = {
        "band": (settings.get("sampling") == "band", "the sampling area 'band'"),
        "point_x": (has_point, "the direction 'around' or 'toward'"),
        "point_y": (has_point, "the direction 'around' or 'toward'"),
        "sketch_strength": (settings.get("sketch"), "a sketch"),
    }
    return {name: needed for name, (met, needed) in needs.items() if name in settings and not met}


ENTRIES = tuple(map(Entry.of, TASKS.values()))
