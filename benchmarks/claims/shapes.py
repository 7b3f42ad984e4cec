"""Generated pictures whose hidden part has one right answer. Each comes as a grey image and a hole."""

from collections.abc import Callable

import cv2
import numpy as np

Scene = tuple[np.ndarray, np.ndarray]
SIDE = 192
CENTRE = ((SIDE - 1) / 2,) * 2
VANISHING_POINT = ((SIDE - 1) / 2, -40.0)
_SAMPLES = 4  # along each side of a pixel


def _render(shade: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
    ys, xs = (np.indices((SIDE * _SAMPLES,) * 2) + 0.5) / _SAMPLES - 0.5
    image = cv2.resize(shade(ys, xs).astype(np.float32), (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    return np.rint(image + np.random.default_rng(0).normal(0, 1.5, image.shape)).clip(0, 255).astype(np.uint8)


def _disc(y: float, x: float, radius: float) -> np.ndarray:
    ys, xs = np.ogrid[:SIDE, :SIDE]
    return np.hypot(ys - y, xs - x) <= radius


def rosette() -> Scene:
    """Eight veined petals, all but the root of one hidden."""

    def shade(ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
        radius, angle = np.hypot(ys - CENTRE[1], xs - CENTRE[0]), np.arctan2(ys - CENTRE[1], xs - CENTRE[0])
        aside = radius * np.abs(np.sin(angle % (np.pi / 4) - np.pi / 8))
        petal = np.where(aside < 1.5, 120, 250 - radius)
        return np.where(radius < 18, 140, np.where(np.hypot((radius - 46) / 32, aside / 13) < 1, petal, 40))

    return _render(shade), _disc(CENTRE[1] + 55 * np.sin(np.pi / 8), CENTRE[0] + 55 * np.cos(np.pi / 8), 26)


def rings() -> Scene:
    image = _render(lambda ys, xs: 128 + 90 * np.sin(np.hypot(ys - CENTRE[1], xs - CENTRE[0]) ** 1.3 / 9))
    return image, _disc(60, 135, 26)


def floor() -> Scene:
    """A chequered floor in perspective."""

    def shade(ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
        nearness = ys - VANISHING_POINT[1]
        return 60 + 140 * ((np.floor(7 * (xs - VANISHING_POINT[0]) / nearness) + np.floor(1500 / nearness)) % 2)

    return _render(shade), _disc(105, 110, 26)


def boards() -> Scene:
    """Stripes of uneven width that meet in the vanishing point."""

    def shade(ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
        across = (xs - VANISHING_POINT[0]) / (ys - VANISHING_POINT[1])
        return 128 + 55 * np.sin(45 * across) + 45 * np.sin(19 * across + 1)

    return _render(shade), _disc(105, 115, 26)


def bar(degrees: float, width: float) -> Scene:
    """A light bar across a mottled ground, hidden in the middle."""
    mottle = cv2.GaussianBlur(np.random.default_rng(1).normal(0, 300, (SIDE * _SAMPLES,) * 2), (0, 0), 6)
    down, right = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))

    def shade(ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
        return np.where(np.abs((ys - CENTRE[1]) * right - (xs - CENTRE[0]) * down - 5) < width / 2, 220, 80 + mottle)

    return _render(shade), _disc(*CENTRE, 40)


def error(scene: Scene, filled: np.ndarray) -> float:
    """The root mean square error in the hole, in levels of 255."""
    image, hole = scene
    return float(np.sqrt(np.mean((filled[hole].astype(float) - image[hole]) ** 2)))
