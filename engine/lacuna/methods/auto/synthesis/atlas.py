"""Every view of the sources in one tall picture, so that a match is a plain place."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline
from lacuna.compute.simd import PATCH
from lacuna.pixels import morphology
from lacuna.pixels.box import Box

from ..analysis.pyramid import Level
from .views import View, is_exact

EVEN_PRICE = 64
_FLAT_CONTRAST = 1500  # the variance, in feature units, below which patches count as equally flat
_FLAT_POWER = 0.12
_MOST_SAMPLES = 60_000


class Atlas(NamedTuple):
    values: np.ndarray  # H×W×4 int16
    prices: np.ndarray  # H×W uint8, by a patch's corner: its costs are times this over EVEN_PRICE; 0 forbids it
    view_of_row: np.ndarray
    to_atlas: np.ndarray  # views×2×3: affine maps from the level's (y, x)
    to_level: np.ndarray
    samples: np.ndarray  # allowed corners as flat indices; in a large atlas, only some
    open_views: int  # the first so many are searched; the others show correspondences


def lay_out(level: Level, views: list[View]) -> Atlas:
    """The first view must be the plain one."""
    matrices, whole = np.array([view.matrix for view in views]), Box.whole(level.sources.shape)
    boxes = np.array([view.box or whole for view in views]) - [0, 0, 1, 1]
    corners = matrices @ boxes[:, [[0, 0, 2, 2], [1, 3, 1, 3]]]
    low, high = np.floor(corners.min(axis=2)), np.ceil(corners.max(axis=2))
    heights, widths = (high - low).astype(int).T + 1
    to_atlas, width = np.dstack([matrices, -low]), max(int(widths.max()), PATCH)
    to_atlas[:, 0, 2] += np.cumsum(heights) - heights
    rows = np.repeat(np.arange(len(views), dtype=np.int32), heights)
    to_level = np.array([cv2.invertAffineTransform(each) for each in to_atlas])

    sources = _warp(level.sources.view(np.uint8), rows, width, to_level, cv2.INTER_NEAREST)
    allowed = np.empty(sources.shape, bool)
    for exact, end, height in zip(is_exact(matrices), np.cumsum(heights), heights, strict=True):
        sheet = sources[end - height : end]
        if not exact:  # interpolation reads round each pixel
            sheet = cv2.erode(sheet, np.ones((7, 7) if level.step == 1 else (3, 3), np.uint8), borderValue=0)
        allowed[end - height : end] = morphology.patch_corners(sheet, PATCH)
    values = _warp(level.values, rows, width, to_level, cv2.INTER_LINEAR)
    open_views = sum(view.piece is None for view in views)
    samples = _samples(allowed[: heights[:open_views].sum()])
    prices = allowed * (np.uint8(EVEN_PRICE) if level.step == 1 else _against_flatness(values))
    return Atlas(values, prices, rows, to_atlas, to_level, samples, open_views)


def show(atlas: Atlas, picture: np.ndarray) -> np.ndarray:
    """Another picture of the level's size, laid out alike."""
    return _warp(picture, atlas.view_of_row, atlas.prices.shape[1], atlas.to_level, cv2.INTER_CUBIC)


def in_level(atlas: Atlas, places: np.ndarray) -> np.ndarray:
    """N×2 places in the atlas, as places in the level."""
    maps = atlas.to_level[atlas.view_of_row[places[:, 0]]]
    return maps[..., 0] * places[:, :1] + maps[..., 1] * places[:, 1:] + maps[..., 2]


@inline
def price(prices: np.ndarray, y: int, x: int) -> int:
    return prices[np.uint64(y), np.uint64(x)] if 0 <= y < prices.shape[0] and 0 <= x < prices.shape[1] else 0


def _samples(allowed: np.ndarray) -> np.ndarray:
    skip = np.count_nonzero(allowed) // _MOST_SAMPLES * 2 + 1
    samples = np.flatnonzero(allowed.ravel()[::skip]) * skip
    return samples if len(samples) else np.flatnonzero(allowed)


def _against_flatness(values: np.ndarray) -> np.ndarray:
    """A flat patch is near to everything, so without a surcharge it would spread."""

    def prices(rows: slice) -> np.ndarray:
        lightness = cv2.extractChannel(values[rows.start : rows.stop + PATCH], 0).astype(np.float32)
        mean, square = (cv2.blur(each, (PATCH, PATCH), anchor=(0, 0)) for each in (lightness, lightness * lightness))
        contrast = np.abs(square - mean * mean)[: rows.stop - rows.start] / _FLAT_CONTRAST + 1
        return cv2.convertScaleAbs(cv2.pow(contrast, -_FLAT_POWER), alpha=1.4 * EVEN_PRICE).clip(1)

    return np.concatenate(threads.by_rows(prices, values.shape))


def _warp(picture: np.ndarray, rows: np.ndarray, width: int, to_level: np.ndarray, how: int) -> np.ndarray:
    if len(to_level) == 1:
        return picture
    sheets = np.zeros((len(rows), width, *picture.shape[2:]), picture.dtype)
    sheets[: picture.shape[0], : picture.shape[1]] = picture
    ends = np.searchsorted(rows, np.arange(len(to_level) + 1))
    maps = to_level.copy()
    maps[..., 2] += maps[..., 0] * ends[:-1, None]
    maps = np.ascontiguousarray(maps[:, ::-1][..., [1, 0, 2]])  # OpenCV's order is x, y
    ways = np.where(is_exact(to_level[..., :2]), cv2.INTER_NEAREST, how) | cv2.WARP_INVERSE_MAP
    for own, way, top, bottom in list(zip(maps, ways.tolist(), ends.tolist(), ends[1:].tolist(), strict=False))[1:]:
        cv2.warpAffine(picture, own, (width, bottom - top), sheets[top:bottom], way)
    return sheets
