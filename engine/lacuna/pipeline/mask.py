"""What a mask means: how much of each pixel to replace."""

from dataclasses import dataclass

import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna_client import reach
from lacuna_client.errors import LacunaError
from lacuna_client.options import FillOptions

_AS_IT_IS = FillOptions()
_SOFT_LEVELS = 32  # a soft edge is grown as this many nested hard ones


@dataclass(frozen=True, eq=False)
class Mask:
    """The caller's own array, read a window at a time: a float copy of a large one would cost too much."""

    values: np.ndarray
    full: float
    options: FillOptions  # how far to grow and feather it
    readable: Box | None = None  # all that its fill may read, if that is less than its own size would allow

    @staticmethod
    def of(values: np.ndarray, options: FillOptions = _AS_IT_IS) -> "Mask":
        if values.dtype == bool:
            return Mask(values, 1, options)
        if values.dtype.kind not in "iuf":
            raise LacunaError(f"a mask must hold booleans, integers or floats, not {values.dtype}")
        low, high = values.min(), values.max()
        full = 1 if values.dtype.kind == "f" else 65535 if values.dtype.name == "uint16" else 255
        if not -1e-3 <= low <= high <= full + 1e-3:
            raise LacunaError(f"a {values.dtype} mask must lie between 0 and {full}, but has {low} to {high}: scale it")
        return Mask(values, 1 if high <= 1 else full, options)

    @property
    def spread(self) -> int:
        return reach.spread(self.options)

    def box(self) -> Box:
        """Round all that it changes. It must not be empty."""
        return Box.around(self.values).grown(self.spread, self.values.shape)

    def amount(self, window: Box) -> np.ndarray:
        """The grown and feathered mask in a window, as float32 from 0 to 1."""
        outer, values = window.grown(self.spread, self.values.shape), self.values
        if self.spread and self.options.wrap != "none":
            rows = self.spread * (self.options.wrap == "both")
            values = np.pad(values, [(rows, rows), (self.spread, self.spread)], "wrap")
            window = window.moved(rows, self.spread)
            outer = window.grown(self.spread, values.shape)
        amount = values[outer.slices].astype(np.float32, order="C")
        if self.values.dtype != bool:
            np.clip(np.divide(amount, np.float32(self.full), out=amount), 0, 1, out=amount)
        if self.spread and amount.any():
            self._widen(amount[Box.around(amount).grown(self.spread, amount.shape).slices])
        return np.ascontiguousarray(amount[window.within(outer).slices])

    def _widen(self, amount: np.ndarray) -> None:
        levels = (amount * _SOFT_LEVELS).astype(np.uint8)
        for level in np.unique(levels[levels > 0]):
            beyond = morphology.depth(levels < level) - self.options.grow
            fade = np.clip(1 - beyond / self.options.feather, 0, 1) if self.options.feather else beyond <= 0
            np.maximum(amount, fade * fade * (3 - 2 * fade) * np.float32(level / _SOFT_LEVELS), out=amount)
