"""Laying new pixels over old ones."""

import numpy as np

from .convert import nominal_white, to_dtype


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
