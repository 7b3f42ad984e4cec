"""The pictures that a dialog's preview shows. Colours stay in the sample's format: the editor knows its profile."""

from __future__ import annotations

from typing import Any, NamedTuple

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.blending import blend
from lacuna.pixels.convert import from_unit, nominal_white, with_alpha
from lacuna.problem import pyramid
from lacuna.problem.glimpse import Glimpse
from lacuna_client import labels
from lacuna_client.pixels import GREY, PixelFormat, Pixels, Rect

from .arrays import part, to_pixels
from .outcome import Outcome

_SMALL_SIDE = 1400
_DASH, _RING = 4, 2


class Views(NamedTuple):
    """A message's parts. By each view's name, the fields hold the part of the canvas that it stands for."""

    fields: dict[str, Any]
    pictures: dict[str, Pixels]

    def add(self, name: str, box: Rect, layout: PixelFormat, full: np.ndarray | None, small: np.ndarray | None) -> None:
        self.fields[name] = box
        if full is not None:
            self.pictures[name] = to_pixels(np.atleast_3d(full), box, layout)
        if small is not None:
            place = Rect(0, 0, small.shape[1], small.shape[0])
            self.pictures[name + labels.SMALL] = to_pixels(np.atleast_3d(small), place, layout)


def of(outcome: Outcome, layout: PixelFormat) -> Views:
    views, box = Views({}, {}), outcome.written
    before, filled, amount = (part(a, outcome.box, box) for a in (outcome.before, outcome.filled, outcome.amount))
    after, step = blend(before, filled, amount, layout.alpha), _step(box, _SMALL_SIDE)
    changed = amount > 0
    views.add("after", box, layout, after, _reduced(after, step) if step > 1 else None)
    views.add("outline", box, GREY, _outline(changed), _outline(_any(changed, step)) if step > 1 else None)
    views.add("sampling", outcome.box, GREY, None, _sampling(outcome))
    return views


def of_found(found: np.ndarray, box: Rect) -> Views:
    views, step, mark = Views({"share": float(found.mean())}, {}), _step(box, _SMALL_SIDE), np.uint8(labels.DAMAGE)
    ring = morphology.widened(found, _RING) & ~morphology.widened(found, _RING - 1)  # so that the damage still shows
    views.add("found", box, GREY, ring * np.uint8(labels.DAMAGE_EDGE), _any(found, step) * mark if step > 1 else None)
    return views


def of_glimpse(glimpse: Glimpse, frame: Rect, layout: PixelFormat) -> Views:
    """Transparent outside the hole."""
    pixels, views = with_alpha(glimpse.pixels, layout.alpha, True).copy(), Views({}, {})
    pixels[~glimpse.hole, -1] = 0
    box = Rect(frame.x + glimpse.box.left, frame.y + glimpse.box.top, *glimpse.box.shape[::-1])
    views.add("glimpse", box, layout._replace(alpha=True), None, pixels)
    return views


def _step(box: Rect, side: int) -> int:
    return -(-max(box.width, box.height) // side)


def _reduced(pixels: np.ndarray, step: int) -> np.ndarray:
    size = [-(-side // step) for side in pixels.shape[1::-1]]
    if pixels.dtype in (np.uint8, np.uint16, np.float32):
        return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
    unit = pixels.astype(np.float32) / np.float32(nominal_white(pixels.dtype))
    return from_unit(cv2.resize(unit, size, interpolation=cv2.INTER_AREA), pixels.dtype)


def _any(marked: np.ndarray, step: int) -> np.ndarray:
    return ~pyramid.least(~marked, step)


def _outline(changed: np.ndarray) -> np.ndarray:
    """Its innermost pixels are the line, so that all that is marked is all that has changed."""
    marks = changed.astype(np.uint8)
    inner = cv2.erode(marks, np.ones((3, 3), np.uint8), borderType=cv2.BORDER_CONSTANT, borderValue=0)
    ys, xs = np.divmod(np.flatnonzero(marks - inner), marks.shape[1])
    marks[ys, xs] = np.where((ys + xs) // _DASH % 2, labels.DARK_EDGE, labels.LIGHT_EDGE)
    return marks


def _sampling(outcome: Outcome) -> np.ndarray:
    step = _step(outcome.box, _SMALL_SIDE)
    hole = (outcome.amount[::step, ::step] > 0) * np.uint8(labels.HOLE)
    return np.where(outcome.sources()[::step, ::step], np.uint8(labels.SOURCE), hole)
