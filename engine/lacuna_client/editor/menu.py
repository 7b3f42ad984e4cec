"""The editors' menu entries, and the settings that each one's dialog shows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Dict

from lacuna_client.errors import LacunaError
from lacuna_client.language import _, in_every_language
from lacuna_client.option import Option, checked
from lacuna_client.options import FILL, Lifting, Shift
from lacuna_client.tasks import BASICS, LIFT, TASKS, Scope, Task

from .document import Document
from .strokes import Stroke
from .tools import RETOUCHING, STEERING

Settings = Dict[str, Any]

AUTOMATIC, ONLY_SELECT = "auto", "selection"
FORMAT = 2  # of stored settings; in 1, Sample and Result had no automatic choice


class LayerOption(Option):
    """Names a layer, a channel or another open picture; empty for none."""

    def _as_layer(self, value: Any) -> str | None:
        return value if isinstance(value, str) else None

    def allowed(self) -> str:
        return "the name of a layer"


def _layer(name: str, label: str, text: str) -> Option:
    return LayerOption(name, "layer", "", label, text)


def _coordinate(name: str, label: str) -> Option:
    text = _("Where the point lies, from the picture's top left corner. A right click in the preview sets it.")
    return Option(name, "int", 0, label, text, low=-1_000_000, high=1_000_000, unit="px")


_ASPECTS = "1x1 4x3 3x2 16x9 21x9 3x4 2x3 4x5 9x16"
# What an editor has and an array has not: layers, paths, and a place for the result.
_EDITOR_OPTIONS = (
    Option(
        "sample",
        "choice",
        AUTOMATIC,
        _("Sample"),
        _(
            "Which layers the fill looks at and copies from. Automatic takes a drawing or a cut-out by itself, "
            "and what lies below an empty or retouching layer."
        ),
        {
            AUTOMATIC: _("Automatic"),
            "layer": _("This layer"),
            "below": _("This layer and those below"),
            "all": _("All visible layers"),
        },
    ),
    Option(
        "output",
        "choice",
        AUTOMATIC,
        _("Result"),
        _(
            "Where the fill goes. A new layer leaves the original's pixels as they are. "
            "Automatic changes a drawing or a cut-out itself, since no new layer can erase from it."
        ),
        {AUTOMATIC: _("Automatic"), "in-place": _("On this layer"), "new-layer": _("On a new layer")},
    ),
    _layer("copy_from", _("Copy only from"), _("A layer or channel on which you painted over the parts to copy from.")),
    _layer("never_copy", _("Never copy"), _("A layer or channel on which you painted over the parts not to copy.")),
    _layer(
        "reference", _("Reference"), _("Copy from another layer, or another open picture, instead of from this one.")
    ),
    _layer(
        "guides", _("Guide lines"), _("A layer with lines drawn along edges and across the hole, one colour for each.")
    ),
    Option(
        "guide_paths", "bool", False, _("Visible paths are guides"), _("Continue the edge under each visible path.")
    ),
    _layer("sketch", _("Sketch"), _("A layer with rough colour painted over the hole, for the fill to follow.")),
    _coordinate("point_x", _("Point x")),
    _coordinate("point_y", _("Point y")),
    Option(
        "aspect",
        "choice",
        "free",
        _("Aspect ratio"),
        _("Adds to two opposite margins until the new picture has this shape."),
        {
            "free": _("Any"),
            "original": _("As it is now"),
            **{each: each.replace("x", " : ") for each in _ASPECTS.split()},
        },
    ),
    Option(
        "selection_marks",
        "choice",
        "within",
        _("Selection shows"),
        _("What the selection means, if there is one."),
        {"within": _("Where to look"), "like": _("Examples of the damage")},
    ),
    replace(FILL["cover_shadow"], name="thing_shadow", default=True),
    Option("patch_mirror", "bool", False, _("Mirror the patch"), _("Swap its left and right, as for the other eye.")),
    Lifting.declared()["strength"],
    Shift.declared()["keep"],
)
TOOL_OPTIONS = ("thing_shadow", "strength", "keep", "patch_mirror")
LAYER_OPTIONS = tuple(option.name for option in _EDITOR_OPTIONS if option.kind == "layer")
FIRST_DIALOG = {"cover_fringe": True}  # where a dialog departs from the defaults, until settings are stored
FOR_THE_SELECTION = (
    "reference",
    "guides",
    "guide_paths",
    "sketch",
    "direction",
    "point_x",
    "point_y",
    "wrap",
    "cover_shadow",
)
# Wherever the dialog shows them; a new option goes at the end.
_LAST_ARGUMENTS = ("cover_fringe", "wrap", "aspect", "cover_shadow", *TOOL_OPTIONS)
_LAST_PAGE = {_("Method"): "method quality seed mirror rotate scale adapt_color"}
_ON_TABS = ("sample", "grow", "feather", "cover_fringe", "wrap")  # of the first page; the rest are in the first view
_FOR_ONE_FILL = (*LAYER_OPTIONS, "guide_paths", "sketch_strength", "point_x", "point_y", "seed")
_FOR_ONE_PICTURE = ("sensitivity", "size", "selection_marks")
_TOOLS = {
    Scope.SELECTION: RETOUCHING,
    Scope.FOUND: ("pan", "redo"),
    Scope.MARGINS: ("pan", "redo", *STEERING),
    Scope.NEW_PICTURE: ("pan", "redo", *STEERING),
    Scope.DAMAGE: ("pan", "damage", "leave", "erase"),
}


@dataclass(frozen=True)
class Entry:
    """A task as an editor offers it."""

    task: Task
    name: str  # in procedures, actions and stored settings
    title: str
    help: str
    pages: Mapping[str, Mapping[str, Option]]  # in the order of GIMP's arguments
    tools: tuple[str, ...]
    usual: Mapping[str, str]  # Sample and Result for a photograph; also the defaults of scripts, and of format 1
    first_tool: str = "pan"

    @staticmethod
    def of(task: Task) -> Entry:
        known = {**FILL, **task.options.declared(), **{option.name: option for option in _EDITOR_OPTIONS}}
        usual = {"sample": "layer", "output": "in-place"}
        if task.scope is Scope.DAMAGE:  # a restorer's work must be reversible
            choices = {**known["output"].choices, ONLY_SELECT: _("Only select the damage")}
            known["output"] = replace(known["output"], choices=choices)
            usual["output"] = "new-layer"
        names = {**task.pages, **_LAST_PAGE}
        if task.scope is Scope.SELECTION:
            names[BASICS] += " " + " ".join(TOOL_OPTIONS)
        pages = {title: {name: known[name] for name in each.split()} for title, each in names.items()}
        return Entry(task, task.editor_name or task.name, task.title, task.help, pages, _TOOLS[task.scope], usual)

    @property
    def is_brush(self) -> bool:
        """Whether it opens without a selection."""
        return self.first_tool != "pan"

    def begins_with_selection(self, document: Document) -> bool:
        return not self.is_brush or (self.first_tool == "lift" and document.selection() is not None)

    @property
    def front(self) -> dict[str, Option]:
        """The settings in the dialog's first view: the tools' own, the task's own, and where the result goes."""
        names = sorted((name for name in self.pages[BASICS] if name not in _ON_TABS), key=lambda name: name == "output")
        return {name: self.pages[BASICS][name] for name in names}

    @property
    def tabs(self) -> dict[str, dict[str, Option]]:
        front = self.front
        return {title: {n: each for n, each in page.items() if n not in front} for title, page in self.pages.items()}

    @property
    def options(self) -> dict[str, Option]:
        return {name: option for page in self.pages.values() for name, option in page.items()}

    @property
    def arguments(self) -> list[Option]:
        """The procedure's signature. Script-Fu gives arguments by position."""
        first = [option for name, option in self.options.items() if name not in _LAST_ARGUMENTS]
        return first + [self.options[name] for name in _LAST_ARGUMENTS if name in self.options]

    def adapted(self, without: str = "", **changes: Mapping[str, Any]) -> Entry:
        """This entry in an editor that lacks one option, or has its own words for others."""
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

    def migrated(self, stored: Mapping[str, Any]) -> Settings:
        """Last-used values in today's format. Where format 1 holds its own default, the artist chose nothing."""
        unchosen = [
            name for name, value in self.usual.items() if stored.get("format") == 1 and stored.get(name) == value
        ]
        return {**stored, **dict.fromkeys(unchosen, AUTOMATIC), "format": FORMAT}

    def repeated(self, settings: Settings) -> Settings:
        """For another hole: without what belonged to the last one."""
        names = [*_FOR_ONE_FILL, *["direction"] * ("point_x" in settings and "point_x" not in unused(settings))]
        return self._with_defaults(settings, names)

    def offered(self, settings: Settings, made_for: Any, picture: Sequence[str]) -> Settings:
        """For a dialog. `made_for` holds the identities of the picture that they were chosen for, if that is known."""
        is_another = isinstance(made_for, list) and not any(each in made_for for each in picture)
        return self._with_defaults(self.repeated(settings), _FOR_ONE_PICTURE) if is_another else settings

    def refuse_unused(self, settings: Settings) -> None:
        """A script has no greyed-out widget to show it that a setting would do nothing."""
        for name, needed in unused(settings).items():
            if settings[name] != self.options[name].default:
                raise LacunaError(_("{setting} has no effect without {other}").format(setting=name, other=needed))

    def _with_defaults(self, settings: Settings, names: Sequence[str]) -> Settings:
        return {**settings, **{name: self.options[name].default for name in names if name in settings}}


def unused(settings: Settings, strokes: Sequence[Stroke] = ()) -> dict[str, str]:
    """The settings that have no effect as the others stand, each with what it needs."""
    has_point = settings.get("direction") in ("around", "toward")
    needs = {
        "band": (settings.get("sampling") == "band", "sampling=band"),
        "point_x": (has_point, "direction=around|toward"),
        "point_y": (has_point, "direction=around|toward"),
        "sketch_strength": (settings.get("sketch") or any(each.tool == "sketch" for each in strokes), "sketch"),
    }
    return {name: needed for name, (met, needed) in needs.items() if name in settings and not met}


def _fill_as(name: str, title: str, text: str, task: Task = TASKS["fill"]) -> Entry:
    """With a hard edge, so that what is on a new layer does not depend on what lies under it."""
    pages = {BASICS: "sample output grow cover_fringe"}
    return Entry.of(replace(task, editor_name=name, title=title, help=text, pages=pages))


def _opening_on(tool: str, name: str, title: str, text: str, task: Task = TASKS["fill"]) -> Entry:
    entry = replace(_fill_as(name, title, text, task), first_tool=tool)
    choices = {**entry.options["output"].choices, ONLY_SELECT: _("Only select")}
    return entry if task is LIFT else entry.adapted(output={"choices": choices})


BRUSH = _opening_on(
    "remove", "brush", _("Remove Brush"), _("Paint over a thing, or draw a loop round it, and it is gone.")
)
FOLLOW = _fill_as(
    "follow", _("Fill As I Select"), _("Keep a small window open, and fill each selection as it is made.")
)
FOLLOW = replace(
    FOLLOW,
    pages={
        title: {n: each for n, each in page.items() if n not in TOOL_OPTIONS} for title, page in FOLLOW.pages.items()
    },
)
ENTRIES = (
    *(Entry.of(task) for task in TASKS.values() if task.pages),
    BRUSH,
    _opening_on("thing", "thing", TASKS["remove"].title, TASKS["remove"].help),
    _opening_on("people", "people", _("Remove People"), _("Remove everyone but the main subjects.")),
    _opening_on("lift", "lift", LIFT.title, LIFT.help, LIFT),
    _opening_on("move", "move", TASKS["move"].title, TASKS["move"].help),
    _opening_on(
        "patch", "patch", _("Patch an Area"), _("Rebuild a part of the picture from one whole piece elsewhere in it.")
    ),
)


@lru_cache(maxsize=1)
def names_of_fills() -> set[str]:
    """What Lacuna calls its new layers."""
    return in_every_language(entry.title for entry in (*ENTRIES, FOLLOW))
