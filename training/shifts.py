"""A line that is drawn well, a little beside its place, should cost less than a smudge or a gap."""

import cv2
import numpy as np

_PLAY, _WINDOW = 3, (11, 11)  # a pixel may shift by its depth over this, as its window fits best
_WAYS = [(0, 1), (1, 0), (0, -1), (-1, 0)]
_SHIFTS = [(far * down, far * right) for far in (1, 2, 3, 4) for down, right in _WAYS]
_SHIFTS += [(far * (down + right), far * (right - down)) for far in (2, 3) for down, right in _WAYS]


def best_places(drawn: np.ndarray, true: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """For each pixel of the hole, the flat index of the true pixel close by whose surroundings are most like its own.

    The planes are square examples, one above another.
    """
    drawn, true = (each - cv2.blur(each, (7, 7)) for each in (drawn, true))
    norms = 1 / np.sqrt(cv2.blur(true * true, _WINDOW) + 1e-2)
    width, places = drawn.shape[1], np.flatnonzero(hole)
    depths = cv2.distanceTransform(hole.view(np.uint8), cv2.DIST_L2, 3)
    depths[np.isin((np.arange(len(hole)) + 4) % width, range(8))] = depths[:, :4] = depths[:, -4:] = 0
    best, most, depths = places, np.zeros(len(places), np.float32), depths[hole]
    for down, right in [(0, 0), *_SHIFTS]:
        far, own = np.hypot(down, right), places + down * width + right
        products = cv2.blur(drawn * np.roll(true, -down * width - right), _WINDOW)
        fits = products.take(places) * norms.take(own, mode="clip") * np.float32(1 - 0.04 * far) - np.float32(far / 250)
        is_better = (fits > most) & (depths >= _PLAY * far)
        best, most = np.where(is_better, own, best), np.where(is_better, fits, most)
    return best
