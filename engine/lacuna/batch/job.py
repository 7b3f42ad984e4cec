"""One picture of a batch."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO

from lacuna.files import failures, formats
from lacuna.files.recipe import Recipe
from lacuna.files.writing import write_picture
from lacuna_client.errors import LacunaError

from .receipt import Receipt, Standing


@dataclass(frozen=True)
class Outcome:
    """What became of a picture. `--json` prints these fields."""

    input: Path
    output: Path
    status: str  # "filled", "skipped" or "failed"
    error: str | None = None
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0
    mended: float | None = None  # the share of the picture that was found to be damage, if that was sought
    changed: float | None = None  # the share that mending it changed


@dataclass(frozen=True)
class Job:
    recipe: Recipe
    output: Path
    force: bool  # replace whatever is there

    def run(self) -> Outcome:
        """Never raises: one bad file must not stop the rest."""
        started = time.perf_counter()
        outcome = Outcome(self.recipe.image, self.output, "filled")
        try:
            with failures.libraries_silenced():
                outcome = replace(outcome, **self._fill(outcome.warnings))
        except Exception as error:
            outcome = replace(outcome, status="failed", error=failures.describe(error))
        return replace(outcome, seconds=round(time.perf_counter() - started, 3))

    def failed(self, reason: str) -> Outcome:
        return Outcome(self.recipe.image, self.output, "failed", reason)

    def _fill(self, warnings: list[str]) -> dict[str, Any]:
        """Returns the outcome's shares."""
        receipt = Receipt(self.output)
        digest = receipt.digest_of(self.recipe)  # first, so that a file which changes meanwhile counts as changed
        picture = self.recipe.read()
        picture, found, changed, notices = self.recipe.result(picture, **self.recipe.inputs(picture, warnings.append))
        warnings += [f"{self.recipe.image}: {notice}" for notice in notices]
        self.output.parent.mkdir(parents=True, exist_ok=True)

        def announce(file: BinaryIO) -> None:
            if not self.force and Receipt(self.output).standing(self.recipe) in (Standing.UNKNOWN, Standing.RETOUCHED):
                raise LacunaError(f"another program has written {self.output} meanwhile: replace it with --force")
            receipt.announce(digest, file)

        write_picture(picture, self.output, formats.BY_NAME[picture.format], True, warnings.append, announce)
        receipt.settle()
        if found is None or changed is None:
            return {}
        return {"mended": round(float(found.mean()), 6), "changed": round(changed / found.size, 9)}
