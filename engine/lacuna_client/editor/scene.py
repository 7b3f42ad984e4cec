"""All that the workspace's pane shows, from the bottom up."""

from __future__ import annotations

import time
from collections.abc import Sequence

from lacuna_client.errors import LacunaError
from lacuna_client.pixels import Rect
from lacuna_client.tasks import Scope
from lacuna_client.wire import Message

from . import frame, overlay, tools, variations
from .gestures import Carrying, Painting
from .sheets import Placement, clipped, plain
from .strokes import Stroke
from .tools import HOLE, TOOLS
from .workspace import Workspace

_CONTEXT_TILES = 0.5  # of a tileable texture's size: how much of its repeats shows at first
_TAKEN_SECONDS = 2  # for so long, a line shows what a click took
_RESULTS = ("after", "glimpse")
_VIEWS = {"after": _RESULTS, "split": _RESULTS, "before": (), "sampling": ("sampling",), "found": ("found",)}
_WHITE, _BLACK = (255, 255, 255, 255), (0, 0, 0, 255)


def placements(space: Workspace, width: int, height: int, scale: float = 1) -> list[Placement]:
    """For a pane of this size."""
    work, camera = space.work, space.camera
    seeds = variations.seeds(work.settings["seed"]) if space.shows_variations else range(0)
    cells = variations.cells(width, height, scale) if seeds else [Rect(0, 0, width, height)]
    chosen, others, replies = work.settings["seed"] % len(cells), work.variations(seeds), work.replies()
    space.cells, camera.scale, camera.world, camera.subject = cells, scale, _world(space), _subject(space)
    shown = []
    for number, cell in enumerate(cells):
        camera.corner, camera.size = cell[:2], cell[2:]
        if number == chosen:
            shown += clipped(_result(space, replies) + _marks(space), cell if seeds else None)
        else:
            other = others[number]
            shown += clipped(_result(space, [*replies, other] if other else replies), cell)
            shown += [] if other else variations.veil(cell)
    shown += variations.border(cells[chosen], scale) if seeds else []
    camera.corner = space.cell_in_use[:2]
    space.display.keep_only([*replies, *others])
    return shown + clipped(_pointer(space), space.cell_in_use if seeds else None)


def _is_tiled(space: Workspace) -> bool:
    return bool(space.work.settings.get("tileable"))


def _world(space: Workspace) -> Rect:
    box = space.frame
    return box.padded(box.width, box.height, box.width, box.height) if _is_tiled(space) else box


def _subject(space: Workspace) -> Rect:
    box, scope = space.frame, space.work.entry.task.scope
    if scope is Scope.NEW_PICTURE:
        return box.grown(round(_CONTEXT_TILES * min(box[2:])) * _is_tiled(space))
    return box.grown(max(box[2:]) // 8) if scope is Scope.MARGINS else space.subject


def _result(space: Workspace, replies: Sequence[Message]) -> list[Placement]:
    work, camera, display, scope = space.work, space.camera, space.display, space.work.entry.task.scope
    view, is_still, box = space.view_now, not isinstance(space.gesture, Painting), space.camera.placed(space.frame)
    shown = [plain((0, 0, 0, 0), box, True)] * (scope is Scope.MARGINS)
    try:
        if scope is not Scope.NEW_PICTURE:
            shown += display.picture(work.route.sampler, space.canvas, is_still and not work.is_busy)
        elif "after" not in _VIEWS[view]:
            shown += display.picture(work.route.sampler, space.subject, is_still)
        results = display.views(replies, _VIEWS[view], is_still)
        if _is_tiled(space) and view == "after":
            shifts = [(a * box.width, b * box.height) for a in (-1, 0, 1) for b in (-1, 0, 1)]
            results = [each._replace(box=each.box.moved(*shift)) for shift in shifts for each in results]
        if view == "split":
            x, (left, top), (width, height) = space.split_at, camera.corner, camera.size
            results = clipped(results, Rect(x, top, left + width - x, height)) + _divider(x, top, height, camera.scale)
        shown += results + display.views(_outlined(space, replies), ("outline",), is_still)
    except LacunaError:  # the picture or its layer is gone, which the work says too
        work.follow_document(with_picture=True)
    return shown + (frame.placements(space.frame, camera) if scope is Scope.MARGINS else [])


def _outlined(space: Workspace, replies: Sequence[Message]) -> Sequence[Message]:
    if space.shows_outline:
        return replies
    is_new = space.tool == "thing" and time.monotonic() - space.busy_at < _TAKEN_SECONDS
    return (
        replies[-1:] if space.last_area(space.tool) and (is_new or (space.tool == "people" and space.pointer)) else ()
    )


def _divider(x: int, top: int, height: int, scale: float) -> list[Placement]:
    line, (wide, high) = round(scale), (round(side * scale) for side in (5, 18))
    grip = Rect(x, top + height // 2, 0, 0).padded(wide, high, wide, high)
    bar = Rect(x - line, top, 2 * line, height)
    return [plain(_BLACK, bar.grown(line)), plain(_BLACK, grip.grown(line)), plain(_WHITE, bar), plain(_WHITE, grip)]


def _marks(space: Workspace) -> list[Placement]:
    """A change to the hole shows only until the fill has followed it."""
    waiting, is_sample = (
        space.work.waiting(),
        space.work.entry.task.scope is Scope.NEW_PICTURE and space.view_now == "before",
    )

    def shows(stroke: Stroke) -> bool:
        tool = TOOLS[stroke.tool]
        if space.work.entry.task.scope is Scope.NEW_PICTURE and is_sample != (tool.picture == tools.SOURCE):
            return stroke.tool == "erase"
        return stroke in waiting if tool.picture == HOLE or stroke.tool in ("redo", "borrow") else space.shows_marks

    strokes = [*filter(shows, space.history.strokes), *filter(None, [space.chosen])]
    return [] if space.is_before_held else space.display.strokes(strokes)


def _pointer(space: Workspace) -> list[Placement]:
    camera, gesture = space.camera, space.gesture
    live = [gesture.stroke] if isinstance(gesture, Painting) else [] if gesture else space.picking.lit
    shown = space.display.live_strokes(live) + (gesture.placements() if isinstance(gesture, Carrying) else [])
    if space.pointer is not None and space.cursor() == "crosshair" and space.tool in tools.WITH_A_SIZE:
        shown += overlay.ring(*space.pointer, space.brush_size * camera.zoom / 2)
    if space.tool in ("sketch", "pick") and space.color is not None:
        swatch = Rect(*(round(side * camera.scale) for side in (10, 10, 28, 28))).moved(*camera.corner)
        shown += [plain(_WHITE, swatch.grown(2)), plain((*space.display.color(space.color), 255), swatch)]
    return shown
