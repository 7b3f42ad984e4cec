"""Reading the picture that a fill looks at."""

from __future__ import annotations

from typing import NamedTuple

from lacuna_client.pixels import Pixels, Rect

from .document import Document
from .menu import LAYER_OPTIONS, Settings


class Sampler(NamedTuple):
    layers: str  # a choice of the setting "sample"
    hidden: tuple[str, ...]  # the layers that steer

    @staticmethod
    def of(settings: Settings, is_mask: bool) -> Sampler:
        hidden = tuple(settings[name] for name in LAYER_OPTIONS if settings.get(name))
        return Sampler("layer", ()) if is_mask or settings["sample"] == "layer" else Sampler(settings["sample"], hidden)

    def read(self, document: Document, box: Rect, space: str | None = None) -> Pixels:
        if self.layers == "layer":
            return document.read_layer(box)
        return document.read_merged(box, self.hidden, self.layers == "all", space)
