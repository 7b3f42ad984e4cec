"""Selecting things, and filling them."""

from dataclasses import replace

from lacuna.pipeline.request import Request
from lacuna.things import edges
from lacuna_client.options import Removal

from . import Result, fill, select

_SELECTING = 0.6  # of the progress


def run(request: Request, own: Removal) -> Result:
    selected = select.run(replace(request, progress=request.progress_during(0, _SELECTING)), own)
    options = replace(request.options, cover_fringe=True, cover_shadow=not own.keep_shadow)
    filling = replace(request, options=options, progress=request.progress_during(_SELECTING, 1))
    filled = fill.run(filling.on(request.image, edges.with_halo(selected.pixels)), own)
    return filled._replace(found=lambda: filled.amount() > 0, notices=selected.notices)
