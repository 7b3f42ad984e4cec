"""Which pictures of a folder are still to be filled, and with which masks."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from lacuna.files import failures, formats
from lacuna.files.reading import read_picture
from lacuna.files.recipe import Recipe
from lacuna_client.errors import LacunaError

from .job import Job, Outcome
from .receipt import Receipt, Standing

_MASK_ENDINGS = (".mask", "_mask", "-mask")


def jobs_for(recipe: Recipe, output: Path, recursive: bool, force: bool) -> tuple[list[Job], list[Outcome]]:
    """The jobs to run, and the outcomes of those that need not or cannot be. `recipe.image` is the folder."""
    # Absolute, because a cluster's workers have working folders of their own.
    paths: dict[str, Any] = {name: path.absolute() for name, path in recipe.files.items()}
    recipe, output = replace(recipe, **paths), output.absolute()
    _check_folders(recipe, output)
    pictures = _pictures(recipe, output, recursive)
    masks = _masks_by_name(recipe.mask, recursive, recipe.image) if recipe.mask and recipe.mask.is_dir() else None
    for name, path in paths.items():  # a shared file that is bad is one error, not one for each picture
        if name != "image" and not (name == "mask" and masks is not None):
            read_picture(path, recipe.max_megapixels)
    output.mkdir(parents=True, exist_ok=True)
    jobs, settled = [], []
    for picture in pictures:
        relative = picture.relative_to(recipe.image)
        job = Job(replace(recipe, image=picture), output / relative, force)
        own = [recipe.mask] if masks is None else masks.get(relative) or masks.get(relative.with_suffix(""), [])
        if len(own) == 1:
            job = replace(job, recipe=replace(job.recipe, mask=own[0]))
            if not force and (outcome := _without_running(job)):
                settled.append(outcome)
            else:
                jobs.append(job)
        elif own:
            settled.append(job.failed(f"several masks have its name ({', '.join(map(str, own))}): keep one"))
        else:
            settled.append(job.failed(f"it has no mask: add {relative.with_suffix('.png')} to {recipe.mask}"))
    return jobs, settled


def _without_running(job: Job) -> Outcome | None:
    """None if the job is to run: its output is missing, or is Lacuna's own and out of date."""
    try:
        standing = Receipt(job.output).standing(job.recipe)
    except OSError as error:
        return job.failed(failures.describe(error))
    if standing is Standing.RETOUCHED:
        return job.failed(
            f"{job.output} is out of date, but was changed since Lacuna wrote it: replace it with --force"
        )
    if standing is Standing.UNKNOWN:
        warning = f"{job.output} is not known to be this batch's work, so it is left as it is: replace it with --force"
        return Outcome(job.recipe.image, job.output, "skipped", warnings=[warning])
    return Outcome(job.recipe.image, job.output, "skipped") if standing is Standing.DONE else None


def _check_folders(recipe: Recipe, output: Path) -> None:
    if not recipe.image.is_dir():
        raise LacunaError(f"{recipe.image} is not a folder: for one picture, use `lacuna fill`")
    if output.exists() and not output.is_dir():
        raise LacunaError(f"{output} is not a folder: give one to write the pictures to")
    if output.exists() and any(
        path and path.exists() and output.samefile(path) for path in (recipe.image, recipe.mask)
    ):
        raise LacunaError(f"{output} holds the pictures or their masks: write to another folder")


def _pictures(recipe: Recipe, output: Path, recursive: bool) -> list[Path]:
    others = {path.resolve() for name, path in recipe.files.items() if name != "image"} | {output.resolve()}
    pictures = [path for path in _walk(recipe.image, recursive, others) if path.resolve() not in others]
    if recipe.image.resolve() in others:  # the masks lie among the pictures
        pictures = [path for path in pictures if not path.stem.endswith(_MASK_ENDINGS)]
    if not pictures:
        raise LacunaError(
            f"{recipe.image} holds no pictures" + ("" if recursive else ": for subfolders, add --recursive")
        )
    return pictures


def _masks_by_name(folder: Path, recursive: bool, pictures: Path) -> dict[Path, list[Path]]:
    """Each mask under the name of its picture, which may be with or without the picture's extension."""
    masks, among_pictures = defaultdict(list), folder.samefile(pictures)
    for path in _walk(folder, recursive, set()):
        names = [path.stem.removesuffix(ending) for ending in _MASK_ENDINGS if path.stem.endswith(ending)]
        for name in names if among_pictures else [*names, path.stem]:
            masks[path.parent.relative_to(folder) / name].append(path)
    return masks


def _walk(top: Path, recursive: bool, left_out: set[Path]) -> Iterator[Path]:
    """The files with a picture's extension, hidden ones aside."""

    def refuse(error: OSError) -> None:
        raise error

    for folder, subfolders, names in os.walk(top, onerror=refuse):
        wanted = (n for n in sorted(subfolders) if not n.startswith(".") and Path(folder, n).resolve() not in left_out)
        subfolders[:] = wanted if recursive else []
        paths = (Path(folder, name) for name in sorted(names) if not name.startswith("."))
        yield from (path for path in paths if path.suffix.lower() in formats.BY_SUFFIX)
