"""Drawn things on real and drawn grounds, with their exact outlines and shadows."""

from importlib.resources import files

import cv2
import numpy as np
from PIL import Image

from .damage_scenes import real
from .pictures import as_bytes, bricks, disc, noise, rectangle, rough

SHAPE = (320, 420)


def pavement(shape=SHAPE):
    ys, xs = np.indices(shape)
    joints = (ys % 40 < 2) | ((xs + ys // 40 % 2 * 30) % 60 < 2)
    return as_bytes(rough(shape, (185, 175, 160), 7) * np.where(joints, 0.6, 1)[..., None])


def figure(shape=SHAPE, x=150, foot=220, height=130):
    """A person's outline, with legs of a twentieth of their height."""
    sheet, unit = np.zeros(shape, np.uint8), height / 100

    def at(right, up):
        return round(x + right * unit), round(foot - up * unit)

    cv2.circle(sheet, at(0, 92), round(8 * unit), 1, -1)
    for start, end, width in (
        ((0, 76), (0, 48), 18),
        ((-4, 45), (-9, 2), 5),
        ((4, 45), (8, 2), 5),
        ((8, 80), (20, 55), 4),
    ):
        cv2.line(sheet, at(*start), at(*end), 1, max(1, round(width * unit)))
    return sheet > 0


def standing_on(ground, thing):
    """In a red shirt and blue trousers."""
    rows = np.flatnonzero(thing.any(axis=1))
    is_shirt = np.arange(len(thing))[:, None, None] < rows.mean()
    return np.where(thing[..., None], np.where(is_shirt, (200, 40, 40), (30, 50, 130)), ground).astype(np.uint8)


def shadow_of(thing):
    """It falls to the right, and toward the camera."""
    foot = np.flatnonzero(thing.any(axis=1))[-1]
    lean = np.array([[1, -0.8, 0.8 * foot], [0, -0.45, 1.45 * foot]])
    return cv2.warpAffine(np.uint8(thing), lean, thing.shape[::-1]) > 0


def shaded(ground, shadow, gains=(0.45, 0.48, 0.55)):
    matte = cv2.GaussianBlur(np.float32(shadow), (0, 0), 1.2)[..., None]
    return as_bytes(ground * (1 + matte * (np.array(gains) - 1)))


def sunny(ground=None):
    """A picture, the figure in it, and its shadow."""
    thing = figure()
    shadow = shadow_of(thing)
    return standing_on(shaded(pavement() if ground is None else ground, shadow), thing), thing, shadow & ~thing


def puddle(shape=SHAPE):
    return (np.hypot(*(np.indices(shape) - np.reshape(shape, (2, 1, 1)) / 2)) < 70 + 8 * noise(shape, 3, 12)).astype(
        bool
    )


def facade():
    """Two windows 144 pixels apart, in a light that fades to the right. Also the second, loosely."""
    wall = np.float32(bricks(SHAPE))
    for left in (96, 240):
        wall[rectangle(SHAPE, 110, left, 90, 60)] = 235
        wall[rectangle(SHAPE, 116, left + 6, 78, 48)] = 40, 60, 90
        wall[rectangle(SHAPE, 140, left, 4, 60) | disc(SHAPE, 180, left + 18, 7)] = 235
    return as_bytes(wall * np.linspace(1, 0.6, SHAPE[1])[:, None]), rectangle(SHAPE, 102, 232, 106, 76)


def launch_pad():
    return np.array(Image.open(str(files("lacuna") / "sample/photo.jpg")))


def gallery():
    """A large portrait and two small ones on the sample photograph's sky, and a point on each."""
    picture, portrait = cv2.resize(launch_pad()[:110, 100:540], (900, 600)), real("portrait")
    points = []
    for left, top, height in ((250, 120, 480), (50, 440, 150), (740, 450, 130)):
        one = cv2.resize(portrait, None, None, *[height / len(portrait)] * 2, cv2.INTER_AREA)
        picture[top : top + len(one), left : left + one.shape[1]] = one
        points.append((left + one.shape[1] // 2, top + len(one) * 4 // 5))
    return picture, points
