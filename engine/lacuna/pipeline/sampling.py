"""Where a fill may copy from."""

import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box

from . import regions
from .request import Request

_ENOUGH = 0.25  # of a window; with less of it marked, the marks further away were meant too


def window(request: Request, region: regions.Region) -> Box:
    """The part of the picture that the region's fill reads."""
    source = request.source
    if source is None or request.options.sampling != "auto" or not source.any():
        return region.window
    if source[region.window.slices].mean() >= _ENOUGH:
        return region.window
    return region.window.joined(Box.around(source))


def allowed(request: Request, box: Box, amount: np.ndarray) -> np.ndarray:
    """The pixels in `box` that the options let be copied, given the mask's `amount` there."""
    free = amount == 0
    if request.options.sampling == "band":
        free &= morphology.depth(free) <= request.options.band
    if request.source is not None:
        return free & request.source[box.slices]
    return free if request.reference is None else np.zeros_like(free)


def area(request: Request) -> np.ndarray:
    """H×W bool: every pixel of the picture that the fill may copy."""
    marked = np.zeros(request.image.shape[:2], bool)
    for region in regions.split(request.mask, request.options):
        box = window(request, region)
        marked[box.slices] |= allowed(request, box, request.mask.amount(box))
    return marked
