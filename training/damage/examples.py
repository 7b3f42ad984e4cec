"""Made-up examples: a piece of a sound picture, damaged, then photographed."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from .. import pictures
from . import shapes
from .shapes import Random, clouds, spread

SIDE = 96
_SOUND = 0.1  # the share of examples without damage
_TORN = 0.2  # that of torn prints among the cracked
_YS, _XS = np.indices((SIDE, SIDE), np.float32) - SIDE / 2
Sheets = list[np.ndarray]


class Example(NamedTuple):
    image: np.ndarray  # RGB, 0 to 255
    change: np.ndarray  # what the damage added to it
    opacity: np.ndarray


@dataclass(frozen=True)
class Stock:
    photographs: Sheets
    paintings: Sheets
    sheets: dict[str, Sheets]

    @staticmethod
    def gather(packages: Path, photos: list[Path], paintings: list[Path], overlays: Path) -> "Stock":
        rng, fonts = np.random.default_rng(0), pictures.fonts(packages)
        makers: dict[str, tuple[Callable[[Random], np.ndarray], int]] = {
            "specks": (shapes.specks, 80),
            "scratches": (shapes.scratches, 50),
            "craquelure": (shapes.craquelure, 140),
            "splits": (shapes.splits, 90),
            "creases": (shapes.creases, 80),
            "tears": (shapes.tears, 60),
            "drawing": (shapes.drawing, 40),
            "brushwork": (shapes.brushwork, 16),
            "lettering": (lambda rng: shapes.lettering(rng, fonts), 30),
        }
        sheets = {name: [make(rng) for _ in range(count)] for name, (make, count) in makers.items()}
        for name, pattern, scales in (("dirt", "film_*", (0.17, 0.3, 0.42)), ("nets", "craq*", (0.16, 0.25, 0.4, 0.6))):
            traced = [pictures.read(path)[..., 0] for path in sorted(overlays.glob(pattern))]
            sheets[name] = [_scaled(each, scale) for each in traced for scale in scales]
        # A reduced picture is sharp to the pixel, as many scans are.
        groups = pictures.photographs(packages) + 3 * list(map(pictures.read, photos)), map(pictures.read, paintings)
        plain, painted = (
            [_scaled(each, scale) for each in group for scale in (1, 0.7, 0.45) if min(each.shape[:2]) * scale > 200]
            for group in groups
        )
        return Stock(plain, painted, sheets)

    def piece(self, rng: Random, name: str, is_turned: bool = True) -> np.ndarray:
        return _piece(rng, self.sheets[name], is_turned) / 255


def ground(stock: Stock, kind: str, rng: Random) -> np.ndarray:
    """A sound piece, perhaps with marks on it that are to be left alone."""
    is_painted = rng.random() < (0.1 if kind == "dust" else 0.28)
    image = _piece(rng, stock.paintings if is_painted else stock.photographs, rng.random() < 0.3)
    if rng.random() < 0.25:
        image = cv2.GaussianBlur(image, (0, 0), spread(rng, 0.6, 4))
    if rng.random() < 0.2:
        image = np.ascontiguousarray(image[..., rng.permutation(3)])
    if kind != "dust" and rng.random() < 0.12:
        relief = cv2.Sobel(cv2.GaussianBlur(stock.piece(rng, "brushwork"), (0, 0), 0.6), -1, 0, 1)
        image = image * (1 + relief * spread(rng, 0.02, 0.25))[..., None]
    if kind == "cracks" and rng.random() < 0.25:
        threads = [np.sin(each * spread(rng, 0.7, 2) + clouds(rng, SIDE, 14)) for each in (_XS, _YS)]
        image = image * (1 + (threads[0] + threads[1]) * spread(rng, 0.008, 0.06))[..., None]
    if kind == "dust" and rng.random() < 0.1:  # a crack has such a lit edge too
        image = _behind_a_lit_edge(image, _piece(rng, stock.photographs, False), rng)
    for name, chance in (("lettering", 0.16), ("drawing", {"dust": 0.05, "cracks": 0.07, "wires": 0}[kind])):
        if rng.random() < chance:
            ink = _grey(rng.choice([15, 240]), rng, 10) if rng.random() < 0.7 else _grey(128, rng, 70)
            image = _over(image, ink, stock.piece(rng, name, rng.random() < 0.3) * rng.uniform(0.5, 1))
    if rng.random() < 0.3:  # black and white, or sepia
        tint = 1 + np.array([0.2, 0.02, -0.22], np.float32) * rng.uniform(0, 1) * (rng.random() < 0.7)
        image = cv2.transform(image, np.outer(tint, [0.3, 0.5, 0.2]))
    if kind == "cracks" and rng.random() < 0.12:  # under old varnish
        image = image * rng.uniform(0.15, 0.6) * np.array([1, 0.9, 0.7], np.float32)
    elif rng.random() < 0.5:
        contrast = rng.uniform(0.35, 1.2)
        image = image * contrast + _grey(rng.uniform(0, 1) * 255 * (1 - contrast), rng, 8)
    return image.clip(0, 255).astype(np.float32)


def _behind_a_lit_edge(image: np.ndarray, front: np.ndarray, rng: Random) -> np.ndarray:
    """The edge of a box or a collar catches the light, and then looks much like a scratch."""
    angle = np.pi / 2 * rng.integers(4) + rng.normal(0, 0.02 if rng.random() < 0.7 else 1)
    across = _YS * float(np.cos(angle)) - _XS * float(np.sin(angle)) - rng.uniform(-30, 30)
    front = cv2.GaussianBlur(front, (0, 0), spread(rng, 0.5, 8)) * 0.6 + _grey(rng.uniform(0, 100), rng, 25)
    shine = np.exp(-((across / spread(rng, 0.7, 2.5)) ** 2)) * np.clip(0.6 + 0.3 * clouds(rng, SIDE, 12), 0, 1)
    return _over(_over(image, front, np.clip(across / spread(rng, 1, 3) + 0.5, 0, 1)), _grey(245, rng, 6), shine)


def damaged(stock: Stock, kind: str, sound: np.ndarray, rng: Random) -> Example:
    image, opacity = sound, np.zeros((SIDE, SIDE), np.float32)
    if kind == "wires" and rng.random() < 0.3:  # crooked lines, such as twigs
        sound = image = _cracked(stock, sound, rng)[0].astype(np.float32)
    spoil = {"dust": _dusty, "cracks": _cracked, "wires": _wired}[kind]
    if kind == "cracks" and rng.random() < _TORN:
        sound = image = _old_print(sound, rng)
        spoil = _torn
    if rng.random() > _SOUND:
        image, opacity = spoil(stock, sound, rng)
    return _photographed(image.astype(np.float32), (image - sound).astype(np.float32), opacity, kind, rng)


def _dusty(stock: Stock, sound: np.ndarray, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    name = "dirt" if rng.random() < 0.55 else "specks"
    opacity = np.max([stock.piece(rng, name, rng.random() < 0.4) for _ in range(rng.integers(1, 4))], axis=0)
    opacity *= np.clip(rng.uniform(0.5, 1.05) + 0.15 * clouds(rng, SIDE, 50), 0.15, 1)
    if rng.random() < 0.35:
        opacity = np.maximum(opacity * (rng.random() < 0.7), stock.piece(rng, "scratches", rng.random() < 0.15) * 0.7)
    opacity = cv2.GaussianBlur(opacity, (0, 0), spread(rng, 0.2, 0.8))
    level = rng.uniform(225, 265) if rng.random() < 0.65 else rng.uniform(0, 40)
    return _over(sound, _grey(level, rng, rng.choice([2, 14])), opacity), opacity


def _cracked(stock: Stock, sound: np.ndarray, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    name = rng.choice(["nets", "craquelure", "splits", "creases"], p=[0.29, 0.28, 0.21, 0.22])
    shape = cv2.GaussianBlur(stock.piece(rng, name, rng.random() < 0.5), (0, 0), spread(rng, 0.2, 0.9))
    shape *= np.clip(0.85 + rng.uniform(0.05, 0.3) * clouds(rng, SIDE, 70), 0, 1)
    opacity = shape * (rng.uniform(0.6, 1.15) if rng.random() < 0.72 else spread(rng, 0.18, 0.6))
    pale = rng.random() < (0.85 if name == "creases" else 0.55 if sound.mean() < 75 else 0.1)
    warmth = np.array([1, 0.15, -1], np.float32) * rng.uniform(0, 1)
    if pale and rng.random() < 0.25:  # no more than a catch of light
        color = sound * 1.2 + spread(rng, 20, 70) + 8 * warmth
    elif pale and sound.mean() < 75 and rng.random() < 0.4:  # a coloured ground shows through dark paint
        color = sound + spread(rng, 20, 70) * (1 + 0.8 * warmth + rng.normal(0, 0.12, 3))
    elif pale:
        color = _grey(rng.uniform(min(sound.mean() + 60, 200), 250), rng, 4) + 30 * warmth
    elif rng.random() < 0.4:
        color = sound * (rng.uniform(0.05, 0.5) * (1 + 0.3 * warmth))
    else:
        color = _grey(rng.uniform(5, min(45, 6 + 0.4 * sound.mean())), rng, 3) + spread(rng, 8, 45) * warmth
    image = sound
    if rng.random() < 0.35:  # dirt or wear beside the crack
        image = _over(image, color, cv2.GaussianBlur(opacity, (0, 0), rng.uniform(1, 2.5)) * rng.uniform(0.1, 0.5))
    if rng.random() < 0.5:  # a lit lip
        lip = _lip(shape, rng)
        lip = np.maximum(lip, _lip(shape, rng)) if rng.random() < 0.3 else lip
        image = _over(image, sound * 0.5 if pale else np.minimum(sound * 1.5 + 30, 255), lip)
    opacity = opacity.clip(0, 1)
    return _over(image, color, opacity), opacity


def _old_print(sound: np.ndarray, rng: Random) -> np.ndarray:
    """Softer than its damage, and of one tone."""
    tone = 1 + np.array([0.18, 0.04, -0.25], np.float32) * rng.uniform(0, 1)
    toned = cv2.transform(sound, np.outer(tone, [0.3, 0.5, 0.2])) * rng.uniform(0.4, 0.9) + rng.uniform(0, 50) * tone
    return cv2.GaussianBlur(toned.clip(0, 255).astype(np.float32), (0, 0), spread(rng, 0.7, 3))


def _torn(stock: Stock, sound: np.ndarray, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """The paper or the plate shows, mottled with fibres and glints."""
    shape = cv2.GaussianBlur(stock.piece(rng, "tears").clip(0, 1), (0, 0), spread(rng, 0.3, 1))
    level = rng.uniform(min(sound.mean() + 15, 190), 235) if rng.random() < 0.6 else rng.uniform(15, 90)
    mottle = clouds(rng, SIDE, spread(rng, 2, 5)) * spread(rng, 8, 40) + clouds(rng, SIDE, 20) * rng.uniform(0, 20)
    color = (level + mottle)[..., None] * (1 + np.array([0.14, 0, -0.25], np.float32) * rng.uniform(-0.2, 1))
    opacity = shape * np.clip(0.95 + 0.15 * clouds(rng, SIDE, 40), 0.4, 1)
    shadow = cv2.GaussianBlur(_lip(shape, rng, 5), (0, 0), spread(rng, 0.3, 2))
    image = _over(sound, sound * 0.35, shadow) if rng.random() < 0.6 else sound
    return _over(image, color, opacity), opacity


def _lip(shape: np.ndarray, rng: Random, widest: float = 2.5) -> np.ndarray:
    """The opacity of the light or shadow along one side."""
    shift = np.eye(2, 3, dtype=np.float32)
    shift[:, 2] = rng.uniform(1, widest) * np.sin(rng.uniform(0, 7) + np.array([0, np.pi / 2]))
    lip = np.maximum(cv2.warpAffine(shape, shift, (SIDE, SIDE)) - shape, 0) * rng.uniform(0.15, 0.8)
    return lip * np.clip(0.7 + 0.4 * clouds(rng, SIDE, 10), 0, 1)


def _wired(stock: Stock, sound: np.ndarray, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    image, opacity = sound, np.zeros((SIDE, SIDE), np.float32)
    heading, width, sag = rng.uniform(0, 7), spread(rng, 0.8, 7), rng.normal(0, 6e-4) * (rng.random() < 0.6)
    level = rng.uniform(5, 90) if rng.random() < (0.8 if sound.mean() > 150 else 0.3) else rng.uniform(90, 235)
    color, shine, place = _grey(level, rng, 5), rng.normal(0, 22), rng.uniform(-40, 20)
    for _ in range(rng.choice([1, 1, 2, 2, 3, 4])):
        angle = heading + rng.normal(0, 0.03 if rng.random() < 0.9 else 1)
        cos, sin = float(np.cos(angle)), float(np.sin(angle))
        across = _YS * cos - _XS * sin - place + sag * (_XS * cos + _YS * sin) ** 2
        own = np.clip(width / 2 + 0.5 - np.abs(across), 0, min(1, width)) * rng.uniform(0.65, 1.1)
        own = cv2.GaussianBlur(own.clip(0, 1), (0, 0), spread(rng, 0.3, 1))
        lit = np.clip(2 * across / width, -1, 1) * shine + clouds(rng, SIDE, 20) * 5
        image, opacity = _over(image, color + lit[..., None], own), np.maximum(opacity, own)
        place += width + spread(rng, 3, 40)
    return image, opacity


def _photographed(image: np.ndarray, change: np.ndarray, opacity: np.ndarray, kind: str, rng: Random) -> Example:
    """With softness, grain, sharpening and JPEG."""
    if kind == "cracks" and rng.random() < 0.2:
        sigma = rng.uniform(0.6, 1.4)
        image, change, opacity = (cv2.GaussianBlur(each, (0, 0), sigma) for each in (image, change, opacity))
    if rng.random() < 0.55:
        grain = rng.standard_normal((SIDE, SIDE, 1), np.float32)
        grain = grain + rng.uniform(0, 1) * rng.standard_normal((SIDE, SIDE, 3), np.float32)
        grain = cv2.GaussianBlur(grain, (0, 0), rng.uniform(0.2, 0.9))
        image = image + grain * (spread(rng, 0.7, 13 if kind == "dust" else 8) / grain.std())
    if rng.random() < 0.35:
        sigma, amount = rng.uniform(0.6, 1.6), rng.uniform(0.2, 1.1)
        image, change = (each + amount * (each - cv2.GaussianBlur(each, (0, 0), sigma)) for each in (image, change))
    stored = np.rint(image).clip(0, 255).astype(np.uint8)
    change = stored - (image - change).clip(0, 255)
    if rng.random() < 0.45:
        coded = cv2.imencode(".jpg", stored[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(60, 98))])[1]
        stored = cv2.imdecode(coded, cv2.IMREAD_COLOR)[..., ::-1]
    return Example(np.ascontiguousarray(stored), change.astype(np.float32), opacity.astype(np.float32))


def _scaled(picture: np.ndarray, scale: float) -> np.ndarray:
    return cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def _piece(rng: Random, sheets: Sheets, is_turned: bool) -> np.ndarray:
    sheet = sheets[rng.integers(len(sheets))]
    margin = SIDE * (0.72 if is_turned else 0.5)
    x, y = (round(rng.uniform(margin, max(margin, side - margin))) for side in sheet.shape[1::-1])
    angle = rng.uniform(0, 360) if is_turned else 90 * rng.integers(4)
    move = cv2.getRotationMatrix2D((x, y), float(angle), spread(rng, 0.85, 1.3) if is_turned else 1)
    move[:, 2] += SIDE // 2 - np.array([x, y])
    piece = cv2.warpAffine(sheet, move, (SIDE, SIDE), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
    return piece[:, :: rng.choice([1, -1])].astype(np.float32, order="C")


def _grey(level: float, rng: Random, tint: float) -> np.ndarray:
    return (level + rng.normal(0, tint, 3)).astype(np.float32)


def _over(image: np.ndarray, color: np.ndarray, opacity: np.ndarray) -> np.ndarray:
    return image + opacity[..., None] * (color - image)
