"""Uncrop's new canvas: its shape, and its edges, which can be dragged."""

from __future__ import annotations

from lacuna_client.options import Margins
from lacuna_client.pixels import Rect

from .camera import Camera
from .menu import Settings
from .sheets import Placement, plain

_SIDES = ("left", "top", "right", "bottom")
_REACH, _HANDLE = 12, 5  # on the screen
_WHITE, _BLACK = (255, 255, 255, 255), (0, 0, 0, 255)


def margins(settings: Settings, canvas: Rect) -> Settings:
    """Those that are set, and as much more on two opposite sides as the aspect ratio needs."""
    own, aspect = {name: settings[name] for name in _SIDES}, settings["aspect"]
    if aspect != "free":
        across, down = canvas[2:] if aspect == "original" else map(int, aspect.split("x"))
        width, height = Margins(**own).frame(canvas)[2:]
        for first, second, more in (
            ("left", "right", round(height * across / down) - width),
            ("top", "bottom", round(width * down / across) - height),
        ):
            own[first] += max(more, 0) // 2
            own[second] += max(more, 0) - max(more, 0) // 2
    return own


def box(settings: Settings, canvas: Rect) -> Rect:
    return Margins(**margins(settings, canvas)).frame(canvas)


def margin_boxes(frame: Rect, canvas: Rect) -> list[Rect]:
    """The four margins, without the corners."""
    x, y, width, height = canvas
    return [
        Rect(frame.x, y, x - frame.x, height),
        Rect(x, frame.y, width, y - frame.y),
        Rect(canvas.right, y, frame.right - canvas.right, height),
        Rect(x, canvas.bottom, width, frame.bottom - canvas.bottom),
    ]


def sides_at(frame: Rect, across: float, down: float, camera: Camera) -> list[str]:
    """The edges under the pointer: two at a corner."""
    shown, reach = camera.placed(frame), _REACH * camera.scale
    gaps = (across - shown.x, down - shown.y, shown.right - across, shown.bottom - down)
    return [] if min(gaps) < -reach else [name for name, gap in zip(_SIDES, gaps) if gap <= reach][:2]


def dragged(settings: Settings, canvas: Rect, sides: list[str], x: float, y: float) -> Settings:
    """The margins, with these edges at this place. Under an aspect ratio, the other two edges follow."""
    own, wanted = margins(settings, canvas), dict(zip(_SIDES, (-x, -y, x - canvas.width, y - canvas.height)))
    if settings["aspect"] != "free" and len(sides) == 1:
        own.update(dict.fromkeys(_SIDES[1 - _SIDES.index(sides[0]) % 2 :: 2], 0))
    own.update({name: round(wanted[name]) for name in sides})
    return {name: int(min(max(value, 0), Margins.declared()[name].high)) for name, value in own.items()}


def placements(frame: Rect, camera: Camera) -> list[Placement]:
    """Its outline, just outside it, and a handle at each corner and in the middle of each edge."""
    line, handle = round(camera.scale), round(_HANDLE * camera.scale)
    outer = camera.placed(frame).grown(line)
    x, y, width, height = outer
    edges = [Rect(x, top, width, line) for top in (y, outer.bottom - line)]
    edges += [Rect(left, y, line, height) for left in (x, outer.right - line)]
    middles = [Rect(x + width * a // 2, y + height * b // 2, 0, 0) for a in range(3) for b in range(3) if a * b != 1]
    handles = [
        plain(color, each.grown(handle - n * line)) for each in middles for n, color in enumerate((_BLACK, _WHITE))
    ]
    return [plain(_WHITE, edge) for edge in edges] + handles
