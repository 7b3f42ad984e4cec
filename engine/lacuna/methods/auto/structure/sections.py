"""A stroke's cross-section, as paint that can be laid over any ground."""

import cv2
import numpy as np

from lacuna.pixels.box import Box
from lacuna.problem import Problem, warp

from . import joins, tracking
from .ends import End

REACH, FINE = 14, 4  # a section reaches so many pixels each way, with so many values for each
SOFT_EDGE = 2.5  # pixels beside a stroke that may hold some of it
_ACROSS = np.arange(-REACH * FINE, REACH * FINE + 1) / FINE
_MIDDLE = REACH * FINE
_LENGTH = 45  # of the track that is measured
_WIDE, _SHADED = 8, 0.3  # a stroke of more pixels and more misfit is only the sheen on a round thing
_STANDING_OUT, _BOLD = 4.0, 40.0  # a stroke's contrast is so many times its ground's unrest, or so many levels


def measured(problem: Problem, end: End) -> np.ndarray | None:
    """Cuts along the track's normal: premultiplied channels, then opacity. None unless it stands out from its ground.

    One cut serves for an even stroke. A grainy one has one for each pixel of a length, to be laid in turn.
    """
    track, width = end.track, end.width
    curve = joins.smoothed(track, 0, _LENGTH)
    if len(curve) < 8:
        return None
    y, x = track[0].astype(int)
    box = Box(y, x, y, x).grown(_LENGTH + 2 * REACH, problem.shape)
    ys, xs = (curve[:, None] - box[:2] + joins.normals(curve)[:, None] * _ACROSS[:, None]).transpose(2, 0, 1)
    cuts = warp.sample(problem.pixels[box.slices], ys, xs, cv2.INTER_CUBIC)
    seen = warp.sample(problem.sources[box.slices].astype(np.uint8), ys, xs, cv2.INTER_NEAREST) > 0
    edge = width / 2 + SOFT_EDGE
    whole, sides = seen[:, np.abs(_ACROSS) <= edge].all(axis=1), [seen & (way * _ACROSS > edge - 1) for way in (-1, 1)]
    if whole.sum() < 6 or not all(side.any() for side in sides):
        return None
    beside = [cuts[side][::3] for side in sides]
    section, grounds = np.median(cuts[whole], axis=0), np.array([np.median(each, axis=0) for each in beside])
    color = section[_MIDDLE]
    unrest = max(np.median(np.linalg.norm(each - own, axis=1)) for each, own in zip(beside, grounds, strict=True))
    least = np.clip(_STANDING_OUT * unrest, tracking.LEAST_CONTRAST, _BOLD)
    if np.linalg.norm(grounds - color, axis=1).min() < least or (grounds[0] - color) @ (grounds[1] - color) < 0:
        return None
    ground = grounds[(_ACROSS > 0).astype(int)]
    if width > _WIDE and _misfit(section, ground, edge) > _SHADED:
        return None
    opacity = _grain(cuts[whole], color, ground, edge) if end.is_grainy else _opacity(section, ground, edge)[None]
    return (opacity[..., None] * np.append(color, 1)).astype(np.float32)


def _misfit(section: np.ndarray, ground: np.ndarray, edge: float) -> float:
    """How far one paint over the ground falls short of the section, as a share of its contrast."""
    full = section[_MIDDLE] - ground
    misses = np.linalg.norm(section - ground - _opacity(section, ground, edge)[:, None] * full, axis=1)
    return float((misses / np.linalg.norm(full, axis=1))[np.abs(_ACROSS) <= edge].max())


def _grain(cuts: np.ndarray, color: np.ndarray, ground: np.ndarray, edge: float) -> np.ndarray:
    """Each cut's opacity, there and back. It is over 1 where the stroke is stronger than its usual colour."""
    full = color - ground
    opacity = ((cuts - ground) * full).sum(axis=2) / np.square(full).sum(axis=1)
    return np.vstack([opacity, opacity[::-1]]) * np.clip(edge - np.abs(_ACROSS), 0, 1)


def _opacity(section: np.ndarray, ground: np.ndarray, edge: float) -> np.ndarray:
    """It only ever falls from the middle outward: what rises again is something else."""
    full = section[_MIDDLE] - ground
    opacity = ((section - ground) * full).sum(axis=1) / np.square(full).sum(axis=1)
    for outward in (opacity[_MIDDLE:], opacity[_MIDDLE::-1]):
        np.minimum.accumulate(outward.clip(0, 1), out=outward)
    return np.clip((opacity * np.clip(edge - 0.5 - np.abs(_ACROSS), 0, 1) - 0.05) / 0.9, 0, 1)
