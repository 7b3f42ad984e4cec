"""Made-up scenes in which one thing is selected. Others stand near, and shadows fall that are not its own."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.light import cast_network

from ..shapes import Random, clouds, spread
from ..stock import Stock
from . import figures, stock

SIDE = 128
_SEEN = 0.015, 0.05  # changes of tone from which a shadow counts a little, and wholly


class Light(NamedTuple):
    fall: np.ndarray  # where the shadow of a point lies, per unit of its height
    blur: float  # pixels, at the shadow's far end
    sun: float  # 0 under an overcast sky
    is_from_above: bool  # or on a wall: the shadow is then a shifted copy

    @staticmethod
    def random(rng: Random) -> "Light":
        angle, length = rng.uniform(0, 7), rng.uniform(0.25, 1.3) if rng.random() < 0.75 else rng.uniform(1, 2.6)
        fall = length * np.array([np.cos(angle), np.sin(angle) * rng.uniform(0.12, 1)])
        sun = rng.choice([0, 1, 1, 1, 1, rng.uniform(0.4, 1)])
        return Light(fall, spread(rng, 0.3, 2 if rng.random() < 0.65 else 7), sun, rng.random() < 0.15)


def example(own: Stock, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """The clues, and how much each pixel is changed by the thing's shadow and by its reflection."""
    light, size, foot = Light.random(rng), spread(rng, 28, 72), rng.uniform([25, 50], [103, 100])
    if rng.random() < 0.15:
        foot = rng.uniform([0, 30], [SIDE, SIDE + 5])
    outline = stock.pick(own, "outlines", rng)[:, :: rng.choice([1, -1])]
    thing = figures.placed(outline, SIDE, size, foot)
    if (thing > 0.5).sum() < 20:
        return example(own, rng)
    ground, horizon = _ground(own, foot[1] - size * spread(rng, 0.3, 3), rng)
    ground = _striped(ground, foot, size, rng) if rng.random() < 0.3 else ground
    cast = _shadow(outline, size, foot, light, rng) * (rng.random() < 0.9)
    others, foreign = _others(own, size, light, rng)
    depth, seed = spread(rng, 0.04, 0.55), rng.integers(1 << 30)
    without, scene = (
        stock.shaded(ground, each * horizon, depth, np.random.default_rng(seed))
        for each in (foreign, np.maximum(foreign, cast))
    )
    changes = [cv2.absdiff(without, scene), np.zeros_like(scene)]
    colours = _paint(own, rng)
    if rng.random() < 0.2:
        scene = without if rng.random() < 0.6 else scene  # water shows little shadow
        changes[0] = cv2.absdiff(without, scene)
        mirrored = _reflected(scene, colours, thing, size, rng)
        scene, changes[1] = mirrored, cv2.absdiff(mirrored, scene)
    scene = cv2.blendLinear(scene, _paint(own, rng), 1 - others, others)
    scene = stock.photographed(cv2.blendLinear(scene, colours, 1 - thing, thing), rng)
    margin = spread(rng, 1, 0.2 * size) if rng.random() < 0.2 else rng.choice([0, 1])
    selected = cv2.blur(np.float32(stock.loosely(thing > 0.3, margin, rng)), (2, 2)) if margin else thing
    change = cv2.blur(
        np.dstack([cv2.cvtColor(each, cv2.COLOR_RGB2GRAY) * (1 - others) * (1 - thing) for each in changes]), (2, 2)
    )
    return cast_network.clues(scene, selected), ((change - _SEEN[0]) / (_SEEN[1] - _SEEN[0])).clip(0, 1)


def _ground(own: Stock, top: float, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """And where shadows can fall: a floor ends at `top`, and a photograph lies behind it."""
    backdrop, below = stock.view(stock.pick(own, "photographs", rng), SIDE, rng), np.ones((SIDE, SIDE), np.float32)
    if (kind := rng.random()) < 0.18:
        return backdrop, below
    if kind > 0.92:  # tiles and panels, whose dark parts are no shadows
        return stock.view(stock.pick(own, "printed", rng), SIDE, rng, rng.uniform(0.1, 0.8)), below
    if kind < 0.65:
        ys, xs = np.indices(below.shape, np.float32)
        below = (ys - np.float32(top) - np.float32(rng.normal(0, 0.2)) * (xs - SIDE / 2)).clip(0, 1)
    return cv2.blendLinear(backdrop, stock.floor(own, SIDE, rng), 1 - below, below), below


def _striped(ground: np.ndarray, foot: np.ndarray, size: float, rng: Random) -> np.ndarray:
    """A skirting, a kerb, a dark tile or a post's shadow passes the thing's foot, and runs on beyond it."""
    cover, angle = np.zeros((SIDE, SIDE), np.uint8), rng.choice([0, rng.uniform(0, 4)]) + rng.normal(0, 0.03)
    for number in range(rng.choice([1, 1, 2, 3])):
        middle = foot + rng.normal([0, -0.05 * size], size * (0.08 + 0.4 * number))
        sides = size * rng.uniform(2.5, 9), size * spread(rng, 0.03, 0.5)
        cv2.fillPoly(cover, [np.int32(cv2.boxPoints((tuple(middle), sides, np.degrees(angle))))], 255)
    share = cv2.GaussianBlur(cover, (0, 0), spread(rng, 0.3, 1.5))[..., None] * np.float32(1 / 255)
    return ground * (1 + share * (np.exp(rng.normal(-rng.uniform(0.2, 1.2), 0.12, 3)) - 1).astype(np.float32))


def _paint(own: Stock, rng: Random) -> np.ndarray:
    colours = stock.view(stock.pick(own, "photographs", rng), SIDE // 4, rng) * np.float32(spread(rng, 0.3, 2.2))
    return cv2.resize(colours, (SIDE, SIDE), interpolation=cv2.INTER_CUBIC).clip(0, 1)


def _shadow(outline: np.ndarray, size: float, foot: np.ndarray, light: Light, rng: Random) -> np.ndarray:
    width = size * outline.shape[1] / max(outline.shape)
    thick = width * rng.uniform(0.05, 0.45)  # how far back the thing reaches, as the ground is seen
    if light.is_from_above:
        shadow = figures.placed(outline, SIDE, size, foot + 0.2 * size * light.fall * [1, 2])
        near = figures.placed(outline, SIDE, size, foot + np.array([0, 1]))
    else:
        across = np.array([light.fall[1], -light.fall[0]]) * np.sign(light.fall[1]) / np.linalg.norm(light.fall)
        facing = np.array([1, 0]) if rng.random() < abs(across[0]) / 2 else across * [1, rng.uniform(0.3, 0.9)]
        lean, middle = np.column_stack([facing + rng.normal(0, 0.08, 2), -light.fall]), foot - [0, thick * 0.25]
        shadow = figures.placed(outline, SIDE, size, middle, lean)
        shadow = cv2.dilate(shadow, np.ones((max(1, round(thick * rng.uniform(0, 0.7))), 1), np.uint8))
        if rng.random() < outline.mean() / 255 - 0.3:  # what is solid casts from all of its footprint
            shadow = np.maximum(
                shadow, _swept(middle, (width, thick), light.fall * len(outline) / max(outline.shape) * size)
            )
        flat = np.diag([rng.uniform(0.9, 1.3), thick / size * rng.uniform(0.8, 2)])
        near = figures.placed(outline, SIDE, size, foot + np.array([0, thick * rng.uniform(0, 0.4)]), flat)
    ys, xs = np.indices(shadow.shape, np.float32)
    far = (cv2.magnitude(xs - np.float32(foot[0]), ys - np.float32(foot[1])) / np.float32(size)).clip(0, 1)
    sharp, soft = (cv2.GaussianBlur(shadow, (0, 0), light.blur * each) for each in (0.4, 1))
    shadow = (sharp + far * (soft - sharp)) * (1 - np.float32(0.1 * light.blur * rng.random()) * far)
    contact = cv2.GaussianBlur(near, (0, 0), size * spread(rng, 0.015, 0.12)) * np.float32(rng.uniform(0.3, 1.8))
    return np.maximum(shadow * np.float32(light.sun), contact.clip(0, 1) * (rng.random() < 1 - 0.5 * light.sun))


def _swept(middle: np.ndarray, footprint: tuple[float, float], way: np.ndarray) -> np.ndarray:
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * footprint / 2
    hull = cv2.convexHull(np.int32(np.vstack([middle + 0.9 * corners, middle + way + 0.55 * corners])))
    return cv2.fillConvexPoly(np.zeros((SIDE, SIDE), np.float32), hull, 1)


def _others(own: Stock, size: float, light: Light, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """Other things, and the shadows of those and of what is out of sight."""
    things, shadows = np.zeros((2, SIDE, SIDE), np.float32)
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2])):
        outline, foot, large = stock.pick(own, "outlines", rng), rng.uniform(0, SIDE, 2), size * spread(rng, 0.5, 2)
        things = np.maximum(things, figures.placed(outline, SIDE, large, foot))
        shadows = np.maximum(shadows, _shadow(outline, large, foot, light, rng))
    for _ in range(rng.choice([0, 0, 0, 0, 1, 1, 3]) if light.sun else 0):
        edge = rng.uniform(0, SIDE, 2) - SIDE * rng.uniform(0.7, 1.5) * light.fall / np.linalg.norm(light.fall)
        lean = np.column_stack([[-light.fall[1], light.fall[0]], -light.fall]) / np.linalg.norm(light.fall)
        unseen = figures.placed(stock.pick(own, "outlines", rng), SIDE, SIDE * rng.uniform(0.8, 1.6), edge, lean)
        if rng.random() < 0.3:  # leaves
            unseen *= clouds(rng, SIDE, spread(rng, 2, 10)) > rng.normal(0, 0.4)
        shadows = np.maximum(shadows, cv2.GaussianBlur(unseen, (0, 0), light.blur))
    return things, shadows


def _reflected(scene: np.ndarray, colours: np.ndarray, thing: np.ndarray, size: float, rng: Random) -> np.ndarray:
    """In water or a floor. A thing that lies aslant meets it along a slanting line."""
    ys, xs = np.indices(thing.shape, np.float32)
    row, column = np.argwhere(thing > thing.max() / 2)[-1]
    line = row + rng.normal(0, 0.03 * size) + rng.choice([0, 0.25]) * -np.abs(xs - column) * rng.random()
    ripples = cv2.resize(rng.normal(0, spread(rng, 0.1, 1.5), (SIDE, 6)), (SIDE, SIDE))
    places = np.float32(xs + ripples), np.float32(line - (ys - line) * rng.uniform(0.9, 1.25))
    mirrored = cv2.remap(np.dstack([colours, thing]), *places, cv2.INTER_LINEAR)
    mirrored = cv2.GaussianBlur(mirrored, (0, 0), spread(rng, 0.3, 2), sigmaY=spread(rng, 0.3, 3))
    fading = np.exp(-np.abs(ys - line) / size * rng.choice([0, 0, 1, 3]))
    cover = np.float32(mirrored[..., 3] * (ys > line) * fading * rng.uniform(0.35, 1.2)).clip(0, 1)
    return cv2.blendLinear(scene, mirrored[..., :3] * np.float32(rng.uniform(0.5, 1)), 1 - cover, cover)
