"""Jobs on this machine's cores.

Each worker has a pipe of its own. A pool would not say which picture killed a worker, and would fail all the rest.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator
from multiprocessing.connection import Connection, wait

from .job import Job, Outcome

_KILLED = "its process was killed, perhaps for lack of memory: run the batch again with --jobs 1"
_MOST_ON_WINDOWS = 60  # it can wait for at most 63 handles at once, and Python takes a few of those
_LIBRARY_THREADS = ("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "TIFFFILE_NUM_THREADS")


def run(jobs: list[Job], at_once: int | None) -> Generator[Outcome, None, None]:
    """The outcomes, as they come."""
    cores, waiting = _cores(), deque(jobs)
    at_once = min(at_once or cores, len(jobs), _MOST_ON_WINDOWS if os.name == "nt" else len(jobs))
    busy: dict[object, tuple[_Worker, Job]] = {}
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < at_once:
                try:
                    worker = idle.pop() if idle else _Worker(threads=max(1, cores // at_once))
                except OSError:  # the system will start no more processes, so those that run do the rest
                    if not busy:
                        raise
                    at_once = len(busy)
                    break
                busy[worker.pipe] = worker, waiting.popleft()
                with contextlib.suppress(OSError):  # a dead worker shows when its answer is read
                    worker.pipe.send(busy[worker.pipe][1])
            pipe = wait([worker.pipe for worker, _ in busy.values()])[0]
            worker, job = busy[pipe]
            try:
                outcome = worker.pipe.recv()
                idle.append(worker)
            except (EOFError, OSError):
                outcome = job.failed(_KILLED)
                worker.stop()
            del busy[pipe]
            yield outcome
    finally:
        for worker in [*idle, *(worker for worker, _ in busy.values())]:
            worker.stop()


def _cores() -> int:
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, int(limit) if limit.isdecimal() else usable or 1)


class _Worker:
    def __init__(self, threads: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        before = dict(os.environ)
        os.environ.update(dict.fromkeys(_LIBRARY_THREADS, str(threads)))  # libraries read these as they load
        try:
            self._process.start()
        finally:
            os.environ.clear()
            os.environ.update(before)
        theirs.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent stops its workers
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(pipe.recv().run())


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
