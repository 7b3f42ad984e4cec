"""A try should be as rough as its surroundings. Plain patches agree best, so a bare wall would win among windows."""

import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import morphology

from .levels import Level

_BAND = 0.7  # of the hole's depth
_POWER = 2


def factors(level: Level, estimates: list[np.ndarray]) -> np.ndarray:
    """On each estimate's cost: 1, or more as its texture energy differs from that of the sources round the hole."""
    reach = int(np.ceil(_BAND * level.depth.max()))
    box = level.box.grown(reach, level.sources.shape)
    band = morphology.widened(level.laid_in(box, level.hole), reach) & level.sources[box.slices]
    if not band.any():
        return np.ones(len(estimates))
    ratios = np.divide([_typical(each, level.hole) for each in estimates], _typical(level.values[box.slices], band))
    return np.maximum(ratios, 1 / ratios) ** _POWER


def _typical(values: np.ndarray, marks: np.ndarray) -> float:
    """The median, so that one busy thing beside a plain floor does not call for scraps on that floor."""
    return float(np.median(values[..., 3][marks])) + STEPS_PER_LEVEL
