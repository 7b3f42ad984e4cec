"""The path of one fill: analyse, guide, start, synthesise, finish."""

from typing import NamedTuple

import numpy as np

from lacuna.compute import threads
from lacuna.problem import Problem, palette

from .analysis import sources
from .analysis.pyramid import Pyramid
from .effort import EFFORTS
from .finish import balance, flats, grain, seams
from .guidance import edges, layout, lines, model, straights
from .guidance.guide import Guide
from .repetition import pattern, polar
from .repetition.correspondences import fusion
from .repetition.correspondences.pieces import Piece
from .synthesis import descent, starts
from .synthesis.descent import Setting
from .thin import kriging


class _Guidance(NamedTuple):
    pyramid: Pyramid
    first_guess: Guide | None  # the network's own, which tells what the rim calls for
    guide: Guide | None
    pieces: list[Piece]  # of the picture, which the guide was mended with
    lines: list[lines.Lines]


def complete(problem: Problem) -> np.ndarray:
    if problem.steering.direction in ("around", "toward"):
        return polar.complete(problem, complete)
    if kriging.is_suited_to(problem):
        return palette.kept(problem, kriging.filled(problem))
    return palette.kept(problem, _filled(sources.without_fringe(problem)))


def _filled(problem: Problem, may_lift: bool = True) -> np.ndarray:
    guidance, (repeats, focus), ruled = threads.all_of(
        lambda: _guidance(problem), lambda: pattern.find(problem), lambda: may_lift and straights.found(problem)
    )
    if ruled:  # this is rare, so the others did not wait for it
        return straights.ruled(problem, _filled(straights.lifted(problem, ruled), may_lift=False), ruled)
    problem.progress(0.3)
    if focus is not None:
        return lines.finished(problem, polar.toward(problem, focus, complete), guidance.lines)
    rest = problem if repeats is None else pattern.laid(problem, repeats)
    if not rest.hole.any():
        return rest.pixels
    filled = _synthesised(rest.during(0.3, 1), guidance, rest is problem)
    filled = grain.kept(rest, filled if guidance.guide is None else balance.kept(rest, filled))
    return flats.kept(rest, lines.finished(rest, filled, guidance.lines if rest is problem else []))


def _guidance(problem: Problem) -> _Guidance:
    pyramid, effort = Pyramid.of(problem), EFFORTS[problem.quality]
    if not (effort.guide_area and layout.is_wanted(problem, pyramid)):
        return _Guidance(pyramid, None, None, [], [])

    def guessed() -> tuple[Pyramid, Guide | None]:
        guide = layout.guessed(bridged := edges.bridged(pyramid), effort.guide_area, problem.trace)
        return bridged, model.improved(guide, bridged, problem) if guide and effort.asks_model else guide

    (bridged, guide), found, crossing = threads.all_of(
        guessed,
        lambda: fusion.sought(pyramid, problem.steering, effort.correspondence_depth),
        lambda: lines.found(pyramid),
    )
    mended, pieces = (guide, []) if guide is None or found is None else fusion.mended(guide, found, problem.trace)
    return _Guidance(bridged, guide, mended, pieces, crossing)


def _synthesised(problem: Problem, guidance: _Guidance, is_whole: bool) -> np.ndarray:
    """Unless the hole `is_whole`, a pattern has filled some of it."""
    pyramid = guidance.pyramid if is_whole else edges.bridged(Pyramid.of(problem))
    levels = pyramid.searched(sources.foreign(problem, pyramid.full, guidance.first_guess))
    setting = Setting.of(problem, levels, guidance.guide, guidance.pieces)
    stage, matches = descent.to_full_size(setting.during(0.4, 0.7), *starts.best(setting.during(0, 0.4)))
    return seams.pixels(problem.during(0.7, 1), stage, matches)
