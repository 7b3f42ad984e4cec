"""Growing a sample into a picture of any size."""

import math
from dataclasses import replace

import numpy as np

from lacuna.compute import threads
from lacuna.pipeline import completion
from lacuna.pipeline.reference import Reference
from lacuna.pipeline.request import Request
from lacuna.pixels.box import Box
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.options import TextureShape

from . import Result

_LEAST_JOIN = 24  # pixels refilled on each side of a tile's join, at least
_LARGEST_AT_ONCE, _TILE, _OVERLAP = 4_200_000, 2048, 96  # a larger one grows tile by tile, to bound the memory
_SEED_STEP = 1_000_003  # far from the next variation's seeds


def run(request: Request, wanted: TextureShape) -> Result:
    shape = wanted.height, wanted.width
    usable = np.ones(request.image.shape[:2], bool) if request.source is None else request.source
    if not usable.any():
        raise LacunaError(_("the source is empty: mark the part of the sample to grow"))
    box = Box.around(usable)
    reference = Reference.of(request.channels, request.layout, usable)

    def refill(picture: np.ndarray, hole: np.ndarray, start: float, end: float, turn: int = 0) -> np.ndarray:
        """Each turn has a seed of its own, or tiles that begin alike would end alike."""
        options = replace(request.options, seed=(request.options.seed + turn * _SEED_STEP) % 2**31)
        step = {"source": None, "reference": reference, "watcher": None, "options": options}
        return completion.run(request.on(picture, hole, progress=request.progress_during(start, end), **step))

    def sources() -> np.ndarray:
        return np.pad(usable, [(0, side) for side in shape])[: shape[0], : shape[1]]

    grown, bare = _planted(request.image[box.slices], usable[box.slices], shape)
    tiles = _outward(shape)
    marks = np.linspace(0, 0.7 if wanted.tileable else 1, len(tiles) + 1)
    for index, tile in enumerate(tiles):
        window = tile.grown(_OVERLAP, shape)
        filled = refill(grown[window.slices], bare[window.slices], marks[index], marks[index + 1], index)
        grown[tile.slices], bare[tile.slices] = filled[tile.within(window).slices], False
    del bare, filled
    if wanted.tileable:
        for index, (axis, hole) in enumerate(_joins(shape, max(_LEAST_JOIN, min(box.shape) // 4))):
            grown = refill(np.roll(grown, shape[axis] // 2, axis), hole, 0.7 + index / 10, 0.7 + (index + 1) / 10)
    return Result(grown, lambda: np.ones(shape, np.float32), sources)


def _planted(sample: np.ndarray, usable: np.ndarray, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """A picture of `shape` with the sample in its middle, and the hole round that.

    The sample's outer part is left out: nothing in it continues its very edge, which would show as a straight seam.
    """
    picture, hole = np.zeros((*shape, *sample.shape[2:]), sample.dtype), np.ones(shape, bool)
    height, width = np.minimum(shape, np.subtract(usable.shape, np.array(usable.shape) // 8 * 2))
    taken, placed = (
        Box(0, 0, height, width).moved((size[0] - height) // 2, (size[1] - width) // 2).slices
        for size in (usable.shape, shape)
    )
    picture[placed], hole[placed] = sample[taken], ~usable[taken]
    return picture, hole


def _outward(shape: tuple[int, int]) -> list[Box]:
    """Tiles from the middle on, so that each carries on from those before it."""
    if shape[0] * shape[1] <= _LARGEST_AT_ONCE:
        return [Box.whole(shape)]
    rows, columns = (threads.spans(side, _TILE) for side in shape)
    tiles = [Box(top, left, bottom, right) for top, bottom in rows for left, right in columns]
    return sorted(tiles, key=lambda tile: math.dist((tile.top + tile.bottom, tile.left + tile.right), shape))


def _joins(shape: tuple[int, int], reach: int) -> list[tuple[int, np.ndarray]]:
    """Three steps, each rolling the tile by half along an axis and refilling the join that this brings inside.

    Mending the second join breaks the first where they cross, so the third step mends that spot.
    """
    rows, columns = (np.abs(np.arange(side) + 0.5 - side // 2) < min(reach, side // 4) for side in shape)
    taller = np.abs(np.arange(shape[0]) + 0.5 - shape[0] // 2) < min(reach, shape[0] // 4) * 1.25
    return [
        (1, np.broadcast_to(columns, shape)),
        (0, np.broadcast_to(rows[:, None], shape)),
        (1, taller[:, None] & columns),
    ]
