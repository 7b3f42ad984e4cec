"""Taking a shadow, a stain or fog off the picture that lies under it."""

from dataclasses import replace

import numpy as np

from lacuna.compute import threads
from lacuna.light import veil
from lacuna.pipeline import completion
from lacuna.pipeline.request import Request
from lacuna.pixels import morphology
from lacuna.pixels.blending import blend
from lacuna_client.options import Lifting

from . import Result

_FINDING = 0.7  # of the progress


def run(request: Request, own: Lifting) -> Result:
    lifted, progress = threads.copy(request.image), request.progress_during(0, _FINDING)
    progress(0)
    if not (own.strength and request.mask.values.any()):
        return Result.of_changes(request.image, lifted, None)
    area = request.mask.box()
    amount, lost = request.mask.amount(area), np.zeros(lifted.shape[:2], bool)
    parts = morphology.islands(amount > 0)
    for number, (box, marked) in enumerate(parts):
        window = veil.window_of(box := box.moved(*area[:2]), lifted.shape)
        selected, look = np.zeros(window.shape, bool), request.look(window)
        selected[box.within(window).slices] = marked
        if found := veil.found(look, selected, window):
            pixels, share = found.lift(look, selected, own.strength / 100), amount[box.within(area).slices]
            pixels, target = pixels[box.within(window).slices], np.atleast_3d(lifted)[box.slices]
            if share[marked].min() < 1:
                pixels = blend(target, pixels, share, request.layout.has_alpha)
            np.copyto(target, pixels, where=marked[..., None])
            lost[box.slices] |= found.lost(window.shape)[box.within(window).slices] & marked & (share == 1)
        progress((number + 1) / len(parts))
    if own.strength >= 100 and lost[area.slices].any():
        filling = replace(request, options=replace(request.options, grow=0, feather=0))
        lifted = completion.run(filling.on(lifted, lost, progress=request.progress_during(_FINDING, 1)), in_place=True)
    request.progress_during(0, 1)(1)
    return Result.of_changes(request.image, lifted, area)
