"""The workspace's tools, and what their strokes mean to the engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lacuna_client.labels import NO, PAINTED, YES
from lacuna_client.pixels import GREY, Pixels, Rect

from .strokes import Stroke

HOLE, SOURCE, GUIDES, SKETCH, DAMAGE = PAINTED
GUIDE_WIDTH = 3
_MOST = 255  # guides, or colours of a sketch


class Tool(NamedTuple):
    label: str
    help: str
    picture: str = ""  # the one that it paints on
    value: int = 0
    tint: tuple[int, ...] = (0, 0, 0, 0)  # of its strokes on the screen


TOOLS = {
    "move": Tool("Move", "Drag to move the picture. With any other tool, hold Space or use the middle button."),
    "remove": Tool("Remove", "Paint over a thing, or draw a loop round it.", HOLE, YES, (255, 40, 120, 130)),
    "add": Tool("Add to hole", "Paint over more that is to be replaced.", HOLE, YES, (255, 40, 120, 130)),
    "take": Tool("Take from hole", "Paint over what is to stay as it is.", HOLE, NO, (60, 140, 255, 130)),
    "never": Tool("Never copy", "Paint over what must not appear in the fill.", SOURCE, NO, (240, 40, 40, 90)),
    "only": Tool("Copy only", "Paint over all that the fill may copy from.", SOURCE, YES, (40, 220, 70, 90)),
    "guide": Tool("Guide", "Draw along an edge and on across the hole.", GUIDES, tint=(0, 230, 255, 230)),
    "ruler": Tool("Straight guide", "Drag along an edge and on across the hole.", GUIDES, tint=(0, 230, 255, 230)),
    "sketch": Tool("Sketch", "Paint rough colour into the hole. A right click picks the colour.", SKETCH),
    "pick": Tool("Pick colour", "Click the picture to take the sketch's colour from it."),
    "damage": Tool(
        "Damage", "Paint over damage that was missed, or over a few losses.", DAMAGE, YES, (255, 0, 200, 90)
    ),
    "leave": Tool("Leave alone", "Paint over what is not damage.", DAMAGE, NO, (60, 140, 255, 90)),
    "erase": Tool("Eraser", "Rub out the other brushes' marks."),
}
STEERING = ("never", "only", "guide", "ruler", "sketch", "pick", "erase")


def pictures(strokes: Sequence[Stroke], box: Rect) -> dict[str, Pixels]:
    """The marks in `box`, as the engine takes them. A picture without any is left out."""
    colors = list(dict.fromkeys(stroke.color for stroke in reversed(strokes) if stroke.color))[:_MOST]
    used = {TOOLS[stroke.tool].picture for stroke in strokes}
    sheets, guides = {name: bytearray(box.width * box.height) for name in PAINTED if name in used}, 0
    for stroke in strokes:
        name, value = TOOLS[stroke.tool][2:4]
        if name == GUIDES:
            value, guides = guides % _MOST + 1, guides + 1
        elif name == SKETCH:
            value = colors.index(stroke.color) + 1 if stroke.color in colors else 0
        for sheet in [sheets[name]] if name else sheets.values():
            for y, left, right in box.clipped(stroke.spans):
                start = (y - box.y) * box.width - box.x
                sheet[start + left : start + right] = bytes([value]) * (right - left)
    made = {name: Pixels(box, GREY, bytes(sheet)) for name, sheet in sheets.items() if sheet.count(0) < len(sheet)}
    if SKETCH in made:
        same = [each.data if each.layout == colors[0].layout else colors[0].data for each in colors]
        made["colors"] = Pixels(Rect(0, 0, len(colors), 1), colors[0].layout, b"".join(same))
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
        self.strokes: tuple[Stroke, ...] = ()
        self.undone: list[Stroke] = []

    def add(self, stroke: Stroke) -> None:
        self.strokes, self.undone = (*self.strokes, stroke), []

    def undo(self) -> None:
        self.undone += self.strokes[-1:]
        self.strokes = self.strokes[:-1]

    def redo(self) -> None:
        if self.undone:
            self.strokes += (self.undone.pop(),)
