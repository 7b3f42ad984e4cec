"""Jobs on an existing Dask cluster. Only file names travel, so every worker must see the same paths."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from itertools import islice
from typing import Any

from lacuna.files.picture import Notify
from lacuna_client import __version__
from lacuna_client.errors import LacunaError

from .job import Job, Outcome

_SECONDS_TO_CONNECT = 10
_SUBMITTED_AT_ONCE = 5000


def run(jobs: list[Job], address: str, notify: Notify) -> Generator[Outcome, None, None]:
    """The outcomes, as they come. Dask gives the jobs of a lost worker to the others."""
    try:
        import distributed
    except ImportError as error:
        cure = "run `python3 install.py --with cluster`, or pip-install the extra [cluster]"
        raise LacunaError(f"--scheduler needs Dask: {cure}") from error
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise LacunaError(f"no Dask scheduler answers at {address}: check the address, and that it runs") from error
    with client:
        if jobs and not client.nthreads():
            notify(f"the scheduler at {address} has no workers yet: waiting for one")
        waiting = iter(jobs)
        submitted: dict[Any, Job] = {}
        finished = distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for job in islice(waiting, count):
                future = client.submit(_on_worker, job, __version__, pure=False)
                submitted[future] = job
                finished.add(future)

        submit(_SUBMITTED_AT_ONCE)
        for future in finished:
            if future.cancelled() and not client.scheduler_comm:
                raise LacunaError(f"the scheduler at {address} went away: run the batch again to finish it")
            yield _outcome(future, submitted.pop(future))
            future.release()
            submit(1)


def _outcome(future: Any, job: Job) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:  # it killed one worker after another, or they cannot import Lacuna
        return job.failed(f"the cluster could not run it ({type(error).__name__}: {error})")
    return outcome


def _on_worker(job: Job, version: str) -> Outcome:
    from lacuna.compute import threads

    if version != __version__:
        return job.failed(f"a worker has Lacuna {__version__}, not {version}: install the same one everywhere")
    threads.set_count(1)  # Dask already runs a job on each core
    outcome = job.run()
    if outcome.error and not job.recipe.image.exists():
        return replace(outcome, error="a worker cannot see it: mount the folders at the same paths everywhere")
    return outcome
