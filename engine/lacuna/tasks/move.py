"""Moving a thing. It keeps its own pixels, and the surroundings selected with it blend into the new ground."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.light import casting
from lacuna.pipeline import completion
from lacuna.pipeline.request import Request
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.pixels.convert import is_finite
from lacuna.pixels.space import Space
from lacuna.things import edges, prompts
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.options import Shift

from . import Result, fill

_RIM = 4  # pixels round the selection, from which the light of both grounds is taken
_BLEND = 0.04  # of the thing's size: how far its surroundings reach into the new ground
_UNLIKE = 3.0, 6.0  # times the old ground's grain: from here on, what was not found to be the thing may still be
_CONTEXT = 0.4  # of the selection's size


def run(request: Request, own: Shift) -> Result:
    shape, shift = request.image.shape[:2], (own.dy, own.dx)
    if not request.mask.values.any() or shift == (0, 0):
        return Result.of_changes(request.image, threads.copy(request.image), None)
    box = request.mask.box().grown(_RIM, shape)
    old = box.moved(*shift).clipped(shape).moved(-own.dy, -own.dx)
    if not (old.area and request.mask.amount(old).any()):
        raise LacunaError(_("that would move the thing right off the picture: move it less far, or remove it"))
    emptied = fill.run(replace(request, blend=True), own) if not own.keep or request.options.cover_shadow else None
    moved = threads.copy(request.image) if own.keep or emptied is None else emptied.pixels
    changed = box.joined(old.moved(*shift))
    if request.options.cover_shadow and emptied is not None:
        for cast in casting.of(request.channels, request.layout, request.mask.values > request.mask.full / 2):
            _carry(request, cast, np.atleast_3d(emptied.pixels), np.atleast_3d(moved), shift)
            changed = changed.joined(cast.window).joined(cast.window.moved(*shift)).clipped(shape)
    selected = request.mask.amount(old) > 0
    thing = request.mask.values[old.slices] > request.mask.full / 2 if own.exact else _thing(request, box, old)
    _lay(request, old, selected, thing, np.atleast_3d(moved)[old.moved(*shift).slices])
    request.progress_during(0, 1)(1)
    return Result.of_changes(request.image, moved, changed.grown(8, shape))


def _thing(request: Request, box: Box, part: Box) -> np.ndarray:
    """In this part of the selection's box. Where no thing is found, all that is selected counts."""
    window = box.grown(min(round(_CONTEXT * max(box.shape)), 400), request.image.shape)
    look, loop = request.look(window), request.mask.amount(window) > 0
    found = np.zeros(window.shape, bool)
    for place, marked in morphology.islands(loop):
        one = np.zeros_like(loop)
        one[place.slices] = marked
        thing = edges.mask_of(look, [prompts.looped(look, one)]) & one
        found |= thing if thing.any() else one
    return found[part.within(window).slices]


def _lay(request: Request, old: Box, selected: np.ndarray, thing: np.ndarray, ground: np.ndarray) -> None:
    """Onto the ground, in place."""
    pixels = request.channels[old.slices]
    usable = is_finite(pixels) & is_finite(ground)
    rim, near = (morphology.widened(selected, each) & usable for each in (_RIM, 1))
    if (rim & ~selected).any():
        space = Space.fit(np.concatenate([pixels[rim], ground[rim]]), request.layout)
        theirs, ours, rim = space.encode(pixels, rim), space.encode(ground, rim), rim & ~selected
        old_ground = interpolation.spread(theirs, rim)
        unlike = cv2.blur(np.linalg.norm(theirs - old_ground, axis=2), (3, 3))
        grain = np.linalg.norm(theirs - interpolation.blurred(theirs, rim, 8), axis=2)[rim].mean() + 2
        outward = morphology.depth(~thing)
        shares = np.maximum(
            1 - outward / max(_BLEND * np.count_nonzero(thing) ** 0.5, 2),
            (unlike / grain - _UNLIKE[0]) / (_UNLIKE[1] - _UNLIKE[0]),
        ).clip(0, 1) * np.minimum((morphology.depth(selected) + 1) / 3, 1)
        adapted = theirs + interpolation.blurred(ours, near, 3) - old_ground
        completion.write_back(ground, adapted, shares * (near & ~thing), space)
    ground[thing] = pixels[thing]


def _carry(request: Request, cast: casting.Cast, clean: np.ndarray, target: np.ndarray, shift: tuple[int, int]) -> None:
    """Darkens the new ground as the thing's shadow darkened the old."""
    old = cast.window.moved(*shift).clipped(target.shape).moved(-shift[0], -shift[1])
    if not old.area or not (shadow := cast.shadow[old.within(cast.window).slices]).any():
        return
    old = (box := Box.around(shadow)).moved(*old[:2])
    shadow, whole, look = shadow[box.slices], Box.whole(old.shape), request.look(old)
    sigma = max(1, 0.01 * max(old.shape))
    dark, lit = (
        interpolation.blurred(each.rgb(whole).astype(np.float32), shadow, sigma) + 4
        for each in (look, replace(request, image=clean).look(old))
    )
    gains, ground = np.minimum(dark / lit, 1)[shadow][None], target[old.moved(*shift).slices]
    ground[shadow] = look.scale.recoloured(ground[shadow][None], lambda colours: colours * gains)[0]
