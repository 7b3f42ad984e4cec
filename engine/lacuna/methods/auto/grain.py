"""Rare marks, such as pores, keep their density.

The patch that fits best is one without a mark, so matching thins them out. Where the surroundings are only shading
and fine marks, the fill takes its marks from one whole piece instead.
"""

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

_SHADING = 5.0  # the σ from which a change is shading
_BAND = 36
_DARKEST = 20.0
_STRONGEST = 9.0  # levels; stronger detail is texture, which patches keep
_EVENNESS = 1.7  # the most that its strength varies round the hole
_COHERENCE = 0.42  # detail with more of one direction is lines, which must stay in place
_ENOUGH = 0.97  # of the surroundings' strength
_LARGEST = 250_000  # pixels of the hole's box
_FEATHER = 3.0


def kept(problem: Problem, filled: np.ndarray) -> np.ndarray:
    """`filled`, changed in place."""
    own = Box.around(problem.hole)
    if own.area > _LARGEST:
        return filled
    near = own.grown(_BAND, problem.shape).slices
    wanted = _even_strength(filled[near], problem.hole[near], problem.sources[near])
    if wanted is None:
        return filled
    box = own.grown(max(own.shape) + _BAND, problem.shape)
    pixels, hole, inner = filled[box.slices], problem.hole[own.slices], own.within(box).slices
    detail, light = _marks(pixels, problem.hole[box.slices])
    if (piece := _piece(detail, problem.sources[box.slices], hole, wanted)) is not None:
        share = np.minimum(morphology.depth(problem.hole[box.slices])[inner] / _FEATHER, 1)[..., None]
        pixels[inner] += (piece - detail[inner]) * light[inner] * share
        if problem.trace is not None:
            problem.trace.add("map", "Fine marks, from one piece", piece[..., 0] * hole)
    return filled


def _marks(pixels: np.ndarray, hole: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The detail as it would be in the hole's mean light, and the light against that: marks darken by a share."""
    shading = cv2.GaussianBlur(np.ascontiguousarray(pixels), (0, 0), _SHADING).reshape(pixels.shape)
    light = np.abs(shading[..., :1]) + _DARKEST
    light /= light[hole].mean()
    return (pixels - shading) / light, light


def _power(detail: np.ndarray) -> np.ndarray:
    """In all channels: an edge between two colours of one lightness is no fine mark."""
    return np.einsum("yxc,yxc->yx", detail, detail)


def _even_strength(pixels: np.ndarray, hole: np.ndarray, sources: np.ndarray) -> float | None:
    """The strength of the marks round the hole, if they are even, have no direction, and the fill lacks some."""
    detail, band = _marks(pixels[..., :1], hole)[0][..., 0], morphology.widened(hole, _BAND) & sources
    if np.count_nonzero(band) < 500 or not detail[hole].std() / _ENOUGH < detail[band].std() < _STRONGEST:
        return None
    local = np.sqrt(interpolation.blurred(_power(_marks(pixels, hole)[0]), band, 12.0))
    soft = cv2.GaussianBlur(detail, (0, 0), 1.0)
    slopes = (cv2.Sobel(soft, -1, 1, 0) + 1j * cv2.Sobel(soft, -1, 0, 1)) ** 2
    along, across, power = (
        interpolation.blurred(part(slopes).astype(np.float32), band, 8.0) for part in (np.real, np.imag, np.abs)
    )
    low, high = np.percentile(local[band], [10, 98])
    if high > _EVENNESS * low or np.percentile(np.hypot(along, across)[band] / (power[band] + 1e-6), 90) > _COHERENCE:
        return None
    return float(detail[band].std())


def _piece(detail: np.ndarray, sources: np.ndarray, hole: np.ndarray, wanted: float) -> np.ndarray | None:
    """The piece of the hole's shape that has the wanted strength most nearly, brought to just that."""
    shape = np.float32(hole / np.count_nonzero(hole))
    barred, squares, fourths = (
        cv2.matchTemplate(np.float32(each), shape, cv2.TM_CCORR)
        for each in (morphology.widened(~sources, 2), detail[..., 0] ** 2, (_power(detail) / wanted**2) ** 2)
    )
    strengths = np.sqrt(np.maximum(squares, 1e-6))
    # A piece with one thing in it has a large fourth power.
    costs = np.abs(np.log(strengths / wanted)) + 0.01 * fourths + (barred > 0.3 / np.count_nonzero(hole)) * 10
    y, x = np.unravel_index(costs.argmin(), costs.shape)
    piece = detail[y : y + hole.shape[0], x : x + hole.shape[1]]
    return piece * np.float32(wanted / strengths[y, x]) if costs[y, x] < 0.6 else None
