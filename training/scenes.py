"""Made-up scenes of panels, frames, rows and round things. The photographs show too few that are built."""

import cv2
import numpy as np

_SIDE, _DRAWN_SIDE = 400, 640
_SMALLEST = 14  # a narrower panel is not divided


def built(photographs: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """RGB bytes, in perspective and unevenly lit."""
    own = [photographs[number] for number in rng.integers(len(photographs), size=2)]
    scene = _panel((_DRAWN_SIDE, _DRAWN_SIDE), own, rng)
    for _ in range(rng.integers(12) * (rng.random() < 0.5)):
        _lay_oval(scene, own, rng)
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], np.float32)
    shown = corners * _DRAWN_SIDE + (1 - 2 * corners) * rng.uniform(0, rng.choice([20, 100, 200]), (4, 2))
    slant = cv2.getPerspectiveTransform(np.float32(shown), corners * _DRAWN_SIDE)
    scene = cv2.resize(cv2.warpPerspective(scene, slant, scene.shape[:2]), (_SIDE, _SIDE), interpolation=cv2.INTER_AREA)
    light = cv2.resize(np.exp(rng.normal(0, 0.12, (5, 5))), (_SIDE, _SIDE), interpolation=cv2.INTER_CUBIC)
    return (scene * light[..., None] + 0.15 * (cloth(scene.shape[:2], own, rng) - 128)).clip(0, 255).astype(np.uint8)


def _panel(shape: tuple[int, int], own: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """Plain, or else a frame round a panel, a row of one panel, or two panels."""
    (height, width), choice = shape, rng.random()
    if min(shape) < _SMALLEST or rng.random() < 35 / max(shape):
        return cloth(shape, own, rng)
    if rng.random() < width / (height + width) - 0.1 and width > height / 2:
        return np.ascontiguousarray(_divided((width, height), own, rng, choice).swapaxes(0, 1))
    return _divided(shape, own, rng, choice)


def _divided(shape: tuple[int, int], own: list[np.ndarray], rng: np.random.Generator, choice: float) -> np.ndarray:
    height, width = shape
    if choice < 0.3:
        frame, (down, right) = cloth(shape, own, rng), 1 + (rng.uniform(0, 0.25, 2) * min(shape)).astype(int)
        frame[down:-down, right:-right] = _panel((height - 2 * down, width - 2 * right), own, rng)
        return frame
    if choice < 0.55:
        count = int(rng.integers(2, 8))
        return np.tile(_panel((-(-height // count), width), own, rng), (count, 1, 1))[:height]
    cut = int(np.clip(rng.beta(1, 1) * height, 2, height - 2))
    return np.vstack([_panel((cut, width), own, rng), _panel((height - cut, width), own, rng)])


def _lay_oval(scene: np.ndarray, own: list[np.ndarray], rng: np.random.Generator) -> None:
    cover, thickness = np.zeros(scene.shape[:2], np.uint8), int(rng.choice([-1, -1, 4, 12]))
    oval = tuple(rng.uniform(0, len(scene), 2)), tuple(np.exp(rng.uniform(3.3, 6, 2))), rng.uniform(0, 180)
    cv2.ellipse(cover, oval, (1,), thickness)
    cv2.copyTo(cloth(scene.shape[:2], own, rng), cover, scene)


def cloth(shape: tuple[int, ...], own: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """A piece of a photograph, faded toward one of its colours."""
    photograph = own[rng.integers(len(own))]
    top, left = (rng.integers(max(side - wanted, 1)) for side, wanted in zip(photograph.shape, shape, strict=False))
    piece = cv2.resize(photograph[top : top + shape[0], left : left + shape[1]], shape[::-1]).astype(np.float32)
    color = photograph[rng.integers(photograph.shape[0]), rng.integers(photograph.shape[1])] * rng.uniform(0.6, 1.3)
    share = rng.uniform(0.05, 0.7)
    return piece * share + np.float32(color * (1 - share))


def strewn(photographs: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """RGB bytes: boxes and ovals of a few kinds, over each other. They teach that a shape closes."""
    own = [photographs[number] for number in rng.integers(len(photographs), size=2)]
    scene, kinds = (
        cloth((_SIDE, _SIDE), own, rng),
        [cloth((_SIDE, _SIDE), own, rng) for _ in range(rng.integers(2, 9))],
    )
    usual, are_round, slant = rng.uniform(2.8, 4.3, 2), rng.choice([0, 0, 0.3, 1]), rng.choice([0, 0, 2, 90])
    for _ in range(int(scene.size / 3 / np.exp(usual.sum()) * rng.choice([0.2, 0.4, 1.5]))):
        cover = _cover(np.exp(rng.normal(usual, 0.35)), rng.normal(0, slant), rng.random() < are_round, rng)
        cv2.copyTo(kinds[rng.integers(len(kinds))] * np.float32(rng.uniform(0.75, 1.2)), cover, scene)
    return scene.clip(0, 255).astype(np.uint8)


def dotted(photographs: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """RGB bytes: small things in colours of their own, on a ground that fills most of the picture. They end soon."""
    own = [photographs[rng.integers(len(photographs))]]
    scene = cloth((_SIDE, _SIDE), own, rng) if rng.random() < 0.5 else cv2.resize(own[0], (_SIDE, _SIDE))
    scene, usual, are_round = scene.astype(np.float32), rng.normal(rng.uniform(2.2, 3.3), 0.15, 2), rng.random() ** 3
    colors = rng.uniform(0, 255, (rng.integers(2, 12), 3)) * rng.uniform(0.5, 1)
    for _ in range(int(scene.size / 3 / np.exp(usual.sum()) * rng.uniform(0.05, 0.25))):
        cover = _cover(np.exp(rng.normal(usual, 0.3)), rng.normal(0, 2), rng.random() < are_round, rng)
        pixels = scene.reshape(-1, 3)
        covered = np.flatnonzero(cover.view(bool))
        pixels[covered] += (colors[rng.integers(len(colors))] - pixels[covered]) * rng.uniform(0.6, 1)
    return scene.clip(0, 255).astype(np.uint8)


def _cover(sides: np.ndarray, degrees: float, is_round: bool, rng: np.random.Generator) -> np.ndarray:
    """An oval or a box, anywhere."""
    cover, shape = np.zeros((_SIDE, _SIDE), np.uint8), (tuple(rng.uniform(0, _SIDE, 2)), tuple(sides), degrees)
    if is_round:
        cv2.ellipse(cover, shape, (1,), -1)
    else:
        cv2.fillPoly(cover, [np.int32(cv2.boxPoints(shape))], (1,))
    return cover
