"""Lifting a thing's shadow, where the ground under it has more to lose than lifting would leave."""

import numpy as np

from ..pixels import interpolation, morphology
from ..pixels.box import Box
from ..pixels.convert import Layout
from ..pixels.look import Look, fitted, resized, share_of
from . import veil
from .veil_network import GAINS

_CONTACT = 0.04  # of the thing's size: so near it, the shadow is too dark and too narrow to lift
_SIDE = 96
_DEEPEST = np.log(4)  # a greater gain brings out more noise than ground
_WORTH = 50  # levels of structure that a fill would lose, for each unit of doubt in the lifting


def lifted(
    pixels: np.ndarray, layout: Layout, shadow: np.ndarray, hidden: np.ndarray, thing: np.ndarray
) -> tuple[Box, np.ndarray, np.ndarray] | None:
    """A box, its lifted pixels, and which of them to keep; or None if a fill does better. `hidden` will be filled."""
    if not shadow.any():
        return None
    box = veil.window_of(Box.around(shadow), shadow.shape)
    contact = max(_CONTACT * np.count_nonzero(thing) ** 0.5, 2)
    hidden = morphology.depth(~hidden[box.slices]) <= contact
    shadow, ground = shadow[box.slices] & ~hidden, ~(shadow[box.slices] | hidden)
    if not (shadow.any() and ground.any()):
        return None
    look = Look(pixels[box.slices], layout)
    whole, shape = Box.whole(box.shape), fitted(box.shape, min(box.area**0.5, 600))
    seen, is_hidden = look.rgb(whole, shape), share_of(hidden, shape) > 0
    plain = interpolation.spread(seen.astype(np.float32), share_of(ground, shape) == 1)
    seen = np.where(is_hidden[..., None], plain, seen).astype(np.uint8)
    if (found := veil.found(Look(seen, Layout(3, False)), share_of(shadow, shape) > 0, box)) is None:
        return None
    result, small = found.lift(look, shadow), fitted(box.shape, _SIDE)
    inside = share_of(shadow, small) > 0.5
    if inside.any() and np.median(resized(found.layers, small)[inside][:, GAINS]) > _DEEPEST:
        return None
    structure = np.abs(Look(result, layout).rgb(whole, small) - resized(plain, small)).mean(axis=2)
    if structure[inside].sum() <= _WORTH * resized(found.doubt, small)[inside].sum():
        return None
    return box, result, shadow & ~found.lost(box.shape)
