"""A plug-in's request, checked: the wire format vouches for its framing only."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from lacuna.pixels.convert import to_unit
from lacuna_client.errors import LacunaError
from lacuna_client.options import FillOptions, TaskOptions
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import TASKS, Scope, Task
from lacuna_client.wire import Message, box_from, malformed

from . import marks
from .arrays import color_keywords, to_array

FIELDS = {
    "options": dict,
    "own": dict,
    "paths": list,
    "changed": list,
    "in_place": bool,
    "keep_alpha": bool,
    "preview": bool,
}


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

    @classmethod
    def of(cls, message: Message) -> Order:
        fields, pictures = message.fields, message.pictures
        if message.kind not in TASKS:
            raise malformed(f"there is no request called {message.kind!r}")
        if {name: type(value) for name, value in fields.items()} != FIELDS or "sample" not in pictures:
            raise malformed("it lacks the sample or some of its fields")
        task = TASKS[message.kind]
        if task.scope is Scope.SELECTION and "selection" not in pictures:
            raise malformed("it has no selection")
        changed = box_from(fields["changed"])
        _check_pictures(pictures, changed)
        sample, selection = pictures["sample"], pictures.get("selection")
        image = to_array(sample)
        if sample.layout.alpha and "reference" not in pictures and not image[..., -1].any():
            raise LacunaError("there is nothing to copy from, only transparency: sample all visible layers")
        return cls(
            task,
            sample,
            image,
            pictures.get("target"),
            None if selection is None else to_unit(to_array(selection)[..., 0]).astype(np.float32, copy=False),
            FillOptions.of(fields["options"]).moved(-sample.box.x, -sample.box.y),
            task.options.of(fields["own"]),
            _inputs(fields, pictures, sample),
            changed,
            fields["in_place"],
            fields["keep_alpha"],
            fields["preview"],
        )


def _check_pictures(pictures: dict[str, Pixels], changed: Rect) -> None:
    sample = pictures["sample"]
    for name, pixels in pictures.items():
        if name not in ("sample", "target", "reference", "selection", *marks.NAMES):
            raise malformed(f"it holds an unknown picture {name!r}")
        if name != "reference" and pixels.box != (changed if name == "target" else sample.box):
            raise malformed(f"the picture {name!r} is in the wrong place")
        if name in ("target", "reference") and pixels.layout[:2] != sample.layout[:2]:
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
