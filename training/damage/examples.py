"""Made-up examples: a sound piece of a picture, damaged, then photographed."""

from typing import NamedTuple

import cv2
import numpy as np

from ..shapes import Random, clouds, spread
from .grounds import XS, YS, Ground, grey, over
from .stock import SIDE, Stock, piece

# The share without damage, by the ground's family.
_SOUND = {
    "photographs": 0.15,
    "paintings": 0.12,
    "portraits": 0.2,
    "score": 0.3,
    "page": 0.7,
    "stars": 1,
    "snowfall": 1,
}
_USUALLY_SOUND = 0.55
_OF_PRINTS = ("creases", "folds", "chips")
_RIGGED = 0.07  # the share of photographs that get masts and ropes, which are to be left alone
_TORN = 0.42  # the share of torn prints among the cracked


class Example(NamedTuple):
    image: np.ndarray  # RGB, nominally 0 to 255
    change: np.ndarray  # what the damage added to it
    opacity: np.ndarray


def damaged(stock: Stock, kind: str, ground: Ground, rng: Random) -> Example:
    sound = image = ground.image
    opacity, zoom = np.zeros((SIDE, SIDE), np.float32), spread(rng, 1.1, 2.2) if rng.random() < 0.2 else 1
    if kind == "wires" and rng.random() < 0.3:  # crooked lines, such as twigs
        sound = image = _cracked(stock, sound, 1, rng)[0].astype(np.float32)
    elif kind != "wires" and ground.family == "photographs" and rng.random() < _RIGGED:
        sound = image = _rigged(stock, sound, rng)
    spoil = {"dust": _dusty, "cracks": _cracked, "wires": _wired}[kind]
    if kind == "cracks" and ground.family in ("photographs", "portraits") and rng.random() < _TORN:
        sound = image = _old_print(sound, rng)
        spoil = _torn if rng.random() < 0.5 else _chipped
    if rng.random() > _SOUND.get(ground.family, _USUALLY_SOUND):
        image, opacity = spoil(stock, sound, zoom, rng)
    if _is_two_tone(ground.image):
        return _in_two_tones(sound, opacity, rng)
    example = Example(*(each.astype(np.float32) for each in (image, image - sound, opacity)))
    return _exposed(_photographed(example, kind, zoom, rng), rng)


def _is_two_tone(image: np.ndarray) -> bool:
    return not np.any(image[::3, ::3] % 255)


def _dusty(stock: Stock, sound: np.ndarray, zoom: float, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    name = rng.choice(["dirt", "specks", "crumbs"], p=(0.2, 0.3, 0.5) if _is_two_tone(sound) else (0.54, 0.42, 0.04))
    layers = [piece(stock, name, rng, rng.random() < 0.4, zoom) for _ in range(rng.choice([1, 1, 2, 3]))]
    opacity = np.max(layers, axis=0) / 255 * np.clip(rng.uniform(0.5, 1.05) + 0.15 * clouds(rng, SIDE, 50), 0.15, 1)
    if rng.random() < 0.4:
        scratches = piece(stock, "scratches", rng, rng.random() < 0.04, zoom) / 255 * spread(rng, 0.3, 0.9)
        opacity = np.maximum(opacity * (rng.random() < 0.6), scratches)
    opacity = cv2.GaussianBlur(opacity, (0, 0), spread(rng, 0.2, 0.8))
    level = rng.uniform(225, 265) if rng.random() < (0.2 if np.median(sound) > 235 else 0.65) else rng.uniform(0, 40)
    image = over(sound, grey(level, rng, rng.choice([2, 14])), opacity)
    if rng.random() < 0.12:  # dirt on the film is light in a scan, and dirt in the camera dark
        other = cv2.GaussianBlur(piece(stock, name, rng, True, zoom), (0, 0), spread(rng, 0.2, 0.8)).clip(0, 255) / 255
        return over(image, grey(265 - level, rng, 2), other), np.maximum(opacity, other)
    return image, opacity


def _cracked(stock: Stock, sound: np.ndarray, zoom: float, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    name = rng.choice(["nets", "craquelure", "splits", *_OF_PRINTS], p=[0.26, 0.27, 0.22, 0.11, 0.08, 0.06])
    shape = piece(stock, name, rng, rng.random() < 0.4, zoom) / 255
    shape = cv2.GaussianBlur(shape, (0, 0), spread(rng, 0.2, 0.9))
    shape *= np.clip(0.85 + rng.uniform(0.05, 0.3) * clouds(rng, SIDE, 70), 0, 1)
    opacity = shape * (rng.uniform(0.6, 1.15) if rng.random() < 0.72 else spread(rng, 0.18, 0.6))
    pale = rng.random() < (0.88 if name in _OF_PRINTS else 0.55 if sound.mean() < 90 else 0.12)
    warmth = np.array([1, 0.15, -1], np.float32) * rng.uniform(0, 1)
    if pale and rng.random() < 0.25:  # no more than a catch of light
        color = sound * 1.2 + spread(rng, 20, 70) + 8 * warmth
    elif pale and sound.mean() < 75 and rng.random() < 0.4:  # a coloured ground shows through dark paint
        color = sound + spread(rng, 20, 70) * (1 + 0.8 * warmth + rng.normal(0, 0.12, 3))
    elif pale:
        color = grey(rng.uniform(min(sound.mean() + 60, 200), 270), rng, 4) + 30 * warmth**3
    elif rng.random() < 0.4:
        color = sound * (rng.uniform(0.05, 0.5) * (1 + 0.3 * warmth))
    else:
        color = grey(rng.uniform(5, min(45, 6 + 0.4 * sound.mean())), rng, 3) + spread(rng, 8, 45) * warmth
    image = sound
    if rng.random() < 0.35:  # dirt or wear beside the crack
        image = over(image, color, cv2.GaussianBlur(opacity, (0, 0), rng.uniform(1, 2.5)) * rng.uniform(0.1, 0.5))
    if rng.random() < 0.5:  # a lit lip
        lip = _lip(shape, rng)
        lip = np.maximum(lip, _lip(shape, rng)) if rng.random() < 0.3 else lip
        image = over(image, sound * 0.5 if pale else np.minimum(sound * 1.5 + 30, 255), lip)
    opacity = opacity.clip(0, 1)
    return over(image, color, opacity), opacity


def _old_print(sound: np.ndarray, rng: Random) -> np.ndarray:
    """Of one tone, and often softer than its damage. Unless it has faded, its highlights are as white as a crease."""
    tone = 1 + np.array([0.18, 0.04, -0.25], np.float32) * spread(rng, 0.15, 3)
    plain = cv2.GaussianBlur(cv2.transform(sound, np.array([[0.3, 0.5, 0.2]])), (0, 0), spread(rng, 0.25, 2.2))
    if rng.random() < 0.35:
        return ((plain * rng.uniform(0.35, 1) + rng.uniform(0, 50))[..., None] * tone).clip(0, 255).astype(np.float32)
    shares = (plain * min(3 / 255, rng.uniform(0.9, 1.3) / (np.percentile(plain[::4, ::4], 97) + 1))).clip(0, 1)
    return (rng.uniform(225, 255) * (0.08 + 0.92 * shares[..., None]) ** (2 - tone)).astype(np.float32)


def _torn(stock: Stock, sound: np.ndarray, zoom: float, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """The paper or the plate shows, mottled with fibres and glints."""
    shape = piece(stock, rng.choice(["tears", "tears", "folds", "splits"]), rng, rng.random() < 0.7, zoom**0.5) / 255
    shape = cv2.GaussianBlur(shape, (0, 0), spread(rng, 0.3, 1))
    level = rng.uniform(min(sound.mean() + 15, 190), 235) if rng.random() < 0.55 else rng.uniform(15, 90)
    mottle = clouds(rng, SIDE, spread(rng, 2, 5)) * spread(rng, 8, 40) + clouds(rng, SIDE, 20) * rng.uniform(0, 20)
    color = (level + mottle)[..., None] * (1 + np.array([0.14, 0, -0.25], np.float32) * rng.uniform(-0.2, 1))
    opacity = shape * np.clip(0.95 + 0.15 * clouds(rng, SIDE, 40), 0.4, 1)
    shadow = cv2.GaussianBlur(_lip(shape, rng, 5), (0, 0), spread(rng, 0.3, 2))
    image = over(sound, sound * 0.35, shadow) if rng.random() < 0.6 else sound
    return over(image, color, opacity), opacity


def _chipped(stock: Stock, sound: np.ndarray, zoom: float, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """White paper shows, and the flake that has lifted casts a shadow."""
    shape = piece(stock, rng.choice(_OF_PRINTS, p=[0.2, 0.2, 0.6]), rng, True, zoom).clip(0, 255) / 255
    opacity = shape * np.clip(0.95 + 0.2 * clouds(rng, SIDE, 20), 0.3, 1)
    shadow = np.max([_lip(shape, rng, 3) for _ in range(rng.integers(1, 4))], axis=0) * 1.2
    image = over(sound, sound * 0, shadow) if rng.random() < 0.7 else sound
    fibres = clouds(rng, SIDE, spread(rng, 2, 6))[..., None] * spread(rng, 4, 45)
    return over(image, grey(rng.uniform(min(sound.mean() + 90, 220), 265), rng, 5) + fibres, opacity), opacity


def _rigged(stock: Stock, sound: np.ndarray, rng: Random) -> np.ndarray:
    """Unlike a film's scratches, they lean, are often striped, and pass behind other things."""
    wired, _ = _wired(stock, sound, 1, rng)
    stripes = np.sin(YS * spread(rng, 0.2, 1.2) + XS * rng.normal(0, 0.3)) * rng.uniform(-2, 2) * (rng.random() < 0.5)
    in_front = clouds(rng, SIDE, 70) > rng.uniform(0.3, 2)
    return over(sound, wired, np.clip(1 + stripes, 0.15, 1.3) * ~in_front).clip(0, 255).astype(np.float32)


def _in_two_tones(sound: np.ndarray, opacity: np.ndarray, rng: Random) -> Example:
    marks = opacity * (1 + 0.3 * clouds(rng, SIDE, 3)) > rng.uniform(0.15, 0.4)
    image = np.where(marks[..., None], np.float32(255 * (rng.random() < 0.1)), sound)
    if rng.random() < 0.45:  # a coarse scan, enlarged
        image, sound = (each[::2, ::2].repeat(2, axis=0).repeat(2, axis=1) for each in (image, sound))
    return Example(image, image - sound, np.abs(image - sound)[..., 0] / 255)


def _lip(shape: np.ndarray, rng: Random, widest: float = 2.5) -> np.ndarray:
    """The opacity of the light or shadow along one side."""
    shift = np.eye(2, 3, dtype=np.float32)
    shift[:, 2] = rng.uniform(1, widest) * np.sin(rng.uniform(0, 7) + np.array([0, np.pi / 2]))
    lip = np.maximum(cv2.warpAffine(shape, shift, (SIDE, SIDE)) - shape, 0) * rng.uniform(0.15, 0.8)
    return lip * np.clip(0.7 + 0.4 * clouds(rng, SIDE, 10), 0, 1)


def _wired(stock: Stock, sound: np.ndarray, zoom: float, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    image, opacity = sound, np.zeros((SIDE, SIDE), np.float32)
    heading, width, sag = rng.uniform(0, 7), spread(rng, 0.8, 7), rng.normal(0, 6e-4) * (rng.random() < 0.6)
    level = rng.uniform(5, 90) if rng.random() < (0.8 if sound.mean() > 150 else 0.3) else rng.uniform(90, 235)
    color, shine, place = grey(level, rng, 5), rng.normal(0, 22), rng.uniform(-40, 20)
    for _ in range(rng.choice([1, 1, 2, 2, 3, 4])):
        angle = heading + rng.normal(0, 0.03 if rng.random() < 0.9 else 1)
        cos, sin = float(np.cos(angle)), float(np.sin(angle))
        across = YS * cos - XS * sin - place + sag * (XS * cos + YS * sin) ** 2
        own = np.clip(width / 2 + 0.5 - np.abs(across), 0, min(1, width)) * rng.uniform(0.65, 1.1)
        own = cv2.GaussianBlur(own.clip(0, 1), (0, 0), spread(rng, 0.3, 1))
        lit = np.clip(2 * across / width, -1, 1) * shine + clouds(rng, SIDE, 20) * 5
        image, opacity = over(image, color + lit[..., None], own), np.maximum(opacity, own)
        place += width + spread(rng, 3, 40)
    return image, opacity


def _photographed(example: Example, kind: str, zoom: float, rng: Random) -> Example:
    """With softness, grain, sharpening and JPEG."""
    image, change, opacity = example
    if rng.random() < (0.7 if zoom > 1 else 0.12 * (kind == "cracks")):
        sigma = rng.uniform(0.45, 0.8) * max(zoom, 1.3)
        image, change, opacity = (cv2.GaussianBlur(each, (0, 0), sigma) for each in (image, change, opacity))
    if rng.random() < 0.55:
        grain = rng.standard_normal((SIDE, SIDE, 1), np.float32)
        grain = grain + rng.uniform(0, 1) * rng.standard_normal((SIDE, SIDE, 3), np.float32)
        grain = cv2.GaussianBlur(grain, (0, 0), rng.uniform(0.2, 0.9))
        image = image + grain * (spread(rng, 0.7, 13 if kind == "dust" else 8) / grain.std())
    if rng.random() < 0.35:
        sigma, amount = rng.uniform(0.6, 1.6), spread(rng, 0.25, 1.8)
        image, change = (each + amount * (each - cv2.GaussianBlur(each, (0, 0), sigma)) for each in (image, change))
    stored = np.rint(image).clip(0, 255).astype(np.uint8)
    change = stored - (image - change).clip(0, 255)
    if rng.random() < 0.45:
        coded = cv2.imencode(".jpg", stored[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(60, 98))])[1]
        stored = cv2.imdecode(coded, cv2.IMREAD_COLOR)[..., ::-1]
    return Example(np.ascontiguousarray(stored), change.astype(np.float32), opacity.astype(np.float32))


def _exposed(example: Example, rng: Random) -> Example:
    """The engine evens out a scan's exposure only roughly, and may lift its highlights past white."""
    image = example.image.astype(np.float32)
    if rng.random() < 0.5:
        return example._replace(image=image)
    power, gains = spread(rng, 0.6, 1.25), spread(rng, 0.8, 1.35) * rng.lognormal(0, spread(rng, 0.02, 0.15), 3)
    image, sound = (
        cv2.pow(each.clip(0, 255) / 255, power) * (255 * gains).astype(np.float32)
        for each in (image, image - example.change)
    )
    return Example(image, image - sound, example.opacity)
