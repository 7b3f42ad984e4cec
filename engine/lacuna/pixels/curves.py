"""The middle lines of drawn strokes."""

import cv2
import numpy as np

from . import morphology

_LEAST_STEP = 3.0
_TOUCH = 4  # pixels; a line that ends this near to an edge reaches it
_TAIL = 40  # the length that gives an end its direction
_SWING = 1.5  # the walk and the blur both cut corners; this much of the blur's cut is given back


def trace(stroke: np.ndarray) -> list[np.ndarray]:
    """Each line in a boolean picture as N×2 points (y, x), one pixel apart. A loop goes round once and a half."""
    step, points = max(_LEAST_STEP, _thickness(stroke)), np.argwhere(stroke).astype(np.float64)
    left, curves = np.ones(len(points), bool), []
    while left.any():
        start, heading = _middle(points, points[left][0], 2 * step)
        path = _walk(points, start, heading, step)
        if len(path) < 4 or np.hypot(*(path[-1] - start)) > step:
            path = _walk(points, start, -heading, step)[:0:-1] + path
        else:
            path += path[: len(path) // 2]
        left[np.argmax(left)] = False
        for place in path:
            left &= np.hypot(*(points - place).T) > 2 * step
        if len(path) > 2:
            curves.append(_evened(np.array(path), step))
    return curves


def carried_on(guides: np.ndarray, margins: np.ndarray) -> np.ndarray:
    """The guides, with each line that runs out to the `margins` drawn straight on across them."""
    longer, clearance = guides.copy(), morphology.depth(~margins)
    for value in np.unique(guides[guides != 0]):
        stroke, drawn = guides == value, np.zeros(guides.shape, np.uint8)
        if clearance[stroke].min() > _TOUCH:
            continue
        reach = _TOUCH + 2 * max(_LEAST_STEP, _thickness(stroke))  # a traced line stops short of its stroke's end
        for curve in trace(stroke):
            for tail in (curve[:_TAIL][::-1], curve[-_TAIL:]):
                way = (tail[-1] - tail[0]) / max(np.hypot(*(tail[-1] - tail[0])), 1e-6)
                ahead = np.rint(tail[-1] + way * reach).astype(int).clip(0, np.subtract(guides.shape, 1))
                if margins[tuple(ahead)]:
                    ends = np.rint([tail[-1], tail[-1] + way * sum(guides.shape)]).astype(int)[:, ::-1]
                    cv2.line(drawn, *ends.tolist(), (1,), max(1, round(_thickness(stroke)) - 2))
        longer[(drawn > 0) & (guides == 0)] = value
    return longer


def _thickness(stroke: np.ndarray) -> float:
    return float(morphology.depth(np.pad(stroke, 1))[1:-1, 1:-1][stroke].mean()) * 4


def _middle(points: np.ndarray, place: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    """The centre of the stroke near a place, and the way that it runs there."""
    near = points[np.hypot(*(points - place).T) <= radius]
    down, right = (near - near.mean(axis=0)).T
    angle = np.arctan2(2 * (down * right).sum(), (right * right - down * down).sum()) / 2
    return near.mean(axis=0), np.array([np.sin(angle), np.cos(angle)])


def _walk(points: np.ndarray, start: np.ndarray, heading: np.ndarray, step: float) -> list[np.ndarray]:
    """Follow the stroke until it ends or comes back. It strides over a gap where another stroke crosses."""
    path = [start]
    while len(path) < len(points):
        for stride in (1, 2, 3):
            near = points[np.hypot(*(points - path[-1] - heading * step * stride).T) <= step]
            if len(near) and (near.mean(axis=0) - path[-1]) @ heading > 0.6 * step:
                break
        else:
            break
        move = near.mean(axis=0) - path[-1]
        heading = heading + move / np.hypot(*move)
        heading /= np.hypot(*heading)
        path.append(near.mean(axis=0))
        if len(path) > 4 and np.hypot(*(np.array(path[:-3]) - path[-1]).T).min() < 0.7 * step:
            break
    return path


def _evened(path: np.ndarray, step: float) -> np.ndarray:
    """The path without its pixel stairs, at even steps, and out to the ends that the walk stops short of."""
    curve = _resampled(path)
    pad = round(3 * step)
    longer = np.pad(curve, [(pad, pad), (0, 0)], "reflect", reflect_type="odd")

    def blurred(points: np.ndarray) -> np.ndarray:
        return cv2.GaussianBlur(points, (1, 0), sigmaX=1, sigmaY=step, borderType=cv2.BORDER_REPLICATE)

    once = blurred(longer)
    smooth = once + _SWING * (once - blurred(once))
    return _resampled(smooth[pad - round(step / 2) : round(step / 2) - pad])


def _resampled(path: np.ndarray) -> np.ndarray:
    lengths = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    return np.column_stack([np.interp(np.arange(lengths[-1] + 1e-6), lengths, axis) for axis in path.T])
