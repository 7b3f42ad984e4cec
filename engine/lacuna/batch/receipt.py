"""A note beside each output: what Lacuna wrote there, and from which files and options.

It goes by content, so a folder can be moved or copied. It is saved before the output takes its name, so that a kill
at any moment leaves no output of Lacuna's that looks like another's.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
from dataclasses import fields
from enum import Enum, auto
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, BinaryIO

from lacuna.files import atomic
from lacuna.files.recipe import Recipe

_FOLDER = ".lacuna"


class Standing(Enum):
    """Of the file under an output's name."""

    MISSING = auto()
    DONE = auto()  # as Lacuna wrote it, by this recipe
    OUTDATED = auto()  # as Lacuna wrote it, by another recipe
    RETOUCHED = auto()  # outdated, and changed since
    UNKNOWN = auto()  # it has no receipt, or was changed since this recipe made it


def place(output: Path) -> Path:
    name = hashlib.sha256(os.fsencode(output.name)).hexdigest()[:32]  # the name itself may be too long
    return output.parent / _FOLDER / f"{name}.json"


class Receipt:
    def __init__(self, output: Path) -> None:
        self._output, self._path = output, place(output)
        self._recipes: dict[str, str] = {}  # the digest of the recipe, by that of the output; the latest last
        self._known: dict[str, str] = {}  # files' digests by their stamps, which spares reading them again
        self._used: dict[str, str] = {}
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(self._path.read_bytes())
            self._recipes, self._known = dict(stored["recipes"]), dict(stored["digests"])

    def standing(self, recipe: Recipe) -> Standing:
        if not self._output.is_file():
            return Standing.MISSING
        if not self._recipes:
            return Standing.UNKNOWN
        wanted, own = self.digest_of(recipe), self._recipes.get(self._digest(self._output))
        if own is None:
            return Standing.UNKNOWN if set(self._recipes.values()) == {wanted} else Standing.RETOUCHED
        return Standing.DONE if own == wanted else Standing.OUTDATED

    def digest_of(self, recipe: Recipe) -> str:
        """Options count only where they differ from their defaults, so that a new one outdates nothing."""
        wishes = [recipe.task.name, recipe.invert, recipe.linear, _changed(recipe.options), _changed(recipe.own)]
        files = {name: self._digest(path) for name, path in recipe.files.items()}
        return hashlib.sha256(json.dumps([wishes, files], sort_keys=True).encode()).hexdigest()

    def announce(self, recipe: str, unfinished: BinaryIO) -> None:
        """The output is about to be this file. Until then the old one still stands."""
        unfinished.seek(0)
        digest = _digest_of_content(unfinished)
        self._recipes.pop(digest, None)
        self._recipes[digest] = recipe
        self._save()

    def settle(self) -> None:
        """The announced file has taken its name."""
        digest, recipe = self._recipes.popitem()
        self._recipes, self._used[_stamp(self._output)] = {digest: recipe}, digest
        self._save()

    def _digest(self, path: Path) -> str:
        stamp = _stamp(path)
        self._used[stamp] = self._known.get(stamp) or _digest_of_file(path, stamp)
        return self._used[stamp]

    def _save(self) -> None:
        self._path.parent.mkdir(exist_ok=True)
        with atomic.replacing(self._path, force=True) as file:
            file.write(json.dumps({"format": 1, "recipes": self._recipes, "digests": self._used}).encode())


def _changed(options: Any) -> dict[str, Any]:
    return {each.name: value for each in fields(options) if (value := getattr(options, each.name)) != each.default}


def _stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


@lru_cache(maxsize=16)  # for the files that all pictures share
def _digest_of_file(path: Path, stamp: str) -> str:
    with open(path, "rb") as file:
        return _digest_of_content(file)


def _digest_of_content(file: BinaryIO) -> str:
    digest = hashlib.sha256()
    for block in iter(partial(file.read, 1 << 20), b""):
        digest.update(block)
    return digest.hexdigest()
