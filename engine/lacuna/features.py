"""Pixels in the form that `simd.patch_difference` compares."""

import cv2
import numpy as np

from .simd import FEATURE_LIMIT

STEPS_PER_LEVEL = 6  # feature units in one of the working space's 255 levels


def three_channels(pixels: np.ndarray) -> np.ndarray:
    """H×W×4 float32: lightness, two channels that sum up the rest, and a zero for the caller's own use."""
    channels = pixels.shape[2]
    mix = np.eye(4, channels, dtype=np.float32)
    mix[3] = 0
    mix[1:3, 3:] = np.array([[0.7, 0.7], [0.7, -0.7]])[:, : max(channels - 3, 0)]
    if channels > 4:  # more than OpenCV transforms
        return np.ascontiguousarray(np.einsum("yxc,kc->yxk", pixels, mix))
    return cv2.transform(pixels, mix)


def quantize(values: np.ndarray) -> np.ndarray:
    """H×W×4 float32 in working units as int16 features."""
    scaled = np.clip(values * np.float32(STEPS_PER_LEVEL), -FEATURE_LIMIT, FEATURE_LIMIT)
    return np.rint(scaled, out=scaled).astype(np.int16)
