"""A black-and-white scan, or one of a few inks, gains no other tones by being mended."""

import numpy as np

_FEW = 8


def few_in(sample: np.ndarray) -> np.ndarray | None:
    """The N×C tones of H×W×C pixels, if they are few."""
    rows = sample.reshape(-1, sample.shape[2])
    if len(np.unique(rows[:, 0])) > _FEW or not np.isfinite(rows).all():
        return None
    tones = np.unique(rows, axis=0)
    return tones if len(tones) <= _FEW else None


def snap(mended: np.ndarray, before: np.ndarray, tones: np.ndarray) -> None:
    """Put each changed pixel on the nearest tone."""
    changed = ((mended != before) & (mended == mended)).any(axis=2)
    gaps = mended[changed][:, None].astype(np.float64) - tones
    mended[changed] = tones[np.square(gaps).sum(axis=2).argmin(axis=1)]
