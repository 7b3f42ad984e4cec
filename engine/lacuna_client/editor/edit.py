"""One piece of work: what to read from the document, and how the engine's answer goes back into it."""

from __future__ import annotations

from typing import Any, Dict, Sequence, Tuple

from lacuna_client import reach
from lacuna_client.errors import EMPTY_THERE, Code, LacunaError
from lacuna_client.language import _
from lacuna_client.limits import check_size
from lacuna_client.options import FILL, FillOptions
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import FIND, LIFT, MEND, MOVE, TASKS, Scope
from lacuna_client.wire import Message

from . import frame, tools
from .document import Document, Layer
from .menu import LAYER_OPTIONS, ONLY_SELECT, Entry, Settings, unused
from .route import COPY, IN_PLACE, Route
from .strokes import Stroke

# The settings that name a painted layer, and the engine's word for each.
MARKS = {"copy_from": "source", "never_copy": "avoid", "guides": "guides", "sketch": "sketch"}
ENOUGH_TO_COPY = 0.15  # of the crop round a selection to heal
STALE = _("the picture changed during the fill, so the result was dropped and your change kept: fill again")
NO_SELECTION = _("nothing is selected: select what you want to remove, then fill; or use the Remove Brush")
COVERED = _(
    "an earlier fill covers this layer there, so a change to it would not show: "
    "hide that fill, or put the result on a new layer"
)
MISSES = _("that misses this layer: pick the layer that holds the picture, or sample all visible layers onto a new one")
COVERING = 0.2  # of a hole's box

Reads = Dict[Tuple[Any, ...], Dict[str, Pixels]]
Revision = Tuple[Dict[str, Pixels], Sequence[Stroke]]  # an earlier reply's pictures, and the strokes since


def selected(document: Document) -> Rect:
    box = document.selection()
    if box is None or (box & document.canvas()).is_empty:
        raise LacunaError(NO_SELECTION)
    return box & document.canvas()


class Edit:
    """`reads` keeps the last picture and marks that were read, for a dialog that asks again and again."""

    def __init__(
        self,
        document: Document,
        entry: Entry,
        settings: Settings,
        strokes: Sequence[Stroke],
        route: Route,
        reads: Reads | None = None,
    ) -> None:
        self._document, self._entry, self._settings, self._strokes = document, entry, settings, strokes
        self._lead, self._canvas = tools.lead_of(strokes), document.canvas()
        self._task = TASKS[tools.TOOLS[self._lead.tool].task] if self._lead else TASKS[entry.task.name]
        self._task = FIND if settings.get("output") == ONLY_SELECT and self._task is MEND else self._task
        layer, scope = document.layer(), self._task.scope
        own = frame.margins(settings, self._canvas) if scope is Scope.MARGINS else settings
        self._own = {name: own[name] for name in self._task.options.declared()}
        self._frame = self._frame_of(self._canvas)
        self.route, self._sampler, self._sample = route, route.sampler, route.sampler.layers
        self.is_in_place = route.output in (IN_PLACE, COPY)
        self._helpers = {name: settings[name] for name in LAYER_OPTIONS if settings.get(name)}
        self._check_helpers(layer)
        self._check_layer(layer)
        if refusal := route.refusal or (route.mismatch if reads is not None else ""):
            raise LacunaError(refusal)
        plans = {
            Scope.SELECTION: self._plan_selection,
            Scope.FOUND: self._plan_found,
            Scope.DAMAGE: self._plan_damage,
            Scope.MARGINS: self._plan_margins,
            Scope.NEW_PICTURE: self._plan_new_picture,
        }
        # `_crop` is what the engine looks at, and `_changed` what it may change.
        self._crop, self._changed = plans[scope](layer.extent if self._sample == "layer" else self._canvas, layer)
        if self.is_in_place and scope is not Scope.MARGINS:
            self._changed &= layer.extent
        check_size(self._crop.width, self._crop.height)
        reads, key = {} if reads is None else reads, (self._sampler, self._crop, self._has_target and self._changed)
        steering_key = (*key, self._selection(), *self._helpers.items())
        seen = reads.get(key) or self._read_picture()
        self._fingerprint, self._space = hash(tuple(seen.values())), seen["sample"].layout.space
        steering = reads.get(steering_key) or self._read_steering()
        reads.clear()
        reads.update({key: seen, steering_key: steering})
        self._steering_fingerprint = self._fingerprint_of(steering)
        self._seen = {**seen, **steering}

    @property
    def can_be_revised(self) -> bool:
        """Whether its result is all one fill, of which a part can be made anew."""
        return self._task not in (LIFT, MOVE, MEND, FIND) and "patch_from" not in self._settings

    def request(self, number: int, preview: bool, is_later: bool = False, revision: Revision | None = None) -> Message:
        """What to ask the engine. The pixels go with it, so that an edit kept for later stays small."""
        pictures, self._seen, scope = self._seen, {}, self._task.scope
        box = self._frame_of(self._crop)
        pictures.update(tools.pictures(self._strokes, box))
        if scope is Scope.NEW_PICTURE:  # these are painted on the sample
            pictures.pop(tools.SOURCE, None)
            marks = [each for each in self._strokes if each.tool in ("never", "only", "erase")]
            pictures.update(tools.pictures(marks, self._crop.relative_to(self._crop)))
        if revision:
            pictures.update(tools.revision(*revision, box))
        if self._settings.get("selection_marks") == "like" and "selection" in pictures:
            pictures["like"] = pictures.pop("selection")
        fields = {
            "options": {} if self._task is FIND else self._fill_options(),
            "own": self._own,
            "paths": self._paths(),
            "changed": self._changed,
            "in_place": self.is_in_place,
            "keep_alpha": self.route.output == IN_PLACE and self._document.layer().alpha_locked,
            "preview": preview,
            "turn": len(self._strokes),
            "flat": is_later,
        }
        return Message(self._task.name, number, fields, pictures)

    def is_steered_alike(self) -> bool:
        """Whether the selection, and the layers and paths that steer, are as they were."""
        try:
            self._check_helpers(self._document.layer())
            return self._fingerprint_of(self._read_steering()) == self._steering_fingerprint
        except LacunaError:
            return False

    def sees_the_same(self) -> bool:
        return (
            self._document.canvas() == self._canvas and hash(tuple(self._read_picture().values())) == self._fingerprint
        )

    def apply(self, result: Pixels) -> None:
        if self._task.scope is Scope.NEW_PICTURE:
            self._document.open_picture(result, _("Texture"))
            return
        self._document.canvas()  # raises if it was closed
        self._check_layer(self._document.layer())
        if not self.sees_the_same():
            raise LacunaError(STALE, Code.STALE)
        self.write(result)

    def write(self, result: Pixels) -> None:
        self._check_layer(self._document.layer())
        if self._task is FIND:
            self._document.select(result)
        elif self.is_in_place:
            self._document.write_layer(result, self._frame, on_copy=self.route.output == COPY)
        else:
            self._document.add_layer(result, self._frame, self._entry.title, on_top=self._sample == "all")

    def _frame_of(self, picture: Rect) -> Rect:
        """Where the task's result lies, if it is given this."""
        return self._task.options(**self._own).frame(picture)

    def _plan_selection(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        given = self._lead.box if self._lead else selected(self._document)
        selection = (tools.box_of(self._strokes, "add", start=given) or given) & self._canvas
        hole = selection & readable
        needed = layer.content if self._sample == "layer" else layer.extent if self.is_in_place else readable
        if layer.content.is_empty and self._sample == "layer":
            raise LacunaError(EMPTY_THERE, Code.EMPTY_THERE)
        if (selection & needed).is_empty:
            raise LacunaError(MISSES)
        if self.is_in_place and layer.has_fills and self._document.share_covered(hole) > COVERING:
            raise LacunaError(COVERED)
        options, crop = FillOptions.of(self._fill_options()), self._surroundings(hole, readable)
        changed = hole.grown(reach.spread(options) + reach.cast(hole.width, hole.height) * options.cover_shadow)
        changed = changed if options.wrap == "none" else readable
        if self._lead and self._lead.shift != (0, 0):
            other = changed.moved(*self._lead.shift)
            crop, changed = crop | other.grown(reach.LEAST_MARGIN), changed | other if self._task is MOVE else changed
        return crop & readable, changed & readable & self._canvas

    def _surroundings(self, hole: Rect, readable: Rect) -> Rect:
        """All that a fill of this hole may look at."""
        margin = reach.margin(hole.width, hole.height, FillOptions.of(self._fill_options()))
        painted = self._helpers.keys() & {"copy_from", "never_copy", "guides"} or self._settings.get("guide_paths")
        crop = readable if margin is None or painted else hole.grown(margin)
        return (tools.box_of(self._strokes, "only", "guide", "ruler", start=crop) or crop) & readable

    def _plan_damage(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        """All is read, even for a small selection: the damage's width is found from the picture's size."""
        readable &= self._canvas
        if readable.is_empty or (self.is_in_place and (readable & layer.extent).is_empty):
            raise LacunaError(_("this layer lies outside the canvas: pick another layer"))
        has_examples = self._settings["selection_marks"] == "like" and self._document.selection()
        if self._own["kind"] == "losses" and not (has_examples or tools.box_of(self._strokes, "damage")):
            raise LacunaError(
                _("losses are found from examples: paint over a few with the Damage brush, or select some")
            )
        return readable, readable

    def _plan_found(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        readable &= self._canvas
        changed = (self._document.selection() or readable) & readable
        if changed.is_empty or (self.is_in_place and (changed & layer.extent).is_empty):
            raise LacunaError(_("this layer lies outside the selection or the canvas: pick another layer"))
        options = FillOptions.of(self._fill_options())
        if self.route.clear and options.wrap == "none" and not tools.box_of(self._strokes, "add"):
            changed &= self.route.clear.grown(reach.spread(options))
        crop = self._surroundings(changed, readable)
        # Deep in a transparent area, what there is to copy lies further off.
        while crop != readable and self._sampler.read(self._document, crop).share_visible() < ENOUGH_TO_COPY:
            crop = crop.grown(max(crop.width, crop.height) // 2) & readable
        return crop, changed

    def _plan_margins(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        if self._frame == self._canvas:
            raise LacunaError(_("every margin is 0: drag an edge outward, or say how much to add"))
        if layer.is_mask:
            raise LacunaError(_("a mask or channel is active: pick a layer to uncrop"))
        if (self.is_in_place or self._sample == "layer") and not layer.extent.holds(self._canvas):
            raise LacunaError(_("this layer does not cover the canvas: sample all visible layers onto a new one"))
        check_size(self._frame.width, self._frame.height)
        sides = [side for side in frame.margin_boxes(self._frame, self._canvas) if not side.is_empty]
        crop = self._surroundings(sides[0], self._canvas) if len(sides) == 1 else self._canvas
        return crop, self._frame_of(crop)

    def _plan_new_picture(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        crop = (self._document.selection() or readable) & readable & self._canvas
        if crop.is_empty:
            raise LacunaError(_("the selection misses this layer: pick the layer that holds the picture"))
        check_size(self._frame.width, self._frame.height)
        return crop, self._frame

    def _check_layer(self, layer: Layer) -> None:
        if self.is_in_place and layer.unwritable:
            raise LacunaError(layer.unwritable.format(layer=layer.name))
        if self.route.output == IN_PLACE and layer.alpha_locked and self._task.changes_alpha:
            raise LacunaError(_("the layer's transparency is locked: unlock it, or put the result on a new layer"))

    def _check_helpers(self, layer: Layer) -> None:
        for role, name in self._helpers.items():
            label = self._entry.options[role].label
            if name not in choices_for(role, self._document):
                raise LacunaError(
                    _("there is no layer “{layer}” here: choose another for “{setting}” in the dialog").format(
                        layer=name, setting=label
                    )
                )
            if name == layer.name and (self.is_in_place or self._sample == "layer"):
                raise LacunaError(
                    _("the active layer is the one chosen for “{setting}”: pick the picture's layer first").format(
                        setting=label
                    )
                )

    def _fill_options(self) -> dict[str, Any]:
        settings, idle = self._settings, unused(self._settings, self._strokes)
        options = {name: value for name, value in settings.items() if name in FILL and name not in idle}
        options = {name: value for name, value in options.items() if name not in self._task.refused}
        if "point_x" in settings and "point_x" not in idle:
            options["point"] = (settings["point_x"], settings["point_y"])
        return options

    def _paths(self) -> list[list[list[float]]]:
        if not self._settings.get("guide_paths"):
            return []
        paths = self._document.paths()
        if not paths:
            raise LacunaError(_("no path is visible: click the eye beside each guide in the Paths tab"))
        return paths

    @property
    def _has_target(self) -> bool:
        """Whether the layer to change is not the sample."""
        return self.is_in_place and self._sample != "layer"

    def _read_picture(self) -> dict[str, Pixels]:
        """What the result is made from: if this changes, the result is stale."""
        if not self._has_target:
            return {"sample": self._sampler.read(self._document, self._crop)}
        target = self._document.read_layer(self._changed)
        return {"target": target, "sample": self._sampler.read(self._document, self._crop, target.layout.space)}

    def _read_steering(self) -> dict[str, Pixels]:
        document, helpers = self._document, self._helpers
        pictures = {MARKS[role]: document.read_marks(helpers[role], self._crop) for role in MARKS if role in helpers}
        if "reference" in helpers:
            pictures["reference"] = document.read_reference(helpers["reference"], self._space)
        if self._selection():
            pictures["selection"] = document.read_selection(self._crop)
        return pictures

    def _selection(self) -> Rect | None:
        return None if self._task.scope is Scope.MARGINS or self._lead else self._document.selection()

    def _fingerprint_of(self, steering: dict[str, Pixels]) -> int:
        return hash((self._selection(), str(self._paths()), *steering.values()))


def choices_for(role: str, document: Document) -> list[str]:
    """What a layer setting can name."""
    return document.layer_names() + (document.picture_names() if role == "reference" else [])
