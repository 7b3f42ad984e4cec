"""Another picture to copy from, and bringing it into the first one's channels, depth and scale."""

from dataclasses import dataclass, replace

import numpy as np

from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout, Scale
from lacuna_client.errors import LacunaError
from lacuna_client.language import _

_LEAST_INTEGER_SCALE = 100


@dataclass(frozen=True, eq=False)
class Reference:
    pixels: np.ndarray  # H×W×C, cut to what can be copied
    scale: Scale
    copyable: np.ndarray

    @staticmethod
    def of(pixels: np.ndarray, layout: Layout, usable: np.ndarray | bool = True) -> "Reference":
        copyable = np.isfinite(pixels).all(axis=2) & usable
        if not copyable.any():
            raise LacunaError(_("the reference holds only NaN or infinity: give one with something to copy"))
        if layout.has_alpha:
            copyable &= pixels[..., -1] > max(pixels[..., -1][copyable].max() / 2, 0)
        if not copyable.any():
            raise LacunaError(_("the reference is wholly transparent: give one with something to copy"))
        box = Box.around(copyable).slices
        return Reference(pixels[box], Scale.of(pixels[copyable], layout), copyable[box])

    def like(self, known: np.ndarray, layout: Layout) -> np.ndarray:
        """Its pixels as they would be in the picture of which `known` holds N×C."""
        own, wanted = self.scale, Scale.of(known, layout)
        both_floats = self.pixels.dtype.kind == known.dtype.kind == "f"
        if both_floats and not self._has_another_scale(known, wanted):
            own = replace(own, white=1.0)
            wanted = replace(wanted, white=1.0, opaque=wanted.opaque if len(known) else own.opaque)
        colors, alpha = own.to_unit(self.pixels)
        if own.layout.colors != layout.colors:
            colors = colors.mean(axis=2, keepdims=True).repeat(layout.colors, axis=2)
        return wanted.from_unit(colors, alpha, known.dtype)

    def _has_another_scale(self, known: np.ndarray, wanted: Scale) -> bool:
        """Two float pictures share their scale, unless one stays within 1 and the other plainly does not."""

        def is_nominal(pixels: np.ndarray, scale: Scale) -> bool:
            return len(pixels) > 0 and np.abs(pixels[:, : scale.layout.colors]).max() <= 1

        if wanted.layout.linear:
            return False
        return (wanted.white >= _LEAST_INTEGER_SCALE and is_nominal(self.pixels[self.copyable], self.scale)) or (
            self.scale.white >= _LEAST_INTEGER_SCALE and is_nominal(known, wanted)
        )
