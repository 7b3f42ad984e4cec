"""All that examples are cut from: sound pictures by their family, and sheets of shapes and of ink."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import cv2
import numpy as np

from .. import artwork, pictures, shapes
from ..shapes import Random, spread

SIDE = 128  # of an example
Stock = dict[str, list[np.ndarray]]

_HANDS = ("breip", "dancingscript", "joscelyn", "kristi")
_FONTS = (*_HANDS, "blankenburg", "cmu", "ebgaramond", "freefont-ttf")
_WALLPAPERS = ("plasma-workspace-wallpapers", "lomiri-wallpapers-16.04")
_ART = ("gramps", "openclipart-png", "stellarium-data", "tuxpaint-stamps-default", "wesnoth-1.16-data")
PACKAGES = (*_WALLPAPERS, *_ART, *(f"fonts-{name}" for name in _FONTS))
_LEFT_OUT = ("Bridge", "seeding", "sunset", "analogpattern")  # they are scored, or speckled
_FOLK = ("humans", "elves", "dwarves", "merfolk", "goblins")
_SPARSE = ("folds", "tears", "creases", "sitters", "portraits", "figures", "sketch", "drawing")  # much of them is blank
_CLIP_ART = 700  # pictures


def gather(folder: Path, photos: list[Path], paintings: list[Path], portraits: list[Path], overlays: Path) -> Stock:
    rng, fonts = np.random.default_rng(0), pictures.fonts(folder)
    hands = [font for font in fonts if any(f"fonts-{name}" in font.parts for name in _HANDS)]
    stock = _sound(folder, photos, paintings, portraits)

    def some(family: str) -> np.ndarray:
        return stock[family][rng.integers(len(stock[family]))]

    makers: dict[str, tuple[Callable[[Random], np.ndarray], int]] = {
        "specks": (shapes.specks, 80),
        "crumbs": (shapes.crumbs, 30),
        "scratches": (shapes.scratches, 70),
        "craquelure": (shapes.craquelure, 110),
        "splits": (shapes.splits, 70),
        "creases": (shapes.creases, 60),
        "folds": (shapes.folds, 60),
        "chips": (shapes.chips, 40),
        "tears": (shapes.tears, 60),
        "snowfall": (shapes.snowfall, 50),
        "sparkles": (shapes.sparkles, 20),
        "drawing": (shapes.drawing, 40),
        "brushwork": (shapes.brushwork, 16),
        "lettering": (lambda rng: shapes.lettering(rng, fonts), 30),
        "page": (lambda rng: artwork.page(rng, fonts), 120),
        "handwriting": (lambda rng: artwork.handwriting(rng, hands), 70),
        "score": (artwork.score, 20),
        "chart": (lambda rng: artwork.chart(rng, fonts), 70),
        "facade": (artwork.facade, 150),
        "engraving": (lambda rng: artwork.engraving(rng, some(rng.choice(["photographs", "clip art"]))), 90),
        "sketch": (lambda rng: artwork.sketch(rng, some("clip art")), 90),
    }
    stock |= {name: [make(rng) for _ in range(count)] for name, (make, count) in makers.items()}
    stock["sketch"] = _at_sizes(stock["sketch"], (1, 0.7, 0.5))
    for name, pattern, scales in (("dirt", "film_*", (0.17, 0.3, 0.42)), ("nets", "craq*", (0.16, 0.25, 0.4, 0.6))):
        stock[name] = _at_sizes((pictures.read(path)[..., 0] for path in sorted(overlays.glob(pattern))), scales)
    return stock


def piece(stock: Stock, name: str, rng: Random, is_turned: bool = True, zoom: float = 1) -> np.ndarray:
    """SIDE×SIDE of one of these pictures or sheets, from 0 to 255."""
    tries = [_cut(stock, name, rng, is_turned, zoom) for _ in range(3 if name in _SPARSE else 1)]
    return max(tries, key=lambda each: each[::4, ::4].std())


def _cut(stock: Stock, name: str, rng: Random, is_turned: bool, zoom: float) -> np.ndarray:
    sheet = stock[name][rng.integers(len(stock[name]))]
    margin = SIDE * (0.72 if is_turned else 0.5) / zoom
    x, y = (round(rng.uniform(min(margin, side / 2), max(side / 2, side - margin))) for side in sheet.shape[1::-1])
    angle = rng.uniform(0, 360) if is_turned else 90 * rng.integers(4) * (rng.random() < 0.6)
    move = cv2.getRotationMatrix2D((x, y), float(angle), zoom * (spread(rng, 0.85, 1.3) if is_turned else 1))
    move[:, 2] += SIDE // 2 - np.array([x, y])
    cut = cv2.warpAffine(sheet, move, (SIDE, SIDE), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
    return cut[:, :: rng.choice([1, -1])].astype(np.float32, order="C")


def _sound(folder: Path, photos: list[Path], paintings: list[Path], portraits: list[Path]) -> Stock:
    """Each picture at several sizes: a reduced one is sharp to the pixel, as many scans are."""
    walls = [path for name in _WALLPAPERS for path in sorted((folder / name).rglob("*.jpg")) if not path.is_symlink()]
    walls = [path for path in walls if not path.name.startswith(_LEFT_OUT) and path.stat().st_size > 400_000]
    sky, clip_art = folder / "stellarium-data/usr/share/stellarium", pictures.clip_art(folder, _CLIP_ART)
    birds = pictures.cut_outs(folder.glob("tuxpaint-stamps-default/**/birds/*.png"))
    sitters = pictures.cut_outs(path for name in _FOLK for path in folder.glob(f"wesnoth-*/**/portraits/{name}/*.png"))
    return {
        "photographs": _at_sizes([*pictures.photographs(folder), *3 * list(map(pictures.read, photos))], (1, 0.7, 0.45))
        + 2 * _at_sizes(map(pictures.read, walls), (0.45, 0.28, 0.17)),
        "paintings": _at_sizes(map(pictures.read, paintings), (1, 0.7, 0.45)),
        "portraits": _portraits(folder, portraits),
        "stars": [each[SIDE // 4 : -SIDE // 4, SIDE // 4 : -SIDE // 4] for each in _star_fields(sky)],
        "things": [cv2.resize(each, (96, 96), interpolation=cv2.INTER_AREA) for each in clip_art + 5 * birds],
        "sitters": _at_sizes((each[: 2 * len(each) // 3] for each in sitters), (1.4, 1, 0.7)),
        "clip art": _at_sizes(map(pictures.on_white, clip_art), (1, 0.55)),
        "figures": _at_sizes(pictures.constellations(folder), (1, 0.6)),
    }


def _portraits(folder: Path, painted: list[Path]) -> list[np.ndarray]:
    """The part where the heads are. Photographs count most: there are few, and they are what gets creased."""

    def heads(path: Path) -> np.ndarray:
        picture = pictures.read(path)
        return picture[: round(0.7 * len(picture)), picture.shape[1] // 7 : -picture.shape[1] // 7]

    albums = [path for path in sorted(folder.glob("gramps/**/example/gramps/*.jpg")) if len(path.stem) > 2]
    crowd = pictures.read(next(folder.glob("visp-images-data/**/Solvay*2126x1463.png")))[540:920, 100:-100]
    singles = map(heads, 2 * [*albums, *pictures.scikit(pictures.FACES)] + painted)
    return _at_sizes(singles, (1.3, 1, 0.7, 0.55, 0.4)) + 14 * _at_sizes([crowd], (1.9, 1.4, 1))


def _star_fields(sky: Path) -> Iterator[np.ndarray]:
    for picture in map(pictures.read, sorted(sky.glob("nebulae/default/*.png"))):
        for each in _at_sizes([picture], (min(1, 700 / len(picture)),)):
            if np.mean(cv2.morphologyEx(each[..., 1], cv2.MORPH_TOPHAT, np.ones((7, 7))) > 40) > 0.004:
                yield each


def _at_sizes(originals: Iterable[np.ndarray], scales: tuple[float, ...]) -> list[np.ndarray]:
    return [_scaled(each, scale) for each in originals for scale in scales if min(each.shape[:2]) * scale > 1.25 * SIDE]


def _scaled(picture: np.ndarray, scale: float) -> np.ndarray:
    return cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
