"""`lacuna batch`: runs the jobs and reports on them."""

from __future__ import annotations

import contextlib
import json
from argparse import Namespace
from collections import Counter

from lacuna.batch import local, plan, receipt
from lacuna.batch.job import Outcome
from lacuna.files import atomic

from .model import provide
from .recipes import recipe_of
from .terminal import ProgressBar, percent, say, warn


def batch(arguments: Namespace) -> int:
    recipe = recipe_of(arguments)
    if not arguments.scheduler:  # a cluster's workers have models of their own
        provide(recipe.own)
    jobs, settled = plan.jobs_for(recipe, arguments.output, arguments.recursive, arguments.force)
    if arguments.scheduler:
        from lacuna.batch import cluster

        running = cluster.run(jobs, arguments.scheduler, warn)
    else:
        running = local.run(jobs, arguments.jobs)
    report = _Report(arguments.json)
    try:
        with ProgressBar() as bar, contextlib.closing(running):
            for outcome in settled:
                report.add(outcome)
            for done, outcome in enumerate(running, 1):
                if arguments.json:
                    bar.wipe()
                report.add(outcome)
                bar.show(done / len(jobs), f"{done} of {len(jobs)}")
    finally:
        outputs = [*(job.output for job in jobs), *(outcome.output for outcome in settled)]
        atomic.remove_leftovers([*outputs, *map(receipt.place, outputs)])
    return report.finish()


class _Report:
    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._counts: Counter[str] = Counter()
        self._failures: list[Outcome] = []
        self._warned: set[str] = set()

    def add(self, outcome: Outcome) -> None:
        self._counts["left" if outcome.status == "skipped" and outcome.warnings else outcome.status] += 1
        if outcome.status == "failed":
            self._failures.append(outcome)
        if self._as_json:
            fields = {name: value for name, value in vars(outcome).items() if value is not None or name == "error"}
            print(json.dumps(fields, default=str), flush=True)  # ASCII only, so any name is safe
        elif outcome.changed is not None:
            say(f"{outcome.input}: mending changed {percent(outcome.changed)} of the picture")
        for warning in outcome.warnings:
            if warning not in self._warned:  # one about a shared mask would come with every picture
                self._warned.add(warning)
                warn(warning)

    def finish(self) -> int:
        for outcome in sorted(self._failures, key=lambda outcome: outcome.input):
            say(f"failed: {outcome.input}: {outcome.error}".replace(f"cannot read {outcome.input}: ", ""))
        counts = self._counts
        left = f"{counts['left']} left unchecked, " if counts["left"] else ""
        say(f"{counts['filled']} filled, {counts['skipped']} already done, {left}{counts['failed']} failed")
        return 1 if self._failures else 0
