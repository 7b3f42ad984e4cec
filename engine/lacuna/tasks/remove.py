"""Selecting things, and filling them."""

from dataclasses import replace

from lacuna.pipeline.request import Request
from lacuna.pixels import morphology
from lacuna_client import reach
from lacuna_client.options import Removal

from . import Result, fill, select

_SELECTING = 0.6  # of the progress


def run(request: Request, own: Removal) -> Result:
    selected = select.run(replace(request, progress=request.progress_during(0, _SELECTING)), own)
    areas = [int(marked.sum()) for _, marked in morphology.islands(selected.pixels)] or [0]
    grow = request.options.grow + reach.halo(sum(areas) / len(areas))
    options = replace(request.options, grow=grow, cover_fringe=True, cover_shadow=not own.keep_shadow)
    filling = replace(request, options=options, progress=request.progress_during(_SELECTING, 1))
    filled = fill.run(filling.on(request.image, selected.pixels), own)
    return filled._replace(found=lambda: filled.amount() > 0, notices=selected.notices)
