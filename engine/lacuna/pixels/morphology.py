"""Distances and shapes on boolean masks."""

import cv2
import numpy as np

from .box import Box

_GAP = 4  # pixels, from each side
_EXACT = 900  # up to this distance, float32 holds a square to well within a half


def _bytes(marked: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(marked, bool).view(np.uint8)


def depth(marked: np.ndarray) -> np.ndarray:
    """Each marked pixel's distance to the nearest unmarked one. The picture's edge does not count as one."""
    depths = np.zeros(marked.shape, np.float32)
    if marked.any():  # a hole is often a small part of its picture
        box = Box.around(marked).grown(1, marked.shape).slices
        depths[box] = _exact_distances(marked[box])
    return depths


def _exact_distances(marked: np.ndarray) -> np.ndarray:
    # OpenCV's root rounds differently from call to call. The squares are whole numbers, so take it again.
    rough = cv2.distanceTransform(_bytes(marked), cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    if rough.max() < _EXACT:
        return np.sqrt(np.rint(np.square(rough, out=rough), out=rough), out=rough)
    return np.sqrt(np.rint(np.square(rough, dtype=np.float64))).astype(np.float32)


def deeper_than(marked: np.ndarray, pixels: int) -> np.ndarray:
    """`depth(marked) > pixels`, much faster for a few pixels."""
    steps = np.arange(-pixels, pixels + 1) ** 2
    return cv2.erode(_bytes(marked), _bytes(np.add.outer(steps, steps) <= pixels**2)).view(bool)


def widened(marked: np.ndarray, pixels: int) -> np.ndarray:
    """The mask, grown by a square."""
    return greatest(_bytes(marked), pixels).view(bool)


def greatest(values: np.ndarray, pixels: int) -> np.ndarray:
    """For each pixel, the greatest value within a square that reaches so far each way."""
    return cv2.dilate(values, np.ones((2 * pixels + 1,) * 2, np.uint8))


def patch_corners(allowed: np.ndarray, size: int) -> np.ndarray:
    """The top left corners of the size×size patches that lie wholly in `allowed`, and in the picture."""
    square = np.ones((size, size), np.uint8)
    return cv2.erode(_bytes(allowed), square, anchor=(0, 0), borderType=cv2.BORDER_CONSTANT, borderValue=0).view(bool)


def nearest(marked: np.ndarray) -> np.ndarray:
    """For each pixel, the flat index of a marked pixel about nearest to it."""
    _, labels = cv2.distanceTransformWithLabels(_bytes(~marked), cv2.DIST_L2, 5, labelType=cv2.DIST_LABEL_PIXEL)
    return np.flatnonzero(marked).astype(np.int32)[labels - 1]


def islands(marked: np.ndarray) -> list[tuple[Box, np.ndarray]]:
    """The separate parts, the largest first: each one's box, and its pixels there. A narrow gap does not separate."""
    if not marked.any():
        return []
    area = Box.around(marked)
    marked, found = marked[area.slices], []
    _, labels, stats, _ = cv2.connectedComponentsWithStats(_bytes(widened(marked, _GAP)))
    for label in 1 + np.argsort(-stats[1:, cv2.CC_STAT_AREA], kind="stable"):
        left, top, width, height = stats[label, :4].tolist()
        wide = Box(top, left, top + height, left + width)
        box = Box.around(own := (labels[wide.slices] == label) & marked[wide.slices])
        found.append((box.moved(top + area.top, left + area.left), own[box.slices]))
    return found
