"""What a painted picture means: as a mask, or as guide lines. Pictures are grey or RGB, with or without alpha."""

from __future__ import annotations

import cv2
import numpy as np

from .convert import nominal_white

_FAINTEST_STROKE = 12 / 255  # below this, a lossy picture holds only noise
_COLOUR_STEPS = 5  # a channel; guides whose colours differ by less than a step count as one
_LARGEST_LABEL = 31


def to_mask(pixels: np.ndarray, *, invert: bool = False, lossy: bool = False) -> np.ndarray:
    """The H×W mask that a picture shows, as `lacuna.fill` takes it.

    Grey is read as it stands. Strokes in colour, or on a transparent layer, select fully where they are strongest.
    A `lossy` picture gives a hard edge, since its noise cannot be told from a soft one.
    """
    colour, alpha = _split(pixels)
    plain_grey = alpha is None and bool((colour == colour[..., :1]).all())
    values = _in_range(colour[..., :1] if plain_grey else colour if alpha is None else alpha[..., None])
    if values.dtype.kind != "f" and values.max() <= 1:
        values = values.astype(np.uint8) * np.uint8(255)
    if invert:
        values = values.dtype.type(nominal_white(values.dtype)) - values
    if lossy and alpha is None:
        return _without_noise(values)
    strength = values[..., 0] if values.shape[2] == 1 else values.max(axis=2)
    peak = strength.max()
    if plain_grey or peak in (0, nominal_white(strength.dtype)):
        return np.ascontiguousarray(strength)
    return strength.astype(np.float32) / np.float32(peak)


def to_guides(pixels: np.ndarray) -> np.ndarray:
    """H×W integers for `guides=`: one number for each colour drawn on a transparent or plain ground.

    A line's anti-aliased fringe belongs to that line. A grey picture of small numbers is taken as it stands.
    """
    colour, alpha = _split(pixels)
    if alpha is None and colour.shape[2] == 1 and colour.dtype.kind == "u" and colour.max() <= _LARGEST_LABEL:
        return colour[..., 0].astype(np.uint8)
    drawn = _off_the_ground(colour) if alpha is None else alpha > alpha.max() / 2
    rows, columns = np.nonzero(drawn)
    shades = np.nan_to_num(colour[rows, columns] / nominal_white(colour.dtype)).clip(0, 1)
    codes = np.rint(shades * (_COLOUR_STEPS - 1)) @ _COLOUR_STEPS ** np.arange(colour.shape[2])
    distinct, counts = np.unique(codes, return_counts=True)
    guides = np.zeros(drawn.shape, np.uint8)
    beside = guides
    for code in distinct[np.argsort(-counts, kind="stable")]:
        where = rows[codes == code], columns[codes == code]
        if np.count_nonzero(beside[where]) > 0.8 * len(where[0]):
            guides[where] = beside[where]
        else:
            guides[where] = guides.max() + 1
            beside = cv2.dilate(guides, np.ones((7, 7), np.uint8))
    return guides


def _split(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    """The colour channels, and the alpha unless it is absent or wholly opaque."""
    pixels = np.atleast_3d(pixels)
    if pixels.shape[2] not in (2, 4):
        return pixels, None
    alpha = pixels[..., -1]
    return pixels[..., :-1], alpha if alpha.min() < nominal_white(alpha.dtype) else None


def _in_range(values: np.ndarray) -> np.ndarray:
    """`values` in a type whose full scale `lacuna.fill` knows."""
    if values.dtype in (np.uint8, np.uint16, np.bool_):
        return values
    values = np.nan_to_num(values.astype(np.float32)).clip(0, None)
    peak = values.max()
    return values / peak if peak > 1 else values


def _without_noise(values: np.ndarray) -> np.ndarray:
    # Lossy formats keep brightness at full resolution, but not colour.
    weights = [0.299, 0.587, 0.114] if values.shape[2] == 3 else [1.0]
    brightness = values @ (np.array(weights, np.float32) / np.float32(nominal_white(values.dtype)))
    if brightness.max() < _FAINTEST_STROKE:
        return np.zeros(brightness.shape, bool)
    return brightness > np.median(brightness[brightness > brightness.max() / 2]) / 2


def _off_the_ground(colour: np.ndarray) -> np.ndarray:
    ground = np.median(colour[::4, ::4], axis=(0, 1)).astype(np.float32)
    distance = np.abs(colour.astype(np.float32) - ground).max(axis=2)
    return distance > distance.max() / 4
