"""Laying a problem out so that every method can work on it: large enough, and with whole patches to copy."""

from dataclasses import replace

import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import LEAST_SIDE, SOURCE_PATCH, Problem

_GAP = 16  # keeps a patch from seeing both the crop and the sheet beside it
_LEAST_PATCHES = 64


def workable(problem: Problem, reference: tuple[np.ndarray, np.ndarray] | None = None) -> Problem:
    """The problem, kept at the top left of a canvas that may be larger. `reference` is pixels and their sources."""
    if min(problem.shape) < LEAST_SIDE:
        problem = _mirrored_to(problem, max(problem.shape[0], LEAST_SIDE), max(problem.shape[1], LEAST_SIDE))
    if reference is not None:
        problem = _with_sheet(problem, *reference)
    if np.count_nonzero(morphology.patch_corners(problem.sources, SOURCE_PATCH)) < _LEAST_PATCHES:
        sheet = _sheet_of_scraps(problem.pixels, problem.sources)
        problem = _with_sheet(problem, sheet, np.ones(sheet.shape[:2], bool))
    return problem


def _pad(values: np.ndarray, height: int, width: int, mode: str = "symmetric") -> np.ndarray:
    amounts = [(0, height - values.shape[0]), (0, width - values.shape[1])] + [(0, 0)] * (values.ndim - 2)
    return np.ascontiguousarray(np.pad(values, amounts, mode))  # type: ignore[call-overload]


def _mirrored_to(problem: Problem, height: int, width: int, mode: str = "symmetric") -> Problem:
    names = [
        name for name in ("pixels", "matte", "sources", "guides", "sketched") if getattr(problem, name) is not None
    ]
    return replace(problem, **{name: _pad(getattr(problem, name), height, width, mode) for name in names})  # type: ignore[arg-type]


def _with_sheet(problem: Problem, pixels: np.ndarray, sources: np.ndarray) -> Problem:
    """Lay a sheet of sources to the right of the problem, or below it if that takes less room."""
    (height, width), (rows, columns) = problem.shape, sources.shape
    beside = max(height, rows) * (width + columns) <= (height + rows) * max(width, columns)
    sheet = Box(0, 0, rows, columns).moved(*((0, width + _GAP) if beside else (height + _GAP, 0)))
    size = max(height, sheet.bottom), max(width, sheet.right)
    # The hole is mirrored into the gap, so that the canvas's emptiness pulls on no pixel that is kept.
    framed = _mirrored_to(problem, min(height + _GAP, size[0]), min(width + _GAP, size[1]))
    canvas = _mirrored_to(framed, *size, mode="constant")
    canvas.matte[framed.shape[0] :] = canvas.matte[:, framed.shape[1] :] = 1
    # Black there would darken a deep hole's edge, which sees across the gap.
    canvas.pixels[framed.shape[0] :] = canvas.pixels[:, framed.shape[1] :] = pixels[sources].mean(axis=0, dtype=float)
    canvas.sources[height:] = canvas.sources[:, width:] = False
    canvas.pixels[sheet.slices], canvas.sources[sheet.slices], canvas.matte[sheet.slices] = pixels, sources, 1
    return canvas


def _sheet_of_scraps(pixels: np.ndarray, sources: np.ndarray) -> np.ndarray:
    """Sources too thin to hold a patch, spread over their gaps and mirrored until they do."""
    box = Box.around(sources)
    sheet = pixels[box.slices].reshape(-1, pixels.shape[2])[morphology.nearest(sources[box.slices])]
    return _pad(sheet, max(box.shape[0], 2 * LEAST_SIDE), max(box.shape[1], 2 * LEAST_SIDE))
