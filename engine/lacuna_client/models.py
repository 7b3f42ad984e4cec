"""The published models that Lacuna can use, and where their weights are kept. They are no part of Lacuna."""

from __future__ import annotations

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from .errors import Code, LacunaError
from .installation import engine_data_folder
from .language import _

WEIGHTS = "model.safetensors"  # its makers' name for each model's file


class Model(NamedTuple):
    name: str
    repository: str
    revision: str
    size: int
    sha256: str
    licence: str
    purpose: str

    @property
    def megabytes(self) -> int:
        return round(self.size / 1e6)

    @property
    def file_name(self) -> str:
        return self.repository.partition("/")[2] + ".safetensors"

    def place(self) -> Path:
        return Path(os.environ.get("LACUNA_MODELS") or engine_data_folder() / "models") / self.file_name

    def installed(self) -> Path | None:
        """Only the size is checked, since reading it all would take longer than a fill."""
        try:
            size = (path := self.place()).stat().st_size
        except (OSError, RuntimeError):  # the latter for a user without a home folder
            return None
        if size != self.size:
            raise self.damaged()
        return path

    def required(self) -> Path:
        if (path := self.installed()) is None:
            text = _("this needs a model that is not installed ({size} MB): download it with `lacuna model {name}`")
            raise LacunaError(text.format(size=self.megabytes, name=self.name), self.code)
        return path

    def is_in(self, path: Path) -> bool:
        """Whether that file holds these very weights."""
        if not path.is_file() or path.stat().st_size != self.size:
            return False
        digest = hashlib.sha256()
        with path.open("rb") as file:
            while block := file.read(1 << 22):
                digest.update(block)
        return digest.hexdigest() == self.sha256

    def damaged(self) -> LacunaError:
        text = _("the model {path} is damaged: run `lacuna model {name}` to download it again, or delete it")
        return LacunaError(text.format(path=self.place(), name=self.name), self.code)

    @property
    def code(self) -> Code:
        return Code(f"no-{self.name}-model")


LAYOUT = Model(
    "layout",
    "facebook/vit-mae-base",
    "25b184bea5538bf5c4c852c79d221195fdd2778d",
    447_670_680,
    "479dcef4bd5df06259399027b789f21e9d9a1b79f37155a64176d55bc26fdae8",
    "Its page at huggingface.co says Apache 2.0, but its authors' own repository says CC BY-NC 4.0, "
    "which forbids commercial use.",
    "the best quality completes shapes better",
)
SELECTION = Model(
    "selection",
    "facebook/sam2.1-hiera-tiny",
    "de431c4043854a71d8101e17995dfe596bf101a5",
    155_908_064,
    "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7",
    "It is under the Apache License 2.0.",
    "a click selects a thing",
)
PEOPLE = Model(
    "people",
    "facebook/detr-resnet-50",
    "1d5f47bd3bdd2c4bbfa585418ffe6da5028b4c0b",
    166_587_896,
    "830f5e2eeaada8c8c8281779dcc8ab12833972eb8514ed0a35be6c1d4420ad81",
    SELECTION.licence,
    "people are found",
)
MODELS = {model.name: model for model in (LAYOUT, SELECTION, PEOPLE)}
