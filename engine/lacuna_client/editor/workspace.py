"""A dialog's preview, apart from its widgets: its state, and what the pointer and the keys do in it."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable
from functools import partial

from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.pixels import RGBA, Pixels, Rect
from lacuna_client.tasks import Scope

from . import frame, variations
from .camera import Camera
from .display import Display
from .finder import Finder
from .gestures import Carrying, Framing, Gesture, Painting, Splitting
from .menu import LAYER_OPTIONS, Settings, unused
from .picking import Picking
from .plan import choices_for, selected
from .session import Work
from .strokes import Area, Stroke
from .tools import GUIDE_WIDTH, GUIDES, POINTING, SOURCE, TOOLS, History

BRUSH_SIZES, BRUSH_SIZE = (1, 500), 30
LEFT, MIDDLE, RIGHT = 1, 2, 3
_CONTEXT = 96  # the least that is shown round a selection
_GRIP = 8  # of the screen's pixels, on each side of the split
_CARRIED = ("move", "patch")


def resized(brush_size: int, key: str) -> int:
    """After the key [ or ]."""
    change = (1 if key == "]" else -1) * max(1, brush_size // 6)
    return min(max(brush_size + change, BRUSH_SIZES[0]), BRUSH_SIZES[1])


class Workspace:
    """`put` sets some of the dialog's widgets, which in turn call `change`."""

    def __init__(self, work: Work, put: Callable[[Settings], None]) -> None:
        document, entry, self._scope = work.document, work.entry, work.entry.task.scope
        self.canvas, self._is_mask = document.canvas(), document.layer().is_mask
        self.subject = (
            (document.selection() or self.canvas) & self.canvas if self._scope is Scope.NEW_PICTURE else self.canvas
        )
        if self._scope is Scope.SELECTION and entry.begins_with_selection(document):
            box = selected(document)  # no setting can cure its lack, so that is said before the dialog opens
            self.subject = box.grown(max(_CONTEXT, box.width // 2, box.height // 2)) & self.canvas
        self.work, self.put = work, put
        self.camera, self.history = Camera(), History()
        self.display, self.picking = Display(document, self.camera), Picking(Finder(work.engine.aide))
        self.tool, self.brush_size = entry.first_tool, BRUSH_SIZE
        self.view, self.split = "found" if self._scope is Scope.DAMAGE else "after", 0.5
        self.shows_outline, self.shows_marks, self.shows_variations, self.shows_settings = False, True, False, False
        self.notice, self.busy_at = "", 0.0
        self.cells = [Rect(0, 0, 1, 1)]  # the pane, or its quarters
        self.pointer: tuple[float, float] | None = None
        self.gesture: Gesture | None = None
        self.color: Pixels | None = None
        self.chosen = self._selection() if self.tool in _CARRIED else None  # to be dragged
        self._cell, self._held, self._has_sought_people = 0, set(), False  # type: ignore[var-annotated]

    def choices(self, name: str, current: str = "") -> dict[str, str]:
        """The entries of a setting's list, as value: label."""
        if name not in LAYER_OPTIONS:
            return dict(self.work.entry.options[name].choices)
        document = self.work.document
        names = choices_for(name, document)
        offered = {*document.mark_names(), current} if name != "reference" else set(names) - {document.layer().name}
        return {"": _("None"), **{each: each for each in names if each in offered or each == current}}

    def change(self, settings: Settings) -> None:
        self.notice, document = "", self.work.document
        # A remembered layer may be gone.
        absent = {n: "" for n in LAYER_OPTIONS if settings.get(n) and settings[n] not in choices_for(n, document)}
        before = self.frame if self.work.settings else None
        self.work.start({**settings, **absent}, True, self.history.strokes)
        is_reframed = self._scope is Scope.MARGINS and before not in (None, self.frame)
        if is_reframed and not self.camera.visible.holds(self.frame.grown(max(self.frame[2:]) // 30)):
            self.camera.fit()
        self.put(absent)

    def poll(self, timeout: float = 0) -> None:
        self.work.poll(timeout)
        self.busy_at = time.monotonic() if self.work.is_busy else self.busy_at
        picking, finder = self.picking, self.picking.finder
        if self.tool in POINTING or finder.questions:
            with contextlib.suppress(LacunaError):  # the picture is gone, which the work says
                finder.see(self.work.document, self.work.route.sampler)
        if self.tool == "people" and not self._has_sought_people and not finder.questions:
            self._has_sought_people = True
            picking.find_people(self._found_people)
        place = self.pointer and self.camera.to_canvas(*self.pointer)
        is_free = place and self.canvas.has(*place) and not (self.gesture or self._carried() or self._is_in_variation)
        if place and self.tool != "people":  # the finder still sees what has been removed
            is_free = is_free and not any(each.has(*place) for each in self.history.strokes if TOOLS[each.tool].task)
        picking.hover(
            place if is_free and self.tool in POINTING else None,
            self.tool,
            self.work.settings.get("thing_shadow", False),
        )
        finder.poll(timeout)

    @property
    def can_be_accepted(self) -> bool:
        return self.work.error is None and not self.picking.finder.questions

    def take(self, tool: str) -> None:
        self.tool, self.notice, self.chosen = tool, "", self.chosen if tool == self.tool else None

    def download(self) -> None:
        self.picking.finder.download()
        self._has_sought_people = self.picking.people is not None

    def is_used(self, name: str) -> bool:
        idle = unused(self.work.settings, self.history.strokes)
        return name not in idle and not (self._is_mask and name in ("sample", "output"))

    def follow_document(self) -> None:
        """The artist may have been at work in the editor."""
        self.display.forget_picture()
        self.picking.finder.forget()
        self.work.follow_document(with_picture=True)

    def edit_history(self, action: Callable[[], None]) -> None:
        action()
        self.chosen = None
        self.change(self.work.settings)

    def last_area(self, tool: str) -> Area | None:
        """The latest step, if this tool made it. There is only one of people."""
        steps = [
            each for each in self.history.strokes if TOOLS[each.tool].task and tool in (each.tool, "thing", *_CARRIED)
        ]
        return steps[-1] if steps and isinstance(steps[-1], Area) and steps[-1].tool == tool else None

    @property
    def frame(self) -> Rect:
        """Where the result lies."""
        settings, options = self.work.settings, self.work.entry.task.options
        if self._scope is Scope.MARGINS:
            return frame.box(
                {**settings, **(self.gesture.margins if isinstance(self.gesture, Framing) else {})}, self.canvas
            )
        return options.of({name: settings.get(name) for name in options.declared()}).frame(self.canvas)

    @property
    def is_before_held(self) -> bool:
        return "before" in self._held

    @property
    def view_now(self) -> str:
        """What a texture copies from is painted on its sample."""
        is_on_sample = self._scope is Scope.NEW_PICTURE and TOOLS[self.tool].picture == SOURCE
        return "before" if self.is_before_held or is_on_sample else self.view

    @property
    def cell_in_use(self) -> Rect:
        return self.cells[self._cell % len(self.cells)]

    @property
    def split_at(self) -> int:
        return self.camera.corner[0] + round(self.split * self.camera.size[0])

    def press(self, across: float, down: float, button: int = LEFT, pressure: float = 1, how: str = "") -> None:
        """`how` is one of `picking`'s, if its key is held."""
        if self.gesture:
            return
        self.move(across, down)
        start, (x, y) = (across, down), self.camera.to_canvas(across, down)
        if button == RIGHT and self.tool != "sketch":
            if "point_x" in self.work.settings and self.is_used("point_x"):
                self.put({"point_x": math.floor(x), "point_y": math.floor(y)})
        elif button == MIDDLE or "pan" in self._held:
            self.gesture = Gesture(self.camera, start)
        elif self._is_in_variation:
            self.gesture = Painting(self.camera, start, pressure, Stroke("borrow", []), self.brush_size, self._borrowed)
        elif button == RIGHT or self.tool == "pick":
            self._pick_color(x, y)
        else:
            self.gesture = self._gesture_of_tool(start, pressure, how)

    def move(self, across: float, down: float, pressure: float = 1) -> None:
        self.pointer = across, down
        if self.gesture:
            self.gesture.move(self.pointer, pressure)
        else:
            self._cell = next((number for number, cell in enumerate(self.cells) if cell.has(across, down)), self._cell)
            self.camera.corner = self.cell_in_use[:2]

    def release(self) -> None:
        gesture, self.gesture = self.gesture, None
        if gesture:
            gesture.release()

    def leave(self) -> None:
        self.pointer = self.pointer if self.gesture else None

    def scroll(self, steps: float) -> None:
        self.camera.zoom_to(self.camera.zoom * 1.25**steps, self.pointer)

    def key(self, name: str, is_down: bool) -> bool:
        """Whether the key means something here. Its `name` is such as "b", "space" or "ctrl+shift+z"."""
        if held := {"b": "before", "space": "pan"}.get(name):
            (self._held.add if is_down else self._held.discard)(held)
            return True
        actions: dict[str, Callable[[], None]] = {
            **{TOOLS[tool].key: partial(self.take, tool) for tool in self.work.entry.tools},
            **{each: lambda: setattr(self, "brush_size", resized(self.brush_size, name)) for each in "[]"},
            **dict.fromkeys(("ctrl+shift+z", "ctrl+y"), lambda: self.edit_history(self.history.redo)),
            "ctrl+z": lambda: self.edit_history(self.history.undo),
            "o": lambda: setattr(self, "shows_outline", not self.shows_outline),
            "v": lambda: setattr(self, "shows_marks", not self.shows_marks),
            "x": self._read_anew,
        }
        if is_down and name in actions and not self.gesture:
            actions[name]()
        return name in actions

    def release_keys(self) -> None:
        self._held.clear()

    def cursor(self) -> str:
        """By its name in CSS."""
        edges = self.gesture.edges if isinstance(self.gesture, Framing) else self._edges_at_pointer()
        if "pan" in self._held or type(self.gesture) is Gesture:
            return "grab"
        if self._is_in_variation:
            return "pointer"
        if self._is_on_split or edges in (["left"], ["right"]):
            return "ew-resize"
        if len(edges) > 1 or isinstance(self.gesture, Carrying) or self._carried():
            return "move"
        return "ns-resize" if edges else "grab" if self.tool == "pan" else "crosshair"

    @property
    def _is_in_variation(self) -> bool:
        return len(self.cells) > 1 and self._cell != self.work.settings["seed"] % len(self.cells)

    @property
    def _is_on_split(self) -> bool:
        return self.view_now == "split" and bool(
            self.pointer and abs(self.pointer[0] - self.split_at) <= _GRIP * self.camera.scale
        )

    def _gesture_of_tool(self, start: tuple[float, float], pressure: float, how: str) -> Gesture:
        camera, tool = self.camera, self.tool
        if self._is_on_split:
            return Splitting(camera, start, lambda share: setattr(self, "split", share))
        if edges := self._edges_at_pointer():
            return Framing(camera, start, edges, self.work.settings, self.canvas, self.put)
        if tool == "pan":
            return Gesture(camera, start)
        if not how and (area := self._carried()):
            return Carrying(camera, start, area, partial(self._on_screen, area), partial(self._dropped, area))
        if tool == "sketch" and self.color is None:
            self._pick_color(*camera.to_canvas(*start))
        size = (
            GUIDE_WIDTH if TOOLS[tool].picture == GUIDES else 3 / camera.zoom if tool in POINTING else self.brush_size
        )
        stroke = Stroke(tool, [], self.color if tool == "sketch" else None)
        return Painting(camera, start, pressure, stroke, size, partial(self._painted, how))

    def _painted(self, how: str, stroke: Stroke) -> None:
        if stroke.tool == "people":
            if group := self.picking.toggled(self.last_area("people"), *stroke.dabs[0][:2]):
                self._picked(group, True)
        elif stroke.tool in POINTING:
            self.picking.pick(stroke, how, self.chosen or self.last_area(stroke.tool), self.canvas, self._picked)
        elif stroke.tool == "patch":
            self.chosen = Area("patch", stroke.spans)
        else:
            self._add(stroke)

    def _add(self, stroke: Stroke) -> None:
        self.edit_history(lambda: self.history.add(stroke))

    def _picked(self, area: Area, replaces: bool) -> None:
        if not (area.spans or replaces):
            self.notice = _("No thing was found there. Draw a loop round it.")
        elif area.tool == "move":
            self.chosen = area if area.spans and self.tool == "move" else None
        else:
            area.replaces = self.last_area(area.tool) if replaces else None
            self._add(area)

    def _found_people(self, group: Area) -> None:
        if group.spans:
            self._add(group)
        elif self.picking.people:
            self.notice = _("Only the main subjects were found. Click one to remove them.")
        else:
            self.notice = _("Nobody was found.")

    def _read_anew(self) -> None:
        last, place = self.chosen or self.last_area("thing"), self.pointer and self.camera.to_canvas(*self.pointer)
        if self.tool in ("thing", "move"):
            is_on_last = last and last.tool == self.tool and (not place or last.has(*place))
            self.picking.read_anew(last if is_on_last else None, self.canvas, self._picked)

    def _carried(self) -> Area | None:
        """What a drag from here would carry: what is chosen, or the last that was dropped."""
        area = (self.chosen or self.last_area(self.tool)) if self.tool in _CARRIED else None
        if not (area and self.pointer):
            return None
        (x, y), (right, down) = self.camera.to_canvas(*self.pointer), area.shift if area.tool == "move" else (0, 0)
        return area if area.has(x - right, y - down) else None

    def _dropped(self, area: Area, shift: tuple[int, int]) -> None:
        dropped = Area(area.tool, area.spans, made_from=area.made_from)
        dropped.shift, dropped.replaces = shift, area
        self._add(dropped)

    def _borrowed(self, stroke: Stroke) -> None:
        seeds = variations.seeds(self.work.settings["seed"])
        if stroke.is_click:
            self.put({"seed": seeds[self._cell]})
        elif reply := self.work.variations(seeds)[self._cell]:
            stroke.piece = reply.pictures["after"]
            self._add(stroke)

    def _selection(self) -> Area | None:
        document = self.work.document
        if (box := (document.selection() or Rect(0, 0, 0, 0)) & self.canvas).is_empty:
            return None
        return Area(self.tool, document.read_selection(box).coarse().marked_spans())

    def _on_screen(self, area: Area, box: Rect) -> Pixels:
        """A thing that was dropped before is gone from its old place, so that is read from the document itself."""
        document = self.work.document if area.tool == "move" and area is not self.chosen else self.work.picture
        if (box := box & self.canvas).is_empty:
            return Pixels.blank(Rect(box.x, box.y, 0, 0), RGBA)
        return document.on_screen(self.work.route.sampler.read(document, box))

    def _edges_at_pointer(self) -> list[str]:
        is_possible = self._scope is Scope.MARGINS and self.tool == "pan"
        return frame.sides_at(self.frame, *self.pointer, self.camera) if is_possible and self.pointer else []

    def _pick_color(self, x: float, y: float) -> None:
        within = self.frame if self._scope is Scope.NEW_PICTURE and self.work.replies() else self.canvas
        box = Rect(min(max(int(x), 0), within.width - 1), min(max(int(y), 0), within.height - 1), 1, 1)
        afters = [reply.pictures["after"] for reply in self.work.replies() if "after" in reply.pictures]
        shown = [each.cut(box) for each in afters if self.view == "after" and each.box.holds(box)]
        self.color = shown[-1] if shown else self.work.route.sampler.read(self.work.document, box)
        self.tool = "sketch"
