"""The pictures that the layout network learns from: photographs out of Debian's packages, and made-up scenes."""

from pathlib import Path

import cv2
import numpy as np

from .. import pictures
from . import examples, scenes

_FILES = {
    "tuxpaint-data": "templates/*.jpg",
    "palapeli-data": "collection/*.jpg",
    "lomiri-wallpapers-16.04": "*.jpg",
    "mate-backgrounds": "nature/*.jpg",
    "plasma-workspace-wallpapers": "2560x1600.jpg",
    "renpy-thequestion": "bg*.jpg",
    "renpy-demo": "bg*.jpg",
    "kphotoalbum": "demo/*.jpg",
    "wesnoth-1.16-data": "story/*.*",
}
_ALBUMS = ("categorization", "clickgame", "erase", "explore_*")
_BENCHMARKED = ("Dune", "Storm", "Bridge_by", "seeding_by", "sunset_by", "Kleiber")
_SHORTEST, _LONGEST = 240, 1100  # pixels; longer photographs are reduced
_SCENES = 1500  # of each kind
_SHARES = (0.62, 0.14, 0.1, 0.14)  # of the examples: photographs, and built, strewn and dotted scenes


class Stock:
    def __init__(self, folder: Path, rng: np.random.Generator) -> None:
        own = photographs(folder)
        self._kinds = [[examples.pyramid(each) for each in own]] + [
            [examples.pyramid(scene(own, rng)) for _ in range(_SCENES)]
            for scene in (scenes.built, scenes.strewn, scenes.dotted)
        ]

    def example(self, side: int, growth: float, rng: np.random.Generator) -> examples.Example:
        kind = self._kinds[rng.choice(len(_SHARES), p=_SHARES)]
        return examples.example(kind[rng.integers(len(kind))], side, growth, rng)


def photographs(folder: Path) -> list[np.ndarray]:
    pictures.fetch(folder, (*_FILES, "gcompris-qt-data"))
    paths = [path for package, name in _FILES.items() for path in sorted(folder.glob(f"{package}/**/{name}"))]
    found = [pictures.read(path) for path in paths if not any(name in str(path) for name in _BENCHMARKED)]
    for name in _ALBUMS:
        for path in sorted(folder.glob(f"gcompris-qt-data/**/{name}.rcc")):
            found += pictures.album(path)
    return [_reduced(each) for each in found if min(each.shape[:2]) >= _SHORTEST]


def _reduced(rgb: np.ndarray) -> np.ndarray:
    scale = min(1, _LONGEST / max(rgb.shape))
    return cv2.resize(rgb, None, None, scale, scale, cv2.INTER_AREA)
