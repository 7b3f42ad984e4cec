"""Four variations side by side. Each has a quarter of the pane, and all show the same part of the picture."""

from __future__ import annotations

from lacuna_client.pixels import Rect

from .sheets import Placement, plain

COUNT = 4
_GAP = 3
_CHOSEN, _WAITING = (60, 170, 255, 255), (40, 40, 40, 170)


def seeds(seed: int) -> range:
    """Those that are shown beside this one."""
    return range(seed - seed % COUNT, seed - seed % COUNT + COUNT)


def cells(width: int, height: int, scale: float) -> list[Rect]:
    size = width // 2, height // 2
    return [Rect(n % 2 * size[0], n // 2 * size[1], *size).grown(-round(_GAP * scale)) for n in range(COUNT)]


def border(cell: Rect, scale: float) -> list[Placement]:
    """Of the one that is chosen."""
    outer, line = cell.grown(round(_GAP * scale)), round(_GAP * scale)
    edges = [Rect(outer.x, y, outer.width, line) for y in (outer.y, cell.bottom)]
    return [
        plain(_CHOSEN, each) for each in edges + [Rect(x, cell.y, line, cell.height) for x in (outer.x, cell.right)]
    ]


def veil(cell: Rect) -> list[Placement]:
    """Over one that is not ready."""
    return [plain(_WAITING, cell)]
