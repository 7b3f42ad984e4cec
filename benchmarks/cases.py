"""Pictures and their masks, found by name."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

_SUFFIXES = {".bmp", ".jpeg", ".jpg", ".png", ".tif", ".tiff", ".webp"}


@dataclass(frozen=True)
class Case:
    name: str
    picture: Path
    mask: Path

    def load(self) -> tuple[np.ndarray, np.ndarray]:
        """The RGB picture, scaled to its mask's size, and the hole."""
        hole = np.asarray(Image.open(self.mask).convert("L")) > 127
        picture = Image.open(self.picture).convert("RGB")
        return np.array(picture.resize((hole.shape[1], hole.shape[0]), Image.Resampling.LANCZOS)), hole


def find(folders: Iterable[Path | str]) -> list[Case]:
    """Every picture NAME in or below the folders, with each of its masks: NAME_mask.png or NAME.ANYTHING.png."""
    files = sorted(path for folder in folders for path in Path(folder).rglob("*") if path.suffix.lower() in _SUFFIXES)
    pictures = {path.stem: path for path in files}
    cases = []
    for mask in files:
        owner = mask.stem.removesuffix("_mask") if mask.stem.endswith("_mask") else mask.stem.rpartition(".")[0]
        if owner in pictures:
            cases.append(Case(mask.stem.removesuffix("_mask"), pictures[owner], mask))
    if not cases:
        raise SystemExit("no picture with a mask was found: name each mask NAME_mask.png or NAME.ANYTHING.png")
    return cases
