"""What a fill can do to the layers that it lands on, so that a preview promises no more than the editor will show."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lacuna.pixels.convert import nominal_white, to_unit
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.tasks import Scope

from .arrays import part, to_array
from .order import Order
from .outcome import Outcome

_CANNOT_ERASE = _("only the layer that holds a thing can be made clear there: pick that layer, and sample it alone")
_LOCKED = _("the layer's transparency is locked, so nothing can be erased from it: unlock it")


def as_it_lands(outcome: Outcome, order: Order) -> Outcome:
    """Where the fill cannot take opacity away, it only lies over what is there."""
    if not order.sample.layout.alpha:
        return outcome
    alpha, was = (part(array, outcome.box, outcome.written)[..., -1] for array in (outcome.filled, outcome.before))
    if order.keep_alpha and order.target is None:
        lands, share, landed = (alpha != was) | (was == 0), (alpha > 0) & (was > 0), was
    else:
        if alpha.min() >= (opaque := nominal_white(alpha.dtype)):
            return outcome
        landed = np.full_like(alpha, opaque)
        lands, share = (alpha < landed) & ~_is_alone(order, outcome, was), to_unit(alpha).clip(0, 1)
    if not lands.any():
        return outcome
    filled, amount = outcome.filled.copy(), outcome.amount.astype(np.float32)
    part(filled, outcome.box, outcome.written)[lands, -1] = landed[lands]
    part(amount, outcome.box, outcome.written)[lands] *= share[lands]
    if order.task.scope is Scope.SELECTION and not amount.any():
        raise LacunaError(_LOCKED if order.keep_alpha else _CANNOT_ERASE)
    return replace(outcome, filled=filled, amount=amount)


def _is_alone(order: Order, outcome: Outcome, sampled_alpha: np.ndarray) -> np.ndarray | np.bool_:
    """Where the pixels that are replaced are all that was sampled."""
    target = order.target
    if target is None or not target.layout.alpha:
        return np.bool_(order.in_place and target is None)
    return part(to_array(target), target.box, outcome.written)[..., -1] == sampled_alpha
