"""The structure tensor, which tells the direction of the edges round each pixel."""

import cv2
import numpy as np

from lacuna.compute.kernels import kernel


def smoothed(values: np.ndarray, seen: np.ndarray, sigma: float) -> np.ndarray:
    """H×W×4: the squared slope downward, the product of the two slopes, that to the right, and their weight."""
    side = 2 * round(2.3 * sigma) + 1
    return cv2.GaussianBlur(_products(values, seen), (side, side), sigma)


@kernel
def _products(pixels: np.ndarray, seen: np.ndarray) -> np.ndarray:
    height, width, channels = pixels.shape
    sums = np.zeros((height, width, 4), np.float32)
    for y in range(1, height - 1):
        for x in range(1, width - 1):
            if seen[y, x]:
                for c in range(channels):  # Scharr's slopes
                    falling = pixels[y + 1, x + 1, c] - pixels[y - 1, x - 1, c]
                    rising = pixels[y + 1, x - 1, c] - pixels[y - 1, x + 1, c]
                    down = (3 * (falling + rising) + 10 * (pixels[y + 1, x, c] - pixels[y - 1, x, c])) / 32
                    right = (3 * (falling - rising) + 10 * (pixels[y, x + 1, c] - pixels[y, x - 1, c])) / 32
                    sums[y, x, 0] += down * down
                    sums[y, x, 1] += down * right
                    sums[y, x, 2] += right * right
                sums[y, x, 3] = 1
    return sums
