"""Sheets of shapes, as opacities in bytes: damage, and marks that are not damage. Examples take pieces of them."""

import string
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

SIDE = 512
_FINE = 2  # shapes are drawn this many times too large
DRAWN = SIDE * _FINE
Random = np.random.Generator


def spread(rng: Random, low: float, high: float) -> float:
    """A number between these, with each order of magnitude as likely."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def clouds(rng: Random, side: int, size: float) -> np.ndarray:
    """Smooth noise of about unit strength, with blobs of this size."""
    cells = max(2, round(side / size))
    return cv2.resize(rng.standard_normal((cells, cells), np.float32), (side, side), interpolation=cv2.INTER_CUBIC)


def specks(rng: Random) -> np.ndarray:
    """Dust, dirt and hairs."""
    sheet, size = blank(), spread(rng, 0.6, 3)
    for _ in range(round(spread(rng, 30, 700) / size)):
        start, strength = rng.uniform(0, DRAWN, 2), rng.uniform(0.3, 1.4)
        if rng.random() < 0.15:
            course = walk(rng, start, spread(rng, 10, 250), spread(rng, 0.02, 0.25))
            stroke(sheet, course, rng.uniform(1, 2.2) * size**0.7, strength)
        else:
            width = size * rng.lognormal(0.6, 0.45)
            stroke(sheet, walk(rng, start, width * rng.uniform(0, 2), 0.8), width, strength)
    return reduced(sheet)


def crumbs(rng: Random) -> np.ndarray:
    """Dirt that lies in trails and clusters, as on a photocopy."""
    sheet, size = blank(), spread(rng, 2.5, 8)
    for start in rng.uniform(0, DRAWN, (rng.integers(15, 70), 2)):
        trail = walk(rng, start, spread(rng, 20, 200), spread(rng, 0.02, 0.3))
        for place in rng.choice(trail, rng.integers(1, 9)):
            width = size * rng.lognormal(0, 0.3)
            stroke(sheet, walk(rng, place + rng.normal(0, 3, 2), width * rng.uniform(0, 3), 0.3), width, 1)
    return reduced(_ragged(rng, sheet, size * 0.15))


def scratches(rng: Random) -> np.ndarray:
    """What a film's transport leaves: parallel hairlines, long or short, that come and go."""
    sheet, is_long = blank(), rng.random() < 0.55
    widest = 5.5 if is_long else 3.4
    for _ in range(rng.integers(5, 18) if is_long else rng.integers(40, 400)):
        length = spread(rng, 400, 3000) if is_long else spread(rng, 4, 90)
        middle, half = rng.uniform(0, DRAWN, 2), np.array([1, rng.normal(0, 0.01)]) * length / 2
        stroke(sheet, np.array([middle - half, middle + half]), spread(rng, 1, widest), rng.uniform(0.25, 1))
    return _faded(rng, reduced(sheet), spread(rng, 2, 12), spread(rng, 0.02, 0.7))


def craquelure(rng: Random) -> np.ndarray:
    """Cracks grow both ways until they meet older ones, which are wider."""
    sheet, cell = blank(), spread(rng, 15, 220)
    width = min(spread(rng, 1.3, 8), cell / 10)
    wander, jagged, order = spread(rng, 0.005, 0.05), spread(rng, 0.04, 0.6), spread(rng, 0.08, 2)
    count = round((DRAWN / cell) ** 2 * rng.uniform(0.5, 1))
    for number in range(count):
        start = rng.uniform(0, DRAWN, 2)
        heading = np.pi / 2 * (rng.random() < 0.5 * (number / count) ** 0.3) + rng.normal(0, order)
        own = width * rng.uniform(0.6, 1.3) * (1.2 - 0.7 * (number / count) ** 0.5)
        halves = [walk(rng, start, cell * rng.uniform(1, 5), wander, heading + turn, jagged) for turn in (0, np.pi)]
        for half in [_until_met(sheet, half) for half in halves]:
            stroke(sheet, half, own, rng.uniform(0.7, 1.3))
    return _faded(rng, reduced(_ragged(rng, sheet, width * rng.uniform(0, 0.25))), spread(rng, 3, 60), 0.3)


def splits(rng: Random) -> np.ndarray:
    """Brittle paint, seen close: few cracks, in clean arcs that swell and thin, and end on one another."""
    sheet, cell, width = blank(), spread(rng, 70, 220), spread(rng, 2, 9)
    for _ in range(round(0.7 * (DRAWN / cell) ** 2)):
        start, heading, own = rng.uniform(0, DRAWN, 2), rng.uniform(0, 7), width * rng.uniform(0.45, 1.2)
        halves, steps = [], round(cell)
        for turn in (0, np.pi):
            bends = np.cumsum(clouds(rng, steps, 30)[0] * spread(rng, 0.002, 0.025))
            angles = heading + turn + bends + clouds(rng, steps, 3)[0] * spread(rng, 0.02, 0.2)
            halves.append(_until_met(sheet, np.vstack([start, _course(start, angles, 3)])))
        _swelling_stroke(rng, sheet, np.vstack([halves[0][::-1], halves[1]]), own, 0.18)
    return _faded(rng, reduced(sheet), spread(rng, 3, 40), rng.uniform(0.05, 0.2))


def creases(rng: Random) -> np.ndarray:
    """Folds of a print: long and ragged, with finer branches beside them, and chips of lost emulsion."""
    sheet, width = blank(), spread(rng, 2.5, 12)
    for _ in range(rng.integers(5, 16)):
        heading, own = rng.uniform(0, 7), width * rng.uniform(0.4, 1.3)
        course = walk(rng, rng.uniform(0, DRAWN, 2), rng.uniform(200, 1000), 0.015, heading, rng.uniform(0.1, 0.5))
        for part in np.array_split(np.arange(len(course)), len(course) // 6):
            stroke(sheet, course[part[0] : part[-1] + 2], own * rng.lognormal(0, 0.35), rng.uniform(0.7, 1.2))
        for start in rng.choice(course, rng.integers(0, 14)):
            branch = walk(rng, start, spread(rng, 20, 250), 0.04, heading + rng.normal(0, 0.7), 0.4)
            stroke(sheet, branch, max(1.2, own * rng.uniform(0.2, 0.6)), rng.uniform(0.3, 1))
        for start in rng.choice(course, rng.integers(0, 3)):
            stroke(sheet, walk(rng, start, own * 4, 0.4, heading), own * rng.uniform(1.5, 3.5), 1)
    return _faded(rng, reduced(_ragged(rng, sheet, width * 0.22)), spread(rng, 4, 60), 0.2)


def folds(rng: Random) -> np.ndarray:
    """Where a print was folded or its edge has worn: straight bands, frayed into splinters and flakes."""
    sheet, width = blank(), spread(rng, 3, 18)
    for _ in range(rng.integers(4, 9)):
        heading, own = np.pi / 2 * rng.integers(4) + rng.normal(0, 0.06), width * rng.uniform(0.5, 1.3)
        course = walk(rng, rng.uniform(0, DRAWN, 2), DRAWN, 0.002, heading, rng.uniform(0.03, 0.3))
        _swelling_stroke(rng, sheet, course, own, rng.uniform(0.2, 0.5))
        for start in rng.choice(course, round(spread(rng, 3, 90))):
            start = start + rng.normal(0, 4 + own, 2)
            splinter = walk(rng, start, spread(rng, 6, 110), 0.03, heading + rng.normal(0, 0.35), 0.3)
            stroke(sheet, splinter, spread(rng, 1.5, 2 + own / 2), rng.uniform(0.4, 1))
    return _faded(rng, reduced(_ragged(rng, sheet, 0.5 + width * 0.15)), spread(rng, 2, 30), rng.uniform(0.05, 0.3))


def chips(rng: Random) -> np.ndarray:
    """Where a print was knocked: short, lone cracks with sharp bends, that taper and fork."""
    sheet, width, jagged = blank(), spread(rng, 3, 12), spread(rng, 0.1, 0.7)
    for start in rng.uniform(0, DRAWN, (rng.integers(15, 50), 2)):
        for _ in range(rng.integers(1, 4)):
            course = walk(rng, start, spread(rng, 25, 170), 0.07, jagged=jagged)
            for part, share in zip(np.array_split(np.arange(len(course)), 4), (1, 0.9, 0.6, 0.3), strict=True):
                stroke(sheet, course[part[0] : part[-1] + 2], width * share * rng.lognormal(0, 0.25), 1)
    return reduced(_ragged(rng, sheet, width * jagged * 0.3))


def tears(rng: Random) -> np.ndarray:
    """Where a print has broken: few and wide, swelling and thinning, with hairlines that branch off."""
    sheet, width, jagged = blank(), spread(rng, 6, 30), spread(rng, 0.03, 0.4)
    for _ in range(rng.integers(6, 12)):
        heading, own = rng.uniform(0, 7), width * rng.uniform(0.5, 1.2)
        course = walk(rng, rng.uniform(0, DRAWN, 2), rng.uniform(400, 1200), 0.012, heading, jagged)
        _swelling_stroke(rng, sheet, course, own, 0.3)
        for start in rng.choice(course, rng.integers(0, 6)):
            branch = walk(rng, start, spread(rng, 20, 200), 0.03, heading + rng.normal(0, 0.8), 0.3)
            stroke(sheet, branch, rng.uniform(2, 5), rng.uniform(0.4, 1))
    return reduced(_ragged(rng, sheet, width * jagged * 0.4))


def snowfall(rng: Random) -> np.ndarray:
    """Round flakes at several distances, which all drift one way. Stars are such too."""
    sheet, size, count = np.zeros((DRAWN, DRAWN), np.float32), spread(rng, 1.2, 3.5), spread(rng, 500, 4000)
    drift = rng.normal(0, 1.2, 2) * (rng.random() < 0.4)
    for nearness in (1, 1.7, 3):
        flakes = blank()
        for start in rng.uniform(0, DRAWN, (round(count / nearness**2), 2)):
            width = size * nearness * rng.lognormal(0.3, 0.2)
            stroke(flakes, np.array([start, start + drift * width]), width, rng.uniform(0.4, 1))
        sheet = np.maximum(sheet, cv2.GaussianBlur(flakes, (0, 0), size * nearness * spread(rng, 0.1, 0.5)))
    return reduced(sheet.astype(np.uint8))


def sparkles(rng: Random) -> np.ndarray:
    """An illustrator's magic: round dots, and stars with rays."""
    sheet, size, starred = blank(), spread(rng, 2, 7), rng.uniform(0.1, 0.6)
    for middle in rng.uniform(0, DRAWN, (round(spread(rng, 150, 900)), 2)):
        width = size * rng.lognormal(0.2, 0.45)
        stroke(sheet, np.array([middle, middle]), width, rng.uniform(0.6, 1))
        for ray in np.eye(2)[: 2 * (rng.random() < starred)] * width * rng.uniform(1.5, 4):
            stroke(sheet, np.array([middle - ray, middle + ray]), width / 3, 0.9)
    return reduced(cv2.GaussianBlur(sheet, (0, 0), spread(rng, 0.5, 1.5)))


def lettering(rng: Random, fonts: list[Path]) -> np.ndarray:
    sheet, top = Image.new("L", (SIDE, SIDE)), 0
    while top < SIDE:
        size = round(spread(rng, 7, 70))
        text = "".join(rng.choice(list(string.ascii_letters + string.digits + "     .,:"), 120))
        font = ImageFont.truetype(fonts[rng.integers(len(fonts))], size)
        weight = round(size * rng.uniform(0.02, 0.06)) * (rng.random() < 0.35)  # a heavy letter's gaps look like specks
        ImageDraw.Draw(sheet).text((0, top), text, 255, font, stroke_width=weight)
        top += round(size * rng.uniform(1.1, 3))
    return np.array(sheet)


def drawing(rng: Random) -> np.ndarray:
    """A pen's smooth lines: outlines, hatching, and fans such as lashes and rigging."""
    sheet, width = blank(), spread(rng, 1.5, 7)
    for _ in range(rng.integers(8, 30)):
        start, heading, length = rng.uniform(0, DRAWN, 2), rng.uniform(0, 7), spread(rng, 40, 600)
        step, turn, bend = rng.normal(0, 9, 2), rng.normal(0, 0.08), rng.normal(0, 1.5) * (rng.random() < 0.6)
        for number in range(rng.integers(4, 14) if rng.random() < 0.6 else 1):
            angles = heading + number * turn + bend * np.linspace(0, 1, 30)
            stroke(sheet, _course(start + number * step, angles, length / 30), width, 1)
    return reduced(sheet)


def brushwork(rng: Random) -> np.ndarray:
    """The height of thick paint: strokes over strokes, each furrowed by bristles."""
    sheet, width, flow = blank(), spread(rng, 10, 50), clouds(rng, DRAWN, 300)
    for start in rng.uniform(0, DRAWN, (round(25_000 / width), 2)):
        heading = flow[int(start[1]), int(start[0])] + rng.normal(0, 0.3)
        course, across = walk(rng, start, width * rng.uniform(2, 7), 0.03, heading), _course(0, [heading + 1.57], 1)
        for place in np.arange(0, width, 3):
            stroke(sheet, course + across * place, 4, rng.uniform(0.2, 1))
    return reduced(sheet)


def blank() -> np.ndarray:
    return np.zeros((DRAWN, DRAWN), np.uint8)


def reduced(sheet: np.ndarray) -> np.ndarray:
    return cv2.resize(sheet, (SIDE, SIDE), interpolation=cv2.INTER_AREA)


def _course(start: np.ndarray | float, angles: np.ndarray | list[float], step: float) -> np.ndarray:
    return start + step * np.cumsum(np.stack([np.cos(angles), np.sin(angles)], axis=1), axis=0)


def walk(
    rng: Random, start: np.ndarray, length: float, wander: float, heading: float | None = None, jagged: float = 0
) -> np.ndarray:
    steps = max(2, round(length / 3))
    angles = (rng.uniform(0, 7) if heading is None else heading) + np.cumsum(rng.normal(0, 2 * wander, steps))
    kinks = np.repeat(rng.normal(0, jagged, steps), rng.integers(1, 5, steps))[:steps]
    return np.vstack([start, _course(start, angles + kinks, length / steps)])


def _until_met(sheet: np.ndarray, course: np.ndarray) -> np.ndarray:
    xs, ys = course.astype(int).clip(0, DRAWN - 1).T
    met = np.flatnonzero(sheet[ys, xs])
    return course[: met[0] + 1] if len(met) else course


def stroke(sheet: np.ndarray, course: np.ndarray, width: float, strength: float) -> None:
    points = [np.rint(course * 16).astype(np.int32)]
    thickness, style = (1, cv2.LINE_8) if width < 1.6 else (max(1, round(width - 1.1)), cv2.LINE_AA)
    cv2.polylines(sheet, points, False, min(255, 255 * strength), thickness, style, 4)


def _swelling_stroke(rng: Random, sheet: np.ndarray, course: np.ndarray, width: float, depth: float) -> None:
    swelling = clouds(rng, len(course), 25)[0]
    for start in range(0, len(course), 3):
        stroke(sheet, course[start : start + 4], width * np.exp(depth * swelling[start]), 1)


def _ragged(rng: Random, sheet: np.ndarray, by: float) -> np.ndarray:
    ys, xs = (each + np.float32(by) * clouds(rng, DRAWN, 5) for each in np.indices(sheet.shape, np.float32))
    return cv2.remap(sheet, xs, ys, cv2.INTER_LINEAR)


def _faded(rng: Random, sheet: np.ndarray, size: float, depth: float) -> np.ndarray:
    return (sheet * np.clip(1 + depth * (clouds(rng, SIDE, size) - 0.4), 0, 1)).astype(np.uint8)
