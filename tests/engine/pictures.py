"""Generated pictures and holes."""

import cv2
import numpy as np

from lacuna import methods
from lacuna.pipeline.request import from_keywords
from lacuna_client.options import FILL, FillOptions

METHODS = list(FILL["method"].choices)


def noise(shape, seed=0, blur=0.0):
    """Noise with a standard deviation of 1."""
    values = np.random.default_rng(seed).normal(size=shape)
    if blur:
        values = cv2.GaussianBlur(values, (0, 0), blur)
    return values / values.std()


def as_bytes(values):
    return np.clip(np.rint(values), 0, 255).astype(np.uint8)


def photographed(scene):
    return cv2.GaussianBlur(as_bytes(scene), (0, 0), 0.6)


def rough(shape, color, strength=14, seed=0, blur=0.9):
    return as_bytes(np.array(color) + strength * noise(shape, seed, blur)[..., None])


def grass(shape, seed=0):
    return rough(shape, (60, 140, 50), seed=seed)


def bricks(shape):
    ys, xs = np.indices(shape)
    mortar = (ys % 12 < 2) | ((xs + ys // 12 % 2 * 12) % 24 < 2)
    return np.where(mortar[..., None], (200, 130, 120), (170, 50, 40)).astype(np.uint8)


def ramp(shape):
    ys, xs = np.indices(shape) / np.reshape(shape, (2, 1, 1))
    return np.dstack([40 + 170 * xs, 50 + 150 * ys, 200 - 70 * xs - 80 * ys])


def rectangle(shape, top, left, height, width):
    hole = np.zeros(shape[:2], bool)
    hole[top : top + height, left : left + width] = True
    return hole


def disc(shape, y, x, radius):
    ys, xs = np.indices(shape[:2])
    return np.hypot(ys - y, xs - x) <= radius


def damaged(image, hole):
    """The picture with the answer taken out."""
    image = image.copy()
    image[hole] = 0
    return image


def error(filled, truth, hole):
    return np.abs(filled[hole].astype(float) - truth[hole])


def grain(image, where):
    grey = np.atleast_3d(image).astype(np.float32).mean(axis=2)
    return (grey - cv2.GaussianBlur(grey, (0, 0), 3))[where].std()


def redness(image):
    return image[..., 0].astype(float) - image[..., 1]


def request_for(image, mask, method="auto", **keywords):
    """What `lacuna.fill` would hand to the pipeline."""
    solver = methods.resolve(method)
    options = {name: keywords.pop(name) for name in FILL if name in keywords} | {"method": solver.name}
    return from_keywords(image, mask, FillOptions.of(options), method=solver, **keywords)


def away_from(marked):
    """Each pixel's distance from what is marked."""
    return cv2.distanceTransform(np.uint8(~marked), cv2.DIST_L2, 5)


def ring_round(marked):
    """The line that a dialog draws round damage."""
    return cv2.distanceTransform(np.uint8(~marked), cv2.DIST_C, 3) == 2


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()
