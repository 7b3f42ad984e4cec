"""The fast approximation (section 3): smooth colours for what is not known yet."""

from collections.abc import Iterator

import cv2
import numpy as np

_LAST_SIGMA = 0.85  # of Eq. 3; the pyramid's own kernel has the standard deviation 1 that Eq. 1 asks for


def refine(
    colors: np.ndarray, unknown: np.ndarray, levels: int, tolerance: float, most_iterations: int
) -> Iterator[int]:
    """Smooth the `unknown` pixels of H×W×C `colors` in place, from their present values, with ever fewer levels.

    After each number of levels, yields how many iterations it took until no watched pixel moved by `tolerance`.
    """
    flat, places = colors.reshape(-1, colors.shape[2]), np.flatnonzero(unknown)
    watched = places[:: int(np.sqrt(len(places))) or 1]
    for level in range(levels, 0, -1):
        iterations, moved = 0, np.inf
        while moved > tolerance and iterations < most_iterations:
            before = flat[watched]
            # Writing the unknown pixels alone is the paper's putting back of the known ones.
            flat[places] = _smoothed(colors, level).reshape(flat.shape).take(places, axis=0)
            iterations, moved = iterations + 1, np.abs(flat[watched] - before).max(initial=0)
        yield iterations


def _smoothed(colors: np.ndarray, levels: int) -> np.ndarray:
    if levels == 1:
        return cv2.GaussianBlur(colors, (5, 5), _LAST_SIGMA)
    sizes = []
    for _ in range(levels - 1):
        sizes.append(colors.shape[1::-1])
        colors = cv2.pyrDown(colors)
    for size in reversed(sizes):
        colors = cv2.pyrUp(colors, dstsize=size)
    return colors
