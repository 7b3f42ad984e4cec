"""What happens at one level, and what passes to the next."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.patches import appearance
from lacuna.pixels.box import Box
from lacuna.problem import Problem, pyramid, seams
from lacuna.problem.trace import Trace

from . import decision, synthesis
from .atlas import Atlas
from .canvas import OUTSIDE, WAITING, Canvas
from .synthesis import Plan
from .training import Training

_GUESS = 0.2  # the trust in the coarser level's estimate; more, and its blur draws smooth patches
_DIRECT_COMPARISONS = 60e6  # at most the coarsest hole's pixels times the patterns tried


class Filled(NamedTuple):
    canvas: Canvas
    decisions: np.ndarray  # the front's ranks before the first patch


def prepare(level: Problem, index: int, atlas: Atlas, margin: int, coarser: Filled | None, guess: float) -> Canvas:
    """A level's canvas, whose hole starts from the coarser level's pixels (Eq. 5) and matches, or from a guess."""
    canvas = Canvas.of(level, atlas, index, margin, guess + (_GUESS if coarser else 0))
    if guess and not coarser:
        smooth = seams.membrane(level.pixels, level.hole)[level.hole]
        canvas.pixels[canvas.state == WAITING] = appearance.Hints(level).applied(smooth)
    if coarser:
        old, waiting = coarser.canvas, canvas.state == WAITING
        ys, xs = np.nonzero(waiting)
        ys, xs = ys + canvas.top - 2 * old.top, xs + canvas.left - 2 * old.left
        large = pyramid.enlarge(old.pixels, 2, (2 * old.state.shape[0], 2 * old.state.shape[1]), cv2.INTER_CUBIC)
        canvas.pixels[waiting] = appearance.Hints(level).applied(large[ys, xs])
        origins = atlas.enlarged(old.origins[ys // 2, xs // 2], ys % 2, xs % 2)
        if not index:  # full size copies from itself alone, so a match from a smaller level names only the spot
            origins[origins >= 0] = atlas.mapped(origins[origins >= 0], 0)
        canvas.origins[waiting] = origins
    return canvas


def directly(level: Problem, canvas: Canvas, atlas: Atlas, training: Training, plan: Plan) -> Filled:
    """Section 3.1: row by row, without the eigenspace, as there is no estimate yet to complete a pattern."""
    every = 1 + int(np.count_nonzero(level.hole) * len(training.places) / _DIRECT_COMPARISONS)
    patches = 0
    for row in range(len(canvas.state)):
        patches = synthesis.start(canvas, atlas, training, plan, every, row, patches)
        level.progress(row / len(canvas.state))
    return Filled(canvas, np.zeros(canvas.state.shape, np.float32))


def in_order(
    level: Problem, canvas: Canvas, atlas: Atlas, training: Training, plan: Plan, front: decision.Front
) -> Filled:
    """Section 3.2."""
    decisions, area, settled, patches = front.ranks.copy(), np.count_nonzero(level.hole), 0, 0
    while front.row_ranks.any():
        more, patches = synthesis.advance(canvas, atlas, training, plan, front, patches)
        settled += more
        level.progress(settled / area)
    return Filled(canvas, decisions)


def explain(trace: Trace, done: list[Filled]) -> None:
    coarsest, directed = done[:2]
    decisions = np.where(directed.decisions > 0, directed.decisions, np.nan)
    trace.add(
        "picture", "Coarsest level, by direct comparison", _seen(coarsest.canvas, coarsest.canvas.pixels)[..., :3]
    )
    trace.add("map", "Next level: log10 of the decision value", _seen(directed.canvas, np.log10(decisions)))
    trace.add("map", "Its order of work", _seen(directed.canvas, directed.canvas.order))
    trace.add("picture", "That level filled, edges first", _seen(directed.canvas, directed.canvas.pixels)[..., :3])
    trace.add("map", "Order of work at full size", _seen(done[-1].canvas, done[-1].canvas.order))


def _seen(canvas: Canvas, values: np.ndarray) -> np.ndarray:
    """The part that lies in the picture."""
    return values[Box.around(canvas.state != OUTSIDE).slices]
