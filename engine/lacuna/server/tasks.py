"""The four things that an editor can ask for, each brought to the same form."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import lacuna
from lacuna.pipeline import completion, sampling
from lacuna.pipeline.request import Request
from lacuna_client.limits import check_size
from lacuna_client.options import EXTEND, TEXTURE
from lacuna_client.pixels import Rect
from lacuna_client.wire import malformed

from .arrays import part
from .order import Order


@dataclass(frozen=True)
class Outcome:
    box: Rect  # where the arrays lie
    before: np.ndarray
    filled: np.ndarray  # not yet blended
    amount: np.ndarray  # how much of `filled` to use, from 0 to 1
    sources: Callable[[], np.ndarray]  # where it may have copied from; only a preview asks


def fill(order: Order, keywords: dict[str, Any]) -> Outcome:
    if order.selection is None:
        raise malformed("a fill has no selection")
    request = Request.of(order.image, order.selection, **keywords)
    filled = completion.run(request, blend=False).reshape(order.image.shape)
    return Outcome(order.sample.box, order.image, filled, request.amount(), lambda: sampling.area(request))


def heal(order: Order, keywords: dict[str, Any]) -> Outcome:
    healed = lacuna.heal_transparency(order.image, **keywords) if order.sample.layout.alpha else order.image
    changed = (healed != order.image).any(axis=2)
    amount = changed.astype(np.float32) if order.selection is None else changed * order.selection
    if not amount.any():
        where = "here" if order.selection is None else "in the selection"
        raise lacuna.LacunaError(f"nothing is transparent {where}: erase what is to be filled, or sample another layer")
    return Outcome(order.sample.box, order.image, healed, amount, lambda: ~changed)


def uncrop(order: Order, keywords: dict[str, Any]) -> Outcome:
    margins = {side: order.shape[side] for side in EXTEND}
    box = order.sample.box.padded(**margins)
    check_size(box.width, box.height)
    extended = lacuna.extend(order.image, **margins, **keywords)
    before, amount = np.zeros_like(extended), np.ones(extended.shape[:2], np.float32)
    part(before, box, order.sample.box)[:] = order.image
    part(amount, box, order.sample.box)[:] = 0
    return Outcome(box, before, extended, amount, lambda: amount == 0)


def texture(order: Order, keywords: dict[str, Any]) -> Outcome:
    box = Rect(0, 0, order.shape["width"], order.shape["height"])
    check_size(box.width, box.height)
    if order.selection is not None and order.selection.min() < 0.5:
        keywords = {**keywords, "source": order.selection >= 0.5}
    grown = lacuna.texture(order.image, **{name: order.shape[name] for name in TEXTURE}, **keywords)
    # The preview's "before" is the sample, as far as it fits.
    corner = box & order.sample.box.relative_to(order.sample.box)
    before, used = np.zeros_like(grown), np.zeros(grown.shape[:2], bool)
    part(before, box, corner)[:] = part(order.image, box, corner)
    part(used, box, corner)[:] = part(keywords["source"], box, corner) if "source" in keywords else True
    return Outcome(box, before, grown, np.ones(grown.shape[:2], np.float32), lambda: used)


BY_NAME = {"fill": fill, "heal": heal, "uncrop": uncrop, "texture": texture}
