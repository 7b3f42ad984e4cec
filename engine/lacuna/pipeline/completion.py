"""One fill, from a checked request to the finished picture."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from lacuna.compute import memory, threads
from lacuna.pixels.blending import blend
from lacuna.pixels.box import Box
from lacuna.pixels.space import Space
from lacuna.problem import Method, Problem
from lacuna.problem.glimpse import Glimpse, seen_as

from . import crop, parts, reducing, regions, sampling, tiling, wrapping
from .request import Request, check_steering


def run(request: Request, in_place: bool = False) -> np.ndarray:
    """The filled picture. If `in_place`, that may be the request's own, changed."""
    if request.options.wrap != "none":
        return wrapping.run(replace(request, watcher=None), run)
    check_steering(request)
    report, mask = _Progress(request.progress), request.mask
    # Tiles read each other's pixels, and those under a soft mask count.
    is_own = in_place and mask.values.dtype == bool and not request.options.feather
    result, tiles = threads.both(
        lambda: request.image if is_own else threads.copy(request.image), lambda: tiling.of(request)
    )
    report(0)
    if tiles is None:
        _fill_regions(request, result, report)
    else:
        share = 0.8 if tiles.wide.any() else 1
        _fill_tiles(request, tiles, result, report.during(0, share))
        if share < 1:
            rest = replace(request, image=result, mask=replace(mask, values=tiles.wide_parts(mask.values)))
            _fill_regions(rest, result, _Progress(report.during(share, 1)))
    report(1)
    return result


def _fill_regions(request: Request, result: np.ndarray, report: "_Progress") -> None:
    jobs = regions.split(request.mask, request.options)
    marks = np.cumsum([0] + [job.window.area for job in jobs]) / max(1, sum(job.window.area for job in jobs))
    memory.require(max((_least_memory(request, job) for job in jobs), default=0))
    for index, job in enumerate(jobs):
        if tiling.is_wide_net(request, job):
            _fill_in_turn(replace(request, image=result), job, report.during(*marks[index : index + 2]))
            continue
        problem, space, inner, amount = _pose(request, job, index)
        # The first job is the largest, and stands for the rest in an explanation.
        problem = replace(
            problem, progress=report.during(*marks[index : index + 2]), trace=None if index else request.trace
        )
        pixels = _complete(request.method, problem, inner)
        write_back(np.atleast_3d(result)[job.box.slices], pixels, amount if request.blend else np.ceil(amount), space)
        del problem, pixels, amount  # the next job needs their room


def _least_memory(request: Request, job: regions.Region) -> float:
    if tiling.is_wide_net(request, job):
        return 0
    hole = int(np.count_nonzero(request.mask.values[job.box.slices])) if job.depth > tiling.WIDE_MARGIN / 2 else 0
    return reducing.least_memory(job.window, job.box, hole, request.layout.colors)


def _fill_in_turn(request: Request, job: regions.Region, report: Callable[[float], None]) -> None:
    """Fills the request's own picture. Each tile carries on from those before it, so that no seam shows."""
    tiles = job.box.tiles(tiling.WIDE_SIDE)
    for index, tile in enumerate(tiles):
        window = tile.grown(tiling.WIDE_MARGIN, request.image.shape)
        amount, inner = request.mask.amount(window), tile.within(window)
        before = job.box.within(window).grown(0, window.shape)  # the part of it in which earlier tiles lie
        amount[before.top : inner.top, before.left : before.right] = 0
        amount[inner.top : inner.bottom, before.left : inner.left] = 0
        if (own := amount[inner.slices] * job.owned(tile)).any():
            problem, space = crop.pose(request, window, amount, np.random.default_rng([request.options.seed, index]))
            problem = replace(problem, progress=report).during(index / len(tiles), (index + 1) / len(tiles))
            pixels = _complete(request.method, problem, inner)
            write_back(request.channels[tile.slices], pixels, own if request.blend else np.ceil(own), space)


def _fill_tiles(request: Request, tiles: tiling.Tiling, result: np.ndarray, report: Callable[[float], None]) -> None:
    def fill(index: int, progress: Callable[[float], None] = lambda fraction: None) -> None:
        tile, rng = tiles.tiles[index], np.random.default_rng([request.options.seed, index])
        window = tile.grown(tiling.MARGIN, request.image.shape)
        amount, inner = request.mask.amount(window), tile.within(window)
        own = amount[inner.slices] * ~tiles.wide_in(tile)
        if own.any():
            problem, space = crop.pose(request, window, amount, rng)
            pixels = request.method.complete(replace(problem, is_scattered=True, progress=progress))[inner.slices]
            write_back(np.atleast_3d(result)[tile.slices], pixels, own if request.blend else np.ceil(own), space)

    count = len(tiles.tiles)
    if getattr(request.method, "is_quick_on_specks", False):  # then it need be heard from only between tiles
        list(threads.in_batches(fill, range(count), 6 * threads.count(), report))
    else:
        for index in range(count):
            fill(index, lambda fraction, index=index: report((index + fraction) / count))  # type: ignore[misc]


def _pose(request: Request, job: regions.Region, index: int) -> tuple[Problem, Space, Box, np.ndarray]:
    """The job's problem and its space, where the job's box lies in it, and how much of each pixel there to replace."""
    rng, whole = np.random.default_rng([request.options.seed, index]), Box.whole(request.image.shape)
    window = sampling.window(request, job)
    while True:
        amount, inner = request.mask.amount(window), job.box.within(window)
        try:
            problem, space = crop.pose(request, window, amount, rng)
            watcher = seen_as(request.watcher, partial(_in_picture, window=window, space=space))
            return replace(problem, watcher=watcher), space, inner, amount[inner.slices] * job.owned(job.box)
        except crop.NoSources:
            if window == whole:
                raise
            window = whole


def _in_picture(glimpse: Glimpse, window: Box, space: Space) -> Glimpse:
    pixels = space.decode(glimpse.pixels.reshape(glimpse.hole.size, -1)).reshape(*glimpse.hole.shape, -1)
    return Glimpse(glimpse.box.moved(*window[:2]), pixels, glimpse.hole)


def _complete(method: Method, problem: Problem, box: Box) -> np.ndarray:
    """The working pixels in `box`. Guides have filled some of the hole already, or even all."""
    if not problem.hole.any():
        return problem.pixels[box.slices]
    if problem.trace is not None:
        problem.trace.add("picture", "Input", problem.pixels)
        problem.trace.add("map", "Inverse matte", problem.matte)
    factor = reducing.factor_for(problem)
    completed = parts.complete(problem, method.complete) if factor == 1 else reducing.complete(method, problem, factor)
    problem.progress(1)
    if problem.trace is not None:
        problem.trace.add("picture", "Result", np.where(problem.hole[..., None], completed, problem.pixels))
    pixels, filled, hole = problem.pixels[box.slices].copy(), completed[box.slices], problem.hole[box.slices]
    threads.by_rows(lambda rows: np.copyto(pixels[rows], filled[rows], where=hole[rows, :, None]), hole.shape)
    return pixels


def write_back(target: np.ndarray, pixels: np.ndarray, amount: np.ndarray, space: Space) -> None:
    def write(rows: slice) -> None:
        touched = np.divmod(np.flatnonzero(amount[rows] > 0), amount.shape[1])
        if len(touched[0]):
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
