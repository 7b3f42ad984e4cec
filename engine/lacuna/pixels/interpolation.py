"""Quick smooth interpolation of scattered values."""

import cv2
import numpy as np


def blurred(values: np.ndarray, weights: np.ndarray, sigma: float) -> np.ndarray:
    """A Gaussian's weighted mean round each pixel; 0 where it finds no weight."""
    weights = _shaped(weights, values)
    sums, totals = (_gaussian(each, sigma) for each in (values * weights, weights))
    return sums / np.maximum(totals, 1e-6)


def spread(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The values where their weight is 1, and a smooth blend of those round about where it is less (push-pull)."""
    weights = _shaped(weights, values)
    return _pulled(values * weights, weights)


def at(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The values nearest to …×2 places (y, x), which may lie outside."""
    cells = np.rint(places).astype(int).clip(0, np.subtract(values.shape[:2], 1))
    return values[cells[..., 0], cells[..., 1]]


def _shaped(weights: np.ndarray, values: np.ndarray) -> np.ndarray:
    return weights.astype(np.float32).reshape(weights.shape + (1,) * (values.ndim - 2))


def _pulled(sums: np.ndarray, weights: np.ndarray) -> np.ndarray:
    if max(sums.shape[:2]) <= 2:
        return np.broadcast_to(sums.sum(axis=(0, 1)) / max(weights.sum(), 1e-20), sums.shape).copy()
    small_sums, small_weights = _reduced(sums), _reduced(weights)
    gain = 1 / np.maximum(small_weights, 0.25)  # four pixels' weights make one's, up to 1
    coarse = _pulled(small_sums * gain, small_weights * gain)
    return sums + (1 - weights) * cv2.pyrUp(coarse, dstsize=sums.shape[1::-1]).reshape(sums.shape)


def _reduced(values: np.ndarray) -> np.ndarray:
    small = cv2.pyrDown(values)
    return small.reshape(*small.shape[:2], *values.shape[2:])


def _gaussian(values: np.ndarray, sigma: float) -> np.ndarray:
    if sigma < 4 or min(values.shape[:2]) < 4:
        return cv2.GaussianBlur(values, (0, 0), sigma).reshape(values.shape)
    small = _gaussian(_reduced(values), np.sqrt(sigma * sigma - 2) / 2)
    return cv2.pyrUp(small, dstsize=values.shape[1::-1]).reshape(values.shape)
