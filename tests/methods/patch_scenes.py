"""Generated pictures and plain problems for the tests of offsets, energy and belief."""

import cv2
import numpy as np

from lacuna.problem import Problem


def grain(shape, seed=0, blur=1.0, contrast=25.0):
    """Blurred noise round 0, with this standard deviation."""
    noise = np.random.default_rng(seed).normal(size=shape).astype(np.float32)
    noise = cv2.GaussianBlur(noise, (0, 0), blur).reshape(shape)
    return noise * np.float32(contrast / noise.std())


def as_bytes(values):
    return np.clip(np.rint(values), 0, 255).astype(np.uint8)


def wallpaper(shape, period):
    """An RGB picture that repeats a random tile of `period` rows and columns."""
    tile = as_bytes(128 + grain((*period, 3), contrast=45))
    return np.ascontiguousarray(tile[np.arange(shape[0]) % period[0]][:, np.arange(shape[1]) % period[1]])


def box_hole(shape, top, left, height, width):
    hole = np.zeros(shape[:2], bool)
    hole[top : top + height, left : left + width] = True
    return hole


def plain_problem(pixels, hole, seed=0, **more):
    pixels = np.where(hole[..., None], 0, pixels).astype(np.float32)
    return Problem(pixels, (~hole).astype(np.float32), ~hole, np.random.default_rng(seed), **more)


def error(filled, truth, hole):
    return np.abs(filled.astype(float) - truth)[hole].mean()


def windows_at(pixels, places, size):
    """N×(size·size·C), in float64."""
    return np.array([pixels[y : y + size, x : x + size].ravel() for y, x in places], np.float64)


def squared_distances(a, b):
    return (a**2).sum(axis=1)[:, None] - 2 * a @ b.T + (b**2).sum(axis=1)


def assert_grainy(values, level=150.0):
    """Filled pixels lie round this level and, if there are enough to tell, are not flat."""
    assert np.abs(values - level).max() < 25
    assert len(values) < 50 or values.std(axis=0).min() > 0.8
