"""From a request to its replies: a draft if a dialog is waiting, then the pixels to write."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from lacuna.pixels.blending import blend
from lacuna.pixels.convert import to_dtype, to_unit, with_alpha
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import Scope
from lacuna_client.wire import Message

from . import views
from .arrays import part, to_array, to_pixels
from .order import Order
from .outcome import Outcome

DRAFT_SHARE = 0.15  # of the progress bar


def answer(request: Message, progress: Callable[[float], None]) -> Iterator[Message]:
    order = Order.of(request)
    start = DRAFT_SHARE if order.preview and order.options.quality != "draft" else 0
    if start:
        draft = Outcome.of(order, "draft", lambda done: progress(start * done))
        yield Message("draft", request.id, *views.of(draft, order.sample.layout))
    outcome = Outcome.of(order, order.options.quality, lambda done: progress(start + (1 - start) * done))
    fields, pictures = views.of(outcome, order.sample.layout) if order.preview else ({}, {})
    if order.task.scope is Scope.NEW_PICTURE:
        result = to_pixels(outcome.filled, outcome.box, order.sample.layout)
    else:
        result = (_blended if order.in_place else _as_layer)(order, outcome, outcome.written)
    yield Message("result", request.id, fields, {**pictures, "result": result})


def _blended(order: Order, outcome: Outcome, box: Rect) -> Pixels:
    filled, amount = (part(array, outcome.box, box) for array in (outcome.filled, outcome.amount))
    if order.target is None:
        old, layout = part(outcome.before, outcome.box, box), order.sample.layout
    else:
        old, layout = part(to_array(order.target), order.target.box, box), order.target.layout
    if order.sample.layout.alpha and not layout.alpha:
        amount = amount * to_unit(filled[..., -1]).clip(0, 1)
    new = blend(old, with_alpha(filled, order.sample.layout.alpha, layout.alpha), amount, layout.alpha)
    if order.keep_alpha and layout.alpha:
        new = np.dstack([new[..., :-1], old[..., -1]])
    return to_pixels(new, box, layout)


def _as_layer(order: Order, outcome: Outcome, box: Rect) -> Pixels:
    """The unblended fill, with the mask as its alpha: the editor does the one blend when it draws the layers."""
    filled, amount = (part(array, outcome.box, box) for array in (outcome.filled, outcome.amount))
    layer = with_alpha(filled, order.sample.layout.alpha, True).copy()
    layer[amount == 0] = 0
    layer[..., -1] = to_dtype(layer[..., -1] * amount.astype(np.float64), layer.dtype)
    return to_pixels(layer, box, order.sample.layout._replace(alpha=True))
