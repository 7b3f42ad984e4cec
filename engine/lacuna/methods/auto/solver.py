"""The stages of one fill, in order. Each leaves to the next what it cannot do."""

from dataclasses import replace
from functools import partial

import numpy as np

from lacuna.compute import threads
from lacuna.compute.simd import PATCH
from lacuna.pixels import fringe, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, palette

from . import grain, kriging, parts, patchwork, polar
from .structure import ends, flats, lifting, repeats, stripes, strokes, vanishing
from .structure.view import View

_ENOUGH_PATCHES = 0.46  # the share of the pixels among thin holes at which a whole patch begins
_LEAST_FAN_DEPTH = 24  # across a shallower hole, lines toward a point are as good as parallel


def complete(problem: Problem) -> np.ndarray:
    return palette.kept(problem, parts.complete(problem, _filled))


def _filled(problem: Problem) -> np.ndarray:
    if problem.is_steered:
        return patchwork.complete(problem)
    if problem.is_scattered or (problem.is_thin and _is_dense(problem)):
        return kriging.filled(problem)
    return patchwork.complete(problem) if problem.is_thin else _structure_first(problem)


def _is_dense(problem: Problem) -> bool:
    """Whether a net of thin holes leaves too few whole patches between its lines."""
    box = Box.around(problem.hole).grown(4 * PATCH, problem.shape).slices
    room = morphology.patch_corners(~problem.hole[box], PATCH).mean()
    return bool(room < _ENOUGH_PATCHES and problem.sources[box].any())


def _without_fringe(problem: Problem) -> Problem:
    """The fringe is filled too, though never written, so that nothing of the object spreads inward."""
    edge = fringe.of(problem.pixels, problem.hole)
    if not edge.any():
        return problem
    edge = morphology.widened(edge, 1) & ~problem.hole
    if not (problem.sources & ~edge).any():
        return problem
    if problem.trace is not None:
        problem.trace.add("map", "The object's fringe", edge)
    pixels, matte = problem.pixels * ~edge[..., None], problem.matte * ~edge
    return replace(problem, pixels=pixels, matte=matte, sources=problem.sources & ~edge)


def _structure_first(problem: Problem) -> np.ndarray:
    (pattern, focus), (problem, lines) = threads.both(partial(_perspective, problem), partial(_strokes, problem))
    problem.progress(0.05)
    if pattern is None:
        before = [stroke for stroke in lines if any(ends.has_own_color(problem, end) for end in stroke.ends)]
        if (filled := _of_lines(*lifting.lifted(problem, before), focus)) is not None:
            return lifting.laid(filled, before, problem)
    else:
        lines = [stroke for stroke in lines if not repeats.explains(pattern, problem, stroke)]
    ground, shunned = lifting.lifted(problem, lines)
    if pattern is not None and lines and ground.hole.any():
        pattern = repeats.beneath(pattern, ground, lines)
    if ground.hole.any():  # a bold outline can cover all of it
        ground = flats.laid(ground) if pattern is None else repeats.laid(ground, pattern, shunned)
    filled = ground.pixels
    if ground.hole.any():
        breaks_pattern = pattern is not None and not (ground.hole == problem.hole).all()
        filled = grain.kept(ground, patchwork.complete(ground.during(0.05, 1), shunned, breaks_pattern))
    return lifting.laid(filled, lines, problem)


def _of_lines(ground: Problem, shunned: np.ndarray | None, focus: tuple[float, float] | None) -> np.ndarray | None:
    """The fill, if the ground itself is made of lines: stripes, or a fan."""
    if not ground.hole.any():
        return None
    if (striped := stripes.hinted(ground)) is not ground:
        plain = flats.laid(ground)  # where it can tell the edges, it draws them exactly
        return patchwork.complete(striped.during(0.05, 1), shunned) if plain.hole.any() else plain.pixels
    if focus is None:
        return None
    adapts = ground.steering.adapt_color is not False
    steering = replace(ground.steering, direction="toward", point=focus, adapt_color=adapts)
    return polar.complete(replace(ground, steering=steering), patchwork.complete)


def _strokes(problem: Problem) -> tuple[Problem, list[strokes.Stroke]]:
    """The problem without its fringe, which would hide where they leave the hole, and the strokes."""
    problem = _without_fringe(problem)
    return problem, strokes.find(problem)


def _perspective(problem: Problem) -> tuple[repeats.Pattern | None, tuple[float, float] | None]:
    """A pattern on a plane, or else a point that the lines run toward."""
    view = View.of(problem)
    points = vanishing.points(view)
    fanning = points if problem.depth >= _LEAST_FAN_DEPTH else []
    pattern, focus = threads.both(partial(repeats.find, problem, view, points), partial(vanishing.focus, view, fanning))
    return pattern, focus if pattern is None else None
