"""What the artist's painted layers and paths mean, as keywords of `fill`."""

from __future__ import annotations

from typing import Any

import cv2
import numpy as np

from lacuna_client.errors import LacunaError
from lacuna_client.pixels import Box, Pixels

from .arrays import to_array, to_srgb

SAME_COLOR = 64  # colours nearer than this, of 255 in each channel, are one guide
LEAST_GUIDE_PIXELS = 8
PATH_WIDTH = 3


def keywords(pictures: dict[str, Pixels], paths: list[list[np.ndarray]], crop: Box) -> dict[str, Any]:
    marks = {
        name: to_srgb(to_array(pictures[name]), pictures[name].layout)
        for name in ("copy_from", "never_copy", "guides", "sketch")
        if name in pictures
    }
    found: dict[str, Any] = {"sketch": marks["sketch"]} if "sketch" in marks else {}
    if "copy_from" in marks:
        found["source"] = _some(painted(marks["copy_from"]), "to copy from")
    if "never_copy" in marks:
        found["source"] = found.get("source", True) & ~_some(painted(marks["never_copy"]), "never to copy")
    if "guides" in marks or paths:
        guides = np.zeros((crop.height, crop.width), np.int32)
        if "guides" in marks:
            guides = _some(guides_by_color(marks["guides"]), "of guide lines")
        found["guides"] = with_paths(guides, paths, crop)
    return found


def painted(rgba: np.ndarray) -> np.ndarray:
    """Paint of any colour on a transparent layer; on an opaque layer or a channel, whatever is not dark."""
    return rgba[..., 3] > 127 if rgba[..., 3].min() < 128 else rgba[..., :3].max(axis=2) > 127


def guides_by_color(rgba: np.ndarray) -> np.ndarray:
    """A number for each colour. Soft edges and crossings join the nearest one rather than start their own."""
    covered = rgba[..., 3] > 127
    packed, which, counts = np.unique(rgba[covered].view("<u4") & 0xFFFFFF, return_inverse=True, return_counts=True)
    colors = (packed[:, None] >> np.array([0, 8, 16]) & 255).astype(np.int16)
    numbers, distance = np.zeros(len(colors), np.int32), np.full(len(colors), 256)
    # An opaque layer's commonest colour is its background, and gets the number 0.
    number, least = (0 if covered.all() else 1), LEAST_GUIDE_PIXELS
    while (unclaimed := counts * (distance >= SAME_COLOR)).max(initial=0) >= least:
        to_this = np.abs(colors - colors[unclaimed.argmax()]).max(axis=1)
        numbers[to_this < distance] = number
        distance = np.minimum(distance, to_this)
        if number == 1:
            least = max(least, unclaimed.max() // 25)
        number += 1
    guides = np.zeros(covered.shape, np.int32)
    guides[covered] = numbers[which.ravel()]
    return guides


def with_paths(guides: np.ndarray, paths: list[list[np.ndarray]], crop: Box) -> np.ndarray:
    for number, strokes in enumerate(paths, int(guides.max()) + 1):
        # A path's whole coordinates are pixels' corners, and OpenCV's are their centres.
        lines = [np.floor(points - (crop.x, crop.y)).astype(np.int32) for points in strokes]
        cv2.polylines(guides, lines, False, (number,), PATH_WIDTH - 1)
    return guides


def _some(marked: np.ndarray, purpose: str) -> np.ndarray:
    if not marked.any():
        raise LacunaError(f"the layer {purpose} has no marks over the picture: paint on it, or choose None")
    return marked
