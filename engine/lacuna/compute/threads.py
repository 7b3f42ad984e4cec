"""Runs kernels side by side.

Kernels release the GIL, so plain threads do. Unlike numba's own pools they are safe in a threaded or forking
caller, and add nothing to compile times. Work is always cut into the same pieces, however many threads there
are, which keeps results the same to the byte.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import chain
from typing import Any, TypeVar

import cv2
import numba
import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

_PIXELS_PER_BAND = 150_000

_count: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def count() -> int:
    return _count


def set_count(threads: int) -> None:
    global _count
    _count = max(1, threads)
    cv2.setNumThreads(_count)


@cache
def _pool(helpers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(helpers, thread_name_prefix="lacuna")


def each(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`job` of every item, in the items' order.

    The caller takes the first item, so put the longest there: if its job calls this again, idle threads join in.
    """
    items = list(items)
    if min(_count, len(items)) < 2:
        return [job(item) for item in items]
    results: list[Any] = [None] * len(items)
    waiting = enumerate(items)
    first = next(waiting)

    def work(jobs: Iterable[tuple[int, Item]]) -> None:
        try:
            for index, item in jobs:
                results[index] = job(item)
        finally:
            for _ in waiting:  # after a failure, leave nothing for the others to start
                pass

    # A cancelled helper stays in the pool's queue until a thread is free. It must not keep the job's arrays alive.
    offer = [partial(work, waiting)]
    helpers = [_pool(_count - 1).submit(lambda: offer[0]()) for _ in range(min(_count, len(items)) - 1)]
    try:
        work(chain([first], waiting))
    finally:  # waiting only for helpers that have begun is what keeps nested calls from a deadlock
        failures = [helper.exception() for helper in helpers if not helper.cancel()]
        offer.clear()
    for failure in filter(None, failures):
        raise failure
    return results


def in_batches(
    job: Callable[[Item], Result], items: Sequence[Item], size: int, progress: Callable[[float], object]
) -> Iterator[Result]:
    """`each`, so many items at a time. Between them the calling thread reports, and so can be cancelled."""
    for start, stop in spans(len(items), size):
        done = each(job, items[start:stop])
        progress(stop / max(len(items), 1))
        yield from done


def both(first: Callable[[], Item], second: Callable[[], Result]) -> tuple[Item, Result]:
    """Two different jobs, side by side."""
    results = all_of(first, second)
    return results[0], results[1]


def all_of(*jobs: Callable[[], Any]) -> list[Any]:
    return each(lambda job: job(), jobs)


def spans(length: int, size: int) -> list[tuple[int, int]]:
    """`range(length)` cut into even (start, stop) pieces of at most `size`."""
    pieces = max(1, -(-length // size))
    return [(length * piece // pieces, length * (piece + 1) // pieces) for piece in range(pieces)]


def by_rows(job: Callable[[slice], Result], shape: tuple[int, ...]) -> list[Result]:
    """`job` of bands of a picture's rows, each large enough to be worth a thread."""
    return each(job, [slice(*span) for span in spans(shape[0], max(16, _PIXELS_PER_BAND // shape[1]))])


def copy(picture: np.ndarray) -> np.ndarray:
    """A C-contiguous copy. Most of a large copy's time goes to touching new memory, which threads share well."""
    result = np.empty(picture.shape, picture.dtype)
    by_rows(lambda rows: np.copyto(result[rows], picture[rows]), picture.shape)
    return result


if "NUMBA_NUM_THREADS" in os.environ:
    set_count(_count)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)
