"""Sound pictures under made-up shadows, stains and fog, loosely selected."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.light.veil_network import FOG_UNIT

from ..shapes import Random, clouds, spread
from ..stock import Stock
from . import figures, stock

SIDE = 256


class Example(NamedTuple):
    veiled: np.ndarray
    sound: np.ndarray
    matte: np.ndarray
    fog: np.ndarray
    selected: np.ndarray


def example(own: Stock, rng: Random) -> Example:
    kind = rng.choice(["shadow", "stain", "fog", "none"], p=[0.43, 0.29, 0.18, 0.1])
    if rng.random() < (0.6 if kind == "shadow" else 0.15):
        sound = stock.floor(own, SIDE, rng)
    else:
        sound = stock.view(stock.pick(own, "printed" if rng.random() < 0.2 else "photographs", rng), SIDE, rng)
        sound = stock.painted(sound, rng) if rng.random() < 0.3 else sound
    cover = _thrown(own, rng) if rng.random() < (0.8 if kind == "shadow" else 0.1) else _spilt(rng)
    matte, fog = _softened(cover, rng), np.zeros_like(cover)
    if not 0.02 < (matte > 0.3).mean() < 0.7:
        return example(own, rng)
    selected = stock.loosely(matte > rng.uniform(0.05, 0.4), spread(rng, 2.5, 14 if rng.random() < 0.85 else 40), rng)
    if rng.random() < 0.08:  # only a part of it
        part = selected & (clouds(rng, SIDE, SIDE) > -0.3)
        selected = part if part.mean() > 0.02 else selected
    if kind == "shadow":
        veiled = _in_shadow(sound, matte, rng)
    elif kind == "stain":
        veiled = _stained(sound, cover, matte, rng)
    elif kind == "fog":
        fog = (_mottled(matte, 0.25, rng) * np.float32(rng.uniform(0.1, 0.55))).clip(0, 0.8)
        haze = np.minimum(np.exp(rng.normal(-0.1, 0.06, 3)), 1).astype(np.float32)
        veiled = sound + fog[..., None] * (haze - sound)
    else:
        veiled, matte = sound, fog
    veiled = stock.photographed(veiled, rng)
    sound = cv2.blendLinear(veiled, sound, *(lambda share: (1 - share, share))((20 * matte).clip(0, 1)))
    return Example(veiled, sound, matte, 0.9 * fog / FOG_UNIT, selected)


def _thrown(own: Stock, rng: Random) -> np.ndarray:
    """The outlines of things, stretched. Some reach out of the picture."""
    cover = np.zeros((SIDE, SIDE), np.float32)
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        angle, size = rng.uniform(0, 7), SIDE * rng.uniform(0.5, 1.2)
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        lean = turn @ np.array([[spread(rng, 0.8, 2.2), rng.normal(0, 0.3)], [0, 1]])
        foot = rng.normal(SIDE / 2, SIDE / 10, 2) + lean @ [0, size * rng.uniform(0.4, 0.8)]
        cover = np.maximum(cover, figures.placed(stock.pick(own, "outlines", rng), SIDE, size, foot, lean))
    return cover


def _spilt(rng: Random) -> np.ndarray:
    """A puddle with a ragged shore, splashes, a strip of tape, or one side of a tear."""
    cover, kind = np.zeros((SIDE, SIDE), np.uint8), rng.random()
    shape = tuple(rng.normal(SIDE / 2, 6, 2)), tuple(SIDE * rng.uniform(0.45, 0.75, 2)), rng.uniform(0, 180)
    if kind < 0.2:
        sides = (SIDE * rng.uniform(0.6, 1.6), SIDE * rng.uniform(0.1, 0.7))
        cv2.fillPoly(cover, [np.int32(cv2.boxPoints((shape[0], sides, shape[2])))], 1)
    else:
        cv2.ellipse(cover, shape, 1, -1)
    inward = cv2.distanceTransform(cover, cv2.DIST_L2, 3) - cv2.distanceTransform(1 - cover, cv2.DIST_L2, 3)
    rough = rng.uniform(0, 0.04) if kind < 0.15 else rng.uniform(0.05, 0.3)
    for size in SIDE / rng.uniform(2.5, 6) / np.array([1, 2.5, 7, 18])[: rng.integers(1, 5)]:
        inward += np.float32(rough * size) * clouds(rng, SIDE, size)
    return inward.clip(0, 1)


def _softened(cover: np.ndarray, rng: Random) -> np.ndarray:
    blur = spread(rng, 0.4, 2.5 if rng.random() < 0.8 else 9)
    sharp, soft = (cv2.GaussianBlur(cover, (0, 0), blur * each) for each in (1, rng.uniform(1, 2.2)))
    return sharp + (0.5 + 0.5 * clouds(rng, SIDE, SIDE)).clip(0, 1) * (soft - sharp)


def _mottled(matte: np.ndarray, most: float, rng: Random) -> np.ndarray:
    return matte * (1 + np.float32(rng.uniform(0, most)) * clouds(rng, SIDE, SIDE / spread(rng, 2, 9))).clip(0.2)


def _in_shadow(sound: np.ndarray, matte: np.ndarray, rng: Random) -> np.ndarray:
    """A camera's tone curve then crushes or raises the darkest parts."""
    depth = spread(rng, 0.04, 0.65)
    uneven = (matte - _mottled(matte, 0.15, rng)) * np.float32(depth)
    shaded = stock.shaded(sound, matte + uneven, depth, rng)
    return shaded + matte[..., None] * np.float32(rng.normal(0, 0.015)) * (1 - 2 * shaded)


def _stained(sound: np.ndarray, cover: np.ndarray, matte: np.ndarray, rng: Random) -> np.ndarray:
    """A dye, which gathers where the water dried. Most are yellow or brown, and some bleach."""
    density = _mottled(matte, 0.3, rng)
    if rng.random() < 0.65:
        inward = cv2.distanceTransform(np.uint8(cover > 0.5), cv2.DIST_L2, 3)
        tide = np.exp(-inward / np.float32(spread(rng, 0.8, 8))) * cover * np.float32(spread(rng, 0.2, 2))
        density = density * np.float32(rng.uniform(0.4, 1)) + cv2.GaussianBlur(tide, (0, 0), spread(rng, 0.4, 2))
    brown = np.exp(np.array([-2, -1.1, 0]) * rng.uniform(0.1, 1) + rng.normal(0, 0.12, 3))
    dye = (brown if rng.random() < 0.75 else rng.uniform(0.1, 1, 3)) * spread(rng, 0.15, 0.9)
    dye *= -0.35 if rng.random() < 0.07 else 1
    return sound * cv2.exp(cv2.merge([density * np.float32(-each) for each in dye]))
