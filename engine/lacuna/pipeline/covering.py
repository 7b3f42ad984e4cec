"""Widening a selection over the fringe of the thing in it, and over what that casts."""

from dataclasses import replace

import numpy as np

from lacuna.compute import threads
from lacuna.light import casting, shadows
from lacuna.pixels import fringe, morphology
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout, is_finite
from lacuna.pixels.space import Space
from lacuna_client import reach

from . import regions
from .mask import Mask
from .request import Request


def covered(request: Request) -> Request:
    """The same request, with `cover_fringe` carried out."""
    options = replace(request.options, cover_fringe=False)
    plain = Mask.of(request.mask.values)
    values = plain.values
    for region in regions.split(plain, plain.options):
        box = region.box.grown(fringe.REACH, values.shape)
        picture, hole = request.channels[box.slices], plain.amount(box) >= 0.5
        known = morphology.widened(hole, fringe.REACH) & ~hole & is_finite(picture)
        if hole.any() and known.any():
            edge = fringe.of(_encoded(picture, known, request.layout), hole)
            if edge.any():
                values = values.copy() if values is plain.values else values
                values[box.slices][edge | (hole & morphology.widened(edge, 2))] = plain.full
    return replace(request, mask=Mask(values, plain.full, options), options=options)


def with_cast(request: Request, readable: Box | None) -> tuple[Request, list[tuple[Box, np.ndarray]]]:
    """The same request, with shadows lifted from its picture or else in its mask; and where they were lifted."""
    options, mask = replace(request.options, cover_shadow=False), request.mask
    values, image, lifted = mask.values, request.image, []
    marked = values if values.dtype == bool else values > mask.full / 2
    for window, thing, shadow, reflection in casting.of(request.channels, request.layout, marked):
        values = values.copy() if values is mask.values else values
        hidden = marked[window.slices] | reflection
        if better := shadows.lifted(
            np.atleast_3d(image)[window.slices], request.layout, shadow & ~hidden, hidden, thing
        ):
            (box, pixels, kept), image = better, threads.copy(image) if image is request.image else image
            shadow[box.slices] &= ~kept
            lifted.append((box.moved(*window[:2]), kept))
            np.atleast_3d(image)[lifted[-1][0].slices][kept] = pixels[kept]
        values[window.slices][shadow | reflection] = mask.full
    return replace(request, image=image, mask=Mask(values, mask.full, options, readable), options=options), lifted


def readable(request: Request) -> Box | None:
    """A plug-in sends no more than this, since it cannot know how long a shadow will turn out."""
    if not request.mask.values.any():
        return None
    box = Box.around(request.mask.values)
    margin = reach.margin(*box.shape, request.options)
    return None if margin is None else box.grown(margin, request.image.shape)


def _encoded(picture: np.ndarray, known: np.ndarray, layout: Layout) -> np.ndarray:
    """Only the known pixels, which are a thin ring."""
    places = np.divmod(np.flatnonzero(known), known.shape[1])
    ring = picture[places]
    ring = Space.fit(ring, layout).encode(ring[None], np.ones((1, len(ring)), bool))[0]
    pixels = np.zeros((*known.shape, ring.shape[1]), np.float32)
    pixels[places] = ring
    return pixels
