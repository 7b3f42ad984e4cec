"""One fill, described by file names and options, so that another process can carry it out."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import lacuna
from lacuna.pixels.convert import nominal_white
from lacuna_client.errors import LacunaError
from lacuna_client.limits import MAX_MEGAPIXELS

from . import convert
from .layers import Layers
from .picture import Notify, Picture
from .reading import read_picture

_SUSPICIOUS_SHARE = 0.6  # of the picture; a mask that selects more was probably drawn black on white


@dataclass(frozen=True)
class Recipe:
    image: Path
    mask: Path | None = None
    transparent: bool = False  # instead of a mask
    invert: bool = False
    source: Path | None = None
    avoid: Path | None = None
    reference: Path | None = None
    guides: Path | None = None
    sketch: Path | None = None
    linear: bool = False
    max_megapixels: float = MAX_MEGAPIXELS
    options: dict[str, Any] = field(default_factory=dict)

    def read(self) -> Picture:
        picture = read_picture(self.image, self.max_megapixels)
        picture.linear |= self.linear
        return convert.extra_as_alpha(picture) if self.transparent else picture

    def keywords(self, picture: Picture, notify: Notify, result_shape: tuple[int, int] | None = None) -> dict[str, Any]:
        """The engine's keywords, the mask aside. Guides and a sketch may also lie over a larger result."""
        layers = Layers(picture, self.max_megapixels, notify, result_shape)
        keywords = {**self.options, "color_model": picture.color_model, "linear": picture.linear}
        if self.source:
            keywords["source"] = layers.area(self.source, "source")
        if self.avoid:
            keywords["source"] = keywords.get("source", True) & ~layers.area(self.avoid, "area to avoid")
        for name in ("reference", "guides", "sketch"):
            if path := getattr(self, name):
                keywords[name] = getattr(layers, name)(path)
        return keywords

    def hole(self, picture: Picture, notify: Notify) -> np.ndarray | None:
        """The mask, or None for what is transparent."""
        if self.mask is None:
            if not picture.has_alpha:
                raise LacunaError(f"{self.image} has no transparency to fill: give a mask instead of --transparent")
            return None
        mask = Layers(picture, self.max_megapixels, notify).mask(self.mask, "mask", self.invert)
        flag = "leave out --invert" if self.invert else "if the hole is drawn dark on light, add --invert"
        half = nominal_white(mask.dtype) / 2
        if mask.min() == 2 * half and not self.reference:
            raise LacunaError(f"the mask {self.mask} selects everything, so nothing is left to copy from: {flag}")
        if not mask.any():
            notify(f"the mask {self.mask} selects nothing, so the picture stays as it is")
        elif mask.max() < 1.8 * half:
            notify(f"the mask {self.mask} is nowhere white, so the fill is only blended in")
        elif (share := np.count_nonzero(mask > half) / mask.size) > _SUSPICIOUS_SHARE:
            notify(f"the mask {self.mask} selects {share:.0%} of the picture: {flag}")
        return mask


def filled(pixels: np.ndarray, hole: np.ndarray | None, keywords: dict[str, Any]) -> np.ndarray:
    return lacuna.heal_transparency(pixels, **keywords) if hole is None else lacuna.fill(pixels, hole, **keywords)
