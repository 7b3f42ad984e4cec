"""What a mask means: how much of each pixel to replace."""

from dataclasses import dataclass

import numpy as np

from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.pixels.convert import nominal_white, to_dtype
from lacuna_client import reach
from lacuna_client.errors import LacunaError

_SOFT_LEVELS = 32  # a soft edge is grown as this many nested hard ones


@dataclass(frozen=True, eq=False)
class Mask:
    """The caller's own array, read a window at a time: a float copy of a large one would cost too much."""

    values: np.ndarray
    full: float
    grow: int = 0
    feather: float = 0

    @staticmethod
    def of(values: np.ndarray, grow: int = 0, feather: float = 0) -> "Mask":
        if values.dtype == bool:
            return Mask(values, 1, grow, feather)
        if values.dtype.kind not in "iuf":
            raise LacunaError(f"a mask must hold booleans, integers or floats, not {values.dtype}")
        low, high = values.min(), values.max()
        full = 1 if values.dtype.kind == "f" else 65535 if values.dtype.name == "uint16" else 255
        if not -1e-3 <= low <= high <= full + 1e-3:
            raise LacunaError(f"a {values.dtype} mask must lie between 0 and {full}, but has {low} to {high}: scale it")
        return Mask(values, 1 if high <= 1 else full, grow, feather)

    @property
    def spread(self) -> int:
        return reach.spread({"grow": self.grow, "feather": self.feather})

    def amount(self, window: Box) -> np.ndarray:
        """The grown and feathered mask in a window, as float32 from 0 to 1."""
        outer = window.grown(self.spread, self.values.shape)
        amount = self.values[outer.slices].astype(np.float32, order="C")
        if self.values.dtype != bool:
            np.clip(amount / np.float32(self.full), 0, 1, out=amount)
        if self.spread and amount.any():
            self._widen(amount[Box.around(amount).grown(self.spread, amount.shape).slices])
        return np.ascontiguousarray(amount[window.within(outer).slices])

    def _widen(self, amount: np.ndarray) -> None:
        levels = (amount * _SOFT_LEVELS).astype(np.uint8)
        for level in np.unique(levels[levels > 0]):
            beyond = morphology.depth(levels < level) - self.grow
            fade = np.clip(1 - beyond / self.feather, 0, 1) if self.feather else beyond <= 0
            np.maximum(amount, fade * fade * (3 - 2 * fade) * np.float32(level / _SOFT_LEVELS), out=amount)


def blend(old: np.ndarray, new: np.ndarray, amount: np.ndarray, has_alpha: bool) -> np.ndarray:
    """`new` over `old` by `amount`, in their own encoding. Where `amount` is 0 or 1, one of them bit for bit."""
    result = old.copy()
    whole, partial = amount >= 1, (amount > 0) & (amount < 1)
    result[whole] = new[whole]
    if not partial.any():
        return result
    share = amount[partial].astype(np.float64)[:, None]
    before, after = (pixels[partial].astype(np.float64).reshape(len(share), -1) for pixels in (old, new))
    before = np.where(np.isfinite(before), before, after)
    mixed = before + (after - before) * share
    if has_alpha:  # a colour counts as far as it can be seen
        seen = mixed[:, -1:] > 1e-9 * nominal_white(old.dtype)
        share = np.divide(share * after[:, -1:], mixed[:, -1:], out=share, where=seen)
        mixed[:, :-1] = (before + (after - before) * share)[:, :-1]
    result[partial] = to_dtype(mixed, old.dtype).reshape(-1, *old.shape[amount.ndim :])
    return result
