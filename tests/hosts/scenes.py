"""Pictures and selections for the tests in the editors."""

import cv2
import numpy as np

from .desktop import CHECKOUT

WIDTH, HEIGHT = 420, 320  # more than a small fill reads, so that the plug-ins must crop
SPOTS = [(60, 60), (85, 70), (200, 160), (330, 250), (350, 60)]
IN_PLACE = {"sample": "layer", "output": "in-place"}


def photo(dtype="uint8", colors=3, alpha=True, size=(WIDTH, HEIGHT), seed=0):
    """Blotches and grain, different in each channel, using all of the type's precision."""
    random = np.random.default_rng(seed)
    blotches = cv2.resize(random.random((size[1] // 12, size[0] // 12, colors)), size, interpolation=cv2.INTER_LINEAR)
    unit = 0.4 * np.atleast_3d(blotches) + 0.1 * random.random((*size[::-1], colors)) + np.linspace(0.45, 0.05, colors)
    if alpha:
        unit = np.dstack([unit, np.ones(size[::-1])])
    return (unit * (np.iinfo(dtype).max if np.dtype(dtype).kind == "u" else 1)).astype(dtype)


def photograph():
    """The sample photograph as RGBA, and its mask."""
    folder = CHECKOUT / "engine/lacuna/sample"
    mask = cv2.imread(str(folder / "mask.png"), cv2.IMREAD_GRAYSCALE) > 0
    return cv2.cvtColor(cv2.imread(str(folder / "photo.jpg")), cv2.COLOR_BGR2RGBA), mask * np.uint8(255)


def hole(x=250, y=180, width=40, height=30, size=(WIDTH, HEIGHT)):
    mask = np.zeros(size[::-1], np.uint8)
    mask[y : y + height, x : x + width] = 255
    return mask


def soft_hole():
    return cv2.GaussianBlur(hole(), (0, 0), 3)


def painted(mask, color=(255, 0, 0)):
    """A transparent layer with paint where `mask` is."""
    return np.dstack([(mask > 0)[..., None] * np.uint8(color), mask])


def same(actual, expected):
    assert actual.shape == expected.shape
    differing = (actual != expected).any(axis=2)
    assert not differing.any(), f"{differing.sum()} pixels differ, by up to {difference(actual, expected)}"


def difference(one, other):
    return np.abs(one.astype(float) - other).max()


def fringed(picture, mask):
    """With a red edge of two pixels just outside the mask."""
    edge = cv2.GaussianBlur(mask / 255, (5, 5), 1.2)[..., None] * 2
    return np.uint8(picture + edge.clip(0, 1) * ((255, 0, 0, 255) - picture.astype(float)))


def blemished():
    picture = photo()
    for spot in SPOTS:
        cv2.circle(picture, spot, 7, (0, 0, 255, 255), -1)
    return picture


def blemishes(picture):
    return cv2.connectedComponents(np.uint8(picture[..., 2] > 220))[0] - 1


def paper():
    return np.full((HEIGHT, WIDTH, 4), (250, 240, 220, 255), np.uint8)


def drawing(stray=True, alpha=255, blur=0):
    """Lines on a transparent ground, and a stray stroke in `hole()`."""
    ink = cv2.rectangle(np.zeros((HEIGHT, WIDTH), np.uint8), (30, 30), (390, 290), alpha, 3)
    if stray:
        cv2.line(ink, (262, 192), (278, 198), alpha, 4)
    return painted(cv2.GaussianBlur(ink, (9, 9), blur) if blur else ink, (20, 30, 90))


def seen(pixels):
    """Without the colours of what is transparent."""
    return pixels * (pixels[..., -1:] > 0)
