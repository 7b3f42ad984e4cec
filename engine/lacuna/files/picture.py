"""A picture as it was in its file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from lacuna_client.errors import LacunaError

if TYPE_CHECKING:
    from lacuna.metadata.exif import Exif

Notify = Callable[[str], None]  # tells the user something that is not an error
CheckSize = Callable[[int, int], None]  # given a header's width and height, raises if they are too large


@dataclass
class Picture:
    pixels: np.ndarray  # H×W×C, straight alpha last
    color_model: str = "rgb"
    linear: bool = False
    icc: bytes | None = None
    implied_icc: bytes | None = None  # for another format: what its own format's colour tags say, as a profile
    exif: Exif | None = None
    xmp: bytes | None = None  # this and the next two are the file's own bytes, until `blocks` has rebuilt them
    iptc: bytes | None = None
    photoshop: bytes | None = None  # its image resources
    dpi: tuple[float, float] | None = None
    extras: np.ndarray | None = None  # H×W×K: channels that are neither colour nor alpha
    infrared: np.ndarray | None = None  # H×W×1: a film scanner's page of that
    format: str = ""
    lossy: bool = False
    is_reframed: bool = False  # its edges have moved, so positions in the metadata are no longer true
    encoding: dict[str, Any] = field(default_factory=dict)  # what its format needs to write it the same way again
    losses: list[str] = field(default_factory=list)  # what the file held that was not read
    unportable: list[str] = field(default_factory=list)  # what only its own format can be given again

    def __post_init__(self) -> None:
        self.pixels = np.atleast_3d(self.pixels)

    def read_exif(self, block: bytes | None, is_turned: bool = False) -> None:
        """`is_turned`: the decoder has made the pixels upright."""
        if block:
            from lacuna.metadata.exif import Exif  # Pillow is slow to load

            exif = Exif.of_block(block, self.losses)
            self.exif = exif.marked_upright() if exif and is_turned else exif

    @property
    def orientation(self) -> int:
        return (self.exif and self.exif.orientation) or 1

    @property
    def planes(self) -> dict[str, np.ndarray]:
        """What lies over the pixels, by its field's name."""
        return {name: getattr(self, name) for name in ("infrared", "extras") if getattr(self, name) is not None}

    def turn(self, turned: Callable[[np.ndarray, int], np.ndarray]) -> None:
        """Turn the pixels and the planes by the EXIF orientation."""
        for name, values in {"pixels": self.pixels, **self.planes}.items():
            setattr(self, name, turned(values, self.orientation))

    def with_pixels(self, pixels: np.ndarray, planes: dict[str, np.ndarray], is_reframed: bool) -> Picture:
        """With a result's pixels, and those of its planes that it still has."""
        losses = self.losses + ["the further channels and pages"] * (len(planes) < len(self.planes))
        extras, infrared = planes.get("extras"), planes.get("infrared")
        return replace(self, pixels=pixels, extras=extras, infrared=infrared, is_reframed=is_reframed, losses=losses)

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
