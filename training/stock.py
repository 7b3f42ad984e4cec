"""What the fill's networks learn from: photographs and art out of Debian's packages, and made-up scenes."""

import pickle
from pathlib import Path

import cv2
import numpy as np

from . import artwork, drawings, pictures, scenes, shapes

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
_SCENES = {
    scenes.built: 600,
    scenes.strewn: 300,
    scenes.dotted: 300,
    drawings.layered: 1500,
    drawings.crossed: 500,
    drawings.striped: 250,
    drawings.tangled: 1200,
}
_ART = ("openclipart-png", "stellarium-data")
_FIGURES = (
    "wesnoth-*/**/core/images/portraits/*/*.png",
    "renpy-*/**/images/[es]*.png",
    "tuxpaint-data/**/starters/*.png",
)
_CLIP_ART, _LEAST_DRAWN = 1500, 200  # pictures; pixels

Stock = dict[str, list[np.ndarray]]  # RGB bytes, by their family


def kept_in(folder: Path) -> Stock:
    if not (kept := folder / "fill_stock.pickle").exists():
        gathered = gather(folder)
        kept.write_bytes(pickle.dumps(gathered))
    return pickle.loads(kept.read_bytes())


def gather(folder: Path) -> Stock:
    pictures.fetch(folder)
    pictures.fetch(folder, _ART)
    rng, own, fonts = np.random.default_rng(0), photographs(folder), pictures.fonts(folder)
    figures = pictures.cut_outs(path for pattern in _FIGURES for path in folder.glob(pattern))
    clip_art, figures, inked = (
        [each for each in found if min(each.shape[:2]) >= _LEAST_DRAWN]
        for found in (pictures.clip_art(folder, _CLIP_ART), figures, pictures.constellations(folder))
    )
    sitters = [pictures.on_white(each) for each in clip_art[::2] + figures]

    def sketch(picture: np.ndarray) -> np.ndarray:
        return drawings.on_paper(artwork.sketch(rng, picture), rng, picture if rng.random() < 0.6 else None)

    sheets = [artwork.engraving(rng, sitters[number]) for number in rng.integers(len(sitters), size=80)]
    sheets += [make(rng) for make in (shapes.drawing, artwork.facade) * 60 + (artwork.score,) * 12]
    sheets += [artwork.page(rng, fonts) for _ in range(25)]
    return {
        "photographs": own,
        "clip art": [drawings.on_ground(each, own, rng) for each in clip_art + figures],
        "sketches": [sketch(sitters[number]) for number in rng.permutation(len(sitters))[:450]],
        "ink": [drawings.on_paper(each, rng) for each in sheets + inked],
        **{scene.__name__: [scene(own, rng) for _ in range(count)] for scene, count in _SCENES.items()},
    }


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
