"""An order carried out, in the form that is the same for every task."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from lacuna import api
from lacuna.problem.glimpse import Watcher
from lacuna_client.errors import LacunaError
from lacuna_client.pixels import Rect
from lacuna_client.tasks import Scope

from .arrays import part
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
        task, options, inputs = order.task, order.options, order.inputs | {"watcher": watcher}
        if task.scope is Scope.SELECTION:
            inputs |= {"mask": order.selection, "blend": False}
        elif task.scope is Scope.NEW_PICTURE and order.selection is not None and order.selection.min() < 0.5:
            inputs["source"] = order.selection >= 0.5
        result = api.perform(task, order.image, options, order.own, progress=progress, **inputs)
        box, amount = order.own.frame(order.sample.box), result.amount()
        if task.scope is Scope.FOUND and order.selection is not None:
            amount = amount * order.selection
        if (written := _written(order, box, amount)) is None:
            raise LacunaError("; ".join(result.notices) or task.nothing_to_do)
        return Outcome(box, _before(order, box), result.pixels, amount, result.sources, written)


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
