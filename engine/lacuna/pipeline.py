"""One fill, from a checked request to the finished picture."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lacuna_client.errors import LacunaError

from . import crop, mask, regions, sampling, threads
from .box import Box
from .request import Request
from .trace import Trace


def run(request: Request, blend: bool = True, trace: Trace | None = None) -> np.ndarray:
    """The filled picture. Without `blend`, pixels that the mask touches at all hold the fill alone."""
    report = _Progress(request.progress)
    try:
        result = threads.copy(request.image)
        jobs = regions.split(request.mask, request.options)
        marks = np.cumsum([0] + [job.window.area for job in jobs]) / max(1, sum(job.window.area for job in jobs))
        report(0)
        for index, job in enumerate(jobs):
            # The first job is the largest, and stands for the rest in an explanation.
            amount, fill = _fill(
                request, job, index, report.during(*marks[index : index + 2]), None if index else trace
            )
            target = np.atleast_3d(result)[job.box.slices]
            touched = amount > 0
            if blend:
                fill = mask.blend(target[touched], fill, amount[touched], request.layout.has_alpha)
            target[touched] = fill
    except MemoryError as error:
        raise LacunaError("out of memory: select less, narrow the sampling area or close other programs") from error
    report(1)
    return result


def _fill(
    request: Request, job: regions.Region, index: int, progress: Callable[[float], None], trace: Trace | None
) -> tuple[np.ndarray, np.ndarray]:
    """How much of each pixel in the job's box to replace, and the N×C fill for those where that is not 0."""
    rng = np.random.default_rng([request.options["seed"], index])
    for window in (sampling.window(request, job), Box.whole(request.image.shape)):
        amount = request.mask.amount(window)
        try:
            problem, space = crop.pose(request, window, amount, rng)
            break
        except crop.NoSources:
            if window == Box.whole(request.image.shape):
                raise
    inner = job.box.within(window).slices
    amount = amount[inner] * job.owned()
    pixels = problem.pixels[inner].copy()  # guides have filled some of the hole already, or even all
    if trace is not None:
        trace.add("picture", "Input", problem.pixels)
        trace.add("map", "Inverse matte", problem.matte)
    if problem.hole.any():
        completed = request.method.complete(replace(problem, progress=progress, trace=trace))
        np.copyto(pixels, completed[inner], where=problem.hole[inner][..., None])
        if trace is not None:
            trace.add("picture", "Result", np.where(problem.hole[..., None], completed, problem.pixels))
    return amount, space.decode(pixels[amount > 0])


class _Progress:
    """Passes progress on as plain floats that never fall."""

    def __init__(self, listener: Callable[[float], object] | None) -> None:
        self._listener, self._done = listener, 0.0

    def __call__(self, fraction: float) -> None:
        self._done = min(max(self._done, float(fraction)), 1.0)
        if self._listener:
            self._listener(self._done)

    def during(self, start: float, end: float) -> Callable[[float], None]:
        return lambda fraction: self(start + fraction * (end - start))
