"""Reading the picture that a fill looks at."""

from __future__ import annotations

from typing import NamedTuple

from lacuna_client.pixels import Pixels, Rect

from .document import Document


class Sampler(NamedTuple):
    layers: str  # "layer", or as `Document.read_merged` takes them
    hidden: tuple[str, ...]  # the layers that steer

    def read(self, document: Document, box: Rect, space: str | None = None) -> Pixels:
        if self.layers == "layer":
            return document.read_layer(box)
        return document.read_merged(box, self.hidden, self.layers, space)
