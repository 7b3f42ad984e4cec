"""The workspace's tools, and what their strokes mean to the engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lacuna_client import labels
from lacuna_client.labels import NO, PAINTED, YES
from lacuna_client.language import _
from lacuna_client.pixels import GREY, Pixels, Rect, paint

from .strokes import Stroke

HOLE, SOURCE, GUIDES, SKETCH, DAMAGE = PAINTED
GUIDE_WIDTH = 3
_MOST = 255  # guides, or colours of a sketch
_PINK, _BLUE, _CYAN, _GOLD = (255, 40, 120, 130), (60, 140, 255, 110), (0, 230, 255, 230), (255, 200, 40, 110)


class Tool(NamedTuple):
    key: str
    label: str
    help: str
    picture: str = ""  # the one that it paints on
    value: int = 0
    tint: tuple[int, ...] = (0, 0, 0, 0)  # of its strokes on the screen
    task: str = ""  # if each of its strokes is a step of its own
    fresh: int = 0  # if its stroke changes a fill only near itself: its label
    settings: tuple[str, ...] = ()  # those that show while it is in hand


def _step(key: str, label: str, text: str, task: str, *settings: str, tint: tuple[int, ...] = _PINK) -> Tool:
    return Tool(key, label, text, HOLE, YES, tint, task, settings=settings)


TOOLS = {
    "pan": Tool("h", _("Pan"), _("Drag to shift the view. With any other tool, hold Space or use the middle button.")),
    "remove": _step("r", _("Remove"), _("Paint over a thing, or draw a loop round it."), "fill"),
    "thing": _step(
        "t",
        _("Thing"),
        _(
            "Click a thing, or draw a loop round it. Shift adds to it, Alt or Ctrl takes away, "
            "and X tries a part of it."
        ),
        "fill",
        "thing_shadow",
    ),
    "people": _step(
        "p",
        _("People"),
        _("Everyone but the main subjects is marked. Click a person to spare or to add them."),
        "fill",
        "thing_shadow",
    ),
    "lift": _step(
        "l",
        _("Lift"),
        _("Paint over all of a shadow or a stain, or draw a loop round it. The picture under it stays."),
        "lift",
        "strength",
        tint=_GOLD,
    ),
    "move": _step(
        "m",
        _("Move"),
        _("Click a thing, or draw a loop round it. Then drag it to its new place."),
        "move",
        "keep",
        "thing_shadow",
        tint=_BLUE,
    ),
    "patch": _step(
        "j",
        _("Patch"),
        _("Paint over what is to be rebuilt, or draw a loop round it. Then drag it onto the place to copy."),
        "fill",
        "patch_mirror",
        tint=_BLUE,
    ),
    "redo": Tool(
        "d", _("Redo"), _("Paint over a part of a fill to redo just that part."), tint=_GOLD, fresh=labels.REDONE
    ),
    "borrow": Tool("", "", "", tint=_GOLD, fresh=labels.BORROWED),  # a drag in one of the variations
    "add": Tool(
        "a", _("Add to hole"), _("Paint over more that is to be replaced."), HOLE, YES, _PINK, fresh=labels.ADDED
    ),
    "take": Tool(
        "s", _("Take from hole"), _("Paint over what is to stay as it is."), HOLE, NO, _BLUE, fresh=labels.TAKEN
    ),
    "never": Tool(
        "n",
        _("Never copy"),
        _("Paint over what must not appear in the fill."),
        SOURCE,
        NO,
        (240, 40, 40, 90),
        fresh=labels.BARRED,
    ),
    "only": Tool("c", _("Copy only"), _("Paint over all that the fill may copy from."), SOURCE, YES, (40, 220, 70, 90)),
    "guide": Tool(
        "g", _("Guide"), _("Draw along an edge and on across the hole."), GUIDES, 0, _CYAN, fresh=labels.STEERED
    ),
    "ruler": Tool(
        "u",
        _("Straight guide"),
        _("Drag along an edge and on across the hole."),
        GUIDES,
        0,
        _CYAN,
        fresh=labels.STEERED,
    ),
    "sketch": Tool(
        "k",
        _("Sketch"),
        _("Paint rough colour into the hole. A right click picks the colour."),
        SKETCH,
        fresh=labels.STEERED,
    ),
    "pick": Tool("i", _("Pick colour"), _("Click the picture to take the sketch's colour from it.")),
    "damage": Tool(
        "a", _("Damage"), _("Paint over damage that was missed, or over a few losses."), DAMAGE, YES, (255, 0, 200, 90)
    ),
    "leave": Tool("s", _("Leave alone"), _("Paint over what is not damage."), DAMAGE, NO, _BLUE),
    "erase": Tool("e", _("Eraser"), _("Rub out the other brushes' marks.")),
}
STEERING = ("never", "only", "guide", "ruler", "sketch", "pick", "erase")
RETOUCHING = ("thing", "remove", "people", "lift", "move", "patch", "redo", "pan", "add", "take", *STEERING)
POINTING = ("thing", "people", "move")  # they ask the engine what is under the pointer
WITH_A_SIZE = ("remove", "lift", "patch", "redo", "add", "take", "never", "only", "sketch", "damage", "leave", "erase")


def lead_of(strokes: Sequence[Stroke]) -> Stroke | None:
    """The stroke that makes these a step of their own."""
    return next((stroke for stroke in strokes if TOOLS[stroke.tool].task), None)


def pictures(strokes: Sequence[Stroke], box: Rect) -> dict[str, Pixels]:
    """The marks in `box`, as the engine takes them. A picture without any is left out."""
    colors = list(dict.fromkeys(stroke.color for stroke in reversed(strokes) if stroke.color))[:_MOST]
    used = {TOOLS[stroke.tool].picture for stroke in strokes}
    sheets, guides = {name: bytearray(box.width * box.height) for name in PAINTED if name in used}, 0
    for stroke in strokes:
        name, value = TOOLS[stroke.tool].picture, TOOLS[stroke.tool].value
        if name == GUIDES:
            value, guides = guides % _MOST + 1, guides + 1
        elif name == SKETCH:
            value = colors.index(stroke.color) + 1 if stroke.color in colors else 0
        for sheet in [each for own, each in sheets.items() if own == name or stroke.tool == "erase"]:
            paint(sheet, box, stroke.spans, bytes([value]))
    made = {name: Pixels(box, GREY, bytes(sheet)) for name, sheet in sheets.items() if sheet.count(0) < len(sheet)}
    if SKETCH in made:
        same = [each.data if each.layout == colors[0].layout else colors[0].data for each in colors]
        made["colors"] = Pixels(Rect(0, 0, len(colors), 1), colors[0].layout, b"".join(same))
    return made


def revision(earlier: dict[str, Pixels], fresh: Sequence[Stroke], box: Rect) -> dict[str, Pixels]:
    """What the engine needs to change an earlier result only near these strokes."""
    marks = Pixels.painted(box, GREY, ((stroke.spans, bytes([TOOLS[stroke.tool].fresh])) for stroke in fresh))
    made = {"earlier": earlier["after"], "earlier_outline": earlier["outline"], "fresh": marks}
    if pieces := [(stroke.piece, stroke.spans) for stroke in fresh if stroke.piece]:
        made["borrowed"] = earlier["after"].pasted(pieces)
    return made


def box_of(strokes: Sequence[Stroke], *tools: str, start: Rect | None = None) -> Rect | None:
    """What holds `start` and these tools' strokes."""
    for stroke in strokes:
        if stroke.tool in tools:
            start = stroke.box if start is None else start | stroke.box
    return start


class History:
    """The strokes, with an undo of their own."""

    def __init__(self) -> None:
        self.done: tuple[Stroke, ...] = ()
        self.undone: list[Stroke] = []

    @property
    def strokes(self) -> tuple[Stroke, ...]:
        """Each that replaces another stands in its place."""
        live: list[Stroke] = []
        for stroke in self.done:
            if stroke.replaces in live:
                live[live.index(stroke.replaces)] = stroke
            else:
                live.append(stroke)
        return tuple(live)

    def add(self, stroke: Stroke) -> None:
        self.done, self.undone = (*self.done, stroke), []

    def undo(self) -> None:
        self.undone += self.done[-1:]
        self.done = self.done[:-1]

    def redo(self) -> None:
        if self.undone:
            self.done += (self.undone.pop(),)
