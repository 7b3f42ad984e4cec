"""The requests of the tools that point at things. The engine holds the picture between them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from lacuna.light import casting
from lacuna.models import published, store
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout
from lacuna.pixels.look import Look
from lacuna.things import edges, people, prompts
from lacuna.things.analysis import Analysis
from lacuna_client import reach
from lacuna_client.labels import NO, YES
from lacuna_client.models import MODELS
from lacuna_client.wire import Message, box_from, malformed

from .arrays import color_keywords, part, to_array

Progress = Callable[[float], None]
_GLANCE_SIDE = 700  # of the picture on which a glance is drawn

_held: list[Look] = []


def look(request: Message, progress: Progress) -> dict[str, Any]:
    """One band of the picture. They come in order."""
    canvas, band = box_from(request.fields["canvas"]), request.pictures["sample"]
    pixels, layout = to_array(band), band.layout
    whole = (
        np.zeros((canvas.height, canvas.width, layout.channels), pixels.dtype) if band.box.y == 0 else _look().pixels
    )
    part(whole, canvas, band.box)[:] = pixels
    _held[:] = [Look(whole, Layout(layout.channels - layout.alpha, layout.alpha, **color_keywords(layout)))]
    return {}


def analyse(request: Message, progress: Progress) -> dict[str, Any]:
    Analysis.of_whole(_look())
    return {}


def glance(request: Message, progress: Progress) -> dict[str, Any]:
    """What a click would take, and its shadow, in spans that count `step` pixels as one."""
    seen, fields = _look(), request.fields
    thing, step = prompts.glanced(seen, fields["point"], fields["reading"]), max(seen.shape) // _GLANCE_SIDE + 1
    step = min(step, max(1, int(thing.cell / 2)))
    if not prompts.is_removable(seen, thing):
        return {"step": step, "thing": [], "cast": []}
    box = thing.box().grown(reach.cast(*thing.box().shape) * fields["has_shadow"] + step, seen.shape)
    cells = Box(*(edge // step for edge in box))
    box = Box(*(edge * step for edge in cells))
    marked, cast = thing.over(box, cells.shape) > 0, np.zeros(cells.shape, bool)
    if fields["has_shadow"]:
        for each in casting.of(seen.rgb(box, cells.shape), Layout(3, False), marked):
            cast[each.window.slices] |= each.shadow | each.reflection
    return {"step": step, "thing": _spans(marked, cells), "cast": _spans(cast, cells)}


def pick(request: Message, progress: Progress) -> dict[str, Any]:
    seen, fields = _look(), request.fields
    points, not_points = ([tuple(each) for each in fields[name]] for name in ("points", "not_points"))
    things = prompts.clicked(seen, points, not_points, fields["reading"]) if points else []
    marked = edges.mask_of(seen, [each for each in things if prompts.is_removable(seen, each)])
    if loops := request.pictures.get("loops"):
        for value in (YES, NO):
            for box, own in morphology.islands(to_array(loops)[..., 0] == value):
                loop = np.zeros(seen.shape, bool)
                loop[box.moved(loops.box.y, loops.box.x).slices] = own
                found = edges.mask_of(seen, [prompts.looped(seen, loop, not_points)]) & loop
                marked[found if found.any() else loop] = value == YES
    return {"thing": _spans(marked, Box.whole(seen.shape))}


def find_people(request: Message, progress: Progress) -> dict[str, Any]:
    found = people.found(_look(), progress)
    return {"people": [_spans(each.marked, each.box) for each in found], "main": [each.is_main for each in found]}


def download(request: Message, progress: Progress) -> dict[str, Any]:
    published.require_runtime()
    store.download(MODELS[request.fields["model"]], progress)
    return {}


ANSWERS = {each.__name__: each for each in (look, analyse, glance, pick, find_people, download)}


def _look() -> Look:
    if not _held:
        raise malformed("no picture was sent")
    return _held[0]


def _spans(marked: np.ndarray, place: Box) -> list[list[int]]:
    if not marked.any():
        return []
    box = Box.around(marked)
    ys, xs = np.nonzero(np.diff(marked[box.slices], axis=1, prepend=False, append=False))
    return (np.column_stack([ys[::2], xs[::2], xs[1::2]]) + np.add(box, place)[[0, 1, 1]]).tolist()
