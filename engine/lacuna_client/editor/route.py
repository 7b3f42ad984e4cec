"""Which layers a fill samples and where its result goes: what Sample and Result come to on the layer in hand."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from lacuna_client import reach
from lacuna_client.language import _
from lacuna_client.options import FillOptions
from lacuna_client.pixels import Rect
from lacuna_client.tasks import Scope

from . import tools
from .document import Document
from .menu import AUTOMATIC, LAYER_OPTIONS, Entry, Settings
from .sampler import Sampler
from .strokes import Stroke
from .survey import Survey

IN_PLACE, NEW_LAYER = "in-place", "new-layer"
COPY = "copy"  # the new layer where a patch could not show the result: a changed copy, over the hidden original
_SAMPLED = {
    "layer": _("Automatic samples this layer alone."),
    "patched": _("Automatic samples this layer and its fills."),
    "below": _("Automatic samples this layer and those below."),
    "all": _("Automatic samples all visible layers."),
}
_PUT = {
    IN_PLACE: _("The result goes on this layer."),
    NEW_LAYER: _("The result goes on a new layer."),
    COPY: _("A patch could not show the result, so it goes on a copy of this layer, with the original hidden."),
}


class Route(NamedTuple):
    sampler: Sampler
    output: str  # IN_PLACE, NEW_LAYER, COPY, "selection", or empty for a new picture
    note: str = ""  # what was chosen for the artist
    refusal: str = ""  # why no fill can go this way
    mismatch: str = ""  # why the picture would not look as a preview does
    clear: Rect | None = None  # round all that there is to heal, if no selection says where


class _Kind(Enum):
    PHOTOGRAPH = auto()  # opaque, and shown as it is
    RETOUCHING = auto()  # empty, or patches for the layers below
    DRAWING = auto()  # anything else: only its own pixels can take a fill


class Router:
    """It looks at the document once, so a changed one needs a new router."""

    def __init__(self, document: Document, entry: Entry) -> None:
        self._survey, self._entry = Survey(document), entry
        self._last: tuple[Settings, tuple[Stroke, ...], Route] | None = None

    def route(self, settings: Settings, strokes: Sequence[Stroke]) -> Route:
        if self._last is None or self._last[:2] != (settings, tuple(strokes)):
            self._last = dict(settings), tuple(strokes), _Choice(self._survey, self._entry, settings, strokes).route()
        return self._last[2]


class _Choice:
    def __init__(self, survey: Survey, entry: Entry, settings: Settings, strokes: Sequence[Stroke]) -> None:
        self._survey, self._entry, self._settings = survey, entry, settings
        self._canvas, self._layer = survey.document.canvas(), survey.layer
        self._steering = tuple(settings[name] for name in LAYER_OPTIONS if settings.get(name))
        self._holes = _holes(survey.document, entry, strokes)
        margins = [reach.margin(hole.width, hole.height, FillOptions()) or 0 for hole in self._holes]
        self._surroundings = [hole.grown(margin) & self._canvas for hole, margin in zip(self._holes, margins)]

    def route(self) -> Route:
        sample, output = self._settings["sample"], self._settings.get("output", "")
        if self._layer.is_mask:
            return Route(Sampler("layer", ()), output if output in ("", "selection") else IN_PLACE)
        if sample == AUTOMATIC:
            sample = self._automatic_sample()
        if output == AUTOMATIC:
            output = self._automatic_output(sample)
        if sample == "layer" and output == NEW_LAYER and self._needs_copy():
            output = COPY
        elif sample == "layer" and self._sees_fills(output):
            sample = "patched"
        sampler = Sampler(sample, () if sample == "layer" else self._steering)
        remarks = self._note(sample, output), self._refusal(sample, output), self._mismatch(sample, output)
        return Route(sampler, output, *remarks, self._clear(sampler))

    def _clear(self, sampler: Sampler) -> Rect | None:
        box = self._canvas & self._layer.extent if sampler.layers == "layer" else self._canvas
        is_sought = self._entry.task.scope is Scope.FOUND and not box.is_empty and not self._survey.document.selection()
        return self._survey.clear_box(sampler, box) if is_sought else None

    @cached_property
    def _is_opaque(self) -> bool:
        return all(map(self._survey.is_opaque, self._surroundings))

    @cached_property
    def _kind(self) -> _Kind:
        layer = self._layer
        if layer.name in self._steering:  # as it is just after drawing on it
            return _Kind.RETOUCHING
        if self._is_opaque and (layer.content.holds(self._canvas) or layer.has_fills):
            return _Kind.PHOTOGRAPH if layer.is_plain and not layer.is_animated else _Kind.DRAWING
        if self._is_opaque and all(map(layer.extent.holds, self._surroundings)):
            return _Kind.DRAWING
        return _Kind.RETOUCHING if self._survey.is_for_retouching(self._holes[0]) else _Kind.DRAWING

    @property
    def _takes_a_patch(self) -> bool:
        """Whether a new layer can show the fill of this layer alone. It can add, but not erase."""
        layer = self._layer
        return layer.is_plain and not layer.is_animated and (self._entry.task.changes_alpha or self._is_opaque)

    @property
    def _can_be_changed(self) -> bool:
        """Whether the layer can take the fill, and will show it."""
        layer = self._layer
        fits = all(map(layer.extent.holds, self._holes)) or not (layer.has_fills or self._kind is _Kind.RETOUCHING)
        is_free = not layer.unwritable and layer.name not in self._steering
        return is_free and fits and not any(map(self._survey.is_covered, self._holes))

    def _automatic_sample(self) -> str:
        layer = self._layer
        if self._kind is _Kind.PHOTOGRAPH:
            return self._entry.usual["sample"]
        if self._kind is _Kind.RETOUCHING:
            return "below"
        if self._entry.task.scope is Scope.MARGINS and not layer.extent.holds(self._canvas):
            return "all"
        return "below" if layer.unwritable and self._settings.get("output") == NEW_LAYER else "layer"

    def _automatic_output(self, sample: str) -> str:
        layer, task, usual = self._layer, self._entry.task, self._entry.usual["output"]
        if layer.is_animated:
            return IN_PLACE
        if sample != "layer":
            wanted = {_Kind.PHOTOGRAPH: usual, _Kind.RETOUCHING: IN_PLACE, _Kind.DRAWING: NEW_LAYER}[self._kind]
            is_fit = wanted == IN_PLACE and self._can_be_changed and not self._mismatch(sample, IN_PLACE)
            return IN_PLACE if is_fit else NEW_LAYER
        if task.scope is Scope.DAMAGE:  # a restorer's work must be reversible
            return NEW_LAYER
        if not self._takes_a_patch:
            return IN_PLACE
        wanted = usual if self._kind is _Kind.PHOTOGRAPH or task.changes_alpha else IN_PLACE
        return wanted if self._can_be_changed else NEW_LAYER

    def _needs_copy(self) -> bool:
        """A layer that cannot be copied and changed gets a patch, if the preview can show what that does."""
        layer = self._layer
        has_no_copy = layer.unwritable and layer.is_plain and self._settings["output"] != AUTOMATIC
        return not self._takes_a_patch and not has_no_copy

    def _sees_fills(self, output: str) -> bool:
        is_by_itself = (self._settings["sample"], output) == ("layer", IN_PLACE)
        return self._layer.has_fills and not is_by_itself and self._takes_a_patch

    def _note(self, sample: str, output: str) -> str:
        is_chosen = self._settings.get("output") == AUTOMATIC or output == COPY
        return " ".join(
            [_SAMPLED[sample]] * (self._settings["sample"] == AUTOMATIC) + ([_PUT[output]] if is_chosen else [])
        )

    def _refusal(self, sample: str, output: str) -> str:
        layer, is_automatic = self._layer, self._settings["sample"] == AUTOMATIC
        if output not in _PUT:
            return ""
        if is_automatic and not layer.is_visible and layer.name not in self._steering:
            return _("“{layer}” is hidden: show it, or pick the layer that holds the picture").format(layer=layer.name)
        if is_automatic and output == IN_PLACE and layer.alpha_locked and not self._is_opaque:
            return _("the layer's transparency is locked, so nothing can be erased from it: unlock it")
        if sample in ("below", "all") and not (output == IN_PLACE and layer.is_animated):
            hides_those_below = sample == "below" and self._kind is _Kind.PHOTOGRAPH
            if not hides_those_below and self._survey.document.is_animated(sample):
                return _(
                    "an animated layer is sampled, and the fill would show on every frame: "
                    "pick that layer, and put the result on it"
                )
        return ""

    def _mismatch(self, sample: str, output: str) -> str:
        layer = self._layer
        if output != IN_PLACE or sample not in ("below", "all"):
            return ""
        if not layer.is_plain or (layer.alpha_locked and not self._is_opaque):
            return _(
                "this layer's opacity, blending mode, mask or lock would change the fill: "
                "sample this layer alone, or put the result on a new layer"
            )
        if sample == "all" and not self._steering and any(map(self._survey.is_under_others, self._holes)):
            return _(
                "the layers above this one would change the fill: "
                "sample this layer alone, or put the result on a new layer"
            )
        return ""


def _holes(document: Document, entry: Entry, strokes: Sequence[Stroke]) -> list[Rect]:
    """Where the work is. Until there is any, the middle of the picture stands in."""
    canvas, scope = document.canvas(), entry.task.scope
    leads = [stroke for stroke in strokes if tools.TOOLS[stroke.tool].task]
    boxes = [each.box for each in leads] + [each.box.moved(*each.shift) for each in leads if each.tool == "move"]
    if scope in (Scope.DAMAGE, Scope.MARGINS):
        boxes = [canvas]
    elif entry.begins_with_selection(document):
        boxes.insert(0, tools.box_of(strokes, "add", start=document.selection()) or canvas)
    holes = [box & canvas for box in boxes if not (box & canvas).is_empty]
    return holes or [Rect(canvas.width // 2, canvas.height // 2, 1, 1)]
