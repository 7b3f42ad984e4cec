"""Replacing what a mask selects."""

from dataclasses import replace
from functools import partial

import numpy as np

from lacuna.pipeline import completion, covering, patching, sampling
from lacuna.pipeline.request import Request
from lacuna_client.options import TaskOptions

from . import Result


def run(request: Request, own: TaskOptions) -> Result:
    readable = covering.readable(request) if request.options.cover_shadow else None
    request = covering.covered(request) if request.options.cover_fringe else request
    request, lifted = covering.with_cast(request, readable) if request.options.cover_shadow else (request, [])
    request = replace(request, blend=True) if lifted else request  # a soft edge must fade into what was lifted

    def amount() -> np.ndarray:
        values = np.ceil(request.amount()) if lifted else request.amount()
        for box, marked in lifted:
            values[box.slices][marked] = 1
        return values

    if request.options.patch_from is not None:
        return Result(patching.run(request), amount, partial(patching.source, request))
    return Result(completion.run(request), amount, partial(sampling.area, request))
