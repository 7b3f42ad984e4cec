"""A plug-in's request, checked: the wire format vouches for its framing only."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from lacuna.pixels.box import Box
from lacuna.pixels.convert import to_unit
from lacuna_client.errors import EMPTY_THERE, Code, LacunaError
from lacuna_client.labels import PAINTED
from lacuna_client.options import FillOptions, TaskOptions
from lacuna_client.pixels import GREY, Pixels, Rect
from lacuna_client.tasks import TASKS, Scope, Task
from lacuna_client.wire import Message, box_from, malformed

from . import clues, marks
from .arrays import color_keywords, to_array

_RIM = 16  # pixels round a hole; if all there is transparent, so would the fill be
FIELDS = {
    "options": dict,
    "own": dict,
    "paths": list,
    "changed": list,
    "in_place": bool,
    "keep_alpha": bool,
    "preview": bool,
    "turn": int,
    "flat": bool,
}
_EARLIER = ("earlier", "earlier_outline", "fresh")


@dataclass(frozen=True)
class Order:
    task: Task
    sample: Pixels
    image: np.ndarray  # the sample
    target: Pixels | None  # the layer to change, if that is not the sample
    selection: np.ndarray | None  # 0 to 1, over the sample
    options: FillOptions
    own: TaskOptions
    inputs: dict[str, Any]  # for `perform`
    changed: Rect  # the most that the editor will write
    in_place: bool
    keep_alpha: bool
    preview: bool
    turn: int  # how many strokes there have been, so that each redoes a part differently
    is_flat: bool  # a soft edge is to be blended here, since the result will replace earlier ones
    earlier: tuple[Pixels, ...]  # a result to revise, its outline and the fresh strokes; or nothing
    borrowed: Pixels | None  # pieces of variations

    @property
    def frame(self) -> Rect:
        return self.own.frame(self.sample.box)

    def part_to_grow(self) -> np.ndarray:
        """Of a texture's sample."""
        usable = np.ones(self.image.shape[:2], bool) if self.selection is None else self.selection >= 0.5
        return usable & self.inputs.get("source", True) & np.logical_not(self.inputs.get("avoid", False))

    def sample_to_grow(self) -> np.ndarray:
        """As a reference: what may not be used is no number."""
        usable = self.part_to_grow()[..., None]
        return self.image if usable.all() else np.where(usable, to_unit(self.image), np.nan)

    @classmethod
    def of(cls, message: Message) -> Order:
        fields, pictures = message.fields, message.pictures
        if message.kind not in TASKS or TASKS[message.kind].scope is Scope.THINGS:
            raise malformed(f"there is no request called {message.kind!r}")
        if {name: type(value) for name, value in fields.items()} != FIELDS or "sample" not in pictures:
            raise malformed("it lacks the sample or some of its fields")
        task = TASKS[message.kind]
        if task.scope is Scope.SELECTION and not pictures.keys() & {"selection", "painted_hole"}:
            raise LacunaError(task.nothing_to_do)
        changed, own, sample = box_from(fields["changed"]), task.options.of(fields["own"]), pictures["sample"]
        _check_pictures(pictures, changed, own.frame(sample.box), task)
        image, selection = to_array(sample), marks.selection(pictures)
        inputs = _inputs(fields, pictures, sample)
        steering = [inputs[name] for name in ("guides", "sketch") if name in inputs]
        if task.scope is Scope.NEW_PICTURE and any(each.shape[1::-1] != own.frame(sample.box)[2:] for each in steering):
            raise malformed("its guides or its sketch do not lie on the new picture")
        if task.scope is Scope.DAMAGE:
            inputs |= clues.keywords(pictures, selection, own, fields["preview"])
        if sample.layout.alpha and "reference" not in pictures:
            is_plain = task.scope is Scope.SELECTION and not inputs.keys() & {"source", "sketch", "guides"}
            _check_not_empty(image[..., -1], selection if is_plain else None)
        return cls(
            task,
            sample,
            image,
            pictures.get("target"),
            selection,
            FillOptions.of(fields["options"]).moved(-sample.box.x, -sample.box.y),
            own,
            inputs,
            changed,
            fields["in_place"],
            fields["keep_alpha"],
            fields["preview"],
            fields["turn"],
            fields["flat"],
            tuple(pictures[name] for name in _EARLIER if name in pictures),
            pictures.get("borrowed"),
        )


def _check_not_empty(alpha: np.ndarray, hole: np.ndarray | None) -> None:
    if hole is not None and hole.any():
        alpha = alpha[Box.around(hole).grown(_RIM, hole.shape).slices]
    if not alpha.any():
        raise LacunaError(EMPTY_THERE, Code.EMPTY_THERE)


def _check_pictures(pictures: dict[str, Pixels], changed: Rect, frame: Rect, task: Task) -> None:
    sample = pictures["sample"]
    places = {"target": changed, **dict.fromkeys((*PAINTED, "fresh"), frame)}
    if task.scope is Scope.NEW_PICTURE:
        places["painted_source"] = sample.box.relative_to(sample.box)
    if 0 < len(pictures.keys() & _EARLIER) < len(_EARLIER):
        raise malformed("a part of the earlier result is missing")
    if ("painted_sketch" in pictures) != ("colors" in pictures):
        raise malformed("a sketch and its colours come together")
    for name, pixels in pictures.items():
        if name not in (
            "sample",
            "target",
            "reference",
            "selection",
            "like",
            "colors",
            "borrowed",
            *marks.NAMES,
            *PAINTED,
            *_EARLIER,
        ):
            raise malformed(f"it holds an unknown picture {name!r}")
        if name not in ("reference", "colors", "borrowed", *_EARLIER[:2]) and pixels.box != places.get(
            name, sample.box
        ):
            raise malformed(f"the picture {name!r} is in the wrong place")
        if name in (*PAINTED, *_EARLIER[1:]) and pixels.layout != GREY:
            raise malformed(f"the picture {name!r} has not one byte a pixel")
        if name in ("target", "reference", "earlier", "borrowed") and pixels.layout[:2] != sample.layout[:2]:
            raise malformed(f"the picture {name!r} is not in the sample's format")


def _inputs(fields: dict[str, Any], pictures: dict[str, Pixels], sample: Pixels) -> dict[str, Any]:
    reference = {"reference": to_array(pictures["reference"])} if "reference" in pictures else {}
    return reference | color_keywords(sample.layout) | marks.keywords(pictures, _paths(fields["paths"]), sample.box)


def _paths(paths: list[Any]) -> list[list[np.ndarray]]:
    try:
        strokes = [[np.array(stroke, float).reshape(-1, 2) for stroke in path] for path in paths]
    except (TypeError, ValueError, OverflowError):
        raise malformed("a path is not a list of points") from None
    if not all(points.size and (np.abs(points) < 2**24).all() for path in strokes for points in path):
        raise malformed("a path is empty or lies too far away")
    return strokes
