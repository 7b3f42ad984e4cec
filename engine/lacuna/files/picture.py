"""A picture as it was in its file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lacuna_client.errors import LacunaError

Notify = Callable[[str], None]  # tells the user something that is not an error
CheckSize = Callable[[int, int], None]  # given a header's width and height, raises if they are too large


@dataclass
class Picture:
    pixels: np.ndarray  # H×W×C, straight alpha last
    color_model: str = "rgb"
    linear: bool = False
    icc: bytes | None = None
    exif: bytes | None = None  # a TIFF structure, without JPEG's prefix
    xmp: bytes | None = None
    iptc: bytes | None = None
    dpi: tuple[float, float] | None = None
    format: str = ""
    lossy: bool = False
    encoding: dict[str, Any] = field(default_factory=dict)  # what its format needs to write it the same way again
    losses: list[str] = field(default_factory=list)  # what the file held that was not read

    def __post_init__(self) -> None:
        self.pixels = np.atleast_3d(self.pixels)

    @property
    def colours(self) -> int:
        """The number of channels, alpha aside."""
        return 4 if self.color_model == "cmyk" else 1 if self.pixels.shape[2] < 3 else 3

    @property
    def has_alpha(self) -> bool:
        return self.pixels.shape[2] > self.colours

    @property
    def samples(self) -> np.ndarray:
        """The pixels as codecs take them: contiguous, and H×W if there is one channel."""
        return np.ascontiguousarray(self.pixels[..., 0] if self.pixels.shape[2] == 1 else self.pixels)


def refuse_several(count: int, what: str) -> None:
    if count > 1:
        raise LacunaError(f"it is multi-page or animated ({count} {what}): save the one to fill as a file of its own")
