"""Made-up drawings and paintings, in which lines and edges run far, bend, meet and end on each other."""

import cv2
import numpy as np

from .scenes import cloth
from .shapes import Random, clouds, spread, stroke, walk

_SIDE = 400
_DRAWN = 2 * _SIDE


def layered(photographs: list[np.ndarray], rng: Random) -> np.ndarray:
    """RGB bytes: shapes over each other, flat, shaded or rough, and often outlined; then some free strokes."""
    is_inked, roughness, is_coloured = rng.random() < 0.5, rng.choice([0, 0.3, 1, 1]), rng.random() < 0.75
    paints = [_paint(photographs, rng.random() < roughness, rng) for _ in range(rng.integers(2, 6))]
    paints = paints if is_coloured or not is_inked else [_paper(_SIDE, rng)] * 2
    owners, ink = np.zeros((_DRAWN, _DRAWN), np.uint8), np.zeros((_DRAWN, _DRAWN), np.uint8)
    size, width = spread(rng, 70, 330), spread(rng, 2.5, 9)
    for _ in range(round((_DRAWN / size) ** 1.6 * rng.uniform(0.7, 1.8))):
        outline = _outline(size * rng.lognormal(0, 0.4), rng) + rng.uniform(0, _DRAWN, 2)
        points = [np.int32(outline * 16)]
        cv2.fillPoly(owners, points, int(rng.integers(len(paints))), shift=4)
        if is_inked:
            cv2.fillPoly(ink, points, 0, shift=4)
            stroke(ink, np.vstack([outline, outline[:1]]), width * rng.lognormal(0, 0.2), 1)
    for _ in range(rng.integers(14) * is_inked):
        stroke(ink, _curve(spread(rng, 60, 700), rng), width * rng.uniform(0.5, 1.1), 1)
    picture = np.sum([each * _halved(np.uint8(255) * (owners == n))[..., None] for n, each in enumerate(paints)], 0)
    return _softened(_under(picture, _pressed(_halved(ink), rng), _ink_colour(picture, rng)), rng)


def tangled(photographs: list[np.ndarray], rng: Random) -> np.ndarray:
    """RGB bytes: many outlines and strokes, of which some run side by side, on paper or on one paint."""
    ink, size, width = np.zeros((_DRAWN, _DRAWN), np.uint8), spread(rng, 60, 330), spread(rng, 2, 8)
    for _ in range(round((_DRAWN / size) ** 2 * rng.uniform(0.5, 1.6))):
        outline = _outline(size * rng.lognormal(0, 0.35), rng) + rng.uniform(-50, _DRAWN + 50, 2)
        cv2.fillPoly(ink, [np.int32(outline)], 0)
        stroke(ink, np.vstack([outline, outline[:1]]), width * rng.lognormal(0, 0.2), rng.uniform(0.75, 1.2))
    for _ in range(rng.integers(round(3000 / size))):
        curve, aside = _curve(spread(rng, 120, 900), rng), rng.normal(0, 14 + width, 2)
        for number in range(rng.choice([1, 1, 1, 2, 4])):
            stroke(ink, curve + number * aside, width * rng.uniform(0.6, 1.1), rng.uniform(0.6, 1.2))
    ground = _paper(_SIDE, rng) if rng.random() < 0.7 else _paint(photographs, True, rng) * 0.5 + 110
    return _softened(_under(ground, _pressed(_halved(ink), rng), _ink_colour(ground, rng)), rng)


def crossed(photographs: list[np.ndarray], rng: Random) -> np.ndarray:
    """RGB bytes: cables, rails and poles before a photograph."""
    picture = cv2.resize(photographs[rng.integers(len(photographs))], (_SIDE, _SIDE), interpolation=cv2.INTER_AREA)
    picture = picture * np.float32(rng.uniform(0.4, 1)) + np.float32(rng.uniform(0, 70))
    for _ in range(rng.integers(1, 3)):
        sheet, width, bend = np.zeros((_DRAWN, _DRAWN), np.uint8), spread(rng, 2, 24), rng.choice([0, 0, 0.002])
        heading = np.pi / 2 * rng.integers(2) + rng.normal(0, rng.choice([0.03, 1]))
        for middle in rng.uniform(0, _DRAWN, (rng.integers(2, 8), 2)):
            own = heading + rng.normal(0, 0.06)
            start = middle - _DRAWN * np.array([np.cos(own), np.sin(own)])
            stroke(sheet, walk(rng, start, 2 * _DRAWN, bend, own), width, 1)
        picture = _under(picture, _halved(sheet), rng.choice([20, 20, 128, 230]) + rng.normal(0, 25, 3))
    return _softened(picture, rng)


def striped(photographs: list[np.ndarray], rng: Random) -> np.ndarray:
    """RGB bytes: stripes, rings or boards, which wind, widen and fan out."""
    ys, xs = np.indices((_SIDE, _SIDE), np.float32) - rng.normal(_SIDE / 2, spread(rng, 150, 900), (2, 1, 1))
    across = np.hypot(ys, xs) if rng.random() < 0.4 else np.arctan2(ys, xs) * np.hypot(ys, xs).mean()
    across = across + clouds(rng, _SIDE, spread(rng, 70, 200)) * spread(rng, 2, 20) * (rng.random() < 0.6)
    phase = across / spread(rng, 1.5, 9)
    wave = np.sin(phase) + rng.uniform(0, 1) ** 2 * np.sin(phase * rng.uniform(0.3, 0.8)) + rng.normal(0, 0.35)
    back, front = (_paint(photographs, rng.random() < 0.6, rng) for _ in range(2))
    return _softened(_under(back, 0.5 + np.tanh(spread(rng, 2, 8) * wave) / 2, front), rng)


def on_paper(sheet: np.ndarray, rng: Random, wash: np.ndarray | None = None) -> np.ndarray:
    """RGB bytes: a sheet of ink on paper, or over a blur of the picture that it outlines."""
    ground = cv2.resize(_paper(_SIDE, rng), sheet.shape[::-1])
    if wash is not None:
        wash = cv2.GaussianBlur(cv2.resize(wash, sheet.shape[::-1]), (0, 0), spread(rng, 0.6, 4))
        ground = ground * (1 - (1 - wash / np.float32(255)) * np.float32(rng.uniform(0.3, 0.9)))
    cover = np.minimum(sheet * np.float32(rng.uniform(0.6, 1.6) / 255), 1)
    return _under(ground, cover, _ink_colour(ground, rng)).clip(0, 255).astype(np.uint8)


def on_ground(rgba: np.ndarray, photographs: list[np.ndarray], rng: Random) -> np.ndarray:
    ground = _paper(_SIDE, rng) if rng.random() < 0.6 else _paint(photographs, rng.random() < 0.5, rng)
    cover = rgba[..., 3] / np.float32(255)
    return _under(cv2.resize(ground, rgba.shape[1::-1]), cover, rgba[..., :3]).clip(0, 255).astype(np.uint8)


def _outline(size: float, rng: Random) -> np.ndarray:
    """N×2 points round the origin: a bar, a box, a polygon, an ellipse, a blob, or a leaf with curved sides."""
    kind, angles = rng.integers(7), np.linspace(0, 2 * np.pi, 120, endpoint=False)
    sides = size * np.exp(rng.normal(0, 0.3, 2)) * ([3, spread(rng, 0.03, 0.3)] if kind == 0 else 1)
    radii: np.ndarray | float = 1
    if kind <= 1:
        angles = np.pi * np.arange(1, 8, 2) / 4
    elif kind == 2:
        angles = np.sort(rng.uniform(0, 2 * np.pi, rng.integers(3, 7)))
    elif kind in (4, 5):
        radii = 1 + sum(rng.normal(0, 0.25 / k) * np.cos(k * angles + rng.uniform(0, 7)) for k in range(2, 6))
    elif kind == 6:
        radii = 1 + rng.normal(0, 0.35) * np.abs(np.sin(angles * rng.integers(2, 7) / 2))
    points = radii * (sides[0] * np.cos(angles) + 1j * sides[1] * np.sin(angles))
    points = points * np.exp(1j * (np.pi / 2 * rng.integers(4) + rng.normal(0, rng.choice([0.02, 2]))))
    return np.column_stack([points.real, points.imag])


def _curve(length: float, rng: Random) -> np.ndarray:
    along = np.linspace(-1, 1, 60)
    angles = rng.uniform(0, 7) + rng.normal(0, 0.7) * along + rng.normal(0, 0.6) * np.sin(rng.uniform(1, 5) * along)
    return rng.uniform(0, _DRAWN, 2) + np.cumsum(np.column_stack([np.cos(angles), np.sin(angles)]), 0) * length / 60


def _paint(photographs: list[np.ndarray], is_rough: bool, rng: Random) -> np.ndarray:
    if is_rough and rng.random() < 0.5:
        return cloth((_SIDE, _SIDE), photographs, rng)
    colour = np.float32(rng.uniform(40, 235) + rng.normal(0, spread(rng, 10, 60), 3))
    light = clouds(rng, _SIDE, spread(rng, 100, 300)) * rng.uniform(0, 18) * (rng.random() < 0.6)
    return colour + (light + is_rough * clouds(rng, _SIDE, spread(rng, 1.5, 6)) * spread(rng, 2, 22))[..., None]


def _paper(side: int, rng: Random) -> np.ndarray:
    if rng.random() < 0.5:
        return np.full((side, side, 3), 255, np.float32)
    tone = np.float32(rng.uniform(190, 250) * (1 - np.array([0, 0.06, 0.2]) * rng.random() ** 2))
    return tone + (clouds(rng, side, 80) * rng.uniform(0, 5) + clouds(rng, side, 2) * spread(rng, 0.3, 3))[..., None]


def _ink_colour(ground: np.ndarray, rng: Random) -> np.ndarray:
    return ground * rng.uniform(0.1, 0.55) if rng.random() < 0.3 else spread(rng, 5, 70) + rng.normal(0, 10, 3)


def _pressed(cover: np.ndarray, rng: Random) -> np.ndarray:
    """Half the time a pencil draws it, which presses, lifts, and catches the paper's tooth."""
    if rng.random() < 0.5:
        return cover
    pressure = 0.85 + 0.2 * clouds(rng, _SIDE, spread(rng, 20, 80)) + rng.uniform(0, 0.25) * clouds(rng, _SIDE, 1.5)
    return cv2.GaussianBlur(cover, (0, 0), spread(rng, 0.3, 1.2)) * pressure.clip(0.2, 1)


def _halved(sheet: np.ndarray) -> np.ndarray:
    return cv2.resize(sheet, (_SIDE, _SIDE), interpolation=cv2.INTER_AREA) / np.float32(255)


def _under(ground: np.ndarray, cover: np.ndarray, colour: np.ndarray) -> np.ndarray:
    return ground + (np.float32(colour) - ground) * cover[..., None]


def _softened(picture: np.ndarray, rng: Random) -> np.ndarray:
    return cv2.GaussianBlur(picture, (0, 0), spread(rng, 0.15, 0.8)).clip(0, 255).astype(np.uint8)
