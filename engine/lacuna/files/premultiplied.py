"""Files whose colours are multiplied by their alpha. The engine takes straight alpha."""

from __future__ import annotations

import numpy as np

from lacuna.pixels.convert import nominal_white


def straightened(pixels: np.ndarray) -> np.ndarray:
    opacity = _opacity(pixels)
    return _scaled(pixels, 1 / np.where(opacity > 0, opacity, 1))


def again(pixels: np.ndarray, original: np.ndarray | None) -> np.ndarray:
    """`pixels` premultiplied. The way there and back is not exact, so unchanged ones come from the `original`."""
    result = _scaled(pixels, _opacity(pixels))
    if original is not None and original.shape == pixels.shape:
        before = straightened(original)
        unchanged = ((before == pixels) | ((before != before) & (pixels != pixels))).all(axis=2)  # NaN stays NaN
        result[unchanged] = original[unchanged]
    return result


def _opacity(pixels: np.ndarray) -> np.ndarray:
    return pixels[..., -1:].astype(np.result_type(pixels.dtype, np.float32)) / nominal_white(pixels.dtype)


def _scaled(pixels: np.ndarray, factor: np.ndarray) -> np.ndarray:
    result, colour = pixels.copy(), pixels[..., :-1] * factor
    result[..., :-1] = np.rint(colour).clip(0, nominal_white(pixels.dtype)) if pixels.dtype.kind == "u" else colour
    return result
