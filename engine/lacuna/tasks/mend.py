"""Mending damage. Where the picture shows through it, it is taken away; where it hides the picture, that is filled."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.damage import evidence, ground, tones
from lacuna.damage.scan import Scan
from lacuna.pipeline import completion
from lacuna.pipeline.request import Request
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna_client.options import DamageOptions, FillOptions

from . import Result, find

_MARGIN = 3  # pixels beside what was found, where its shoulder and its lit lip lie
_SOFT_EDGE = 2  # of those, the pixels that may be filled too
_BELIEF, _BELIEF_PER_ODDS = 0.68, 0.12  # the share of a change that is taken away at the threshold, and its rise
_FINDING = 0.6  # of the progress


def run(request: Request, own: DamageOptions) -> Result:
    scan, mended = Scan(request.channels, request.layout), threads.copy(request.image)
    hole, found = np.zeros(scan.shape, bool), list[tuple[Box, np.ndarray]]()
    # Whoever says how to fill wants all of the damage filled that way.
    fills_all = replace(request.options, seed=0, quality="normal", wrap="none") != FillOptions()
    fills_all |= any(each is not None for each in (request.source, request.reference, request.guides, request.sketch))
    threshold, notices = evidence.threshold(own.sensitivity), set[str]()
    request.progress_during(0, 1)(0)
    for piece, marks in find.findings(request, own, scan, request.progress_during(0, _FINDING), notices):
        near = morphology.widened(marks, _MARGIN) & find.allowed(request, scan, piece.box)
        change = piece.change * _shares(marks, piece.odds - threshold)[..., None]
        if own.kind == "cracks":
            change += ground.tint(scan.levels(piece.box) - change, change, marks, piece.step)
        _take_away(np.atleast_3d(mended)[piece.box.slices], change, near, scan)
        hidden = near & morphology.widened(marks, _SOFT_EDGE) & (piece.hidden > threshold)
        hole[piece.box.slices] |= marks if fills_all else hidden
        found.append((piece.box, np.packbits(marks, axis=1)))
    if request.clues.marked is not None:
        hole |= request.clues.marked
    filling = request.on(mended, hole, blend=True, progress=request.progress_during(_FINDING, 1))
    if hole.any() and not hole.all():
        mended = completion.run(filling, in_place=True)
    if request.reference is None and request.sketch is None and (few := tones.few_in(scan.sample)) is not None:
        threads.by_rows(lambda rows: tones.snap(np.atleast_3d(mended)[rows], scan.pixels[rows], few), scan.shape)
    request.progress_during(0, 1)(1)

    def mask() -> np.ndarray:
        whole = np.zeros(scan.shape, bool) if request.clues.marked is None else request.clues.marked.copy()
        for box, bits in found:
            whole[box.slices] |= np.unpackbits(bits, axis=1, count=box.shape[1]).view(bool)
        return whole

    changes = Result.of_changes(request.image, mended, Box.whole(scan.shape))
    return Result(mended, changes.amount, lambda: ~mask(), mask, tuple(notices))


def _shares(marks: np.ndarray, margins: np.ndarray) -> np.ndarray:
    """How much of the change to believe: less where the odds only just pass, and less toward the margin."""
    belief = np.clip(_BELIEF + _BELIEF_PER_ODDS * morphology.greatest(margins, 1), _BELIEF / 2, 1)
    return belief * cv2.blur(morphology.widened(marks, _MARGIN - 1).astype(np.float32), (3, 3))


def _take_away(pixels: np.ndarray, change: np.ndarray, near: np.ndarray, scan: Scan) -> None:
    places = np.divmod(np.flatnonzero(near), near.shape[1])
    if len(places[0]) and change.any():
        pixels[places] = scan.less(pixels[places], change[places])
