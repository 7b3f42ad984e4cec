"""One fill, from a checked request to the finished picture."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lacuna.compute import threads
from lacuna.pixels.blending import blend
from lacuna.pixels.box import Box
from lacuna.pixels.space import Space
from lacuna.problem import Method, Problem

from . import crop, regions, sampling, wrapping
from .request import Request, check_steering


def run(request: Request) -> np.ndarray:
    """The filled picture."""
    if request.options.wrap != "none":
        return wrapping.run(request, run)
    check_steering(request)
    report = _Progress(request.progress)
    result, jobs = threads.both(
        lambda: threads.copy(request.image), lambda: regions.split(request.mask, request.options)
    )
    marks = np.cumsum([0] + [job.window.area for job in jobs]) / max(1, sum(job.window.area for job in jobs))
    report(0)
    for index, job in enumerate(jobs):
        problem, space, inner, amount = _pose(request, job, index)
        # The first job is the largest, and stands for the rest in an explanation.
        problem = replace(
            problem, progress=report.during(*marks[index : index + 2]), trace=None if index else request.trace
        )
        pixels = _complete(request.method, problem, inner)
        _write(np.atleast_3d(result)[job.box.slices], pixels, amount if request.blend else np.ceil(amount), space)
    report(1)
    return result


def _pose(request: Request, job: regions.Region, index: int) -> tuple[Problem, Space, Box, np.ndarray]:
    """The job's problem and its space, where the job's box lies in it, and how much of each pixel there to replace."""
    rng, whole = np.random.default_rng([request.options.seed, index]), Box.whole(request.image.shape)
    window = sampling.window(request, job)
    while True:
        amount, inner = request.mask.amount(window), job.box.within(window)
        try:
            return *crop.pose(request, window, amount, rng), inner, amount[inner.slices] * job.owned()
        except crop.NoSources:
            if window == whole:
                raise
            window = whole


def _complete(method: Method, problem: Problem, box: Box) -> np.ndarray:
    """The working pixels in `box`. Guides have filled some of the hole already, or even all."""
    if not problem.hole.any():
        return problem.pixels[box.slices]
    if problem.trace is not None:
        problem.trace.add("picture", "Input", problem.pixels)
        problem.trace.add("map", "Inverse matte", problem.matte)
    completed = method.complete(problem)
    if problem.trace is not None:
        problem.trace.add("picture", "Result", np.where(problem.hole[..., None], completed, problem.pixels))
    pixels, filled, hole = problem.pixels[box.slices].copy(), completed[box.slices], problem.hole[box.slices]
    threads.by_rows(lambda rows: np.copyto(pixels[rows], filled[rows], where=hole[rows, :, None]), hole.shape)
    return pixels


def _write(target: np.ndarray, pixels: np.ndarray, amount: np.ndarray, space: Space) -> None:
    def write(rows: slice) -> None:
        touched = amount[rows] > 0
        if touched.any():
            fill, share = space.decode(pixels[rows][touched]), amount[rows][touched]
            if share.min() < 1:
                fill = blend(target[rows][touched], fill, share, space.layout.has_alpha)
            target[rows][touched] = fill

    threads.by_rows(write, amount.shape)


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
