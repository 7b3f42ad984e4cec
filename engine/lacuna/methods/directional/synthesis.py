"""Filling one level, patch by patch (section 3)."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import inline, kernel

from . import decision, matching
from .atlas import Atlas
from .canvas import WAITING, Canvas, paste
from .training import Training, similar, similar_directly

_BATCH = 64  # patches between two reports of progress
_REFINED = 4  # matches round which better ones are looked for
_EDGE_FAVOR = 0.5  # a match along an edge stands unless another costs less than this share: the edge may just end


class Plan(NamedTuple):
    """How one level is searched."""

    shape: tuple[int, int]
    emphasis: np.ndarray  # the weight of each pixel of a patch in a direct comparison
    places: np.ndarray  # what to paste for each training pattern
    shortlist: int  # patterns that go on to the direct comparison
    threshold: float  # the decision value from which the search runs along the edge
    spread: int  # how far round the best matches to look for better
    spare: int  # a patch for when no search finds any
    proximity: float  # the share of its cost that a match pays for each pixel of distance
    near: float  # places so many pixels round a patch are tried besides; 0 for none


@kernel
def start(canvas: Canvas, atlas: Atlas, training: Training, plan: Plan, every: int, row: int, number: int) -> int:
    """The coarsest level: cover one row's waiting pixels by direct comparison. Returns the last patch's number."""
    reach = len(plan.emphasis) // 2
    for column in range(canvas.state.shape[1]):
        if canvas.state[row, column] == WAITING:
            y, x = _window_over(canvas.state, row, column, reach)
            pattern, trust = matching.pattern_at(canvas, training, y, x)
            target = matching.target_at(canvas, atlas, plan.emphasis, y, x, plan.proximity)
            costs, found = np.full(1, np.inf), np.full(1, plan.spare)
            for i in similar_directly(training, pattern, trust, plan.shortlist, every):
                matching.offer(atlas, target, plan.places[i], np.int64(0), costs, found)
            number += 1
            paste(canvas, atlas, y, x, reach, found[0], number)
    return number


@inline
def _window_over(state: np.ndarray, row: int, column: int, reach: int) -> tuple[int, int]:
    """The centre of a patch that holds this first waiting pixel, and as much round it as it can inside its O."""
    span = max(2 * reach - 4, 0)
    bottom, left, right = row, column, column
    for y in range(row, row + span + 1):
        for x in range(column - span, column + span + 1):
            if state[y, x] == WAITING:
                bottom, left, right = y, min(left, x), max(right, x)
    return (row + bottom) // 2, (left + right) // 2


@kernel
def advance(
    canvas: Canvas, atlas: Atlas, training: Training, plan: Plan, front: decision.Front, number: int
) -> tuple[int, int]:
    """Fill some patches, from the greatest decision value down. Returns the pixels settled and the last number."""
    reach, settled = len(plan.emphasis) // 2, 0
    for _ in range(_BATCH):
        y, x = decision.first(front)
        if front.ranks[y, x] == 0:
            break
        number += 1
        place = best_patch(canvas, atlas, training, plan, front.reach, y, x)
        settled += paste(canvas, atlas, y, x, reach, place, number)
        changed = reach + front.reach
        decision.update(front, canvas, y - changed, x - changed, y + changed + 1, x + changed + 1, number)
    return settled, number


@kernel
def best_patch(canvas: Canvas, atlas: Atlas, training: Training, plan: Plan, window: int, y: int, x: int) -> int:
    """The place on the atlas to copy to (y, x) from."""
    target = matching.target_at(canvas, atlas, plan.emphasis, y, x, plan.proximity)
    costs, found = np.full(1, np.inf), np.full(1, plan.spare)
    value, down, right = decision.decide(canvas, y, x, window)
    if value >= plan.threshold:
        matching.offer_along(atlas, canvas, target, plan.shape, (down, right), costs, found)
        costs[0] *= _EDGE_FAVOR
    plain_costs, plain = np.full(_REFINED, np.inf), np.full(_REFINED, plan.spare)
    for i in similar(training, matching.pattern_at(canvas, training, y, x)[0], plan.shortlist):
        matching.offer(atlas, target, plan.places[i], np.int64(0), plain_costs, plain)
    if plan.near:
        matching.offer_near(atlas, canvas, target, plan.near, plain_costs, plain)
    matching.offer_mapped(atlas, canvas, target, len(plan.emphasis) // 2, plain_costs, plain)
    for place in plain:
        matching.offer(atlas, target, place, plan.spread, costs, found)
    return found[0]
