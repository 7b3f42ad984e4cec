"""Pixels in the form that patches are compared in: four channels of int16."""

import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import tight
from lacuna.compute.simd import FEATURE_LIMIT, load, splat, store

STEPS_PER_LEVEL = 6  # feature units in one of the working space's 255 levels


def three_channels(pixels: np.ndarray) -> np.ndarray:
    """H×W×4 float32: lightness, two channels that sum up the rest, and a zero for the caller's own use."""
    channels = pixels.shape[2]
    mix = np.eye(4, channels, dtype=np.float32)
    mix[3] = 0
    mix[1:3, 3:] = np.array([[0.7, 0.7], [0.7, -0.7]])[:, : max(channels - 3, 0)]
    quads = np.empty((*pixels.shape[:2], 4), np.float32)
    threads.by_rows(
        lambda rows: _mix(np.ascontiguousarray(pixels[rows]).reshape(-1, channels), mix.T.copy(), quads[rows]),
        pixels.shape,
    )
    return quads


@tight
def _mix(pixels: np.ndarray, shares: np.ndarray, quads: np.ndarray) -> None:
    if len(shares) == 3:  # most pictures; unrolled, it is faster
        for pixel in range(len(pixels)):
            store(
                quads,
                pixel,
                load(shares, 0) * pixels[pixel, 0]
                + load(shares, 1) * pixels[pixel, 1]
                + load(shares, 2) * pixels[pixel, 2],
            )
        return
    for pixel in range(len(pixels)):
        mixed = splat(0)
        for channel in range(len(shares)):
            mixed += load(shares, channel) * pixels[pixel, channel]
        store(quads, pixel, mixed)


def quantize(values: np.ndarray) -> np.ndarray:
    """H×W×4 float32 in working units as int16 features."""
    scaled = np.clip(values * np.float32(STEPS_PER_LEVEL), -FEATURE_LIMIT, FEATURE_LIMIT)
    return np.rint(scaled, out=scaled).astype(np.int16)
