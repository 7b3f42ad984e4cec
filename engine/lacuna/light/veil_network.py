"""The network that improves a guess at the veil over a selection: a shadow, a stain or fog."""

from pathlib import Path
from typing import Any

import numpy as np

from ..pixels import interpolation, morphology

WEIGHTS = Path(__file__).with_name("veil.onnx")
CLUES = 14
# The answers: changes to three log gains and to the fog, the odds that a pixel is veiled, and the error to expect.
GAINS, FOG, ODDS, DOUBT, ANSWERS = slice(0, 3), slice(3, 4), 4, 5, 6
VEIL = slice(0, 4)
FOG_UNIT = 0.3
BLACK = 0.03  # keeps the logarithm of the darkest pixels from being all noise


def unveiled(colours: Any, gains: Any, fog: Any) -> Any:
    """For colours from 0 to 1, in arrays or tensors."""
    return (colours + BLACK - FOG_UNIT * fog) * gains - BLACK


def logs_under(rgb: np.ndarray, veil: np.ndarray) -> np.ndarray:
    return np.log(unveiled(rgb, np.exp(veil[..., GAINS]), veil[..., FOG]).clip(0) + BLACK)


def clues(rgb: np.ndarray, selected: np.ndarray, guess: np.ndarray | None) -> np.ndarray:
    veil = np.zeros((*selected.shape, 4), np.float32) if guess is None else guess * selected[..., None]
    logs = np.log(rgb + BLACK)
    lifted = logs if guess is None else logs_under(rgb, veil)
    around = interpolation.spread(lifted, ~selected | selected.all())
    level = around[selected].mean(axis=0)
    depth = np.log1p(np.minimum(morphology.depth(selected), 100)) / 2
    plain = np.full_like(depth, level.mean() + 1), np.full_like(depth, guess is not None)
    return np.dstack([1.5 * (logs - level), 2 * (lifted - around), 1.5 * veil, selected, depth, *plain])
