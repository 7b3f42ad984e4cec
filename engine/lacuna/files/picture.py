"""A picture as it was in its file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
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
    extras: np.ndarray | None = None  # H×W×K: channels that are neither colour nor alpha, which no fill changes
    infrared: np.ndarray | None = None  # H×W×1: a film scanner's page of that
    format: str = ""
    lossy: bool = False
    encoding: dict[str, Any] = field(default_factory=dict)  # what its format needs to write it the same way again
    losses: list[str] = field(default_factory=list)  # what the file held that was not read

    def __post_init__(self) -> None:
        self.pixels = np.atleast_3d(self.pixels)

    def turn(self, turned: Callable[[np.ndarray, bytes | None], np.ndarray]) -> None:
        """Turn the pixels, and what lies over them, by the EXIF orientation."""
        self.pixels = turned(self.pixels, self.exif)
        self.extras, self.infrared = (None if p is None else turned(p, self.exif) for p in (self.extras, self.infrared))

    def with_pixels(self, pixels: np.ndarray, corner: tuple[int, int] | None = (0, 0)) -> Picture:
        """With a result's pixels, among which its own lie at `corner` (row, column), or else nowhere."""

        def placed(planes: np.ndarray | None) -> np.ndarray | None:
            if planes is None or corner is None:
                return None
            margins = [(corner[axis], side - planes.shape[axis] - corner[axis]) for axis, side in enumerate(shape)]
            return np.pad(planes, [*margins, (0, 0)], "edge") if planes.shape[:2] != shape else planes

        shape, had_planes = pixels.shape[:2], self.extras is not None or self.infrared is not None
        losses = self.losses + ["the further channels and pages"] * (had_planes and corner is None)
        return replace(self, pixels=pixels, extras=placed(self.extras), infrared=placed(self.infrared), losses=losses)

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
