"""One level's hole while it is being filled."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.kernels import kernel
from lacuna.compute.simd import load, store
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from .atlas import Atlas

OUTSIDE, WAITING, SETTLED = range(3)


class Canvas(NamedTuple):
    """The hole's box with a margin all round, even where that leaves the picture."""

    level: int
    top: int  # in the level
    left: int
    home: int  # the place on the atlas of the first pixel
    pixels: np.ndarray  # H×W×4; the coarser level's estimate where WAITING
    state: np.ndarray
    trust: np.ndarray  # each pixel's weight in a direct comparison
    hints: np.ndarray  # H×W×4: a colour, and its weight in the last channel
    origins: np.ndarray  # places on the atlas, at first those of the coarser level's matches; −1 for none
    order: np.ndarray  # the number of the patch that settled each pixel; NaN for none

    @staticmethod
    def of(problem: Problem, atlas: Atlas, level: int, margin: int, guess: float) -> "Canvas":
        """`guess` is the trust in the estimate that the hole will be given."""
        box = Box.around(problem.hole)
        read = box.grown(margin, problem.shape)
        inner = box.within(read)
        frame = (
            margin - inner.top,
            margin - read.bottom + box.bottom,
            margin - inner.left,
            margin - read.right + box.right,
        )

        def framed(values: np.ndarray, border: int = cv2.BORDER_CONSTANT) -> np.ndarray:
            return cv2.copyMakeBorder(np.ascontiguousarray(values), *frame, border)

        state = framed(np.where(problem.hole[read.slices], np.uint8(WAITING), np.uint8(SETTLED)))
        trust = framed(np.maximum(problem.matte[read.slices], np.float32(guess)))
        top, left = box.top - margin, box.left - margin
        home = int((atlas.corners[level, 0] + top) * atlas.pixels.shape[1] + atlas.corners[level, 1] + left)
        origins, order = np.full(state.shape, -1, np.int64), np.full(state.shape, np.nan, np.float32)
        pixels = framed(problem.pixels[read.slices], cv2.BORDER_REPLICATE)
        hints = pixels.copy()
        hints[..., 3] = framed(problem.matte[read.slices])
        return Canvas(level, top, left, home, pixels, state, trust, hints, origins, order)


@kernel
def paste(canvas: Canvas, atlas: Atlas, y: int, x: int, reach: int, place: int, number: int) -> int:
    """Copy the patch round a place on the atlas to the waiting pixels round (y, x). Returns how many those were."""
    count = 0
    for v in range(y - reach, y + reach + 1):
        for u in range(x - reach, x + reach + 1):
            if canvas.state[v, u] == WAITING:
                origin = place + (v - y) * atlas.pixels.shape[1] + u - x
                store(canvas.pixels, v * canvas.state.shape[1] + u, load(atlas.pixels, origin))
                for channel in range(3):  # a hint goes on steering the patches that follow
                    gap = canvas.hints[v, u, channel] - canvas.pixels[v, u, channel]
                    canvas.pixels[v, u, channel] += canvas.hints[v, u, 3] * gap
                canvas.state[v, u], canvas.trust[v, u] = SETTLED, 1
                canvas.origins[v, u], canvas.order[v, u] = origin, number
                count += 1
    return count
