"""How far each correspondence is believed at each place. `training/correspondences.py` makes the weights."""

from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from .clues import CELL, DOUBT, LAG, Question

WEIGHTS = Path(__file__).with_name("rating.npz")
_BOLDNESS = 0.8  # the guide network has seen the training pictures, and is right there more often than elsewhere
_LOYALTY = 40.0  # one that leads in much of the hole gains on the others wherever it fits as well as they do
_SLIGHT = 0.01  # a correspondence whose share is never larger is left out


def odds(clues: Any, weights: dict[str, Any], are_real: Any) -> Any:
    """…×K×1: each correspondence's logarithmic odds against the guide. For arrays or tensors."""
    hidden = (clues @ weights["first"] + weights["first_bias"]).clip(min=0)
    usual = (hidden * are_real).sum(-2)[..., None, :] / are_real.sum(-2)[..., None, :]
    hidden = (hidden @ weights["own"] + (usual @ weights["usual"] + weights["bias"])).clip(min=0)
    return (hidden @ weights["last"] + weights["last_bias"]).clip(max=10)


def heeded(asked: Question, hole: np.ndarray) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """What to add to the guide, H×W×4; and by the numbers of the found, their H×W shares in the outcome."""
    is_open = cv2.dilate(hole.view(np.uint8), np.ones((3 * CELL, 3 * CELL), np.uint8))[::CELL, ::CELL] > 0
    cells = np.zeros((len(asked.offers), *is_open.shape), np.float32)
    cells[:, is_open] = _rated(asked.clues[is_open]).T
    change, shares = np.zeros(asked.offers.shape[1:], np.float32), {}
    for number in np.flatnonzero(cells.max(axis=(1, 2)) > _SLIGHT).tolist():
        share, tone = (
            cv2.resize(np.ascontiguousarray(each[number]), None, fx=CELL, fy=CELL)[: len(hole), : hole.shape[1]]
            for each in (cells, asked.tones)
        )
        offer = asked.offers[number] - tone
        shares[number] = share * (hole & ~np.isnan(offer[..., 0]))
        change += cv2.patchNaNs(offer, 0) * cv2.merge([shares[number]] * 4)
    return change, shares


def _rated(clues: np.ndarray) -> np.ndarray:
    """N×K shares. The network judges each place alone, and would give a window up where the bare wall is nearer."""
    alone = odds(clues, _weights(), np.ones((clues.shape[1], 1), np.float32))[..., 0] + _BOLDNESS
    standings = np.average(_shares(alone), axis=0, weights=np.exp(clues[:, 0, DOUBT]))
    return _shares(alone + _LOYALTY * standings**2 * np.exp(-clues[..., LAG]))


def _shares(log_odds: np.ndarray) -> np.ndarray:
    raised = np.exp(log_odds)
    return raised / (1 + raised.sum(axis=1, keepdims=True))


@cache
def _weights() -> dict[str, np.ndarray]:
    with np.load(WEIGHTS) as stored:
        return dict(stored)
