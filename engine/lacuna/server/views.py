"""The pictures that a dialog's preview shows: 8-bit RGB, ready to draw."""

from __future__ import annotations

from typing import Any

import cv2
import numpy as np

from lacuna.pixels.blending import blend
from lacuna_client.pixels import PixelFormat, Pixels, Rect

from .arrays import part, to_pixels, to_srgb
from .outcome import Outcome

LEAST_CONTEXT = 96  # pixels of the surroundings shown round the fill
SAMPLING_SIDE = 1600  # the sampling area can be the whole picture, so its view is thinned to about this
CHECK_SIDE = 8
GREEN, RED, TINT = (40, 220, 70), (240, 40, 40), 0.4


def of(outcome: Outcome, layout: PixelFormat) -> tuple[dict[str, Any], dict[str, Pixels]]:
    """By each view's name: the part of the canvas that it stands for, and its picture."""
    written = outcome.written
    box = written.grown(max(LEAST_CONTEXT, written.width // 2, written.height // 2)) & outcome.box
    before, filled, amount = (part(a, outcome.box, box) for a in (outcome.before, outcome.filled, outcome.amount))
    views = {
        "before": _opaque(before, layout),
        "after": _opaque(blend(before, filled, amount, layout.alpha), layout),
        "sampling": _sampling(outcome, layout),
    }
    pictures = {
        name: to_pixels(view, Rect(0, 0, view.shape[1], view.shape[0]), PixelFormat("uint8", "rgb"))
        for name, view in views.items()
    }
    return {"before": box, "after": box, "sampling": outcome.box}, pictures


def _sampling(outcome: Outcome, layout: PixelFormat) -> np.ndarray:
    step = -(-max(outcome.box.width, outcome.box.height) // SAMPLING_SIDE)
    view = _opaque(outcome.before[::step, ::step], layout)
    sources = outcome.sources()[::step, ::step]
    for where, color in ((sources, GREEN), (~sources & (outcome.amount[::step, ::step] > 0), RED)):
        tinted = cv2.transform(view, np.column_stack([np.eye(3) * (1 - TINT), np.multiply(color, TINT)]))
        view = cv2.copyTo(tinted, where.astype(np.uint8), view)
    return view


def _opaque(array: np.ndarray, layout: PixelFormat) -> np.ndarray:
    """Laid over the chequers that stand for transparency."""
    rgba = to_srgb(array, layout)
    color = cv2.cvtColor(rgba, cv2.COLOR_RGBA2RGB)
    if rgba[..., 3].min() == 255:
        return color
    rows, columns = (np.arange(count) // CHECK_SIDE % 2 for count in rgba.shape[:2])
    checks = np.where(rows[:, None] == columns, np.uint8(153), np.uint8(102))
    alpha = rgba[..., 3] / np.float32(255)
    return cv2.blendLinear(color, cv2.cvtColor(checks, cv2.COLOR_GRAY2RGB), alpha, 1 - alpha)
