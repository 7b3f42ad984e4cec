"""Lays before, input and after side by side, as the pictures in docs/."""

from pathlib import Path

import cv2
import numpy as np
from PIL import Image

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def marked(picture: np.ndarray, marks: np.ndarray, color: tuple[int, int, int] = (255, 0, 255)) -> np.ndarray:
    shown = in_color(picture).copy()
    shown[marks > 0] = shown[marks > 0] * 0.35 + np.multiply(color, 0.65)
    return shown


def in_color(picture: np.ndarray) -> np.ndarray:
    return np.dstack([picture] * 3) if picture.ndim == 2 else picture[..., :3]


def save(name: str, *pictures: np.ndarray) -> None:
    height = max(len(picture) for picture in pictures)
    framed = [
        cv2.copyMakeBorder(in_color(each), 0, height - len(each), 3, 3, cv2.BORDER_CONSTANT, value=(255, 255, 255))
        for each in pictures
    ]
    IMAGES.mkdir(exist_ok=True)
    Image.fromarray(np.hstack(framed)).save(IMAGES / f"{name}.jpg", quality=85)
    print(IMAGES / f"{name}.jpg")
