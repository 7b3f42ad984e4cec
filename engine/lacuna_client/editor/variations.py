"""A row of variations along the pane's lower edge."""

from __future__ import annotations

from collections.abc import Callable

from lacuna_client.pixels import Rect
from lacuna_client.wire import Message

from .camera import Camera
from .sheets import Placement, Sheet, plain

COUNT = 4
_SHARE, _GAP = 0.26, 6  # of the pane's height; and between them
_GROUND, _CHOSEN, _WAITING = (32, 32, 32, 255), (60, 170, 255, 255), (70, 70, 70, 255)


def seeds(seed: int) -> range:
    """Those that are shown beside this one."""
    return range(seed - seed % COUNT, seed - seed % COUNT + COUNT)


def height(pane: tuple[int, int]) -> int:
    return round(_SHARE * pane[1])


def number_at(across: float, width: int) -> int:
    return min(max(int(COUNT * across / width), 0), COUNT - 1)


def placements(
    replies: list[Message | None], chosen: int, row: Rect, camera: Camera, sheet: Callable[[Message, str], Sheet]
) -> list[Placement]:
    shown, gap = [plain(_GROUND, row)], round(_GAP * camera.scale)
    for number, reply in enumerate(replies):
        cell = Rect(number * row.width // COUNT, row.y, row.width // COUNT, row.height).grown(-gap)
        picture = None if reply is None else sheet(reply, "thumbnail").overview
        if picture is not None:
            zoom = min(cell.width / picture.box.width, cell.height / picture.box.height)
            wide, high = (max(1, round(side * zoom)) for side in picture.box[2:])
            cell = Rect(cell.x + (cell.width - wide) // 2, cell.y + (cell.height - high) // 2, wide, high)
        shown += [plain(_CHOSEN, cell.grown(gap // 2))] * (number == chosen)
        shown.append(plain(_WAITING, cell) if picture is None else Placement(picture, cell, True))
    return [each for each in shown if not each.box.is_empty]
