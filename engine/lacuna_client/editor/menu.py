"""The editors' menu entries, and the settings that each one's dialog shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Dict

from lacuna_client.errors import LacunaError
from lacuna_client.options import EXTEND, FILL, TEXTURE, Option, checked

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
_ALL = {**FILL, **EXTEND, **TEXTURE, **{option.name: option for option in _EDITOR_OPTIONS}}
LAYER_OPTIONS = tuple(name for name, option in _ALL.items() if option.kind == "layer")


@dataclass(frozen=True)
class Task:
    name: str
    title: str
    help: str
    pages: Mapping[str, Mapping[str, Option]]  # the dialog's tabs; the first is all that most fills need

    @property
    def options(self) -> dict[str, Option]:
        return {name: option for page in self.pages.values() for name, option in page.items()}

    def adapted(self, without: str = "", **changes: Mapping[str, Any]) -> Task:
        """This task in an editor that lacks one option, or has its own default or words for others."""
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


def _task(name: str, title: str, text: str, **pages: str) -> Task:
    pages["Method"] = "method quality seed mirror rotate scale adapt_color"
    return Task(name, title, text, {page: {n: _ALL[n] for n in names.split()} for page, names in pages.items()})


TASKS = (
    _task(
        "fill",
        "Content-Aware Fill",
        "Replace what is selected with what fits its surroundings.",
        Basics="sample output grow feather",
        Sampling="sampling band copy_from never_copy reference",
        Steering="guides guide_paths sketch sketch_strength direction point_x point_y",
    ),
    _task(
        "heal",
        "Heal Transparency",
        "Fill what is transparent, such as the corners after straightening.",
        Basics="sample output grow",
    ),
    _task(
        "uncrop",
        "Uncrop",
        "Enlarge the canvas and continue the picture into the new margins.",
        Basics="left top right bottom sample output",
    ),
    _task(
        "texture",
        "Texture from Selection",
        "Grow what is selected into a new picture of any size.",
        Basics="width height tileable sample",
    ),
)
