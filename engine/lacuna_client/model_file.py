"""Where the layout model's weights are. They are not part of Lacuna: `lacuna model` downloads them."""

from __future__ import annotations

import hashlib
import os
from pathlib import Path

from .errors import LacunaError
from .installation import engine_data_folder

REPOSITORY, NAME = "facebook/vit-mae-base", "model.safetensors"
BYTES, _SHA256 = 447_670_680, "479dcef4bd5df06259399027b789f21e9d9a1b79f37155a64176d55bc26fdae8"


def place() -> Path:
    return Path(os.environ.get("LACUNA_MODELS") or engine_data_folder() / "models") / "vit-mae-base.safetensors"


def installed() -> Path | None:
    """Only the size is checked, since reading it all would take longer than a fill."""
    try:
        size = (path := place()).stat().st_size
    except (OSError, RuntimeError):  # the latter for a user without a home folder
        return None
    if size != BYTES:
        raise damaged(path)
    return path


def is_intact(path: Path) -> bool:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 22):
            digest.update(block)
    return digest.hexdigest() == _SHA256


def damaged(path: Path) -> LacunaError:
    return LacunaError(f"the layout model {path} is damaged: run `lacuna model` to download it again, or delete it")
