"""Dust by a film scanner's infrared, to which the dyes are clear, and dirt and scratches are not."""

from collections.abc import Iterator

import cv2
import numpy as np

from .evidence import SURE, Evidence
from .search import Search

_SIDE, _SAMPLES = 768, 300
_MOST_SPREAD = 0.5  # of its median, between its deciles. Silver stops infrared too, and then it shows the picture.
_WIDEST = 1 / 60  # of the picture's longer side
_NOISES, _LEAST_SHADE = 5.0, 0.03  # by which dust darkens it: in deviations of its noise, and at least


def is_usable(search: Search) -> bool:
    if search.infrared is None:
        return False
    low, middle, high = np.percentile(_some(search.infrared), [10, 50, 90])
    return bool(middle > 0 and high - low < _MOST_SPREAD * middle)


def find(search: Search) -> Iterator[Evidence]:
    assert search.infrared is not None
    shape, tiles = search.scan.shape, search.area.tiles(_SIDE)
    reach = max(8, round(2 * search.size or _WIDEST * max(shape)))
    for number, tile in enumerate(tiles):
        search.progress(number / len(tiles))
        box = tile.grown(reach, shape)
        seen, red = np.log(search.infrared[box.slices].astype(np.float32).clip(1e-6)), search.scan.levels(box)[..., 0]
        shade = cv2.GaussianBlur(_shade(seen - _leak(seen, red) * red, reach), (0, 0), 0.7)
        least = max(_NOISES * 1.5 * float(np.median(np.abs(_some(shade)))), _LEAST_SHADE)
        odds = np.clip(4 * np.log(np.maximum(shade / least, 1e-3)), -SURE, SURE)
        yield Evidence.opaque(box, 1, odds.astype(np.float32)).cut_to(tile)


def _leak(seen: np.ndarray, red: np.ndarray) -> float:
    """The cyan dye leaves a ghost of the picture. Dust must not count toward it."""
    seen, red = _some(seen).ravel(), _some(red).ravel()
    kept = np.abs(seen - np.median(seen)) <= np.percentile(np.abs(seen - np.median(seen)), 90)
    seen, red = seen[kept] - seen[kept].mean(), red[kept] - red[kept].mean()
    return float(seen @ red / (red @ red + 25 * len(red)))


def _shade(values: np.ndarray, reach: int) -> np.ndarray:
    """How far each value lies below the median round it."""
    size = values.shape[::-1]
    small = cv2.resize(values, [max(1, 2 * side // reach) for side in size], interpolation=cv2.INTER_NEAREST)
    return cv2.resize(cv2.blur(cv2.medianBlur(small, 5), (3, 3)), size) - values


def _some(plane: np.ndarray) -> np.ndarray:
    every = max(plane.shape) // _SAMPLES + 1
    return np.nan_to_num(plane[::every, ::every].astype(np.float32))
