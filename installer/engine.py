"""Building the engine. A new one is built beside the old, which stays until the new one has filled a picture."""

from __future__ import annotations

import hashlib
import shutil
from collections.abc import Sequence
from pathlib import Path

from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.models import Model
from lacuna_client.probe import probe

from . import environment
from .commands import InstallError, run

_FINISHED = "finished"  # a file that marks an engine whose build came to its end
_BROKEN = _("The engine was installed but does not run. Please report the lines above.")


def provide(project: Path, extras: list[str], folder: Path, self_contained: bool) -> Path:
    """A working environment in `folder` that holds this very source. One that is already there is kept."""
    engine = folder / f"engine-{fingerprint(project, extras, self_contained)}"
    if (engine / _FINISHED).exists() and _works(engine):
        print(f"The engine is up to date: {engine}")
        return engine
    try:
        _build(_requirement(project, extras), engine, self_contained)
    except BaseException:
        shutil.rmtree(engine, ignore_errors=True)
        raise
    return engine


def remove_others(engine: Path, in_use: Sequence[Path] = ()) -> None:
    for other in engine.parent.glob("engine-*"):
        if other != engine and other not in in_use:
            shutil.rmtree(other, ignore_errors=True)  # on Windows a running engine stays until the next install


def _build(requirement: str, engine: Path, self_contained: bool) -> None:
    print(f"Installing the engine in {engine} (about 700 MB)...", flush=True)
    environment.create(engine, engine.parent / "python", self_contained)
    environment.install(engine, requirement)
    print("Compiling it for this processor, which takes a few minutes...", flush=True)
    run(environment.program(engine), "-I", "-m", "lacuna.warmup", failure=_BROKEN, shown=("Compiled",))
    _check(engine)
    (engine / _FINISHED).touch()


def _requirement(project: Path, extras: list[str]) -> str:
    extras = [each for each in extras if each != "model"]  # the record may name it, but it needs no package
    return f"{project}[{','.join(extras)}]" if extras else str(project)


def _check(engine: Path) -> None:
    """Fill with the command, and then over pipes, as a plug-in does."""
    run(environment.program(engine, "lacuna"), "doctor", "--engine-only", failure=_BROKEN)
    try:
        probe(environment.program(engine))
    except LacunaError as error:
        raise InstallError(f"    {error}\n{_BROKEN}") from error


def _works(engine: Path) -> bool:
    try:
        _check(engine)
    except InstallError:
        return False
    return True


def download_model(engine: Path, model: Model) -> None:
    print(f"Downloading the {model.name} model ({model.megabytes} MB)...", flush=True)
    run(
        environment.program(engine, "lacuna"),
        "model",
        model.name,
        failure="All else works without it.",
        shown=("Licence",),
    )


def fill_sample(project: Path, engine: Path, folder: Path) -> tuple[Path, Path]:
    """Remove an object from the sample photograph. Returns the pictures before and after."""
    sample = project / "engine/lacuna/sample"
    before, after = folder / "before.jpg", folder / "after.jpg"
    shutil.copyfile(sample / "photo.jpg", before)
    lacuna = environment.program(engine, "lacuna")
    run(lacuna, "fill", before, sample / "mask.png", "-o", after, "--force", failure=_BROKEN)
    return before, after


def fingerprint(project: Path, extras: Sequence[str] = (), self_contained: bool = False) -> str:
    if not (project / "pyproject.toml").is_file():
        raise InstallError(f"{project} holds only a part of Lacuna. Unpack the whole ZIP file, then try again.")
    digest = hashlib.sha256(repr((sorted(set(extras)), self_contained)).encode())
    for path in [project / "pyproject.toml", *sorted((project / "engine").rglob("*"))]:
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.relative_to(project).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:8]
