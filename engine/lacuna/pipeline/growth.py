"""Fills that need no selection: transparency, new margins, and textures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lacuna.pixels import curves
from lacuna.pixels.box import Box
from lacuna.pixels.convert import opaque_in, with_alpha
from lacuna_client.errors import LacunaError
from lacuna_client.limits import check_size
from lacuna_client.options import EXTEND, FILL, TEXTURE, checked

from . import completion
from .request import MissesTheHole, Request, checked_picture, layout_of

_LEAST_JOIN = 24  # pixels refilled on each side of a tile's join, at least
_NOT_FOR_TEXTURES = ("grow", "feather", "sampling", "band", "direction", "point", "guides", "sketch")


def transparency_as_mask(image: Any, color_model: str | None) -> tuple[np.ndarray, np.ndarray]:
    """An opaque copy and a mask, whose fill is the picture laid over a filled background."""
    image = checked_picture(image, "image")
    if not layout_of(image, color_model).has_alpha:
        raise LacunaError("the picture has no transparency to fill: give one with an alpha channel, or use a mask")
    opaque, white = image.copy(), opaque_in(image[..., -1])
    opaque[..., -1] = white
    mask = 1 - np.clip(np.nan_to_num(image[..., -1].astype(np.float32)) / np.float32(white), 0, 1)
    if mask.min() == 1:
        raise LacunaError("the picture is wholly transparent, so there is nothing to copy from: give another")
    return opaque, mask


def extend(image: Any, margins: dict[str, Any], **options: Any) -> np.ndarray:
    image, margins = checked_picture(image, "image"), checked(EXTEND, margins)
    rows, columns = (margins["top"], margins["bottom"]), (margins["left"], margins["right"])
    check_size(image.shape[1] + sum(columns), image.shape[0] + sum(rows))

    def padded(values: np.ndarray, value: int = 0) -> np.ndarray:
        return np.pad(values, [rows, columns] + [(0, 0)] * (values.ndim - 2), constant_values=value)

    hole = padded(np.zeros(image.shape[:2], bool), True)
    for name in ("source", "guides", "sketch"):
        if np.shape(options.get(name))[:2] == image.shape[:2]:  # type: ignore[arg-type]
            options[name] = padded(np.asarray(options[name]))
            if name == "guides" and options[name].dtype.kind in "biu" and options[name].size == hole.size:
                options[name] = curves.carried_on(options[name].reshape(hole.shape), hole)
    if options.get("point") is not None:
        x, y = FILL["point"].check(options["point"])
        options["point"] = (x + columns[0], y + rows[0])
    try:
        return completion.run(Request.of(padded(image), hole, **options))
    except MissesTheHole as error:
        other = "draw each guide out to an edge that gets a margin, or " if error.name == "guides" else ""
        raise LacunaError(
            f"nothing in the {error.name} picture reaches the new margins: {other}draw over them, "
            f"in a picture of the result's size ({hole.shape[1]}×{hole.shape[0]})"
        ) from None


def texture(sample: Any, wanted: dict[str, Any], **options: Any) -> np.ndarray:
    sample, wanted = checked_picture(sample, "sample"), checked(TEXTURE, wanted)
    shape = wanted["height"], wanted["width"]
    check_size(*shape[::-1])
    for name in (*_NOT_FOR_TEXTURES, "reference"):
        if options.get(name) is not None and not (name in FILL and np.array_equal(options[name], FILL[name].default)):
            raise LacunaError(f"{name} has no meaning for a texture: leave it out")
    checks = Request.of(sample, np.zeros(sample.shape[:2], bool), **options)
    usable = np.ones(sample.shape[:2], bool) if checks.source is None else checks.source
    if not usable.any():
        raise LacunaError("the source is empty: mark the part of the sample to grow")
    box = Box.around(usable)
    sample, usable = sample[box.slices], usable[box.slices]
    reference = with_alpha(np.atleast_3d(sample), checks.layout.has_alpha, True) * usable[..., None]

    def refill(picture: np.ndarray, hole: np.ndarray, start: float, end: float) -> np.ndarray:
        step = {"source": None, "reference": reference, "progress": _during(checks.progress, start, end)}
        return completion.run(Request.of(picture, hole, **{**options, **step}))

    grown = refill(*_planted(sample, usable, shape), 0, 0.7 if wanted["tileable"] else 1)
    if wanted["tileable"]:
        for index, (axis, hole) in enumerate(_joins(shape, max(_LEAST_JOIN, min(box.shape) // 4))):
            grown = refill(np.roll(grown, shape[axis] // 2, axis), hole, 0.7 + index / 10, 0.7 + (index + 1) / 10)
    return grown


def _during(progress: Callable[[float], object] | None, start: float, end: float) -> Callable[[float], object] | None:
    return progress and (lambda fraction: progress(round(start + fraction * (end - start), 9)))


def _planted(sample: np.ndarray, usable: np.ndarray, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """A picture of `shape` with the sample in its middle, and the hole round that."""
    picture, hole = np.zeros((*shape, *sample.shape[2:]), sample.dtype), np.ones(shape, bool)
    height, width = np.minimum(shape, usable.shape)
    taken, placed = (
        Box(0, 0, height, width).moved((size[0] - height) // 2, (size[1] - width) // 2).slices
        for size in (usable.shape, shape)
    )
    picture[placed], hole[placed] = sample[taken], ~usable[taken]
    return picture, hole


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
