"""The thing inside a loop, without a model: GrabCut (Rother et al. 2004)."""

import cv2
import numpy as np

from ..pixels import morphology
from ..pixels.box import Box
from ..pixels.look import Look, fitted, share_of
from .thing import SURE, Thing

_SIDE, _ROUNDS = 300, 3
_MARGIN, _SLACK = 0.3, 0.06  # of the loop's size: the ground that is learnt from, and what is likely to be ground too


def snapped(look: Look, loop: np.ndarray) -> Thing:
    """It has no area if nothing stands out."""
    box = Box.around(loop)
    window = box.grown(round(_MARGIN * max(box.shape)) + 2, look.shape)
    shape = fitted(window.shape, _SIDE)
    inside = share_of(loop[window.slices], shape) > 0.5
    depth = morphology.depth(np.pad(inside, 1))[1:-1, 1:-1]
    core = depth > min(max(_SLACK * inside.sum() ** 0.5, 1), depth.max() / 2)
    labels = np.select([core, inside], [cv2.GC_PR_FGD, cv2.GC_PR_BGD], cv2.GC_BGD).astype(np.uint8)
    if 0 < core.mean() < 1:
        cv2.setRNGSeed(0)  # each thread has its own
        cv2.grabCut(look.rgb(window, shape), labels, None, None, None, _ROUNDS, cv2.GC_INIT_WITH_MASK)
    likely = cv2.GaussianBlur(np.float32(labels == cv2.GC_PR_FGD), (0, 0), 1)
    return Thing(window, (likely - 0.5) * 4 * SURE).tidied()
