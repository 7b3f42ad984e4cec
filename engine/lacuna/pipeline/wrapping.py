"""Pictures whose edges join: they are rolled until the hole lies clear of the join, and filled there."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.blending import blend
from lacuna_client.options import FillOptions

from .mask import Mask
from .request import Request

_JOIN = 48  # pixels that are filled anew on each side of a join that the first fill could not avoid
_SHARES = (0, 0.7, 0.9, 1)  # of the progress


def run(request: Request, fill: Callable[[Request], np.ndarray]) -> np.ndarray:
    """A hole that goes all the way round is cut somewhere. That cut is filled again, and then where the cuts cross."""
    amount, shape = request.amount(), np.array(request.image.shape[:2])
    touched, joined = amount > 0, np.array([request.options.wrap == "both", True])
    options = replace(request.options, wrap="none", grow=0, feather=0)
    step, hole = replace(request, blend=False), amount
    for start, end in pairwise(_SHARES):
        shift = joined * [_clearest((hole > 0).mean(axis=axis)) for axis in (1, 0)]
        progress = request.progress_during(start, end)
        filled = np.roll(fill(_rolled(replace(step, progress=progress), hole, options, shift)), shift, (0, 1))
        cut = np.zeros_like(touched)
        cut[(shift[0] - np.arange(2 * joined[0])) % shape[0]] = cut[:, (shift[1] - np.arange(2)) % shape[1]] = True
        if not (cut := cut & (hole > 0)).any():
            break
        reach = max(min(_JOIN, int(shape[joined].min()) // 8), 1)
        hole = touched & morphology.widened(np.pad(cut, reach, "wrap"), reach)[reach:-reach, reach:-reach]
        # What is filled counts as a source, or the new fill would not take on its colour.
        source = None if request.source is None else request.source | touched
        step = replace(step, image=filled, source=source, guides=None, sketch=None, trace=None)
    if request.progress:
        request.progress(1.0)
    return blend(request.image, filled, amount, request.layout.has_alpha) if request.blend else filled


def _clearest(shares: np.ndarray) -> int:
    """Of lines that the hole covers by these shares, the middle of the longest run of the least covered."""
    covered = np.tile(shares > shares.min(), 3)
    clearances = morphology.depth(~covered[None])[0, len(shares) : 2 * len(shares)]
    return int(clearances.argmax()) if covered.any() else 0


def _rolled(request: Request, hole: np.ndarray, options: FillOptions, shift: np.ndarray) -> Request:
    """With the picture's corner at `shift`."""
    names = [name for name in ("image", "source", "guides", "sketch") if getattr(request, name) is not None]
    if options.point is not None:  # of its repeats, the one in the rolled picture
        x, y = (
            own - by + side * (0 <= own < by)
            for own, by, side in zip(options.point, shift[::-1].tolist(), hole.shape[::-1], strict=True)
        )
        options = replace(options, point=(x, y))
    arrays = {name: np.roll(getattr(request, name), -shift, (0, 1)) for name in names}
    return replace(request, mask=Mask.of(np.roll(hole, -shift, (0, 1)), options), options=options, **arrays)  # type: ignore[arg-type]
