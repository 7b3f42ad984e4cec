"""The finished pixels, from the matches at full size.

The patches vote on colours and on the steps between them. Where the picture is smooth the steps win, so that no
seam shows; where it is rough the colours do, so that nothing bleeds across an edge.
"""

from functools import partial

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, kernel, tight
from lacuna.compute.multigrid import STEPS, Laplacian, unknowns
from lacuna.compute.simd import PATCH, load, splat, store, total
from lacuna.patches.features import STEPS_PER_LEVEL, three_channels
from lacuna.pixels import morphology
from lacuna.problem import Problem, seams

from ..synthesis import atlas, vote
from ..synthesis.patches import Matches, Patches
from ..synthesis.stage import Stage

_SIGMA = 2.2
_BLEED = 400.0  # a correction fades over this many pixels, divided by the roughness in levels
_LEAST_BLEED = 3.0
_TOLERANCE = 0.3  # the solver's last step, in levels; the error left is a sixth of that
_EDGE = 12.0  # levels; among edges, a larger step between two pieces is one more, and no seam
_EDGE_REACH = 20
_CLIFF = 20.0  # so is a step this large further from them: an outline runs on there, of which no patch shows the slant
_THING = 44  # texture energy, in levels: a calmer rim is a blur, and shows no thing that could end there
_NARROW = 8  # pixels of depth; what touches a shallower part of the hole nearly always runs on across it
_HARSH = (0.8, 2.5)  # in roughnesses: a step left standing is softened from the first on, and fully at the second
_REVIVAL = 1.08  # matching picks patches a little calmer than the rest
_RIM_SHARES = {False: 0.5, True: 1.5}  # of the rim's roughness, by whether the hole is deeper than narrow
_GRAIN = 24.0  # in levels; rougher than this it is structure, and a disagreement there is better left soft


def pixels(problem: Problem, stage: Stage, matches: Matches) -> np.ndarray:
    """The problem's pixels, filled."""
    channels = problem.pixels.shape[2]
    if channels <= 3:
        return _render(problem, three_channels(problem.pixels), stage, matches)[..., :channels]
    quads = [problem.pixels.take([0, 1, 2, last], axis=2) for last in range(3, channels)]
    first, *others = (_render(problem, each, stage, matches) for each in quads)
    return np.dstack([first, others[0][..., 3]]) if others else first


def _render(problem: Problem, quads: np.ndarray, stage: Stage, matches: Matches) -> np.ndarray:
    """Fills H×W×4 `quads` in place: touching new memory for the whole crop would cost more than the copy."""
    hole, box = stage.level.hole, stage.level.box
    votes, wanted, kept = _votes(quads, stage, matches)
    problem.progress(0.3)
    filled, roughness = quads[box.slices].copy(), _with_rim(wanted, stage)
    edgy, doubted = _edgy(problem, roughness), seams.doubted(problem, box)
    system, (excess, standing) = threads.both(
        lambda: Laplacian(hole, _hold(problem, stage, roughness)[hole]),
        partial(_excess, votes, filled, hole, _suspicion(problem, stage, doubted), edgy, *unknowns(hole)),
    )
    del votes  # the solver needs their room
    if problem.steering.adapt_color is not False:
        _correct(filled, system.solve(excess, _TOLERANCE, problem.during(0.4, 0.9).progress), system.ys, system.xs)
    problem.progress(0.9)
    quads[box.slices] = _revived(filled, wanted, kept, _harshness(standing, roughness, doubted))
    return quads


def _votes(quads: np.ndarray, stage: Stage, matches: Matches) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Those of `_gather`; how rough the patches are round each pixel; and how rough their mean is."""
    shape = stage.level.hole.shape
    votes, tallies = np.zeros((*shape, 3, 4), np.float32), np.zeros((*shape, 4), np.float32)
    voters = atlas.show(stage.atlas, quads), stage.patches, matches, stage.vote_weights(matches), vote.bell(_SIGMA)
    bands = vote.bands(shape[0], stage.patches)
    threads.each(lambda rows: _gather(*voters, rows, votes, tallies.reshape(-1, 4)), bands)
    counted = _local_mean(tallies, 0) + 1e-6
    wanted, kept = threads.each(lambda channel: np.sqrt(_local_mean(tallies, channel) / counted), (2, 3))
    return votes, wanted, kept


def _local_mean(tallies: np.ndarray, channel: int) -> np.ndarray:
    return np.abs(cv2.blur(cv2.extractChannel(tallies, channel), (7, 7)))


def _harshness(standing: np.ndarray, roughness: np.ndarray, doubted: np.ndarray) -> np.ndarray:
    """From 0 to 1, round the steps left standing that are sharper than the picture: in a blur, they show as cuts."""
    ratios = cv2.blur(morphology.greatest(standing, 1), (3, 3)) / (roughness + 1)
    ratios[morphology.widened(doubted, 3)] = 0  # softening would take on their colour
    return ((ratios - _HARSH[0]) / (_HARSH[1] - _HARSH[0])).clip(0, 1)


def _revived(filled: np.ndarray, wanted: np.ndarray, kept: np.ndarray, harshness: np.ndarray) -> np.ndarray:
    """Averaging has cancelled some of the grain: bring the rest up to what the patches had. Harsh steps soften."""
    smooth = cv2.GaussianBlur(filled, (7, 7), 1.5)

    def revive(rows: slice) -> None:
        gain = np.clip(_REVIVAL * wanted[rows] / (kept[rows] + 1e-3) - 1, 0, 1)
        gain /= 1 + np.square(np.square(wanted[rows] / _GRAIN))
        gain -= (1 + gain) * harshness[rows]
        filled[rows] += (filled[rows] - smooth[rows]) * cv2.merge([gain] * 4)

    threads.by_rows(revive, wanted.shape)
    return filled


def _with_rim(roughness: np.ndarray, stage: Stage) -> np.ndarray:
    """An edge that ends at the rim must not glow into the hole."""
    rim = cv2.dilate(cv2.extractChannel(stage.known, 3), np.ones((9, 9), np.uint8))
    return np.maximum(roughness, rim * np.float32(_RIM_SHARES[stage.level.depth.max() > _NARROW] / STEPS_PER_LEVEL))


def _edgy(problem: Problem, roughness: np.ndarray) -> np.ndarray:
    return morphology.widened((roughness > _EDGE) & (problem.steering.adapt_color is None), _EDGE_REACH)


def _suspicion(problem: Problem, stage: Stage, doubted: np.ndarray) -> np.ndarray:
    """How little a step to each known pixel is believed."""
    is_sharp = (stage.known[..., 3] > _THING * STEPS_PER_LEVEL) & (problem.steering.adapt_color is None)
    may_end = morphology.widened(is_sharp, 4) & morphology.widened(stage.level.depth > _NARROW, 2 * _NARROW)
    return (doubted | may_end).astype(np.float32)


def _hold(problem: Problem, stage: Stage, roughness: np.ndarray) -> np.ndarray:
    """How firmly each pixel keeps its voted colour."""
    hold = np.minimum(roughness / _BLEED, 1 / _LEAST_BLEED) ** 2 * (problem.steering.adapt_color is None)
    if problem.sketched is not None:
        hold[problem.sketched[stage.level.box.slices]] = _LEAST_BLEED**-2
    return hold


@tight
def _correct(filled: np.ndarray, corrections: np.ndarray, ys: np.ndarray, xs: np.ndarray) -> None:
    for i in range(len(ys)):
        pixel = ys[i] * filled.shape[1] + xs[i]
        store(filled, pixel, load(filled, pixel) + load(corrections, i))


@tight
def _gather(
    sheets: np.ndarray,
    patches: Patches,
    matches: Matches,
    weights: np.ndarray,
    window: np.ndarray,
    rows: tuple[int, int],
    votes: np.ndarray,
    sums: np.ndarray,
) -> None:
    """For these rows: in `votes`, the mean colour and the mean steps to the right and downward; in `sums`, 1 where
    there are votes, nothing, the mean of the steps' squares, and the square of their mean."""
    (top, bottom), width, sheet_width = rows, votes.shape[1], sheets.shape[1]
    # Until the last loop, `sums` holds the weights of the three votes, and the weighted squares.
    for i in range(len(weights)):
        y, x = patches.places[i, 0], patches.places[i, 1]
        for row in range(max(top - y, 0), min(bottom - y, PATCH)):
            for column in range(PATCH):
                pixel = (y + row) * width + x + column
                origin = (matches.places[i, 0] + row) * sheet_width + matches.places[i, 1] + column
                weight, color = weights[i] * window[row, column], load(sheets, origin)
                _add(votes, sums, pixel, 0, color, weight)
                if column < PATCH - 1:
                    step = load(sheets, origin + 1) - color
                    _add(votes, sums, pixel, 1, step, weight)
                    sums[pixel, 3] += weight * total(step * step)
                if row < PATCH - 1:
                    step = load(sheets, origin + sheet_width) - color
                    _add(votes, sums, pixel, 2, step, weight)
                    sums[pixel, 3] += weight * total(step * step)
    for pixel in range(top * width, bottom * width):
        if sums[pixel, 0] > 0:
            for kind in range(3):
                store(votes, 3 * pixel + kind, load(votes, 3 * pixel + kind) * (1 / max(sums[pixel, kind], 1e-30)))
            right, down = load(votes, 3 * pixel + 1), load(votes, 3 * pixel + 2)
            squares = 2 * sums[pixel, 3] / max(sums[pixel, 1] + sums[pixel, 2], 1e-30)
            sums[pixel, 0], sums[pixel, 1] = 1, 0
            sums[pixel, 2], sums[pixel, 3] = squares, total(right * right + down * down)


@inline
def _add(votes: np.ndarray, sums: np.ndarray, pixel: int, kind: int, value: float, weight: float) -> None:
    place = 3 * pixel + kind
    store(votes, place, load(votes, place) + value * weight)
    sums[pixel, kind] += weight


@kernel
def _excess(
    votes: np.ndarray,
    filled: np.ndarray,
    hole: np.ndarray,
    suspicion: np.ndarray,
    edgy: np.ndarray,
    ys: np.ndarray,
    xs: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Gives the hole of `filled` its voted colours. Returns how far each one's steps then exceed the voted ones, as
    far as that is to be smoothed; and H×W, the largest excess that is left standing."""
    (height, width), standing = hole.shape, np.zeros(hole.shape, np.float32)
    excess, cliff = np.empty((len(ys), 4), np.float32), _CLIFF if edgy.any() else np.inf
    for i in range(len(ys)):
        here, summed = ys[i] * width + xs[i], splat(0)
        for down, right in STEPS:
            y, x = ys[i] + down, xs[i] + right
            if 0 <= y < height and 0 <= x < width:
                there = y * width + x
                wanted = load(votes, 3 * min(here, there) + (2 if down else 1)) * (down + right)
                gap = (load(votes, 3 * there) if hole[y, x] else load(filled, there)) - load(votes, 3 * here) - wanted
                square = total(gap * gap)
                if hole[y, x]:
                    is_edge = (edgy[y, x] & edgy[ys[i], xs[i]]) | (square > cliff * cliff)
                    share = 1 / (1 + is_edge * (square / _EDGE**2) ** 2)
                else:
                    share = seams.smoothed_share(square * suspicion[y, x])
                summed += gap * share
                standing[ys[i], xs[i]] = max(standing[ys[i], xs[i]], np.sqrt(square) * (1 - share))
        store(excess, i, summed)
        store(filled, here, load(votes, 3 * here))
    return excess, standing
