"""What one step is made from: which of the strokes and settings count for it, as the engine knows them."""

from __future__ import annotations

from collections.abc import Sequence

from lacuna_client import reach
from lacuna_client.pixels import GREY, Pixels
from lacuna_client.tasks import LIFT

from .document import Document
from .menu import FOR_THE_SELECTION, TOOL_OPTIONS, Entry, Settings
from .strokes import Area, Stroke
from .tools import GUIDES, HOLE, SKETCH, SOURCE, TOOLS

_FOR_ALL = ("sample", "output", "grow")


def settings_for(lead: Stroke | None, entry: Entry, given: Settings) -> Settings:
    """`lead` is None for the selection. What means nothing to a step is left out, so that it does not start anew."""
    tool = lead.tool if lead else "lift" if entry.task.name == LIFT.name else ""
    if tool == "lift":
        return {name: given[name] for name in (*_FOR_ALL, "strength")}
    if lead and tool == "patch":
        mirror = "on" if given["patch_mirror"] else "off"
        return {**{name: given[name] for name in _FOR_ALL}, "patch_from": lead.shift, "mirror": mirror}
    left_out = (*TOOL_OPTIONS, *FOR_THE_SELECTION) if lead else TOOL_OPTIONS
    settings = {name: value for name, value in given.items() if name not in left_out}
    if not isinstance(lead, Area):
        return settings
    if tool == "remove":  # a refill, and how many there have been
        return {
            **settings,
            "seed": (given["seed"] + lead.made_from) % 2**31,
            "grow": 0,
            "feather": 0,
            "cover_fringe": False,
        }
    things = len(lead.made_from) if tool == "people" else 1
    grow = min(given["grow"] + reach.halo(lead.size / things), 1000)
    settings.update(grow=grow, cover_fringe=True, cover_shadow=given["thing_shadow"])
    if tool == "move":
        settings.update(dx=lead.shift[0], dy=lead.shift[1], keep=given["keep"], exact=lead.made_from is not None)
    return settings


def bears_on(stroke: Stroke, lead: Stroke | None, entry: Entry, is_after: bool, is_before_next: bool) -> bool:
    """What steers a step is all that was painted before the next one. An eraser reaches back to any."""
    tool = TOOLS[stroke.tool]
    if stroke.tool == "erase":
        return is_before_next or (lead is not None and not (stroke.box & lead.box).is_empty)
    if tool.task or not is_before_next:
        return stroke is lead
    if tool.picture == HOLE:
        return is_after
    if (lead.tool if lead else entry.task.name) in ("lift", "patch"):
        return False
    if tool.picture in (GUIDES, SKETCH):
        return lead is None or lead.meets(stroke)
    return tool.picture == SOURCE or is_after


def select(document: Document, strokes: Sequence[Stroke], adds: bool = False) -> None:
    """Select what these strokes would replace."""
    marks = [each for each in strokes if TOOLS[each.tool].picture == HOLE or each.tool == "erase"]
    box = document.selection() if adds else None
    layers = [(document.read_selection(box).coarse().marked_spans(), b"\xff")] if box else []
    for stroke in marks:
        box = stroke.box if box is None else box | stroke.box
    layers += [(iter(each.spans), b"\0" if each.tool in ("take", "erase") else b"\xff") for each in marks]
    if marks and box and not (box & document.canvas()).is_empty:
        document.select(Pixels.painted(box & document.canvas(), GREY, layers))
