"""Sound pieces of pictures, with all kinds of marks on them that are to be left alone."""

from typing import NamedTuple

import cv2
import numpy as np

from ..shapes import Random, clouds, spread
from .stock import SIDE, Stock, piece

YS, XS = np.indices((SIDE, SIDE), np.float32) - SIDE / 2
_INKS = ("page", "handwriting", "score", "chart", "engraving", "sketch", "figures")
_INKS_FOR_DUST, _INKS_FOR_LINES = (0.34, 0.06, 0.3, 0.04, 0.1, 0.11, 0.05), (0.05, 0.3, 0.01, 0.22, 0.1, 0.24, 0.08)
_FAMILIES = ("photographs", "paintings", "portraits", "clip art", "ink", "stars", "snowfall")
_SHARES = {
    "dust": (0.59, 0.07, 0.06, 0.06, 0.17, 0.025, 0.025),
    "cracks": (0.28, 0.3, 0.23, 0.045, 0.14, 0.005, 0),
    "wires": (0.7, 0.22, 0.02, 0.03, 0.03, 0, 0),
}


class Ground(NamedTuple):
    image: np.ndarray  # RGB, 0 to 255
    family: str


def ground(stock: Stock, kind: str, rng: Random) -> Ground:
    family = str(rng.choice(_FAMILIES, p=_SHARES[kind]))
    if family == "ink":
        family = str(rng.choice(_INKS, p=_INKS_FOR_DUST if kind == "dust" else _INKS_FOR_LINES))
        image = _inked(stock, family, rng)
    elif family == "stars":
        image = _starry(stock, rng)
    elif family == "clip art":
        image = _illustrated(stock, rng)
    else:
        image = _photographic(stock, "photographs" if family == "snowfall" else family, kind, rng)
    if family == "snowfall":
        image = over(image, grey(245, rng, 4), piece(stock, "snowfall", rng, False) / 255 * rng.uniform(0.6, 1))
    return Ground(image.clip(0, 255).astype(np.float32), family)


def grey(level: float, rng: Random, tint: float) -> np.ndarray:
    return (level + rng.normal(0, tint, 3)).astype(np.float32)


def over(image: np.ndarray, color: np.ndarray, opacity: np.ndarray) -> np.ndarray:
    return image + opacity[..., None] * (color - image)


def _photographic(stock: Stock, family: str, kind: str, rng: Random) -> np.ndarray:
    image = piece(stock, family, rng, rng.random() < 0.25)
    if family == "portraits" and rng.random() < 0.25:
        image = _with_a_sitter(stock, cv2.GaussianBlur(image, (0, 0), 8) * 0.3 + rng.uniform(0, 130), rng)
    elif rng.random() < 0.2:
        image = cv2.GaussianBlur(image, (0, 0), spread(rng, 1, 5))
    if rng.random() < 0.2:
        image = np.ascontiguousarray(image[..., rng.permutation(3)])
    if kind != "dust" and rng.random() < 0.12:
        relief = cv2.Sobel(cv2.GaussianBlur(piece(stock, "brushwork", rng) / 255, (0, 0), 0.6), -1, 0, 1)
        image = image * (1 + relief * spread(rng, 0.02, 0.25))[..., None]
    if kind == "cracks" and rng.random() < 0.2:
        threads = [np.sin(each * spread(rng, 0.7, 2) + clouds(rng, SIDE, 14)) for each in (XS, YS)]
        image = image * (1 + (threads[0] + threads[1]) * spread(rng, 0.008, 0.06))[..., None]
    if family != "paintings" and rng.random() < 0.18:
        image = _behind_a_lit_edge(image, piece(stock, "photographs", rng, False), rng)
    if kind == "dust" and rng.random() < 0.09:
        image = _with_lights(stock, image, rng)
    if family == "photographs" and rng.random() < (0.14 if kind == "cracks" else 0.04):
        image = _built(stock, image, rng)
    elif family == "photographs" and kind == "dust" and rng.random() < 0.07:
        image = _sped_past(image, rng)
    for name, chance in (
        ("lettering", 0.07),
        ("page", 0.02),
        ("handwriting", 0.03),
        ("drawing", 0.04 * (kind != "wires")),
    ):
        if rng.random() < chance:
            ink = grey(rng.choice([15, 240]), rng, 10) if rng.random() < 0.7 else grey(128, rng, 70)
            image = over(image, ink, piece(stock, name, rng, rng.random() < 0.3) / 255 * rng.uniform(0.5, 1))
    if kind == "cracks" and family != "portraits" and rng.random() < 0.22:
        image = _outlined(stock, image, rng)
    if rng.random() < 0.12:
        image = _with_things(stock, image, rng)
    if rng.random() < 0.35:  # the lens and the film are softer than what lies on them
        image = cv2.GaussianBlur(image, (0, 0), spread(rng, 0.5, 1.2))
    if rng.random() < (0.6 if family == "portraits" else 0.25):  # black and white, or sepia
        tint = 1 + np.array([0.2, 0.02, -0.22], np.float32) * spread(rng, 0.2, 2.5) * (rng.random() < 0.7)
        image = cv2.transform(image, np.outer(tint, [0.3, 0.5, 0.2]))
    if family == "portraits" and rng.random() < 0.6:  # a print is harder than a painting: its faces are near white
        image = image * min(4, rng.uniform(200, 290) / (np.percentile(image[::4, ::4], 96) + 1))
    if kind == "dust" and rng.random() < 0.06:  # a negative
        image = 255 - image.clip(0, 255)
    if kind == "cracks" and rng.random() < 0.1:  # under old varnish
        return image * rng.uniform(0.15, 0.6) * np.array([1, 0.9, 0.7], np.float32)
    if rng.random() < 0.4:
        contrast = rng.uniform(0.4, 1.3)
        return image * contrast + grey(rng.uniform(0, 1) * 255 * (1 - contrast), rng, 8)
    return image


def _behind_a_lit_edge(image: np.ndarray, front: np.ndarray, rng: Random) -> np.ndarray:
    """The edge of a box, an ear or a collar catches the light, and then looks much like a scratch or a crease."""
    angle = np.pi / 2 * rng.integers(4) + rng.normal(0, 0.02 if rng.random() < 0.7 else 1)
    across = YS * float(np.cos(angle)) - XS * float(np.sin(angle)) - rng.uniform(-30, 30)
    width, light = spread(rng, 0.7, 2.5), 0.6 + 0.3 * clouds(rng, SIDE, 12)
    if rng.random() < 0.6:  # a rounded thing, which is lit only here and there
        across = across + clouds(rng, SIDE, 60) * rng.uniform(5, 25) + clouds(rng, SIDE, 20) * rng.uniform(0, 4)
        width, light = spread(rng, 1.5, 7), 0.6 + 0.8 * clouds(rng, SIDE, 30)
    front = cv2.GaussianBlur(front, (0, 0), spread(rng, 0.5, 8)) * 0.6 + grey(rng.uniform(0, 120), rng, 25)
    shine = np.exp(-((across / width - 0.7) ** 2)) * np.clip(light, 0, 1)
    return over(image, over(front, grey(250, rng, 6), shine), np.clip(across / spread(rng, 1, 3) + 0.5, 0, 1))


def _with_lights(stock: Stock, image: np.ndarray, rng: Random) -> np.ndarray:
    """Lamps and sparks. Unlike dust they have a colour, and glow."""
    is_drawn = rng.random() < 0.4
    lights = piece(stock, "sparkles" if is_drawn else "snowfall", rng, not is_drawn, spread(rng, 1, 2))
    lights *= np.clip(clouds(rng, SIDE, 40) + 0.3, 0, 1)
    glow = cv2.GaussianBlur(lights, (0, 0), spread(rng, 1.5, 5)) * spread(rng, 0.5, 3)
    color = np.array([1, rng.uniform(0.55, 1), rng.uniform(0, 0.5)], np.float32)
    color = color if rng.random() < 0.7 else rng.permutation(color)
    if is_drawn:  # white, in a coloured glare
        glare = (rng.uniform(60, 220) + 50 * clouds(rng, SIDE, 70))[..., None] * color
        return over(cv2.GaussianBlur(image, (0, 0), 2) * 0.5 + glare, grey(255, rng, 3), lights.clip(0, 255) / 255)
    return image * rng.uniform(0.4, 1) + (lights * rng.uniform(0.7, 2) + glow)[..., None] * color


def _built(stock: Stock, image: np.ndarray, rng: Random) -> np.ndarray:
    wall = cv2.GaussianBlur(image, (0, 0), spread(rng, 0.5, 6)) * 0.3 + grey(rng.uniform(40, 200), rng, 10)
    joints = grey(rng.uniform(0, 50) if rng.random() < 0.75 else 240, rng, 8)
    return over(wall, joints, piece(stock, "facade", rng, rng.random() < 0.3).clip(0, 255) / 255)


def _sped_past(image: np.ndarray, rng: Random) -> np.ndarray:
    """Rails, kerbs and a road's markings. Unlike a film's scratch they are soft, and run with all round them."""
    across = YS * np.float32(spread(rng, 0.5, 2)) + XS * np.float32(rng.normal(0, 0.1))
    streaks = cv2.remap(image, XS / 30 + SIDE / 2, across + SIDE / 2, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)
    for place in rng.uniform(-50, 50, rng.integers(1, 4)).tolist():
        marking = np.exp(-(((across - place) / spread(rng, 1.5, 5)) ** 2)) * rng.uniform(0.3, 1)
        streaks = over(streaks, grey(230, rng, 12), marking)
    return streaks


def _outlined(stock: Stock, image: np.ndarray, rng: Random) -> np.ndarray:
    """A mural's lines. The brush runs smoothly, but worn paint on a rough wall is as ragged as a crack."""
    name = rng.choice(["drawing", "drawing", "sketch", "handwriting"])
    lines = cv2.GaussianBlur(piece(stock, name, rng, True, spread(rng, 1, 2.2)), (0, 0), spread(rng, 0.3, 1)) / 255
    wear = np.clip(1 + clouds(rng, SIDE, spread(rng, 1.5, 6)) * rng.uniform(0, 0.3), 0, 1.1)
    paint = np.array([1, rng.uniform(0.35, 1), rng.uniform(0, 0.6)], np.float32) * rng.uniform(20, 190)
    wall = cv2.GaussianBlur(image, (0, 0), spread(rng, 0.4, 8)) * 0.6 + rng.uniform(30, 110)
    wall = wall + clouds(rng, SIDE, spread(rng, 1.5, 4))[..., None] * spread(rng, 1, 10)
    return over(wall, paint if rng.random() < 0.8 else rng.permutation(paint), (lines * wear).clip(0, 1))


def _with_things(stock: Stock, image: np.ndarray, rng: Random) -> np.ndarray:
    """Small things that stand out from their ground: boats, buttons, masts and birds."""
    image = image.copy()
    for _ in range(rng.integers(1, 5)):
        thing = stock["things"][rng.integers(len(stock["things"]))].astype(np.float32)
        thing[..., :3] *= thing[..., 3:] / 255 * rng.uniform(0.2, 1)
        height, width = round(spread(rng, 9, 90)), round(spread(rng, 7, 60))
        thing = cv2.resize(thing, (width, height), interpolation=cv2.INTER_AREA)
        top, left = rng.integers(0, (SIDE - height, SIDE - width))
        place = image[top : top + height, left : left + width]
        place += thing[..., :3] - place * thing[..., 3:] / 255
    return image


def _with_a_sitter(stock: Stock, backdrop: np.ndarray, rng: Random) -> np.ndarray:
    """Against a plain backdrop, a lit ear, a collar or a finger stands out as a crease does."""
    sitter = piece(stock, "sitters", rng, rng.random() < 0.3)
    return over(backdrop, sitter[..., :3] * rng.uniform(1, 1.6), sitter[..., 3] / 255)


def _paper(stock: Stock, rng: Random) -> np.ndarray:
    if rng.random() < 0.35:
        return np.full((SIDE, SIDE, 3), 255, np.float32)
    tone = rng.uniform(175, 250) * (1 - np.array([0, 0.08, 0.3], np.float32) * rng.uniform(0, 1) ** 2)
    paper = tone + (clouds(rng, SIDE, 60) * rng.uniform(0, 6) + clouds(rng, SIDE, 2) * spread(rng, 0.3, 4))[..., None]
    if rng.random() < 0.3:  # a wash of colour
        wash = cv2.GaussianBlur(piece(stock, rng.choice(["paintings", "clip art"]), rng), (0, 0), spread(rng, 1, 4))
        paper = paper * (1 - (1 - wash / 255) * rng.uniform(0.2, 0.8))
    return paper


def _inked(stock: Stock, name: str, rng: Random) -> np.ndarray:
    ink = piece(stock, name, rng, rng.random() < 0.3) / 255
    is_soft = name in ("sketch", "figures", "handwriting")
    if not is_soft and rng.random() < (0.7 if name == "score" else 0.25):
        ink = cv2.GaussianBlur(ink, (0, 0), 0.6) * (1 + clouds(rng, SIDE, 2) * rng.uniform(0, 0.25))
        return np.repeat(np.float32(255) * (ink < rng.uniform(0.25, 0.45))[..., None], 3, axis=2)
    strength = spread(rng, 0.25, 1.1) if is_soft else rng.uniform(0.7, 1.3)
    image = over(_paper(stock, rng), grey(spread(rng, 3, 70), rng, 6), (ink * strength).clip(0, 1))
    return 255 - image if rng.random() < 0.08 else image


def _illustrated(stock: Stock, rng: Random) -> np.ndarray:
    """Clip art, a painted figure, or a painting with outlines over it."""
    if rng.random() < 0.2:
        return _with_a_sitter(stock, _paper(stock, rng), rng)
    if rng.random() < 0.35:
        paint = cv2.GaussianBlur(piece(stock, "paintings", rng), (0, 0), spread(rng, 0.7, 3)) * rng.uniform(1, 1.8)
        return over(paint, paint * rng.uniform(0, 0.5), piece(stock, rng.choice(["sketch", "figures"]), rng) / 255)
    return piece(stock, "clip art", rng, rng.random() < 0.3) * _paper(stock, rng) / 255


def _starry(stock: Stock, rng: Random) -> np.ndarray:
    stars = piece(stock, "stars", rng, False) * rng.uniform(0.8, 1.8)
    if rng.random() < 0.4:  # over a landscape, the night is not black
        return stars + (rng.uniform(0.3, 1, 3) * rng.uniform(0, 90) * (1 + 0.1 * clouds(rng, SIDE, 80))[..., None])
    return stars
