"""Widening a selection over the fringe of the object in it."""

from dataclasses import replace

import numpy as np

from lacuna.pixels import fringe, morphology
from lacuna.pixels.convert import Layout
from lacuna.pixels.space import Space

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
        known = morphology.widened(hole, fringe.REACH) & ~hole
        if picture.dtype.kind == "f":
            known &= np.isfinite(picture).all(axis=2)
        if hole.any() and known.any():
            edge = fringe.of(_encoded(picture, known, request.layout), hole)
            if edge.any():
                values = values.copy() if values is plain.values else values
                values[box.slices][edge | (hole & morphology.widened(edge, 2))] = plain.full
    return replace(request, mask=Mask(values, plain.full, options), options=options)


def _encoded(picture: np.ndarray, known: np.ndarray, layout: Layout) -> np.ndarray:
    """Only the known pixels, which are a thin ring."""
    places = np.divmod(np.flatnonzero(known), known.shape[1])
    ring = picture[places]
    ring = Space.fit(ring, layout).encode(ring[None], np.ones((1, len(ring)), bool))[0]
    pixels = np.zeros((*known.shape, ring.shape[1]), np.float32)
    pixels[places] = ring
    return pixels
