"""A dialog's preview, apart from its widgets: what it shows, and what the pointer and the keys do in it."""

from __future__ import annotations

import math
from collections.abc import Callable

from lacuna_client.errors import LacunaError
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import Scope

from . import frame, overlay, variations
from .camera import Camera
from .display import Display
from .edit import choices_for, selected
from .menu import LAYER_OPTIONS, Settings, unused
from .session import Work
from .sheets import Placement, plain
from .strokes import Dab, Stroke
from .tools import GUIDE_WIDTH, GUIDES, HOLE, TOOLS, History

BRUSH_SIZES, BRUSH_SIZE = (1, 500), 30
LEFT, MIDDLE, RIGHT = 1, 2, 3
_CONTEXT = 96  # the least that is shown round a selection
_VIEWS = {"after": ("after", "glimpse"), "before": (), "sampling": ("sampling",), "found": ("found",)}


def resized(brush_size: int, key: str) -> int:
    """After the key [ or ]."""
    change = (1 if key == "]" else -1) * max(1, brush_size // 6)
    return min(max(brush_size + change, BRUSH_SIZES[0]), BRUSH_SIZES[1])


class Workspace:
    """`put` sets some of the dialog's widgets, which in turn call `change`."""

    def __init__(self, work: Work, put: Callable[[Settings], None]) -> None:
        document, self._scope = work.document, work.entry.task.scope
        self._canvas, self._is_mask = document.canvas(), document.layer().is_mask
        self._subject = self._canvas
        if self._scope is Scope.SELECTION and not work.entry.is_brush:
            box = selected(document)  # no setting can cure this, so it is said before the dialog opens
            self._subject = box.grown(max(_CONTEXT, box.width // 2, box.height // 2)) & self._canvas
        self.work, self.put = work, put
        self.camera, self.history = Camera(), History()
        self.tool, self.brush_size = work.entry.tools[0], BRUSH_SIZE
        self.view = "found" if self._scope is Scope.DAMAGE else "after"
        self.shows_outline, self.shows_marks, self.shows_variations = False, True, False
        self.notice = ""
        self._display = Display(document, self.camera)
        self._pane = (1, 1)
        self._held: set[str] = set()
        self._pointer: tuple[float, float] | None = None
        self._color: Pixels | None = None
        # At most one of these goes on while a button is down.
        self._stroke: Stroke | None = None
        self._edges: list[str] = []
        self._is_panning = False
        self._margins: Settings = {}  # as far as the edges are dragged

    def choices(self, name: str, current: str = "") -> dict[str, str]:
        """The entries of a setting's list, as value: label."""
        if name not in LAYER_OPTIONS:
            return dict(self.work.entry.options[name].choices)
        document = self.work.document
        names = choices_for(name, document)
        offered = {*document.mark_names(), current} if name != "reference" else set(names) - {document.layer().name}
        return {"": "None", **{each: each for each in names if each in offered or each == current}}

    def change(self, settings: Settings) -> None:
        self.notice, document = "", self.work.document
        # A remembered layer may be gone.
        absent = {n: "" for n in LAYER_OPTIONS if settings.get(n) and settings[n] not in choices_for(n, document)}
        before = self.frame if self.work.settings else None
        self.work.start({**settings, **absent}, True, self.history.strokes)
        if self._scope is Scope.MARGINS and before not in (None, self.frame):
            self._keep_frame_in_view()
        self.put(absent)

    def is_used(self, name: str) -> bool:
        idle = unused(self.work.settings, self.history.strokes)
        return name not in idle and not (self._is_mask and name in ("sample", "output"))

    def follow_document(self) -> None:
        """The artist may have been at work in the editor."""
        self._display.forget_picture()
        self.work.follow_document(with_picture=True)

    def edit_history(self, action: Callable[[], None]) -> None:
        action()
        self.change(self.work.settings)

    @property
    def frame(self) -> Rect:
        """Where the result lies."""
        settings, options = {**self.work.settings, **self._margins}, self.work.entry.task.options
        if self._scope is Scope.MARGINS:
            return frame.box(settings, self._canvas)
        return options(**{name: settings[name] for name in options.declared()}).frame(self._canvas)

    def placements(self, width: int, height: int, scale: float = 1) -> list[Placement]:
        """What to draw in a pane of this size, from the bottom up."""
        camera, work, display, box = self.camera, self.work, self._display, self.frame
        row = variations.height((width, height)) * self.shows_variations
        self._pane, camera.size, camera.scale, camera.world = (width, height), (width, height - row), scale, box
        camera.subject = {Scope.MARGINS: box.grown(max(box[2:]) // 8), Scope.NEW_PICTURE: box}.get(
            self._scope, self._subject
        )
        is_before, is_idle = "before" in self._held, not (work.is_busy or self._stroke)
        views, replies = _VIEWS["before" if is_before else self.view], work.replies()
        is_moving = self._stroke is not None
        shown = [plain((0, 0, 0, 0), camera.placed(box), True)] * (self._scope is Scope.MARGINS)
        try:
            if self._scope is not Scope.NEW_PICTURE or "after" not in views:
                shown += display.picture(work.route.sampler, self._canvas, is_idle)
            shown += display.views(replies, views + ("outline",) * self.shows_outline, not is_moving)
        except LacunaError:  # the picture or its layer is gone, which the work says too
            work.follow_document(with_picture=True)
        if self._scope is Scope.MARGINS:
            shown += frame.placements(box, camera)
        shown += display.strokes([] if is_before else self._visible_strokes())
        if self._pointer is not None and self._paints() and TOOLS[self.tool].picture != GUIDES:
            shown += overlay.ring(*self._pointer, self.brush_size * camera.zoom / 2)
        if self.tool in ("sketch", "pick") and self._color is not None:
            swatch = Rect(*(round(side * scale) for side in (10, 10, 28, 28)))
            shown += [plain((255,) * 4, swatch.grown(2)), plain((*display.color(self._color), 255), swatch)]
        seeds = variations.seeds(work.settings["seed"]) if row else range(0)
        others = work.variations(seeds)
        if row:
            chosen, place = seeds.index(work.settings["seed"]), Rect(0, height - row, width, row)
            shown += variations.placements(others, chosen, place, camera, display.sheet)
        display.keep_only([*replies, *others])
        return shown

    def press(self, across: float, down: float, button: int = LEFT, pressure: float = 1) -> None:
        if self._stroke or self._edges or self._is_panning:
            return
        self._pointer, (x, y) = (across, down), self.camera.to_canvas(across, down)
        if down >= self.camera.size[1]:
            seeds = variations.seeds(self.work.settings["seed"])
            self.put({"seed": seeds[variations.number_at(across, self._pane[0])]})
        elif button == RIGHT and self.tool != "sketch":
            if "point_x" in self.work.settings and self.is_used("point_x"):
                self.put({"point_x": math.floor(x), "point_y": math.floor(y)})
        elif button == RIGHT or (button == LEFT and self.tool == "pick"):
            self._pick(x, y)
        elif button == LEFT and self._paints():
            if self.tool == "sketch" and self._color is None:
                self._pick(x, y)
            self._stroke = Stroke(self.tool, [self._dab(pressure)], self._color if self.tool == "sketch" else None)
        else:
            self.camera.pan(0, 0)  # it must not follow a frame that is being dragged
            self._edges = self._edges_at_pointer() if button == LEFT else []
            self._is_panning = not self._edges

    def move(self, across: float, down: float, pressure: float = 1) -> None:
        last, self._pointer = self._pointer or (across, down), (across, down)
        if self._stroke is not None:
            self._stroke.dabs[1 if self._stroke.tool == "ruler" else len(self._stroke.dabs) :] = [self._dab(pressure)]
        elif self._edges:
            self._margins = frame.dragged(
                self.work.settings, self._canvas, self._edges, *self.camera.to_canvas(across, down)
            )
        elif self._is_panning:
            self.camera.pan(across - last[0], down - last[1])

    def release(self) -> None:
        stroke, margins = self._stroke, self._margins
        self._stroke, self._edges, self._is_panning, self._margins = None, [], False, {}
        if stroke is not None:
            self.edit_history(lambda: self.history.add(stroke))
        elif margins:
            self.put(margins)

    def leave(self) -> None:
        if not (self._stroke or self._edges or self._is_panning):
            self._pointer = None

    def scroll(self, steps: float) -> None:
        self.camera.zoom_to(self.camera.zoom * 1.25**steps, self._pointer)

    def key(self, name: str, is_down: bool) -> bool:
        """Whether the key means something here. Its `name` is such as "b", "space" or "ctrl+shift+z"."""
        if held := {"b": "before", "space": "move"}.get(name):
            (self._held.add if is_down else self._held.discard)(held)
        elif name in ("[", "]"):
            self.brush_size = resized(self.brush_size, name) if is_down else self.brush_size
        elif name in ("ctrl+z", "ctrl+shift+z", "ctrl+y"):
            if is_down:
                self.edit_history(self.history.undo if name == "ctrl+z" else self.history.redo)
        else:
            return False
        return True

    def release_keys(self) -> None:
        self._held.clear()

    def cursor(self) -> str:
        """By its name in CSS."""
        if self._pointer is not None and self._pointer[1] >= self.camera.size[1]:
            return "pointer"
        if self._paints() or self.tool == "pick":
            return "crosshair"
        edges = self._edges or self._edges_at_pointer()
        if len(edges) != 1:
            return "move" if edges else "grab"
        return "ew-resize" if edges[0] in ("left", "right") else "ns-resize"

    def _keep_frame_in_view(self) -> None:
        if not self.camera.visible.holds(self.frame.grown(max(self.frame[2:]) // 30)):
            self.camera.fit()

    def _paints(self) -> bool:
        return self.tool not in ("move", "pick") and "move" not in self._held

    def _dab(self, pressure: float) -> Dab:
        assert self._pointer is not None
        place = self.camera.to_canvas(self._pointer[0] + 0.5, self._pointer[1] + 0.5)
        return (
            Dab.of(*place, GUIDE_WIDTH)
            if TOOLS[self.tool].picture == GUIDES
            else Dab.of(*place, self.brush_size, pressure)
        )

    def _edges_at_pointer(self) -> list[str]:
        is_possible = self._scope is Scope.MARGINS and self._pointer is not None
        return frame.sides_at(self.frame, *self._pointer, self.camera) if is_possible and self._pointer else []

    def _pick(self, x: float, y: float) -> None:
        box = Rect(min(max(int(x), 0), self._canvas.width - 1), min(max(int(y), 0), self._canvas.height - 1), 1, 1)
        afters = [reply.pictures["after"] for reply in self.work.replies() if "after" in reply.pictures]
        shown = [each.cut(box) for each in afters if self.view == "after" and each.box.holds(box)]
        self._color = shown[-1] if shown else self.work.route.sampler.read(self.work.document, box)
        self.tool = "sketch"

    def _visible_strokes(self) -> list[Stroke]:
        """A change to the hole shows only until the fill has followed it."""
        waiting = self.work.waiting()
        kept = [
            stroke
            for stroke in self.history.strokes
            if (stroke in waiting if TOOLS[stroke.tool].picture == HOLE else self.shows_marks)
        ]
        return kept + ([] if self._stroke is None else [self._stroke])
