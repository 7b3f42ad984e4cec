"""Putting a source fragment under the target, band by band (section 6)."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.problem.seams import smoothed_share

from .canvas import COVERED, Canvas
from .library import Library
from .poses import nearest, step

_TAPS = np.array([1, 4, 6, 4, 1], np.float32) / 16
_RIM = 0.25  # the circle fades out over this share of its radius


class Fragment(NamedTuple):
    number: int
    y: int  # on the canvas
    x: int
    radius: int
    from_y: int  # in the picture
    from_x: int
    pose: int


@kernel
def paste(canvas: Canvas, library: Library, matrix: np.ndarray, fragment: Fragment, bands: int) -> None:
    """Composite a fragment within its circle.

    Known pixels take part like the rest. The caller restores them, and mends the small step that this leaves.
    """
    y, x, radius = fragment.y, fragment.x, fragment.radius
    top, left = max(y - radius, 0), max(x - radius, 0)
    source, layers = _layers(canvas, library, matrix, fragment, top, left)
    change = laplacian_over(layers, bands)
    for v in range(top, top + layers.shape[0]):
        for u in range(left, left + layers.shape[1]):
            circle = min((radius + 0.5 - np.sqrt((v - y) ** 2 + (u - x) ** 2)) / max(_RIM * radius, 1.0), 1.0)
            inside = circle * source[v - top, u - left, -1]
            if inside <= 0:
                continue
            before = canvas.alpha[v, u]
            canvas.alpha[v, u] = after = before + inside * (1 - before)
            canvas.strain[1] += before
            for channel in range(canvas.colors.shape[2]):
                canvas.strain[0] += abs(layers[v - top, u - left, channel])
                color = source[v - top, u - left, channel] + change[v - top, u - left, channel]
                canvas.colors[v, u, channel] += (color - canvas.colors[v, u, channel]) * inside / after
            if before < COVERED <= canvas.alpha[v, u]:
                from_y, from_x = _origin(matrix, fragment, v, u)
                canvas.origins[v, u, 0], canvas.origins[v, u, 1] = nearest(from_y), nearest(from_x)
                canvas.origins[v, u, 2] = fragment.pose
                canvas.record[v, u, 0], canvas.record[v, u, 1] = fragment.number, radius


@inline
def _origin(matrix: np.ndarray, fragment: Fragment, y: int, x: int) -> tuple[float, float]:
    down, right = step(matrix, fragment.pose, y - fragment.y, x - fragment.x)
    return fragment.from_y + down, fragment.from_x + right


@inline
def _layers(
    canvas: Canvas, library: Library, matrix: np.ndarray, fragment: Fragment, top: int, left: int
) -> tuple[np.ndarray, np.ndarray]:
    """The fragment's square: the source's colours and alpha, and the target as `laplacian_over` takes it."""
    height, width, channels = canvas.colors.shape
    bottom, right = min(fragment.y + fragment.radius + 1, height), min(fragment.x + fragment.radius + 1, width)
    source = np.zeros((bottom - top, right - left, channels + 1), np.float32)
    layers = np.zeros_like(source)
    for y in range(bottom - top):
        for x in range(right - left):
            layers[y, x, -1] = alpha = canvas.alpha[top + y, left + x]
            from_y, from_x = _origin(matrix, fragment, top + y, left + x)
            if _sample(library.pixels, library.sources, from_y, from_x, source, y, x):
                source[y, x, -1] = 1
                if canvas.doubted[top + y, left + x]:
                    squared = 0.0
                    for channel in range(channels - 1):
                        squared += (canvas.colors[top + y, left + x, channel] - source[y, x, channel]) ** 2
                    alpha *= smoothed_share(squared)
                for channel in range(channels):
                    layers[y, x, channel] = alpha * (canvas.colors[top + y, left + x, channel] - source[y, x, channel])
    return source, layers


@kernel
def laplacian_over(layers: np.ndarray, bands: int) -> np.ndarray:
    """Target OVER an opaque source, minus the source. By Eq. 9, each band of that is G(α) × L(target − source).

    `layers` holds α × (target − source), then α. Being premultiplied, pixels that hold only the approximation
    have no say; they would leave a smooth halo along every seam.
    """
    gaussian = [layers.copy()]
    for _ in range(bands - 1):
        gaussian.append(_reduce(gaussian[-1]))
    change, blurred = np.zeros_like(gaussian[-1]), np.zeros_like(gaussian[-1])
    for band in range(bands - 1, -1, -1):
        level = gaussian[band]
        height, width, channels = level.shape
        if band < bands - 1:
            change, blurred = _expand(change, height, width), _expand(gaussian[band + 1], height, width)
        for y in range(height):
            for x in range(width):
                alpha = level[y, x, -1]
                for channel in range(channels - 1):
                    level[y, x, channel] /= max(alpha, np.float32(1e-9))
                    change[y, x, channel] += alpha * (level[y, x, channel] - blurred[y, x, channel])
    return change


@kernel
def _reduce(fine: np.ndarray) -> np.ndarray:
    height, width, channels = fine.shape
    coarse = np.zeros(((height + 1) // 2, (width + 1) // 2, channels), np.float32)
    for y in range(coarse.shape[0]):
        for x in range(coarse.shape[1]):
            for i in range(5):
                for j in range(5):
                    v, u = min(max(2 * y + i - 2, 0), height - 1), min(max(2 * x + j - 2, 0), width - 1)
                    for channel in range(channels):
                        coarse[y, x, channel] += _TAPS[i] * _TAPS[j] * fine[v, u, channel]
    return coarse


@kernel
def _expand(coarse: np.ndarray, height: int, width: int) -> np.ndarray:
    rows, columns, channels = coarse.shape
    fine = np.zeros((height, width, channels), np.float32)
    for y in range(height):
        for x in range(width):
            for i in range(y & 1, 5, 2):
                for j in range(x & 1, 5, 2):
                    v, u = min(max((y + i - 2) // 2, 0), rows - 1), min(max((x + j - 2) // 2, 0), columns - 1)
                    for channel in range(channels - 1):
                        fine[y, x, channel] += np.float32(4) * _TAPS[i] * _TAPS[j] * coarse[v, u, channel]
    return fine


@inline
def _cubic(distance: float) -> float:
    """The Catmull-Rom kernel."""
    d = abs(distance)
    return (1.5 * d - 2.5) * d * d + 1 if d < 1 else ((2.5 - 0.5 * d) * d - 4) * d + 2


@inline
def _sample(
    pixels: np.ndarray, sources: np.ndarray, y: float, x: float, out: np.ndarray, row: int, column: int
) -> bool:
    """Add the source's colour at a place to a pixel of `out`, if there is a source. Reads nothing but sources."""
    height, width, channels = pixels.shape
    near_y, near_x = nearest(y), nearest(x)
    if not (0 <= near_y < height and 0 <= near_x < width and sources[near_y, near_x]):
        return False
    if near_y == y and near_x == x:
        for channel in range(channels):
            out[row, column, channel] += pixels[near_y, near_x, channel]
        return True
    for i in range(int(np.floor(y)) - 1, int(np.floor(y)) + 3):
        for j in range(int(np.floor(x)) - 1, int(np.floor(x)) + 3):
            v, u = (i, j) if 0 <= i < height and 0 <= j < width and sources[i, j] else (near_y, near_x)
            weight = _cubic(i - y) * _cubic(j - x)
            for channel in range(channels):
                out[row, column, channel] += weight * pixels[v, u, channel]
    return True
