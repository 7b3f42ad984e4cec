"""What the artist's painted layers, paths and strokes mean, as keywords of `fill`."""

from __future__ import annotations

from typing import Any

import cv2
import numpy as np

from lacuna.pixels.convert import to_unit
from lacuna.pixels.strokes import to_guides, to_mask
from lacuna_client.errors import LacunaError
from lacuna_client.labels import NO, YES
from lacuna_client.language import _
from lacuna_client.pixels import Pixels, Rect

from .arrays import to_array, to_srgb

NAMES = ("source", "avoid", "guides", "sketch")
PATH_THICKNESS = 2  # OpenCV draws this three pixels wide


def keywords(pictures: dict[str, Pixels], paths: list[list[np.ndarray]], crop: Rect) -> dict[str, Any]:
    marks = {name: to_srgb(to_array(pictures[name]), pictures[name].layout) for name in NAMES if name in pictures}
    found: dict[str, Any] = {"sketch": marks["sketch"]} if "sketch" in marks else {}
    for name in marks.keys() & {"source", "avoid"}:
        found[name] = _some(_painted(marks[name]), name)
    if "guides" in marks or paths:
        guides = np.zeros((crop.height, crop.width), np.int32)
        if "guides" in marks:
            guides = _some(to_guides(marks["guides"]), "guides").astype(np.int32)
        found["guides"] = _with_paths(guides, paths, crop)
    return _with_strokes(found, pictures)


def selection(pictures: dict[str, Pixels]) -> np.ndarray | None:
    """From 0 to 1, with what was added to it and taken from it."""
    amount = None if "selection" not in pictures else to_unit(to_array(pictures["selection"])[..., 0])
    if (painted := strokes(pictures, "painted_hole")) is not None:
        amount = np.where(painted == 0, np.float32(0) if amount is None else amount, painted == YES)
    return None if amount is None else amount.astype(np.float32, copy=False)


def strokes(pictures: dict[str, Pixels], name: str) -> np.ndarray | None:
    return to_array(pictures[name])[..., 0] if name in pictures else None


def _with_strokes(found: dict[str, Any], pictures: dict[str, Pixels]) -> dict[str, Any]:
    if (painted := strokes(pictures, "painted_source")) is not None:
        for name, value in (("source", YES), ("avoid", NO)):
            if (marked := painted == value).any():
                found[name] = marked | found.get(name, False)
    if (painted := strokes(pictures, "painted_guides")) is not None:
        others = found.get("guides", np.int32(0))
        found["guides"] = np.where(painted > 0, painted.astype(np.int32) + others.max(), others)
    if (painted := strokes(pictures, "painted_sketch")) is not None:
        colors = to_srgb(to_array(pictures["colors"]), pictures["colors"].layout)[0] | np.array(
            [0, 0, 0, 255], np.uint8
        )
        rgba = colors.take(painted - np.uint8(1), axis=0, mode="clip")
        found["sketch"] = np.where(painted[..., None] > 0, rgba, found.get("sketch", np.uint8(0)))
    return found


def _painted(rgba: np.ndarray) -> np.ndarray:
    return to_unit(to_mask(rgba)) >= 0.5


def _with_paths(guides: np.ndarray, paths: list[list[np.ndarray]], crop: Rect) -> np.ndarray:
    for number, strokes in enumerate(paths, int(guides.max()) + 1):
        # A path's whole coordinates are pixels' corners, and OpenCV's are their centres.
        lines = [np.floor(points - (crop.x, crop.y)).astype(np.int32) for points in strokes]
        cv2.polylines(guides, lines, False, (number,), PATH_THICKNESS)
    return guides


def _some(marked: np.ndarray, name: str) -> np.ndarray:
    if not marked.any():
        setting = {"source": _("Copy only from"), "avoid": _("Never copy"), "guides": _("Guide lines")}[name]
        text = _("the layer chosen for “{setting}” has no marks over the picture: paint on it, or choose None")
        raise LacunaError(text.format(setting=setting))
    return marked
