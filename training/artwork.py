"""Made-up line work, which is full of marks that are no damage: pages, scores, maps, engravings and sketches.

Each function gives a sheet of ink, as opacities in bytes.
"""

from pathlib import Path
from pydoc_data.topics import topics

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .shapes import DRAWN, SIDE, Random, blank, clouds, reduced, spread, stroke, walk

_PROSE = " ".join(topics.values()).split()


def page(rng: Random, fonts: list[Path]) -> np.ndarray:
    sheet, size, figures = Image.new("L", (DRAWN, DRAWN)), round(spread(rng, 18, 90)), spread(rng, 0.02, 0.5)
    font, leading = ImageFont.truetype(fonts[rng.integers(len(fonts))], size), size * spread(rng, 1, 2.6)
    for top in np.arange(0, DRAWN, leading):
        line = _words(rng, round(rng.uniform(0.3, 1.2) * DRAWN / size), figures)
        ImageDraw.Draw(sheet).text((0, round(top)), line, 255, font)
    return _printed(rng, np.array(sheet), size / 40)


def handwriting(rng: Random, fonts: list[Path]) -> np.ndarray:
    """Letters, figures and rules by a hand that wobbles and slants, with a pen that runs dry, seen a little aslant."""
    sheet, size = Image.new("L", (DRAWN, DRAWN)), round(spread(rng, 45, 200))
    font, is_ruled = ImageFont.truetype(fonts[rng.integers(len(fonts))], size), rng.random() < 0.4
    for top in np.arange(0, DRAWN, size * spread(rng, 0.9, 1.7)).tolist():
        ImageDraw.Draw(sheet).text((0, top), "  ".join(_words(rng, 14, 0.3).split()), 255, font)
        ImageDraw.Draw(sheet).line((0, top + size, DRAWN * is_ruled, top + size), int(rng.integers(60, 200)), 3)
    ys, xs = (each + clouds(rng, DRAWN, size / 2) * size / 30 for each in np.indices((DRAWN, DRAWN), np.float32))
    ys, xs = ys * np.float32(spread(rng, 0.9, 1.8)), xs + ys * np.float32(rng.uniform(-0.2, 0.9))
    ink = cv2.remap(np.array(sheet), xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)
    flow = np.clip(0.9 + rng.uniform(0.05, 0.3) * clouds(rng, DRAWN, spread(rng, 6, 40)), 0.2, 1)
    return reduced(cv2.GaussianBlur(ink * flow, (0, 0), spread(rng, 0.6, 3)).astype(np.uint8))


def score(rng: Random) -> np.ndarray:
    """Sheet music. A dot beside or over a note belongs to it."""
    sheet, gap, top = blank(), round(spread(rng, 12, 44)), 20
    while top < DRAWN:
        for line in range(5):
            cv2.line(sheet, (0, top + line * gap), (DRAWN, top + line * gap), 255, max(1, gap // 9))
        last = None
        for x in np.cumsum(rng.uniform(1.8, 6, 60) * gap).astype(int).tolist():
            y = top + int(rng.integers(-3, 12)) * gap // 2
            end = (x + round(0.6 * gap), y - round(3.3 * gap))
            thickness = -1 if rng.random() < 0.8 else gap // 6
            cv2.ellipse(sheet, (x, y), (round(0.65 * gap), round(0.47 * gap)), -25, 0, 360, 255, thickness)
            cv2.line(sheet, (end[0], y), end, 255, max(1, gap // 9))
            if last and rng.random() < 0.4:
                cv2.line(sheet, last, end, 255, gap // 2)
            if rng.random() < 0.25:
                dot = (x + round(1.3 * gap), y) if rng.random() < 0.5 else (x, y + round(1.3 * gap))
                cv2.circle(sheet, dot, gap // 5, 255, -1)
            if rng.random() < 0.15:
                cv2.ellipse(sheet, (x + 3 * gap, y + gap), (3 * gap, gap), 0, 10, 170, 255, gap // 6)
            last = end
        top += round(gap * rng.uniform(8, 14))
    return _printed(rng, sheet, gap / 20)


def chart(rng: Random, fonts: list[Path]) -> np.ndarray:
    """A map. Its coasts and rivers are as crooked as cracks, and only the names beside them tell."""
    sheet, width = blank(), spread(rng, 1.5, 4)
    height = sum(clouds(rng, DRAWN, size) * size**0.9 for size in (400, 160, 60, 24, 10))
    coasts = cv2.findContours(np.asarray(height > 0).view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    cv2.drawContours(sheet, coasts, -1, 255, round(width))
    if rng.random() < 0.6:  # the sea is shaded along them
        sheet[(height < 0) & (height > -rng.uniform(20, 70)) & (np.arange(DRAWN) % 7 < 2)[:, None]] = 255
    for start in rng.uniform(0, DRAWN, (rng.integers(10, 50), 2)):
        stroke(sheet, walk(rng, start, spread(rng, 60, 500), 0.06, jagged=0.6), width * rng.uniform(0.6, 1.2), 1)
    for start in rng.uniform(0, DRAWN, (rng.integers(0, 24), 2)):  # meridians and rhumb lines, single or double
        course = walk(rng, start, DRAWN, 0.001, np.pi / 2 * rng.integers(4) if rng.random() < 0.5 else None)
        for aside in range(rng.integers(1, 3)):
            stroke(sheet, course + 2 * width * aside, width * spread(rng, 0.6, 2), 0.9)
    lettered, font = Image.fromarray(sheet), fonts[rng.integers(len(fonts))]
    for x, y in rng.integers(-40, DRAWN, (rng.integers(120, 600), 2)).tolist():
        name, size = Image.new("L", (200, 48)), round(spread(rng, 12, 36))
        ImageDraw.Draw(name).text((0, 0), _words(rng, 1, 0).title(), 255, ImageFont.truetype(font, size))
        lettered.paste(255, (x, y), name.rotate(rng.normal(0, 30) * (rng.random() < 0.4), expand=True))
        ImageDraw.Draw(lettered).ellipse((x - 9, y, x - 2, y + 7), outline=255, width=int(rng.integers(1, 4)))
    return _printed(rng, np.array(lettered), 0.5)


def facade(rng: Random) -> np.ndarray:
    """The shadows of joints, ledges and windows, bay after bay, in perspective. Cracks are never so regular."""
    bay = np.zeros((round(spread(rng, 24, 130)), round(spread(rng, 24, 130))), np.uint8)
    for _ in range(rng.integers(2, 6)):
        ends, sides = (
            np.sort(rng.uniform(-0.5, 1.5, 2).clip(0, 1)),
            rng.random() + rng.uniform(0, 0.18, (2, 1)) * [0, 1],
        )
        wedge = np.column_stack([ends[[0, 0, 1, 1]], [*sides[0], *sides[1, ::-1]]])[:, :: rng.choice([1, -1])]
        cv2.fillPoly(bay, [np.int32(wedge * bay.shape[::-1])], int(rng.integers(70, 255)), cv2.LINE_AA)
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], np.float32) * DRAWN
    slant = cv2.getPerspectiveTransform(np.float32(corners + rng.normal(0, spread(rng, 5, 130), (4, 2))), corners)
    sheet = cv2.warpPerspective(bay, slant, (DRAWN, DRAWN), borderMode=cv2.BORDER_WRAP)
    return reduced((sheet * (1 + 0.15 * clouds(rng, DRAWN, spread(rng, 8, 80)))).clip(0, 255).astype(np.uint8))


def engraving(rng: Random, picture: np.ndarray) -> np.ndarray:
    """The picture as outlines and hatching, which breaks into dots and flecks where it is lightest and darkest."""
    grey = cv2.equalizeHist(cv2.resize(picture[..., 1], (DRAWN, DRAWN), interpolation=cv2.INTER_CUBIC)) / 255
    shade = (1 - cv2.GaussianBlur(grey, (0, 0), 4)) * rng.uniform(1.2, 2) - rng.uniform(0.3, 0.8)
    shade += clouds(rng, DRAWN, spread(rng, 4, 12)) * rng.uniform(0.03, 0.16)
    sigma, period, (ys, xs) = spread(rng, 2, 5), spread(rng, 7, 22), np.indices(grey.shape, np.float32)
    ink = cv2.GaussianBlur(grey, (0, 0), 1.6 * sigma) - cv2.GaussianBlur(grey, (0, 0), sigma) > rng.uniform(0.015, 0.04)
    areas = np.digitize(clouds(rng, DRAWN, spread(rng, 60, 250)), (-0.4, 0.4))
    for lighter in (0, rng.uniform(0.2, 0.7)):
        angles = rng.uniform(0, np.pi, 3)
        across = xs * np.cos(angles)[areas] + ys * np.sin(angles)[areas] + 12 * clouds(rng, DRAWN, 120)
        across += clouds(rng, DRAWN, 25) * rng.uniform(0, 2.5)
        ink |= np.abs(across / period % 1 - 0.5) * 2 < 0.8 * (shade - lighter)
    return _printed(rng, ink * np.uint8(255), 1)


def sketch(rng: Random, picture: np.ndarray) -> np.ndarray:
    """The picture's outlines in pencil, drawn over a few times with a hand that presses and lifts."""
    smooth = cv2.GaussianBlur(cv2.resize(picture, (DRAWN, DRAWN), interpolation=cv2.INTER_CUBIC), (0, 0), 3)
    lines = cv2.GaussianBlur(cv2.Canny(smooth, 12, 30).astype(np.float32), (0, 0), sigma := spread(rng, 0.8, 2.2))
    sheet, places = np.zeros_like(lines), np.indices(lines.shape, np.float32)
    for turn in range(rng.integers(1, 5)):
        ys, xs = (each + clouds(rng, DRAWN, 90) * 3 * turn for each in places)
        pressure = np.clip(0.7 + 0.4 * clouds(rng, DRAWN, spread(rng, 20, 90)), 0, 1.3) / (1 + turn)
        sheet += cv2.remap(lines, xs, ys, cv2.INTER_LINEAR) * pressure * 2.5 * sigma
    tooth = 1 + clouds(rng, DRAWN, spread(rng, 2, 4)) * rng.uniform(0, 0.5)
    return reduced((sheet * tooth).clip(0, 255).astype(np.uint8))


def _words(rng: Random, count: int, figures: float) -> str:
    start = rng.integers(len(_PROSE) - count)
    return " ".join(
        f"{rng.integers(999)}{rng.choice(list('...,:;'))}{rng.integers(99)}" if rng.random() < figures else word
        for word in _PROSE[start : start + count]
    )


def _printed(rng: Random, sheet: np.ndarray, sigma: float) -> np.ndarray:
    """Old type spreads and breaks."""
    if rng.random() < 0.6:
        soft = cv2.GaussianBlur(sheet.astype(np.float32), (0, 0), sigma * rng.uniform(0.5, 1.4))
        soft *= 1 + clouds(rng, DRAWN, 3 + 2 * sigma) * rng.uniform(0.05, 0.25)
        sheet = ((soft - rng.uniform(30, 80)) * 3).clip(0, 255).astype(np.uint8)
    return cv2.resize(sheet, (SIDE, SIDE), interpolation=cv2.INTER_AREA)
