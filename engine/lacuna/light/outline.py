"""The faint outline that lifting leaves, where the veil's edge was guessed too soft or a little off."""

import cv2
import numpy as np

_STEEP = 0.02  # log gain per pixel, about which the veil has an edge
_WIDTH = 4  # pixels
_MOST = 0.3  # of the edge's height


def left_in(lifted: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """All three are logarithms. The outline runs along the edge, and the picture's own detail seldom does."""
    level = cv2.GaussianBlur(gains.mean(axis=2), (0, 0), 1.5)
    dx, dy = (cv2.Sobel(level, cv2.CV_32F, *each, scale=1 / 8) for each in ((1, 0), (0, 1)))
    across = cv2.phase(*(cv2.blur(each, (7, 7)) for each in (dx * dx - dy * dy, 2 * dx * dy))) / 2
    along = cv2.merge([-np.sin(across), np.cos(across)])
    places = np.dstack([*np.indices(dx.shape, np.float32)[::-1]])
    detail = lifted - cv2.GaussianBlur(lifted, (0, 0), _WIDTH)

    def beside(stride: int) -> list[np.ndarray]:
        return [cv2.remap(detail, places + along * each, None, cv2.INTER_LINEAR) for each in (stride, -stride)]

    for stride in (1, 2):
        detail = (detail + np.add(*beside(stride))) / 3
    for stride in (4, 7):  # a median, which a joint that crosses the edge does not sway
        ahead, behind = beside(stride)
        detail = detail.clip(np.minimum(ahead, behind), np.maximum(ahead, behind))
    most = _MOST * cv2.morphologyEx(level, cv2.MORPH_GRADIENT, np.ones((7, 7)))[..., None]
    return detail.clip(-most, most) * (cv2.magnitude(dx, dy) / _STEEP - 0.5).clip(0, 1)[..., None]
