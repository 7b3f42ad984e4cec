"""Fitting each echo to the rim by an affine map (Lucas and Kanade): in perspective, no two windows are quite alike."""

import cv2
import numpy as np

from lacuna.compute.kernels import kernel
from lacuna.compute.simd import load, total
from lacuna.pixels import morphology

from . import search
from .search import NOISE, Echoes

_PROBES, _BAND = 320, 5.0
_ROUNDS = 3
_SHIFT_COST, _WARP_COST, _FORBIDDEN = 0.005, 4.0, 1e9  # in misfits: of a pixel's shift, and of a stretch or shear of 1
_GAIN, _LONGEST_STEP = 1.4, 1.5  # the slopes foretell too short a step, and tell nothing beyond so many pixels


def refined(echoes: Echoes, may_warp: bool) -> Echoes:
    level, area = echoes.level, echoes.area.slices
    own = search.probes(level, _BAND, _PROBES)
    places, wanted = own + level.box[:2], level.known[tuple(own.T)].astype(np.float32)
    colors = level.values[area].astype(np.float32)
    colors[..., 3] = wanted[:, 3] = 0
    sheets = [colors, *(cv2.Sobel(colors, -1, order, 1 - order, scale=1 / 8) for order in (0, 1))]
    colors[morphology.widened(~level.sources[area], 1)] = np.nan
    near = search.nearness(echoes.stretches, places)
    pivots = np.einsum("kn,nd->kd", near, places) / near.sum(axis=1, keepdims=True)
    arms = np.dstack([places - pivots[:, None], np.ones_like(near)])
    stiffness = np.tile([_WARP_COST if may_warp else _FORBIDDEN] * 2 + [_SHIFT_COST], 2)
    moved = np.zeros((len(near), 6))
    for _ in range(_ROUNDS):
        sums = _equations(*(echoes.landed(each, places) for each in sheets), wanted, near, arms)
        steps = np.linalg.solve(sums[..., :6] + np.diag(stiffness), (sums[..., 6] - stiffness * moved)[..., None])[
            ..., 0
        ]
        steps *= np.minimum(_GAIN, _LONGEST_STEP / (np.hypot(steps[:, 2], steps[:, 5]) + 1e-9))[:, None]
        moved += steps
        change = steps.reshape(-1, 2, 3)
        change[..., 2:] -= change[..., :2] @ pivots[..., None]
        echoes = echoes._replace(maps=echoes.maps + change)
    return echoes


@kernel
def _equations(
    colors: np.ndarray, downs: np.ndarray, rights: np.ndarray, wanted: np.ndarray, near: np.ndarray, arms: np.ndarray
) -> np.ndarray:
    """K×6×7: the normal equations, in each echo's mean misfit. A probe that fits far worse counts for little."""
    sums, count = np.zeros((len(near), 6, 7)), near.shape[1]
    for k in range(len(near)):
        squares, weight, misfit = np.empty(count), 1e-9, 0.0
        for i in range(count):
            gap = load(wanted, i) - load(colors, k * count + i)
            squares[i] = total(gap * gap)
            if not np.isnan(squares[i]):
                weight, misfit = weight + near[k, i], misfit + near[k, i] * squares[i]
        for i in range(count):
            if not np.isnan(squares[i]):
                down, right = load(downs, k * count + i), load(rights, k * count + i)
                gap, share = load(wanted, i) - load(colors, k * count + i), near[k, i]
                share /= misfit + weight * (NOISE + squares[i])
                products = total(down * down), total(down * right), total(right * right)
                pulls = total(down * gap), total(right * gap)
                for row in range(6):
                    own = share * arms[k, i, row % 3]
                    sums[k, row, 6] += own * pulls[row // 3]
                    for column in range(6):
                        sums[k, row, column] += own * arms[k, i, column % 3] * products[row // 3 + column // 3]
    return sums
