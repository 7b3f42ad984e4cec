"""An order carried out, in the form that is the same for every task."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import cv2
import numpy as np

from lacuna import api
from lacuna.pixels.blending import blend
from lacuna.problem.glimpse import Watcher
from lacuna_client.errors import LacunaError
from lacuna_client.labels import STEERED
from lacuna_client.pixels import Rect
from lacuna_client.tasks import Scope

from . import revision
from .arrays import part, to_array
from .order import Order


@dataclass(frozen=True)
class Outcome:
    box: Rect  # where the arrays lie
    before: np.ndarray
    filled: np.ndarray  # not yet blended
    amount: np.ndarray  # how much of `filled` to use, from 0 to 1
    sources: Callable[[], np.ndarray]  # where it may have copied from; only a preview asks
    written: Rect  # the least box that holds every change the editor will make

    @staticmethod
    def of(order: Order, progress: Callable[[float], None], watcher: Watcher | None) -> Outcome:
        task, box = order.task, order.frame
        before, notices = _before(order, box), tuple[str, ...]()
        sources: Callable[[], np.ndarray]
        if order.earlier and _is_steered_well(order, hole := _earlier_hole(order)):
            after, fresh = revision.laid(order.earlier[0], box, before.copy()), to_array(order.earlier[2])[..., 0]
            filled, hole = revision.revised(order, before, after, hole, fresh, progress)
            amount, sources = hole.astype(np.float32), partial(_sources, order, hole)
        else:
            filled, amounts, sources, _, notices = _anew(order, before, progress, watcher)
            amount = amounts()
            if task.scope is Scope.FOUND and order.selection is not None:
                amount = amount * order.selection
        if (written := _written(order, box, amount)) is None:
            raise LacunaError("; ".join(notices) or task.nothing_to_do)
        if order.is_flat:
            filled, amount = blend(before, filled, amount, order.sample.layout.alpha), np.ceil(amount)
        return Outcome(box, before, filled, amount, sources, written)


def _anew(order: Order, before: np.ndarray, progress: Callable[[float], None], watcher: Watcher | None) -> api.Result:
    task, inputs = order.task, dict[str, Any](order.inputs, watcher=watcher)
    if task.scope is Scope.SELECTION:
        inputs |= {"mask": order.selection, "blend": False}
    if task.scope is not Scope.NEW_PICTURE:
        return api.perform(task, order.image, order.options, order.own, progress=progress, **inputs)
    guides, sketch, _ = (inputs.pop(name, None) for name in ("guides", "sketch", "avoid"))
    inputs["source"] = order.part_to_grow()
    result = api.perform(task, order.image, order.options, order.own, progress=progress, **inputs)
    if guides is None and sketch is None:
        return result
    steered = (False if guides is None else guides > 0) | (False if sketch is None else sketch[..., 3] > 0)
    fresh, hole = np.where(steered, STEERED, 0), np.ones(before.shape[:2], bool)
    return result._replace(pixels=revision.revised(order, before, result.pixels, hole, fresh, progress)[0])


def _earlier_hole(order: Order) -> np.ndarray:
    return revision.laid(order.earlier[1], order.frame, np.zeros((*order.frame[:1:-1], 1), np.uint8))[..., 0] > 0


def _is_steered_well(order: Order, hole: np.ndarray) -> bool:
    """If a guide or a sketch misses the hole, a fill anew says so."""
    return all(order.inputs[name][hole].any() for name in ("guides", "sketch") if name in order.inputs)


def _sources(order: Order, hole: np.ndarray) -> np.ndarray:
    if order.task.scope is Scope.NEW_PICTURE:
        return ~hole
    return ~hole & order.inputs.get("source", True) & np.logical_not(order.inputs.get("avoid", False))


def _before(order: Order, box: Rect) -> np.ndarray:
    """The sample where it lies in `box`. In a new picture, it is shown from the top left, as far as it fits."""
    place = order.sample.box
    place = place.relative_to(place) if order.task.scope is Scope.NEW_PICTURE else place
    if place == box:
        return order.image
    before = np.zeros((box.height, box.width, order.image.shape[2]), order.image.dtype)
    part(before, box, box & place)[:] = part(order.image, place, box & place)
    return before


def _written(order: Order, box: Rect, amount: np.ndarray) -> Rect | None:
    allowed = order.changed & box
    if not allowed.is_empty:
        x, y, width, height = cv2.boundingRect((part(amount, box, allowed) > 0).view(np.uint8))
        if width:
            return Rect(allowed.x + x, allowed.y + y, width, height)
    return None
