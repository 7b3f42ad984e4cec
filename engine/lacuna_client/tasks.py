"""Every task, declared once, for the functions, the command line, the server and the editors' menus.

A task's work is the module of its name in `lacuna.tasks`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from .language import _
from .options import DamageOptions, FillOptions, Lifting, Margins, Pointing, Removal, Shift, TaskOptions, TextureShape

BASICS = _("Basics")
_FOR_A_SELECTION = ("cover_fringe", "cover_shadow", "patch_from")
_FOR_A_FILL = (*FillOptions.declared(), "source", "avoid", "reference", "guides", "sketch")
_FOR_A_HOLE = (
    *_FOR_A_SELECTION,
    *("grow", "feather", "wrap", "band", "sampling", "direction", "point"),
    *("reference", "guides", "sketch", "sketch_strength"),
)


class Scope(Enum):
    """What a task replaces, and so what a selection means to it."""

    SELECTION = "what is selected, which it cannot do without"
    FOUND = "what it finds itself; a selection confines it"
    DAMAGE = "the damage that it finds; a selection confines it, or shows examples"
    THINGS = "the things that are pointed at, or looped"
    MARGINS = "margins round the picture; a selection means nothing"
    NEW_PICTURE = "nothing: it makes a new picture, from what is selected"


@dataclass(frozen=True)
class Task:
    name: str
    title: str
    help: str
    scope: Scope
    pages: Mapping[str, str]  # the dialog's tabs, each with its settings' names; none if the editors lack it
    options: type[TaskOptions] = TaskOptions
    refused: tuple[str, ...] = ()  # the fill's options and inputs that mean nothing to it
    command: str = ""  # the help of its command, if it has one
    editor_name: str = ""  # in procedures, actions and stored settings, if that is not `name`
    changes_alpha: bool = False
    makes_mask: bool = False  # its result is H×W bool
    nothing_to_do: str = _("nothing of this layer is selected: select what you want to remove, then fill")


FILL = Task(
    "fill",
    _("Content-Aware Fill"),
    _("Replace what is selected with what fits its surroundings."),
    Scope.SELECTION,
    {
        BASICS: "sample output grow feather cover_fringe cover_shadow",
        _("Sampling"): "sampling band copy_from never_copy reference wrap",
        _("Steering"): "guides guide_paths sketch sketch_strength direction point_x point_y",
    },
    command="Fill the part of a picture that a mask selects.",
)
HEAL = Task(
    "heal",
    _("Heal Transparency"),
    _("Fill what is transparent, such as the corners after straightening."),
    Scope.FOUND,
    {BASICS: "sample output grow wrap"},
    refused=_FOR_A_SELECTION,
    changes_alpha=True,
    nothing_to_do=_("nothing is transparent here: erase what is to be filled, or sample another layer"),
)
EXTEND = Task(
    "extend",
    _("Uncrop"),
    _("Enlarge the canvas and continue the picture into the new margins."),
    Scope.MARGINS,
    {BASICS: "left top right bottom aspect sample output"},
    Margins,
    _FOR_A_SELECTION,
    command="Grow the canvas and fill the new margins.",
    editor_name="uncrop",
    changes_alpha=True,
)
TEXTURE = Task(
    "texture",
    _("Texture from Selection"),
    _("Grow what is selected into a new picture of any size."),
    Scope.NEW_PICTURE,
    {BASICS: "width height tileable sample"},
    TextureShape,
    _FOR_A_HOLE,
    command="Grow a sample into a texture of any size.",
)
MEND = Task(
    "mend",
    _("Mend Damage"),
    _("Find dust, cracks, paint losses, sensor spots or wires, and mend them."),
    Scope.DAMAGE,
    {BASICS: "kind sensitivity size selection_marks sample output"},
    DamageOptions,
    _FOR_A_SELECTION,
    command="Find damage of one kind, and mend it.",
    nothing_to_do=_("no damage of this kind was found: raise the sensitivity, or choose another kind"),
)
FIND = Task(
    "find",
    "Find Damage",
    "Mark the damage, and change nothing.",
    Scope.DAMAGE,
    {},
    DamageOptions,
    _FOR_A_FILL,
    command="Find damage of one kind, and write it as a mask.",
    makes_mask=True,
    nothing_to_do=MEND.nothing_to_do,
)
SELECT = Task(
    "select",
    "Select Thing",
    "Mark a thing, and change nothing.",
    Scope.THINGS,
    {},
    Pointing,
    _FOR_A_FILL,
    command="Select a thing by a point on it, or people, and write a mask.",
    makes_mask=True,
)
REMOVE = Task(
    "remove",
    _("Remove Thing"),
    _("Click a thing and it is gone, with its shadow."),
    Scope.THINGS,
    {},
    Removal,
    _FOR_A_SELECTION,
    command="Remove a thing by a point on it, or people, with their shadows.",
)
LIFT = Task(
    "lift",
    _("Lift Shadow or Stain"),
    _("Take away what darkens, tints or fogs the selection, and keep the picture under it."),
    Scope.SELECTION,
    {},
    Lifting,
    tuple(name for name in _FOR_A_FILL if name not in ("grow", "feather", "seed", "quality")),
    command="Take a shadow or a stain out of what a mask loosely selects.",
    nothing_to_do=_(
        "no shadow or stain was found there: take in all of it, and a little of the sound picture round it"
    ),
)
MOVE = Task(
    "move",
    _("Move Thing"),
    _("Take a thing to another place, and fill the old one."),
    Scope.SELECTION,
    {},
    Shift,
    ("patch_from", "wrap"),
    command="Move the thing that a mask loosely selects, and fill its old place.",
    nothing_to_do=_("the thing is where it was: drag it to its new place"),
)
TASKS = {task.name: task for task in (FILL, HEAL, EXTEND, TEXTURE, MEND, FIND, REMOVE, SELECT, LIFT, MOVE)}
