"""Rare marks, such as pores, keep their density.

The patch that fits best is one without a mark, so matching thins them out. Where the surroundings are only shading
and fine marks, the fill takes its marks from one whole piece instead.
"""

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from ..analysis import tensor

_SHADING, _BAND, _FEATHER = 5.0, 36, 3.0  # pixels: the σ from which a change is shading; the surroundings; the join
_STRONGEST, _ENOUGH = 9.0, 0.97  # levels: stronger detail is texture; the share of its strength that a fill must have
_EVENNESS, _COHERENCE = 1.7, 0.42  # the most that the strength varies; detail with more of one direction is lines
_LARGEST, _DARKEST = 250_000, 20.0  # pixels of the hole's box; levels


def kept(problem: Problem, filled: np.ndarray) -> np.ndarray:
    """`filled`, changed in place."""
    own = Box.around(problem.hole)
    near = own.grown(_BAND, problem.shape).slices
    steps = np.abs(np.diff(problem.pixels[near][::4, :, 0]))[problem.sources[near][::4, 1:]]  # tells most pictures
    if own.area > _LARGEST or problem.is_thin or problem.is_steered or not len(steps) or steps.mean() > _STRONGEST / 3:
        return filled
    box, shape = own.grown(max(own.shape) + _BAND, problem.shape), problem.hole[own.slices].astype(np.float32)
    pixels, hole, sources = (each[box.slices] for each in (filled, problem.hole, problem.sources))
    band, inner = morphology.widened(hole, _BAND) & sources, own.within(box).slices
    shading = np.atleast_3d(cv2.GaussianBlur(np.ascontiguousarray(pixels), (0, 0), _SHADING))
    light = (np.abs(shading[..., :1]) + _DARKEST) / (np.abs(shading[hole, 0]).mean() + _DARKEST)
    detail = (pixels - shading) / light  # marks darken by a share
    power = np.einsum("yxc,yxc->yx", detail, detail)
    if not power[hole].mean() / _ENOUGH**2 < (wanted := power[band].mean()) < _STRONGEST**2:
        return filled
    low, high = np.percentile(interpolation.blurred(power, band, 12.0)[band], [10, 98])
    down, both, right, _ = tensor.smoothed(np.atleast_3d(cv2.blur(detail, (3, 3))), band, 8.0)[band].T
    coherence = np.percentile(np.hypot(down - right, 2 * both) / (down + right + 1e-6), 90)
    if high > _EVENNESS**2 * low or coherence > _COHERENCE:
        return filled
    barred, powers, fourths = (
        cv2.matchTemplate(np.float32(each), shape / shape.sum(), cv2.TM_CCORR)
        for each in (morphology.widened(~sources, 2), power / wanted, (power / wanted) ** 2)
    )
    # A piece with one thing in it has a large fourth power.
    costs = np.abs(np.log(powers.clip(1e-6, out=powers))) / 2 + 0.01 * fourths + (barred > 0.3 / shape.sum())
    y, x = np.unravel_index(costs.argmin(), costs.shape)
    if costs[y, x] < 0.6:
        piece = detail[y : y + len(shape), x : x + shape.shape[1]] / np.sqrt(powers[y, x])
        share = np.minimum(morphology.depth(hole)[inner] / _FEATHER, 1)[..., None]
        pixels[inner] += (piece - detail[inner]) * light[inner] * share
    return filled
