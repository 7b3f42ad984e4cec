"""A plug-in's request, checked: the wire format vouches for its framing only."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from lacuna.pixels.convert import to_unit
from lacuna_client import options
from lacuna_client.errors import LacunaError
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.wire import Message, box_from, malformed

from . import marks
from .arrays import color_keywords, to_array

FIELDS = {
    "options": dict,
    "shape": dict,
    "paths": list,
    "changed": list,
    "in_place": bool,
    "keep_alpha": bool,
    "preview": bool,
}


@dataclass(frozen=True)
class Order:
    sample: Pixels
    image: np.ndarray  # the sample
    target: Pixels | None  # the layer to change, if that is not the sample
    selection: np.ndarray | None  # 0 to 1, over the sample
    keywords: dict[str, Any]  # for `fill`
    shape: dict[str, Any]  # an uncrop's margins, or a texture's size
    changed: Rect  # the most that the editor will write
    in_place: bool
    keep_alpha: bool
    preview: bool

    @classmethod
    def of(cls, message: Message) -> Order:
        fields, pictures = message.fields, message.pictures
        if {name: type(value) for name, value in fields.items()} != FIELDS or "sample" not in pictures:
            raise malformed("it lacks the sample or some of its fields")
        changed = box_from(fields["changed"])
        _check_pictures(pictures, changed)
        sample, selection = pictures["sample"], pictures.get("selection")
        image = to_array(sample)
        if sample.layout.alpha and "reference" not in pictures and not image[..., -1].any():
            raise LacunaError("there is nothing to copy from, only transparency: sample all visible layers")
        return cls(
            sample,
            image,
            pictures.get("target"),
            None if selection is None else to_unit(to_array(selection)[..., 0]).astype(np.float32, copy=False),
            _keywords(fields, pictures, sample),
            options.checked({**options.EXTEND, **options.TEXTURE}, fields["shape"]),
            changed,
            fields["in_place"],
            fields["keep_alpha"],
            fields["preview"],
        )


def _check_pictures(pictures: dict[str, Pixels], changed: Rect) -> None:
    sample = pictures["sample"]
    for name, pixels in pictures.items():
        if name not in ("sample", "target", "reference", "selection", "copy_from", "never_copy", "guides", "sketch"):
            raise malformed(f"it holds an unknown picture {name!r}")
        if name != "reference" and pixels.box != (changed if name == "target" else sample.box):
            raise malformed(f"the picture {name!r} is in the wrong place")
        if name in ("target", "reference") and pixels.layout[:2] != sample.layout[:2]:
            raise malformed(f"the picture {name!r} is not in the sample's format")


def _keywords(fields: dict[str, Any], pictures: dict[str, Pixels], sample: Pixels) -> dict[str, Any]:
    checked = options.checked(options.FILL, fields["options"])
    keywords = {name: checked[name] for name, value in fields["options"].items() if value is not None}
    if "point" in keywords:
        keywords["point"] = (keywords["point"][0] - sample.box.x, keywords["point"][1] - sample.box.y)
    if "reference" in pictures:
        keywords["reference"] = to_array(pictures["reference"])
    return {
        **keywords,
        **color_keywords(sample.layout),
        **marks.keywords(pictures, _paths(fields["paths"]), sample.box),
    }


def _paths(paths: list[Any]) -> list[list[np.ndarray]]:
    try:
        strokes = [[np.array(stroke, float).reshape(-1, 2) for stroke in path] for path in paths]
    except (TypeError, ValueError, OverflowError):
        raise malformed("a path is not a list of points") from None
    if not all(points.size and (np.abs(points) < 2**24).all() for path in strokes for points in path):
        raise malformed("a path is empty or lies too far away")
    return strokes
