"""A problem at smaller sizes, and the way back."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.problem import Problem


def shrink(values: np.ndarray, factor: int) -> np.ndarray:
    """Means over factor×factor blocks of float32 values. Sides are rounded up."""
    height, width = (-(-side // factor) for side in values.shape[:2])
    below, beside = height * factor - values.shape[0], width * factor - values.shape[1]
    padded = cv2.copyMakeBorder(values, 0, below, 0, beside, cv2.BORDER_REPLICATE) if below or beside else values
    return cv2.resize(padded, (width, height), interpolation=cv2.INTER_AREA).reshape(height, width, *values.shape[2:])


def least(values: np.ndarray, factor: int, outside: float | None = None) -> np.ndarray:
    """Minima over factor×factor blocks. A block that overhangs the picture includes `outside`, if given."""
    plain = values.view(np.uint8) if values.dtype == bool else values
    block = np.ones((factor, factor), np.uint8)
    border = cv2.BORDER_REPLICATE if outside is None else cv2.BORDER_CONSTANT
    eroded = cv2.erode(plain, block, anchor=(0, 0), borderType=border, borderValue=outside or 0)
    return np.ascontiguousarray(eroded[::factor, ::factor]).view(values.dtype)


def enlarge(values: np.ndarray, factor: int, shape: tuple[int, ...], how: int = cv2.INTER_LINEAR) -> np.ndarray:
    """The inverse of `shrink`, to a picture of `shape`."""
    large = cv2.resize(values, None, fx=factor, fy=factor, interpolation=how)
    return np.ascontiguousarray(large[: shape[0], : shape[1]]).reshape(*shape[:2], *values.shape[2:])


def reduce(problem: Problem, factor: int) -> Problem:
    """The problem with each factor×factor block as one pixel, which is known, or a source, only if all are."""
    if factor == 1:
        return problem
    matte = least(problem.matte, factor)
    pixels = shrink(problem.pixels, factor)
    pixels[matte == 0] = 0
    point, guides, sketched = problem.steering.point, problem.guides, problem.sketched
    if point:
        point = ((point[0] + 0.5) / factor - 0.5, (point[1] + 0.5) / factor - 0.5)
    return replace(
        problem,
        pixels=pixels,
        matte=matte,
        sources=least(problem.sources, factor, outside=0),
        steering=replace(problem.steering, point=point),
        guides=None if guides is None else (-least(-guides.astype(np.float32), factor)).astype(np.int32),
        sketched=None if sketched is None else ~least(~sketched, factor),
    )


def enlarge_origins(origins: np.ndarray, factor: int, hole: np.ndarray) -> np.ndarray:
    """The origins of a reduced problem, for the `hole` of the full one. Sources stay sources."""
    ys, xs = np.nonzero(hole)
    from_y, from_x = np.divmod(origins[ys // factor, xs // factor], origins.shape[1])
    large = np.full(hole.shape, -1, np.int32)
    large[ys, xs] = (from_y * factor + ys % factor) * hole.shape[1] + from_x * factor + xs % factor
    return large
