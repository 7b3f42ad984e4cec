"""Changing a fill only near the artist's latest strokes, so that its good parts stay."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lacuna import api
from lacuna.pixels import morphology
from lacuna.pixels.blending import blend
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout
from lacuna.pixels.look import Look, fitted, resized, share_of
from lacuna_client import labels, reach
from lacuna_client.options import TaskOptions, TextureShape
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import FILL

from .arrays import color_keywords, part, to_array
from .order import Order

_NEAR = 0.5, 12, 100  # of the hole's depth, and the least and most pixels
_FADE = 5  # pixels over which a piece of a variation fades in
_SIDE, _PATCH = 128, 5  # of the picture in which copies are traced to their sources
_SEED_STEP = 1_000_003


def laid(pixels: Pixels, frame: Rect, ground: np.ndarray) -> np.ndarray:
    """In place."""
    if not (shared := pixels.box & frame).is_empty:
        part(ground, frame, shared)[:] = part(to_array(pixels), pixels.box, shared)
    return ground


def revised(
    order: Order,
    before: np.ndarray,
    after: np.ndarray,
    hole: np.ndarray,
    fresh: np.ndarray,
    progress: Callable[[float], None],
) -> tuple[np.ndarray, np.ndarray]:
    """The picture and its hole, from the earlier ones. All arrays have the frame's size."""
    added, taken = fresh == labels.ADDED, (fresh == labels.TAKEN) & hole
    hole = (hole | _grown(added, reach.spread(replace(order.options, cover_fringe=False)))) & ~taken
    np.copyto(after, before, where=taken[..., None])
    if order.borrowed is not None:
        share = np.minimum(morphology.depth((fresh == labels.BORROWED) | ~hole) / _FADE, 1) * hole
        after = blend(after, laid(order.borrowed, order.frame, after.copy()), share, order.sample.layout.alpha)
    near = float(np.clip(_NEAR[0] * morphology.depth(hole).max(), *_NEAR[1:]))
    changed = _grown(added | taken | (fresh == labels.STEERED), near) | (fresh == labels.REDONE)
    if (barred := fresh == labels.BARRED).any():
        # A copy may be more like a part of the same thing that an earlier stroke barred.
        copies = _copied_from(barred | _steering(order, changed).get("avoid", False), after, hole, order)
        changed |= _grown(barred | copies, near / 2)
    if not (changed := changed & hole).any():
        return after, hole
    seed = (order.options.seed + _SEED_STEP * order.turn) % 2**31
    options = replace(order.options, seed=seed, grow=0, feather=0, cover_fringe=False, cover_shadow=False)
    inputs = _steering(order, changed) | color_keywords(order.sample.layout)
    if isinstance(order.own, TextureShape):
        options, inputs["reference"] = (
            replace(options, wrap="both" if order.own.tileable else "none"),
            order.sample_to_grow(),
        )
    else:
        options = options.moved(order.sample.box.x - order.frame.x, order.sample.box.y - order.frame.y)
        if "reference" not in inputs or "source" in inputs:
            inputs["avoid"] = hole | inputs.get("avoid", False)
    return api.perform(FILL, after, options, TaskOptions(), changed, progress=progress, **inputs).pixels, hole


def _grown(marked: np.ndarray, pixels: float) -> np.ndarray:
    if not (marked.any() and pixels):
        return marked
    box, grown = Box.around(marked).grown(round(pixels) + 1, marked.shape).slices, np.zeros_like(marked)
    grown[box] = morphology.depth(~marked[box]) <= pixels
    return grown


def _steering(order: Order, changed: np.ndarray) -> dict[str, Any]:
    """Without the guides and the sketch that lie elsewhere."""
    names = [] if isinstance(order.own, TextureShape) else ["source", "avoid", "reference"]
    inputs = {name: order.inputs[name] for name in names if name in order.inputs}
    if (guides := order.inputs.get("guides")) is not None:
        crossing = np.intersect1d(guides[changed], guides[~changed & (guides > 0)])
        inputs |= {"guides": guides * np.isin(guides, crossing)} if len(crossing) else {}
    if (sketch := order.inputs.get("sketch")) is not None and sketch[changed, 3].any():
        inputs["sketch"] = sketch
    return inputs


def _copied_from(barred: np.ndarray, after: np.ndarray, hole: np.ndarray, order: Order) -> np.ndarray:
    """The parts of the fill that are more like what is barred than like anything else."""
    layout, shape = order.sample.layout, fitted(hole.shape, _SIDE)
    look = Look(after, Layout(layout.channels - layout.alpha, layout.alpha, **color_keywords(layout)))
    seen = np.pad(look.rgb(Box.whole(hole.shape), shape), [(_PATCH // 2,) * 2] * 2 + [(0, 0)], "edge")
    patches = sliding_window_view(seen, (_PATCH, _PATCH), (0, 1)).reshape(*shape, -1).astype(np.float32)
    inside, is_barred = share_of(hole, shape) > 0, share_of(barred, shape) > 0.5
    if (is_known := ~morphology.widened(inside, _PATCH // 2)).sum() < 2:
        return hole
    matches = cv2.BFMatcher().match(patches[inside], patches[is_known])
    copied = np.zeros(shape, np.float32)
    copied[inside] = is_barred[is_known][[each.trainIdx for each in matches]]
    return resized(cv2.blur(copied, (3, 3)), hole.shape) > 0.4
