"""Grounds for shadows and stains to lie on, and the outlines of things, out of Debian's packages."""

import pickle
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from .. import pictures, stock
from ..shapes import Random, clouds, spread
from ..stock import Stock
from . import figures

_PACKAGES = ("supertuxkart-data", "tuxpaint-stamps-default")
_NOT_COLOUR = ("nm", "gloss", "normal", "mask", "spec", "shot", "sky")  # in the names of a game's other maps
_PRINTED = ("clip art", "sketches", "ink", "built", "layered")
_OUTLINE = 256  # pixels


def kept_in(folder: Path) -> Stock:
    if not (kept := folder / "light_stock.pickle").exists():
        pictures.fetch(folder, _PACKAGES)
        rng, fills = np.random.default_rng(0), stock.kept_in(folder)
        stamps = [path for path in folder.glob("tuxpaint-stamps-default/**/*.png") if "symbols" not in path.parts]
        outlines = [each[..., 3] for each in pictures.cut_outs(stamps) if min(each.shape[:2]) >= 40]
        gathered = {
            "photographs": fills["photographs"],
            "printed": [each for family in _PRINTED for each in fills[family][:150]],
            "textures": _textures(folder),
            "outlines": [*map(_reduced, outlines), *(make(rng) for make in figures.KINDS for _ in range(200))],
        }
        kept.write_bytes(pickle.dumps(gathered))
    return pickle.loads(kept.read_bytes())


def _reduced(outline: np.ndarray) -> np.ndarray:
    scale = _OUTLINE / max(outline.shape)
    return cv2.resize(outline, None, None, scale, scale, cv2.INTER_AREA)


def _textures(folder: Path) -> list[np.ndarray]:
    found = {}
    for path in sorted(folder.glob("supertuxkart-data/**/t[er][xa][tc]*/**/*.[pj][np]g")):
        if path.is_file() and not any(word in path.stem.lower() for word in _NOT_COLOUR):
            with Image.open(path) as stored:
                if stored.mode == "RGB" and min(stored.size) >= 256:
                    found[path.name] = np.array(stored.resize((512, 512)))
    return [each for each in found.values() if ((each.max(axis=2) < 20) | (each.min(axis=2) > 250)).mean() < 0.03]


def pick(own: Stock, family: str, rng: Random) -> np.ndarray:
    return own[family][rng.integers(len(own[family]))]


def view(picture: np.ndarray, side: int, rng: Random, slant: float = 0) -> np.ndarray:
    """A square piece, from 0 to 1. With a `slant` it is turned, and seen as a floor."""
    zoom = min(picture.shape[:2]) / side * spread(rng, 0.3, 1) * (1 + slant)
    while zoom > 1.6:
        picture, zoom = cv2.resize(picture, None, None, 0.5, 0.5, cv2.INTER_AREA), zoom / 2
    free = np.maximum(np.subtract(picture.shape[1::-1], zoom * side), 0)
    angle = rng.uniform(0, 7) if slant and rng.random() < 0.7 else 0
    turn = zoom * np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    corners = np.array([[-1 - slant, -1 - 2 * slant], [1 + slant, -1 - 2 * slant], [1, 1], [-1, 1]]) * side / 2
    shown = (corners * [rng.choice([-1, 1]), 1]) @ turn + zoom * side / 2 + rng.random(2) * free
    square = np.array([[0, 0], [side, 0], [side, side], [0, side]], np.float32)
    move = cv2.getPerspectiveTransform(shown.astype(np.float32), square)
    seen = cv2.warpPerspective(picture, move, (side, side), borderMode=cv2.BORDER_REFLECT)
    return cv2.transform(seen.astype(np.float32), _recolouring(rng) / 255).clip(0, 1)


def _recolouring(rng: Random) -> np.ndarray:
    """A matrix. There are so few photographs that their colours could be learnt by heart."""
    vivid, order = (
        rng.choice([0, 1, 1, 1, *rng.uniform(0.3, 1.8, 5)]),
        rng.permutation(3) if rng.random() < 0.3 else ...,
    )
    return (vivid * np.eye(3)[order] + (1 - vivid) / 3) * np.exp(rng.normal(rng.normal(0, 0.12), 0.06, (3, 1)))


def floor(own: Stock, side: int, rng: Random) -> np.ndarray:
    """A texture in some colour and contrast, perhaps with markings or a second texture beside it."""
    ground = _surface(own, side, rng)
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2, 4])):
        cover, ends = np.zeros((side, side), np.uint8), rng.uniform(-side, 2 * side, 2)
        ends = np.array([ends, side * rng.random(2)])
        width = max(1, round(side * spread(rng, 0.01, 0.8)))
        cv2.line(cover, *np.array([ends[0], 3 * ends[1] - 2 * ends[0]], int).tolist(), 1, width)
        cv2.copyTo(_surface(own, side, rng) if width > side / 20 else ground * spread(rng, 0.3, 2), cover, ground)
    ground *= np.exp(clouds(rng, side, side / rng.uniform(2, 8)) * rng.uniform(0, 0.12))[..., None]
    return ground.clip(0, 1)


def _surface(own: Stock, side: int, rng: Random) -> np.ndarray:
    texture = view(pick(own, "textures", rng), side, rng, rng.uniform(0.01, 0.8))
    mean = np.array(cv2.mean(texture)[:3]) + 0.01
    hue = (mean / mean.mean()) ** rng.uniform(0, 1) * np.exp(rng.normal(0, 0.06, 3))
    colour, contrast = hue * rng.uniform(0.3, 0.85), spread(rng, 0.25, 2)
    return cv2.transform(texture, np.column_stack([np.diag(contrast * colour / mean), (1 - contrast) * colour]))


def painted(picture: np.ndarray, rng: Random) -> np.ndarray:
    """With dabs of other colours, as a painter's are. None of them is a stain."""
    dabs, side = np.zeros(picture.shape, np.uint8) + 128, len(picture)
    size, vivid = side * spread(rng, 0.02, 0.15), rng.uniform(10, 45)
    for _ in range(min(round(rng.uniform(0.3, 2) * (side / size) ** 2), 250)):
        dab = tuple(rng.uniform(0, side, 2)), tuple(size * np.exp(rng.normal([0.5, -0.3], 0.5))), rng.uniform(0, 180)
        cv2.ellipse(dabs, dab, rng.normal(rng.normal(128, vivid / 2), vivid, 3).tolist(), -1)
    return (picture * cv2.GaussianBlur(dabs, (0, 0), spread(rng, 0.5, 3)) * np.float32(1 / 128)).clip(0, 1)


def shaded(ground: np.ndarray, matte: np.ndarray, depth: float, rng: Random) -> np.ndarray:
    """`depth` is the share of the light that is left. Mostly the sky's, it is bluer, and shows less relief."""
    tint = np.exp(np.array([-1, 0, 1.4]) * rng.normal(0.1, 0.14) + rng.normal(0, 0.03, 3)) ** min(1, -np.log(depth))
    lost = (1 - np.minimum(depth * tint, 1)).astype(np.float32)
    return ground * cv2.sqrt(1 - cv2.merge([matte * each for each in lost]).clip(0, 0.995))


def photographed(picture: np.ndarray, rng: Random) -> np.ndarray:
    """With a camera's noise, and at times JPEG's."""
    stored = cv2.convertScaleAbs(picture.clip(0, 1), alpha=255)
    noise = rng.integers(0, 1 + round(spread(rng, 0.5, 8)), stored.shape, np.uint8)
    stored = cv2.add(stored, noise)
    if rng.random() < 0.4:
        stored = cv2.imdecode(cv2.imencode(".jpg", stored, [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(70, 98))])[1], 1)
    return ((stored - np.float32(noise[::8].mean())) * np.float32(1 / 255)).clip(0, 1)


def loosely(marked: np.ndarray, margin: float, rng: Random) -> np.ndarray:
    """As a hand selects: with an uneven margin of about so many pixels, or in a loop."""
    cover = marked.astype(np.uint8)
    if rng.random() < 0.15:
        cv2.fillConvexPoly(cover, cv2.convexHull(cv2.findNonZero(cover)), 1)
    reach = margin * (1 + 0.3 * clouds(rng, len(cover), len(cover) / rng.uniform(3, 9))).clip(0.2)
    return cv2.distanceTransform(1 - cover, cv2.DIST_L2, 3) <= reach
