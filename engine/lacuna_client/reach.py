"""How much of a picture a fill reads, so that a plug-in can send just that and get the very same pixels."""

from __future__ import annotations

import math

from .options import FillOptions

LEAST_MARGIN = 96
WIDEST_FRINGE = 8
PATCH_SLACK = 4  # how far a patch is shifted to meet the rim
_LONGEST_SHADOW = 2.2  # times its thing's size
_HALO = 0.02  # of a thing's size
_TWIN_ROOM = 160  # one length of the hole holds a shifted copy of it; a turned one lies further off
_AMPLE = 500  # round a large hole, more would cost time and memory, and is seldom copied


def spread(options: FillOptions) -> int:
    """How far outside the mask a fill can change pixels, but for a shadow."""
    return options.grow + math.ceil(options.feather) + WIDEST_FRINGE * options.cover_fringe


def cast(width: int, height: int) -> int:
    """How far from a thing of this size its shadow is sought."""
    return round(_LONGEST_SHADOW * max(width, height)) + WIDEST_FRINGE


def halo(area: float) -> int:
    """How far a lens and sharpening smear a thing of this area. Left behind, that is a ghost."""
    return round(_HALO * math.sqrt(area)) + 1


def margin(width: int, height: int, options: FillOptions) -> int | None:
    """How far round a mask's box of this size a fill reads; None if it may read the whole picture.

    A fill with a `source` mask or with guides may also read the whole picture.
    """
    if options.sampling == "whole" or options.wrap != "none":
        return None
    extra, shadow = spread(options), cast(width, height) * options.cover_shadow
    if options.sampling == "band":
        return extra + shadow + options.band
    length = max(width, height) + 2 * extra
    ample = max(_AMPLE, 3 * (min(width, height) + 2 * extra) // 4)
    return extra + max(LEAST_MARGIN, min(length + min(length, _TWIN_ROOM), ample), shadow and shadow + _TWIN_ROOM)
