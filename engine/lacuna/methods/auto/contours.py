"""The edges, followed outward round their bends. A straight segment misses a curve's heading at the rim."""

from typing import Any, NamedTuple

import numpy as np

from lacuna.compute.kernels import inline, tight
from lacuna.compute.simd import colors_and_energy, load, splat, total

from .edges import Edges

_STEP, _STEPS = 2.0, 40
_SHIFTS, _SHIFT = 4, 0.5  # a step may correct the course by so many times so many pixels
_SIDE = 1.25  # pixels from the edge, between which its step is measured
_FAINT, _MOST_MISSES = 0.3, 3  # it is lost where it has less than this share of its contrast, for so many steps
_STEERING = 0.2  # radians that the heading turns for each pixel of correction
_MEMORY = 28.0  # pixels from the rim, over which a place's say in the fit falls to a third
_WOBBLY, _CROOKED = 0.4, 0.5  # pixels by which a long contour may stray from a circle, and from a line
_SHORTEST, _LONG = 20, 50  # pixels. A short contour is smooth by chance, so it may stray less
_STRAIGHTER, _SLACK = 1.5, 0.08  # a cubic may fit so many times better, plus so many pixels
_STIFFNESS = 300.0  # a short contour is taken for straight


class Contours(NamedTuple):
    """For each of N edges, the circle that fits it near the hole."""

    far: np.ndarray  # N×2: the end of its straight part
    rim: np.ndarray
    ways: np.ndarray  # N×2 unit vectors, into the hole
    bends: np.ndarray  # radians for each pixel on the way in, toward the normal
    lengths: np.ndarray  # for which it could be followed
    is_straight: np.ndarray  # whether it keeps to one line throughout
    is_clean: np.ndarray  # whether it keeps to the circle
    wobbles: np.ndarray  # pixels by which it strays from the circle


def of(edges: Edges) -> Contours:
    ways, normals = edges.ways / edges.lengths[:, None], edges.normals
    steps = np.pad(np.subtract(*edges.sides()), [(0, 0), (0, 1)])
    tracks = np.zeros((len(ways), _STEPS, 3))
    _follow(edges.level.values, edges.level.sources, edges.rim, ways, steps, tracks)
    places, is_found = tracks[..., :2] - edges.rim[:, None], tracks[..., 2]
    along, across = ((places * axis[:, None]).sum(axis=2) for axis in (ways, normals))
    says = is_found * np.exp(-_STEP / _MEMORY * np.arange(_STEPS))
    circle, wobbles = _fitted([along**0, along, (along**2 + across**2) / 2], across, says, [0.01, 10, _STIFFNESS])
    shifts, slopes, bends = circle.T
    stretch = np.hypot(1, slopes)
    rim, ways = edges.rim + normals * shifts[:, None], (ways + normals * slopes[:, None]) / stretch[:, None]
    straight = np.minimum(edges.lengths, np.sqrt(2 / (abs(bends) + 1e-6)))  # the circle is a pixel off by then
    lengths = np.maximum(_STEP * is_found.sum(axis=1), edges.lengths)
    leeway = np.minimum(lengths / _LONG, 1) * (lengths >= _SHORTEST)
    is_straight, is_clean = _is_straight(along, across, is_found, _CROOKED * leeway), wobbles < _WOBBLY * leeway
    return Contours(rim - ways * straight[:, None], rim, ways, bends / stretch, lengths, is_straight, is_clean, wobbles)


def _is_straight(along: np.ndarray, across: np.ndarray, is_found: np.ndarray, most: np.ndarray) -> np.ndarray:
    """Whether a line fits about as well as a cubic. A track's last steps may have gone round a corner."""
    says = is_found * (np.cumsum(is_found[:, ::-1], axis=1)[:, ::-1] > 4)
    powers = [(along / _MEMORY) ** power for power in range(4)]
    line, cubic = (_fitted(terms, across, says, [1e-3] * len(terms))[1] for terms in (powers[:2], powers))
    return line < np.minimum(_STRAIGHTER * cubic + _SLACK, most)


def _fitted(
    terms: list[np.ndarray], across: np.ndarray, says: np.ndarray, ridge: list[float]
) -> tuple[np.ndarray, np.ndarray]:
    """Least squares for each track: the terms' weights, and by how many pixels they miss it."""
    rows = np.stack(terms, axis=2)
    weighted = (rows * says[..., None]).swapaxes(1, 2)
    fits = np.linalg.solve(weighted @ rows + np.diag(ridge), weighted @ across[..., None])
    misses = across - (rows @ fits)[..., 0]
    return fits[..., 0], np.sqrt(((says * misses**2).sum(axis=1) + 0.1) / (says.sum(axis=1) + 0.1))


@inline
def _color(values: np.ndarray, sources: np.ndarray, y: float, x: float) -> tuple[Any, bool]:
    """Between the pixels, and whether all four of them are known."""
    row, column, width = int(y + 1) - 1, int(x + 1) - 1, sources.shape[1]
    if not (0 <= row < sources.shape[0] - 1 and 0 <= column < width - 1):
        return splat(0), False
    down, right, pixel = y - row, x - column, row * width + column
    upper = load(values, pixel) * (1 - right) + load(values, pixel + 1) * right
    lower = load(values, pixel + width) * (1 - right) + load(values, pixel + width + 1) * right
    is_known = sources[row, column] & sources[row, column + 1] & sources[row + 1, column] & sources[row + 1, column + 1]
    return (upper * (1 - down) + lower * down) * colors_and_energy(1, 0), is_known


@inline
def step_share(
    values: np.ndarray, sources: np.ndarray, y: float, x: float, way: tuple[float, float], own: Any
) -> float:
    """How much of the edge's own step lies across this way here; −1 where that cannot be seen."""
    one, is_seen = _color(values, sources, y + _SIDE * way[1], x - _SIDE * way[0])
    other, is_also_seen = _color(values, sources, y - _SIDE * way[1], x + _SIDE * way[0])
    return total((one - other) * own) / (total(own * own) + 1) if is_seen and is_also_seen else -1.0


@tight
def _follow(
    values: np.ndarray, sources: np.ndarray, rim: np.ndarray, ways: np.ndarray, steps: np.ndarray, tracks: np.ndarray
) -> None:
    """Each track gets y, x and 1 wherever the edge is found."""
    for i in range(len(rim)):
        y, x, heading, misses = rim[i, 0], rim[i, 1], np.arctan2(ways[i, 0], ways[i, 1]), -_MOST_MISSES
        for step in range(_STEPS):
            down, right = np.sin(heading), np.cos(heading)
            y, x, moment, mass, is_clear = y - _STEP * down, x - _STEP * right, 0.0, 0.0, True
            for number in range(-_SHIFTS, _SHIFTS + 1):
                shift = number * _SHIFT
                strength = step_share(
                    values, sources, y + shift * right, x - shift * down, (down, right), load(steps, i)
                )
                is_clear &= strength != -1
                weight = max(strength - _FAINT, 0) ** 2 / (1 + shift * shift / 4)
                moment, mass = moment + weight * shift, mass + weight
            if is_clear and mass > 0.01:
                shift = moment / mass
                y, x, misses = y + shift * right, x - shift * down, 0
                heading -= _STEERING * shift * (step > 0 and tracks[i, step - 1, 2] > 0)
                tracks[i, step, 0], tracks[i, step, 1], tracks[i, step, 2] = y, x, 1
            elif (misses := misses + 1) >= _MOST_MISSES:
                break
