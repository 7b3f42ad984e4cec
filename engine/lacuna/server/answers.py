"""From a request to its replies: drafts if a dialog is waiting, then the pixels to write."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

import numpy as np

from lacuna import api
from lacuna.pixels.blending import blend
from lacuna.pixels.convert import to_dtype, with_alpha
from lacuna.problem.glimpse import Glimpse, Watcher
from lacuna_client.errors import LacunaError
from lacuna_client.options import FillOptions
from lacuna_client.pixels import GREY, Pixels, Rect
from lacuna_client.tasks import FIND, Scope
from lacuna_client.wire import Message

from . import landing, looking, views
from .arrays import part, to_array, to_pixels
from .order import Order
from .outcome import Outcome

FINDING_SHARE = 0.5  # of the progress bar
GLIMPSE_SECONDS = 0.1  # between two; a quicker fill shows none


def answer(
    request: Message, progress: Callable[[float], None], send: Callable[[Message], None] = lambda draft: None
) -> Iterator[Message]:
    """`send` takes the drafts that come in the middle of the work."""
    if request.kind in looking.ANSWERS:
        yield Message("result", request.id, looking.ANSWERS[request.kind](request, progress))
        return
    order, start, shown = Order.of(request), 0.0, views.Views({}, {})
    if order.task is FIND or (order.task.scope is Scope.DAMAGE and order.preview):
        start = 1 if order.task is FIND else FINDING_SHARE
        found = _found(order, lambda done: progress(start * done))
        shown = views.of_found(found, order.sample.box) if order.preview else shown
        if order.task is FIND:
            mask = to_pixels(found[..., None] * np.uint8(255), order.sample.box, GREY)
            yield Message("result", request.id, shown.fields, {**shown.pictures, "result": mask})
            return
        yield Message("draft", request.id, *shown)
    watcher = _watcher(order, request.id, send) if order.preview and order.task.scope is not Scope.DAMAGE else None
    outcome = Outcome.of(order, lambda done: progress(start + (1 - start) * done), watcher)
    outcome = outcome if order.task.scope is Scope.NEW_PICTURE else landing.as_it_lands(outcome, order)
    fields, pictures = views.of(outcome, order.sample.layout) if order.preview else ({}, {})
    if order.task.scope is Scope.NEW_PICTURE:
        result = to_pixels(outcome.filled, outcome.box, order.sample.layout)
    else:
        result = (_blended if order.in_place else _as_layer)(order, outcome, outcome.written)
    yield Message("result", request.id, fields | shown.fields, {**pictures, **shown.pictures, "result": result})


def _found(order: Order, progress: Callable[[float], None]) -> np.ndarray:
    result = api.perform(FIND, order.image, FillOptions(), order.own, progress=progress, **order.inputs)
    if not result.pixels.any():
        raise LacunaError("; ".join(result.notices) or FIND.nothing_to_do)
    return result.pixels


def _watcher(order: Order, number: int, send: Callable[[Message], None]) -> Watcher:
    last, frame = time.monotonic(), order.frame

    def watch(make: Callable[[], Glimpse]) -> None:
        nonlocal last
        if time.monotonic() - last > GLIMPSE_SECONDS:
            send(Message("draft", number, *views.of_glimpse(make(), frame, order.sample.layout)))
            last = time.monotonic()

    return watch


def _blended(order: Order, outcome: Outcome, box: Rect) -> Pixels:
    filled, amount = (part(array, outcome.box, box) for array in (outcome.filled, outcome.amount))
    if order.target is None:
        old, layout = part(outcome.before, outcome.box, box), order.sample.layout
    else:
        old, layout = part(to_array(order.target), order.target.box, box), order.target.layout
    new = blend(old, with_alpha(filled, order.sample.layout.alpha, layout.alpha), amount, layout.alpha)
    if order.keep_alpha and layout.alpha:
        new = np.dstack([new[..., :-1], old[..., -1]])
    return to_pixels(new, box, layout)


def _as_layer(order: Order, outcome: Outcome, box: Rect) -> Pixels:
    """The unblended fill, with the mask as its alpha: the editor does the one blend when it draws the layers."""
    filled, amount = (part(array, outcome.box, box) for array in (outcome.filled, outcome.amount))
    places = np.divmod(np.flatnonzero(amount > 0), box.width)  # of a mended scan, they are few
    pixels = with_alpha(filled[places][None], order.sample.layout.alpha, True)[0]
    pixels[:, -1] = to_dtype(pixels[:, -1] * amount[places].astype(np.float64), pixels.dtype)
    layer = np.zeros((*amount.shape, pixels.shape[1]), pixels.dtype)
    layer[places] = pixels
    return to_pixels(layer, box, order.sample.layout._replace(alpha=True))
