"""One fill, described by file names and options, so that another process can carry it out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lacuna.pixels.convert import nominal_white, to_unit
from lacuna_client.errors import LacunaError
from lacuna_client.limits import MAX_MEGAPIXELS
from lacuna_client.options import FillOptions, Shift, TaskOptions
from lacuna_client.pixels import Rect
from lacuna_client.tasks import FILL, HEAL, LIFT, Scope, Task

from . import convert
from .layers import Layers
from .picture import Notify, Picture
from .reading import read_picture

_SUSPICIOUS_SHARE = 0.6  # of the picture; a mask that selects more was probably drawn black on white


class Made(NamedTuple):
    picture: Picture
    found: np.ndarray | None  # the damage, or the things
    changed: int | None  # how many pixels mending changed
    notices: tuple[str, ...]


def mask_picture(marked: np.ndarray) -> Picture:
    return Picture((marked * np.uint8(255)).reshape(*marked.shape, 1))


@dataclass(frozen=True)
class Recipe:
    task: Task
    options: FillOptions
    own: TaskOptions
    image: Path
    mask: Path | None = None
    invert: bool = False
    source: Path | None = None
    avoid: Path | None = None
    reference: Path | None = None
    guides: Path | None = None
    sketch: Path | None = None
    within: Path | None = None
    like: Path | None = None
    linear: bool = False
    max_megapixels: float = MAX_MEGAPIXELS

    @property
    def files(self) -> dict[str, Path]:
        """All that it reads, by their fields' names."""
        return {name: value for name, value in vars(self).items() if isinstance(value, Path)}

    def read(self) -> Picture:
        picture = read_picture(self.image, self.max_megapixels)
        picture.linear |= self.linear
        if self.task == HEAL:
            picture = convert.extra_as_alpha(picture)
            if not picture.has_alpha:
                raise LacunaError(f"{self.image} has no transparency to fill: give a mask instead of --transparent")
        return picture

    def frame(self, picture: Picture) -> Rect:
        """Where the result lies, from the picture's corner."""
        return self.own.frame(Rect(0, 0, picture.pixels.shape[1], picture.pixels.shape[0]))

    def inputs(self, picture: Picture, notify: Notify) -> dict[str, Any]:
        """The other files, as `perform` takes them. Guides and a sketch may also lie over a larger result."""
        frame = self.frame(picture)
        layers = Layers(picture, self.max_megapixels, notify, (frame.height, frame.width))
        readers: dict[str, Callable[[Path], np.ndarray]] = {
            "mask": lambda path: self._checked(layers.mask(path, "mask", self.invert), notify),
            "source": lambda path: layers.area(path, "source"),
            "avoid": lambda path: layers.area(path, "area to avoid"),
            "within": lambda path: layers.area(path, "mask of where to look"),
            "like": lambda path: layers.area(path, "mask of examples"),
            "reference": layers.reference,
            "guides": layers.guides,
            "sketch": layers.sketch,
        }
        return {name: read(path) for name, read in readers.items() if (path := getattr(self, name))}

    def result(self, picture: Picture, **inputs: Any) -> Made:
        from lacuna.api import perform  # slow, and so not before all that can be refused has been

        inputs |= {"color_model": picture.color_model, "linear": picture.linear}
        if self.task.scope is Scope.DAMAGE and picture.planes:
            inputs["infrared"] = next(iter(picture.planes.values()))[..., 0]
        result = perform(self.task, picture.pixels, self.options, self.own, **inputs)
        found = None if result.found is None else result.found()
        if self.task.makes_mask:
            return Made(mask_picture(result.pixels), found, None, result.notices)
        changed = _count_changed(picture.pixels, result.pixels) if self.task.scope is Scope.DAMAGE else None
        is_reframed = self.task.scope in (Scope.MARGINS, Scope.NEW_PICTURE)
        planes = self._planes(picture, result.amount, inputs)
        return Made(picture.with_pixels(result.pixels, planes, is_reframed), found, changed, result.notices)

    def _planes(
        self, picture: Picture, amount: Callable[[], np.ndarray], inputs: dict[str, Any]
    ) -> dict[str, np.ndarray]:
        """The further channels show the removed thing too, so each is filled as a grey picture."""
        from lacuna.api import perform

        # A scanner's software needs the dust in its infrared, and a shadow lies only in the colours.
        if self.task.scope is Scope.DAMAGE or self.task == LIFT or not picture.planes:
            return picture.planes
        if self.task.scope is Scope.NEW_PICTURE:
            return {}
        task, options, own = self.task, self.options, self.own
        given = {name: inputs[name] for name in ("mask", "source", "avoid", "guides") if name in inputs}
        if task == HEAL:
            task, given["mask"] = FILL, 1 - np.nan_to_num(to_unit(picture.pixels[..., -1])).clip(0, 1)
        elif isinstance(own, Shift):
            options, own = replace(options, cover_fringe=False, cover_shadow=False), replace(own, exact=True)
        elif options.cover_fringe or options.cover_shadow or task.scope is Scope.THINGS:  # the colours show those
            options = replace(options, cover_fringe=False, cover_shadow=False, grow=0, feather=0)
            task, given["mask"] = FILL, amount()

        def filled(planes: np.ndarray) -> np.ndarray:
            return np.dstack(
                [perform(task, plane, options, own, **given).pixels for plane in planes.transpose(2, 0, 1)]
            )

        try:
            return {name: filled(planes) for name, planes in picture.planes.items()}
        except LacunaError:
            if self.reference is None:
                raise
            return {}  # only the reference had something to copy, and it has no such channels

    def _checked(self, mask: np.ndarray, notify: Notify) -> np.ndarray:
        flag = "leave out --invert" if self.invert else "if the hole is drawn dark on light, add --invert"
        half = nominal_white(mask.dtype) / 2
        if mask.min() == 2 * half and not self.reference and self.task != LIFT:
            raise LacunaError(f"the mask {self.mask} selects everything, so nothing is left to copy from: {flag}")
        if not mask.any():
            notify(f"the mask {self.mask} selects nothing, so the picture stays as it is")
        elif mask.max() < 1.8 * half:
            notify(f"the mask {self.mask} is nowhere white, so the fill is only blended in")
        elif (share := np.count_nonzero(mask > half) / mask.size) > _SUSPICIOUS_SHARE:
            notify(f"the mask {self.mask} selects {share:.0%} of the picture: {flag}")
        return mask


def _count_changed(before: np.ndarray, after: np.ndarray) -> int:
    """It goes row by row, since a map of a whole scan is large. NaN that stays NaN has not changed."""
    return sum(
        int(np.count_nonzero(reduce(np.logical_or, ((old != new) & (new == new)).T)))
        for old, new in zip(before, after, strict=True)
    )
