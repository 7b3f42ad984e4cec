"""One piece of work: what to read from the document, and how the engine's answer goes back into it."""

from __future__ import annotations

from typing import Any

from lacuna_client import reach
from lacuna_client.errors import LacunaError
from lacuna_client.limits import check_size
from lacuna_client.options import FILL, FillOptions
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import Scope
from lacuna_client.wire import Message

from .document import Document, Layer
from .menu import LAYER_OPTIONS, Entry, Settings, unused

# The settings that name a painted layer, and the engine's word for each.
MARKS = {"copy_from": "source", "never_copy": "avoid", "guides": "guides", "sketch": "sketch"}
ENOUGH_TO_COPY = 0.15  # of the crop round a selection to heal
STALE = "the picture changed during the fill, so the result was dropped and your change kept: fill again"


def selected(document: Document) -> Rect:
    box = document.selection()
    if box is None or (box & document.canvas()).is_empty:
        raise LacunaError("nothing is selected: select what you want to remove, then fill")
    return box & document.canvas()


class Edit:
    def __init__(self, document: Document, entry: Entry, settings: Settings) -> None:
        self._document, self._entry, self._settings = document, entry, settings
        self._task, self._canvas = entry.task, document.canvas()
        self._own = {name: settings[name] for name in self._task.options.declared()}
        self._frame = self._task.options(**self._own).frame(self._canvas)
        layer, scope = document.layer(), self._task.scope
        self._sample = "layer" if layer.is_mask else settings["sample"]
        self._in_place = scope is not Scope.NEW_PICTURE and (layer.is_mask or settings["output"] == "in-place")
        self._helpers = {name: settings[name] for name in LAYER_OPTIONS if settings.get(name)}
        self._check_helpers(layer)
        self._check_layer(layer)
        plans = {
            Scope.SELECTION: self._plan_selection,
            Scope.FOUND: self._plan_found,
            Scope.MARGINS: self._plan_margins,
            Scope.NEW_PICTURE: self._plan_new_picture,
        }
        # `_crop` is what the engine looks at, and `_changed` what it may change.
        self._crop, self._changed = plans[scope](layer.extent if self._sample == "layer" else self._canvas, layer)
        if self._in_place and scope is not Scope.MARGINS:
            self._changed &= layer.extent
        check_size(self._crop.width, self._crop.height)
        self._seen = self._read_picture()
        self._fingerprint = hash(tuple(self._seen.values()))

    def request(self, number: int, preview: bool) -> Message:
        """What to ask the engine. The pixels go with it, so that an edit kept for later stays small."""
        pictures, self._seen = self._seen, {}
        pictures.update(self._read_steering(pictures["sample"]))
        fields = {
            "options": self._fill_options(),
            "own": self._own,
            "paths": self._paths(),
            "changed": self._changed,
            "in_place": self._in_place,
            "keep_alpha": self._in_place and self._document.layer().alpha_locked,
            "preview": preview,
        }
        return Message(self._task.name, number, fields, pictures)

    def apply(self, result: Pixels) -> None:
        document = self._document
        if self._task.scope is Scope.NEW_PICTURE:
            document.open_picture(result, self._task.name.title())
            return
        canvas = document.canvas()
        self._check_layer(document.layer())
        if canvas != self._canvas or hash(tuple(self._read_picture().values())) != self._fingerprint:
            raise LacunaError(STALE)
        if self._in_place:
            document.write_layer(result, self._frame)
        else:
            document.add_layer(result, self._frame, self._task.title, on_top=self._sample == "all")

    def _plan_selection(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        selection = selected(self._document)
        hole = selection & readable
        needed = layer.content if self._sample == "layer" else layer.extent if self._in_place else readable
        if (selection & needed).is_empty:
            raise LacunaError(
                "the selection misses this layer: pick the layer that holds the picture, "
                "or sample all visible layers onto a new one"
            )
        options = FillOptions.of(self._fill_options())
        margin = reach.margin(hole.width, hole.height, options)
        painted = self._helpers.keys() & {"copy_from", "never_copy", "guides"} or self._settings.get("guide_paths")
        crop = readable if margin is None or painted else hole.grown(margin) & readable
        changed = hole.grown(reach.spread(options)) if options.wrap == "none" else readable
        return crop, changed & readable & self._canvas

    def _plan_found(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        readable &= self._canvas
        changed = (self._document.selection() or readable) & readable
        if changed.is_empty or (self._in_place and (changed & layer.extent).is_empty):
            raise LacunaError("this layer lies outside the selection or the canvas: pick another layer")
        margin = reach.margin(changed.width, changed.height, FillOptions.of(self._fill_options()))
        # Deep in a transparent area, what there is to copy lies further off.
        while margin and (crop := changed.grown(margin) & readable) != readable:
            if self._read_sample(crop).share_visible() >= ENOUGH_TO_COPY:
                return crop, changed
            margin *= 2
        return readable, changed

    def _plan_margins(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        if self._frame == self._canvas:
            raise LacunaError("every margin is 0: say how much to add on at least one side")
        if layer.is_mask:
            raise LacunaError("a mask or channel is active: pick a layer to uncrop")
        if (self._in_place or self._sample == "layer") and not layer.extent.holds(self._canvas):
            raise LacunaError("this layer does not cover the canvas: sample all visible layers onto a new one")
        check_size(self._frame.width, self._frame.height)
        return self._canvas, self._frame

    def _plan_new_picture(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        crop = (self._document.selection() or readable) & readable & self._canvas
        if crop.is_empty:
            raise LacunaError("the selection misses this layer: pick the layer that holds the picture")
        check_size(self._frame.width, self._frame.height)
        return crop, self._frame

    def _check_layer(self, layer: Layer) -> None:
        if self._in_place and layer.unwritable:
            raise LacunaError(f"“{layer.name}” is {layer.unwritable}")
        if self._in_place and layer.alpha_locked and self._task.changes_alpha:
            raise LacunaError("the layer's transparency is locked: unlock it, or put the result on a new layer")

    def _check_helpers(self, layer: Layer) -> None:
        for role, name in self._helpers.items():
            label = self._entry.options[role].label
            if name not in choices_for(role, self._document):
                raise LacunaError(f"there is no layer “{name}” here: choose another for “{label}” in the dialog")
            if name == layer.name and (self._in_place or self._sample == "layer"):
                raise LacunaError(f"the active layer is the one chosen for “{label}”: pick the picture's layer first")

    def _fill_options(self) -> dict[str, Any]:
        settings, idle = self._settings, unused(self._settings)
        options = {name: value for name, value in settings.items() if name in FILL and name not in idle}
        if "point_x" in settings and "point_x" not in idle:
            options["point"] = (settings["point_x"], settings["point_y"])
        return options

    def _paths(self) -> list[list[list[float]]]:
        if not self._settings.get("guide_paths"):
            return []
        paths = self._document.paths()
        if not paths:
            raise LacunaError("no path is visible: click the eye beside each guide in the Paths tab")
        return paths

    def _read_picture(self) -> dict[str, Pixels]:
        """What the result is made from: if this changes, the result is stale."""
        if self._sample == "layer" or not self._in_place:
            return {"sample": self._read_sample(self._crop)}
        target = self._document.read_layer(self._changed)
        return {"target": target, "sample": self._read_sample(self._crop, target.layout.space)}

    def _read_sample(self, box: Rect, space: str | None = None) -> Pixels:
        if self._sample == "layer":
            return self._document.read_layer(box)
        return self._document.read_merged(box, [*self._helpers.values()], self._sample == "all", space)

    def _read_steering(self, sample: Pixels) -> dict[str, Pixels]:
        document, helpers = self._document, self._helpers
        pictures = {MARKS[role]: document.read_marks(helpers[role], self._crop) for role in MARKS if role in helpers}
        if "reference" in helpers:
            pictures["reference"] = document.read_reference(helpers["reference"], sample.layout.space)
        if self._task.scope is not Scope.MARGINS and document.selection():
            pictures["selection"] = document.read_selection(self._crop)
        return pictures


def choices_for(role: str, document: Document) -> list[str]:
    """What a layer setting can name."""
    return document.layer_names() + (document.picture_names() if role == "reference" else [])
