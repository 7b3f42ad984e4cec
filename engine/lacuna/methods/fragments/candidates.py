"""Where the search looks. A candidate is a row of a source's y, x and pose."""

import numpy as np

from lacuna.compute.kernels import below, inline, kernel, scramble

from .bias import ANY, AROUND, TOWARD, Bias, onto_track
from .canvas import Canvas
from .library import Library
from .poses import Poses, nearest, step
from .target import Target

_GRID = 7  # a target looks at this many places squared for fragments to continue


@inline
def _put(found: np.ndarray, count: int, y: float, x: float, pose: int) -> int:
    found[count, 0], found[count, 1], found[count, 2] = nearest(y), nearest(x), pose
    return count + 1


@kernel
def continuations(canvas: Canvas, poses: Poses, target: Target, bias: Bias) -> np.ndarray:
    """What would continue the fragments nearby, of this scale or the coarser, or be symmetric about the point."""
    height, width = canvas.alpha.shape
    found, count = np.empty((_GRID * _GRID + len(poses.turn), 3), np.int64), 0
    for i in range(_GRID * _GRID):
        down, right = (i // _GRID - _GRID // 2) * target.radius // 2, (i % _GRID - _GRID // 2) * target.radius // 2
        y, x = target.y - canvas.top + down, target.x - canvas.left + right
        if 0 <= y < height and 0 <= x < width and canvas.origins[y, x, 2] >= 0:
            pose = canvas.origins[y, x, 2]
            v, u = step(poses.matrix, pose, down, right)
            count = _put(found, count, canvas.origins[y, x, 0] - v, canvas.origins[y, x, 1] - u, pose)
    if bias.kind in (AROUND, TOWARD):
        for pose in range(len(poses.turn)):
            v, u = step(poses.matrix, pose, target.y - bias.y, target.x - bias.x)
            count = _put(found, count, bias.y + v, bias.x + u, pose)
    return found[:count]


@kernel
def at_random(library: Library, poses: Poses, target: Target, bias: Bias, tries: int, key: int) -> np.ndarray:
    """Half from anywhere, half from near the target or its track. Plain copies, the likeliest, get half the tries."""
    centres, found, count = library.centres, np.empty((tries, 3), np.int64), 0
    for i in range(tries):
        place, choice = scramble(key + 2 * i), scramble(key + 2 * i + 1)
        centre = below(place, len(centres))
        y, x = float(centres[centre, 0]), float(centres[centre, 1])
        if i & 1 and bias.kind != ANY:
            y, x = onto_track(bias, target.y, target.x, centres[centre, 0], centres[centre, 1])
        elif i & 1:
            reach = target.radius * (3 + below(choice >> 31, 10))
            y = float(target.y - reach + below(place, 2 * reach + 1))
            x = float(target.x - reach + below(place >> 31, 2 * reach + 1))
        count = _put(found, count, y, x, below(choice, len(poses.turn)) if i & 2 else 0)
    return found


@kernel
def everywhere(library: Library, pose: int) -> np.ndarray:
    found, count = np.empty((len(library.centres), 3), np.int64), 0
    for i in range(len(found)):
        count = _put(found, count, library.centres[i, 0], library.centres[i, 1], pose)
    return found


@kernel
def next_to(poses: Poses, y: int, x: int, pose: int) -> np.ndarray:
    """One pixel away, or at the same place in another scale."""
    found, count = np.empty((8 + len(poses.turn), 3), np.int64), 0
    for i in range(9):
        if i != 4:
            count = _put(found, count, y + i // 3 - 1, x + i % 3 - 1, pose)
    for other in range(poses.turn[pose], len(poses.turn), len(poses.turns)):
        if other != pose:
            count = _put(found, count, y, x, other)
    return found[:count]
