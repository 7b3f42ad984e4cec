"""What one piece of work comes to: its task, what the engine looks at and may change, and why it may be refused."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from lacuna_client import reach
from lacuna_client.errors import EMPTY_THERE, Code, LacunaError
from lacuna_client.language import _
from lacuna_client.limits import check_size
from lacuna_client.options import FILL, FillOptions
from lacuna_client.pixels import Rect
from lacuna_client.tasks import FIND, MEND, MOVE, TASKS, Scope

from . import frame, tools
from .document import Document, Layer
from .menu import LAYER_OPTIONS, ONLY_SELECT, Entry, Settings, unused
from .route import COPY, IN_PLACE, Route
from .strokes import Stroke

NO_SELECTION = _("nothing is selected: select what you want to remove, then fill; or use the Remove Brush")
COVERED = _(
    "an earlier fill covers this layer there, so a change to it would not show: "
    "hide that fill, or put the result on a new layer"
)
MISSES = _("that misses this layer: pick the layer that holds the picture, or sample all visible layers onto a new one")
ENOUGH_TO_COPY = 0.15  # the share of a crop that must be visible
COVERING = 0.2  # of a hole's box


def selected(document: Document) -> Rect:
    box = document.selection()
    if box is None or (box & document.canvas()).is_empty:
        raise LacunaError(NO_SELECTION)
    return box & document.canvas()


class Plan:
    def __init__(
        self,
        document: Document,
        entry: Entry,
        settings: Settings,
        strokes: Sequence[Stroke],
        route: Route,
        is_previewed: bool,
    ) -> None:
        self.document, self.entry, self.settings, self.strokes = document, entry, settings, strokes
        self.lead, self.canvas = tools.lead_of(strokes), document.canvas()
        self.task = TASKS[tools.TOOLS[self.lead.tool].task] if self.lead else TASKS[entry.task.name]
        self.task = FIND if settings.get("output") == ONLY_SELECT and self.task is MEND else self.task
        layer, scope = document.layer(), self.task.scope
        own = frame.margins(settings, self.canvas) if scope is Scope.MARGINS else settings
        self.own = {name: own[name] for name in self.task.options.declared()}
        self.frame = self.frame_of(self.canvas)
        self.route, self._sampler, self._sample = route, route.sampler, route.sampler.layers
        self.is_in_place = route.output in (IN_PLACE, COPY)
        self.helpers = {name: settings[name] for name in LAYER_OPTIONS if settings.get(name)}
        self.check_helpers(layer)
        self.check_layer(layer)
        if refusal := route.refusal or (route.mismatch if is_previewed else ""):
            raise LacunaError(refusal)
        plans = {
            Scope.SELECTION: self._plan_selection,
            Scope.FOUND: self._plan_found,
            Scope.DAMAGE: self._plan_damage,
            Scope.MARGINS: self._plan_margins,
            Scope.NEW_PICTURE: self._plan_new_picture,
        }
        # `crop` is what the engine looks at, and `changed` what it may change.
        self.crop, self.changed = plans[scope](layer.extent if self._sample == "layer" else self.canvas, layer)
        if self.is_in_place and scope is not Scope.MARGINS:
            self.changed &= layer.extent
        check_size(self.crop.width, self.crop.height)

    def frame_of(self, picture: Rect) -> Rect:
        """Where the task's result lies, if it is given this."""
        return self.task.options(**self.own).frame(picture)

    def _plan_selection(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        given = self.lead.box if self.lead else selected(self.document)
        selection = (tools.box_of(self.strokes, "add", start=given) or given) & self.canvas
        hole = selection & readable
        needed = layer.content if self._sample == "layer" else layer.extent if self.is_in_place else readable
        if layer.content.is_empty and self._sample == "layer":
            raise LacunaError(EMPTY_THERE, Code.EMPTY_THERE)
        if (selection & needed).is_empty:
            raise LacunaError(MISSES)
        if self.is_in_place and layer.has_fills and self.document.share_covered(hole) > COVERING:
            raise LacunaError(COVERED)
        options, crop = self._options, self._surroundings(hole, readable)
        changed = hole.grown(reach.spread(options) + reach.cast(hole.width, hole.height) * options.cover_shadow)
        changed = changed if options.wrap == "none" else readable
        if self.lead and self.lead.shift != (0, 0):
            other = changed.moved(*self.lead.shift)
            crop, changed = crop | other.grown(reach.LEAST_MARGIN), changed | other if self.task is MOVE else changed
        return crop & readable, changed & readable & self.canvas

    def _surroundings(self, hole: Rect, readable: Rect) -> Rect:
        """All that a fill of this hole may look at."""
        margin = reach.margin(hole.width, hole.height, self._options)
        painted = self.helpers.keys() & {"copy_from", "never_copy", "guides"} or self.settings.get("guide_paths")
        crop = readable if margin is None or painted else hole.grown(margin)
        return (tools.box_of(self.strokes, "only", "guide", "ruler", start=crop) or crop) & readable

    def _plan_damage(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        """All is read, even for a small selection: the damage's width is found from the picture's size."""
        readable &= self.canvas
        if readable.is_empty or (self.is_in_place and (readable & layer.extent).is_empty):
            raise LacunaError(_("this layer lies outside the canvas: pick another layer"))
        has_examples = self.settings["selection_marks"] == "like" and self.document.selection()
        if self.own["kind"] == "losses" and not (has_examples or tools.box_of(self.strokes, "damage")):
            raise LacunaError(
                _("losses are found from examples: paint over a few with the Damage brush, or select some")
            )
        return readable, readable

    def _plan_found(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        readable &= self.canvas
        changed = (self.document.selection() or readable) & readable
        if changed.is_empty or (self.is_in_place and (changed & layer.extent).is_empty):
            raise LacunaError(_("this layer lies outside the selection or the canvas: pick another layer"))
        if self.route.clear and self._options.wrap == "none" and not (self.route.clear & layer.extent).is_empty:
            changed &= self.route.clear.grown(reach.spread(self._options))
        return self._with_enough_to_copy(self._surroundings(changed, readable), readable), changed

    def _with_enough_to_copy(self, crop: Rect, readable: Rect) -> Rect:
        """Deep in a transparent area, what there is to copy lies further off."""
        while crop != readable and self._sampler.read(self.document, crop).share_visible() < ENOUGH_TO_COPY:
            crop = crop.grown(max(crop.width, crop.height) // 2) & readable
        return crop

    def _plan_margins(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        if self.frame == self.canvas:
            raise LacunaError(_("every margin is 0: drag an edge outward, or say how much to add"))
        if layer.is_mask:
            raise LacunaError(_("a mask or channel is active: pick a layer to uncrop"))
        if (self.is_in_place or self._sample == "layer") and not layer.extent.holds(self.canvas):
            raise LacunaError(_("this layer does not cover the canvas: sample all visible layers onto a new one"))
        check_size(self.frame.width, self.frame.height)
        sides = [side for side in frame.margin_boxes(self.frame, self.canvas) if not side.is_empty]
        crop = self._surroundings(sides[0], self.canvas) if len(sides) == 1 else self.canvas
        crop = self._with_enough_to_copy(crop, self.canvas)
        return crop, self.frame_of(crop)

    def _plan_new_picture(self, readable: Rect, layer: Layer) -> tuple[Rect, Rect]:
        crop = (self.document.selection() or readable) & readable & self.canvas
        if crop.is_empty:
            raise LacunaError(_("the selection misses this layer: pick the layer that holds the picture"))
        check_size(self.frame.width, self.frame.height)
        return crop, self.frame

    def check_layer(self, layer: Layer) -> None:
        if self.is_in_place and layer.unwritable:
            raise LacunaError(layer.unwritable.format(layer=layer.name))
        if self.route.output == IN_PLACE and layer.alpha_locked and self.task.changes_alpha:
            raise LacunaError(_("the layer's transparency is locked: unlock it, or put the result on a new layer"))

    def check_helpers(self, layer: Layer) -> None:
        for role, name in self.helpers.items():
            label = self.entry.options[role].label
            if name not in choices_for(role, self.document):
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

    @cached_property
    def _options(self) -> FillOptions:
        return FillOptions.of(self.fill_options())

    def fill_options(self) -> dict[str, Any]:
        settings, idle = self.settings, unused(self.settings, self.strokes)
        options = {name: value for name, value in settings.items() if name in FILL and name not in idle}
        options = {name: value for name, value in options.items() if name not in self.task.refused}
        if "point_x" in settings and "point_x" not in idle:
            options["point"] = (settings["point_x"], settings["point_y"])
        return options


def choices_for(role: str, document: Document) -> list[str]:
    """What a layer setting can name."""
    return document.layer_names() + (document.picture_names() if role == "reference" else [])
