"""One picture of a batch."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from lacuna.files import failures, formats
from lacuna.files.recipe import Recipe
from lacuna.files.writing import write_picture


@dataclass(frozen=True)
class Outcome:
    """What became of a picture. `--json` prints these fields."""

    input: Path
    output: Path
    status: str  # "filled", "skipped" or "failed"
    error: str | None = None
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0
    mended: float | None = None  # the share of the picture, if damage was sought


@dataclass(frozen=True)
class Job:
    recipe: Recipe
    output: Path

    def run(self) -> Outcome:
        """Never raises: one bad file must not stop the rest."""
        started = time.perf_counter()
        outcome = Outcome(self.recipe.image, self.output, "filled")
        try:
            with failures.libraries_silenced():
                outcome = replace(outcome, mended=self._fill(outcome.warnings))
        except Exception as error:
            outcome = replace(outcome, status="failed", error=failures.describe(error))
        return replace(outcome, seconds=round(time.perf_counter() - started, 3))

    def failed(self, reason: str) -> Outcome:
        return Outcome(self.recipe.image, self.output, "failed", reason)

    def _fill(self, warnings: list[str]) -> float | None:
        picture = self.recipe.read()
        picture, found = self.recipe.result(picture, **self.recipe.inputs(picture, warnings.append))
        self.output.parent.mkdir(parents=True, exist_ok=True)
        # The plan has decided that it is to be written, and a cluster may run a job twice.
        write_picture(picture, self.output, formats.BY_NAME[picture.format], force=True, notify=warnings.append)
        return None if found is None else round(float(found.mean()), 6)
