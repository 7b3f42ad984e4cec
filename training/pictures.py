"""The sound pictures that the networks learn from, out of Debian's packages and scikit-image."""

import re
import subprocess
from collections.abc import Iterable, Iterator
from importlib.resources import files
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

_PACKAGES = (
    *("gcompris-qt-data", "palapeli-data", "tuxpaint-data", "visp-images-data"),
    *("fonts-dancingscript", "fonts-dejavu-core", "fonts-liberation2"),
)
_ALBUMS = ("categorization", "details", "erase", "explore_*", "louis-braille")
_CRACKED = ("burnt_bark", "mossy_bark", "spiders_web")  # these show what is to be found
FACES = ("astronaut.png", "camera.png")
_SCIKIT = (*FACES, "chelsea.png", "coffee.png", "motorcycle_left.png", "page.png", "rocket.jpg")
_DRAWN_SKIES = ("western", "greek_farnese", "indian", "maya", "romanian", "arabic_al-sufi", "greek_leidenAratea")
_CROWD = 8  # times that the one picture of many faces counts


def fetch(folder: Path, packages: tuple[str, ...] = _PACKAGES) -> None:
    """Unpack the packages into `folder`, unless they are there."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in packages:
        if not (folder / name).exists():
            subprocess.run(["apt-get", "download", name], cwd=folder, check=True)
            subprocess.run(["dpkg", "-x", next(folder.glob(f"{name}_*.deb")), folder / name], check=True)


def photographs(folder: Path) -> list[np.ndarray]:
    paths = [
        *(path for path in folder.glob("tuxpaint-data/**/templates/*.jpg") if path.stem not in _CRACKED),
        *folder.glob("palapeli-data/**/collection/*.jpg"),
        *scikit(_SCIKIT),
        *folder.glob("visp-images-data/**/Klimt/Klimt.png"),
        *list(folder.glob("visp-images-data/**/Solvay*2126x1463.png")) * _CROWD,
    ]
    albums = [path for name in _ALBUMS for path in sorted(folder.glob(f"gcompris-qt-data/**/{name}.rcc"))]
    return [read(path) for path in sorted(paths)] + [picture for path in albums for picture in album(path)]


def scikit(names: tuple[str, ...]) -> list[Path]:
    return [Path(str(files("skimage") / "data" / name)) for name in names]


def fonts(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("fonts-*/**/*.?tf")) if not re.search("Initials|Math", path.name)]


def read(path: Path) -> np.ndarray:
    return cv2.cvtColor(cv2.imread(str(path)), cv2.COLOR_BGR2RGB)


def clip_art(folder: Path, count: int) -> list[np.ndarray]:
    """RGBA: the pictures with the most lines."""
    paths = (folder / "openclipart-png").rglob("*.png")
    found = cut_outs(path for path in paths if not path.is_symlink() and path.stat().st_size > 20_000)
    return sorted(found, key=lambda each: -cv2.Canny(on_white(each), 80, 200).mean() * len(each) ** 0.5)[:count]


def constellations(folder: Path) -> list[np.ndarray]:
    """Drawn and engraved figures, as sheets of ink."""
    skies = folder / "stellarium-data/usr/share/stellarium/skycultures"
    return [read(path).max(axis=2) for name in _DRAWN_SKIES for path in sorted((skies / name).rglob("*.png"))]


def cut_outs(paths: Iterable[Path]) -> list[np.ndarray]:
    """RGBA, cut to what is drawn."""
    found, Image.MAX_IMAGE_PIXELS = [], None
    for path in sorted(paths):
        with Image.open(path) as stored:
            if stored.width * stored.height < 3_000_000:
                picture = stored.convert("RGBA")
                picture = picture.crop(picture.getbbox())
                picture.thumbnail((800, 800))
                found.append(np.array(picture))
    return found


def on_white(rgba: np.ndarray) -> np.ndarray:
    return 255 - cv2.multiply(255 - rgba[..., :3], rgba[..., 3:].repeat(3, axis=2), scale=1 / 255)


def album(path: Path) -> Iterator[np.ndarray]:
    """The photographs in a Qt resource file, which stores WebP files as they are."""
    data = path.read_bytes()
    for header in re.finditer(rb"RIFF(....)WEBP", data, re.DOTALL):
        stored = np.frombuffer(data, np.uint8, 8 + int.from_bytes(header[1], "little"), header.start())
        picture = cv2.imdecode(stored, cv2.IMREAD_UNCHANGED)
        if picture is not None and picture.shape[2:] == (3,) and min(picture.shape[:2]) >= 240:
            yield cv2.cvtColor(picture, cv2.COLOR_BGR2RGB)
