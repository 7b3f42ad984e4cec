"""Sound pictures, and damage laid on them. None of this is how the network's examples were made."""

from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from .pictures import as_bytes, noise

SHAPE = (300, 400)


def real(name):
    return np.array(Image.open(Path(__file__).with_name("sound") / f"{name}.webp").convert("RGB"))


def sky(shape=SHAPE, grain=2.0):
    ys = np.linspace(0, 1, shape[0])[:, None, None]
    light = np.array([110, 150, 200]) + ys * [50, 35, 10] + 4 * noise(shape, 1, 40)[..., None]
    return as_bytes(light + grain * noise(shape, 2, 0.6)[..., None])


def laid(picture, opacity, color):
    return as_bytes(picture + opacity[..., None] * (np.array(color, float) - picture))


def specks(shape=SHAPE, count=40, seed=0):
    rng, marks = np.random.default_rng(seed), np.zeros(shape, np.uint8)
    for y, x in rng.integers(8, np.subtract(shape, 8), (count, 2)).tolist():
        cv2.ellipse(marks, (x, y), rng.integers(1, 3, 2).tolist(), rng.uniform(0, 180), 0, 360, 255, -1)
    return cv2.GaussianBlur(marks / 255, (0, 0), 0.5)


def net(shape=SHAPE, cell=36, seed=0):
    """The borders between the cells round random points, a little crooked."""
    rng, points = np.random.default_rng(seed), np.ones(shape, np.uint8)
    points[tuple(rng.integers(0, shape, (shape[0] * shape[1] // cell**2, 2)).T)] = 0
    cells = cv2.distanceTransformWithLabels(points, cv2.DIST_L2, 5)[1].astype(np.float32)
    ys, xs = (np.float32(each + noise(shape, axis, 3)) for axis, each in enumerate(np.indices(shape)))
    cells = cv2.remap(cells, xs, ys, cv2.INTER_NEAREST, borderMode=cv2.BORDER_REPLICATE)
    return cv2.GaussianBlur(
        np.float32(cv2.dilate(cells, np.ones((2, 2))) != cv2.erode(cells, np.ones((2, 2)))), (0, 0), 0.6
    )


def wires(shape=SHAPE):
    ys, xs = np.indices(shape)
    return np.max(
        [np.clip(1.5 - np.abs(ys - top - 0.1 * xs + ((xs - 200) / 40) ** 2), 0, 1) for top in (80, 130)], axis=0
    )


def shadows(shape=SHAPE):
    ys, xs = np.indices(shape)
    return sum(0.12 * np.exp(-((np.hypot(ys - y, xs - x) / 8) ** 3)) for y, x in ((70, 90), (200, 300), (230, 120)))


def flakes(shape=SHAPE):
    return np.float32(noise(shape, 5, 5) > 1.6)


KINDS = {
    "dust": (specks, (250, 250, 250)),
    "cracks": (net, (40, 30, 20)),
    "wires": (wires, (30, 30, 35)),
    "spots": (shadows, (0, 0, 0)),
    "losses": (flakes, (225, 215, 190)),
}


def damaged(kind):
    """The picture, where its damage is, and the options that its kind needs."""
    draw, color = KINDS[kind]
    picture = laid(sky(), draw(), color)
    marks = np.abs(picture.astype(int) - sky()).max(axis=2) >= 10
    return picture, marks, {"like": marks & (np.arange(SHAPE[1]) < 100)} if kind == "losses" else {}


def error(picture, sound):
    return np.sqrt(np.mean(np.square(picture.astype(float) - sound)))


def old_print(shape=(900, 760)):
    """Soft and sepia, with a dark post that runs from top to bottom."""
    xs = np.arange(shape[1])
    tones = 130 + 45 * np.tanh(3 * noise(shape, 1, 40)) - 70 * (np.abs(xs - 600) < 7)
    return as_bytes((cv2.GaussianBlur(tones, (0, 0), 3.5) + noise(shape, 2, 0.7))[..., None] * [1.1, 1, 0.8])


def creased(picture):
    """The picture with a wide, ragged fold across it, in which the paper's fibres show; and where that lies."""
    shape = picture.shape[:2]
    ys, xs = np.indices(shape)
    fold = np.abs(xs - 200 - 0.15 * ys - 6 * noise(shape, 3, 25)[:, :1] + 1.5 * noise(shape, 4, 2)) < 8
    paper = (195 + 22 * noise(shape, 5, 0.7))[..., None] * [1.1, 1, 0.8]
    return as_bytes(np.where(fold[..., None], paper, picture)), fold
