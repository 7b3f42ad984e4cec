"""The first matches, which decide the fill's layout: from a pattern, from a twin, or the best of several tries."""

from functools import partial, reduce
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.patches import features
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from . import (
    bridges,
    carrying,
    courses,
    edges,
    lattice,
    layout,
    layout_model,
    levels,
    patches,
    quilt,
    roughness,
    rules,
    spans,
    views,
)
from .echoes import fusion
from .echoes.pieces import Piece
from .layout import Layout
from .levels import Level
from .patches import Matches
from .plan import Plan
from .spans import Span
from .stage import Stage

_CONTEST_DEPTH = 28.0  # tries are compared on the finest level where the hole is no deeper
_LARGEST_LINES = 300_000  # pixels of a deep level's box; across a larger one they take too long
_CONTEST_PATCHES = 6000  # with more patches than this there are fewer tries
_FINALISTS = 2  # at least so many tries reach the contest's last level
_TWIN_PIXELS = (70_000, 15_000)  # twins are sought on the coarsest level, or the next, if it is no larger
_LEAST_CONTEST, _LEAST_TWIN, _LONGEST_THIN_SHAPE = 14, 28, 280  # lengths of a hole
_BOLDEST_PIECE, _PIECES = 64, (10, 40)  # sides of a quilt's pieces
_FIRST_SWEEPS, _FIRST_TRIES = 4, 10  # the search for what is like the lines
_BLANK = 4.0  # levels of deviation
_CALM = 3.0  # levels of texture energy
_TWIN_MARGIN = 0.5  # one piece always agrees with itself, so it has to win clearly

Start = tuple[Stage, Matches]


def choose(plan: Plan, problem: Problem) -> tuple[Plan, Stage, Matches]:
    """A pattern or a twin may bring what the rim does not call for. The tries may not, and have a plan of their own."""
    (strict, stages), (pattern, twin) = threads.both(lambda: _contest_stages(plan), lambda: _recurrences(plan))
    if strict.shuns_foreign and _has_blank_rim(plan.finest):
        pattern = twin = None
    if pattern is not None:
        return plan, *pattern
    problem.progress(0.2)
    winner = _contest(strict, stages, problem.during(0.2, 0.9))
    if twin is not None and twin[0].level.step >= winner[0].level.step:
        twin = plan.descend(*twin, winner[0].level.step, problem.during(0.9, 1))
        if _residual(*twin) < _TWIN_MARGIN * _residual(*winner) and _follows(strict.arcs, winner[0].level, twin):
            return plan, *twin
    return strict, *winner


def _follows(arcs: list[Span], hinted: Level, twin: Start) -> bool:
    """An outline's rim is found again all along that outline, but it goes on differently there."""
    if not arcs or hinted.step == 1:
        return True
    estimate = twin[0].estimate(twin[1])
    return any(spans.is_shown(arc, hinted, estimate) for arc in arcs)


def _recurrences(plan: Plan) -> tuple[Start | None, Start | None]:
    """A pattern, or else a twin."""
    if plan.problem.is_steered:
        return None, None
    pattern = _pattern(plan)
    return pattern, _twin(plan) if pattern is None else None


def _has_blank_rim(level: Level) -> bool:
    """Such a rim is found again beside anything."""
    return bool(level.known[level.rim, :3].std(axis=0).max() < _BLANK * features.STEPS_PER_LEVEL)


def _has_calm_rim(level: Level) -> bool:
    return bool(np.median(level.known[level.rim, 3]) < _CALM * features.STEPS_PER_LEVEL)


def _residual(stage: Stage, matches: Matches) -> float:
    """How ill the patches agree with each other and with the rim. A twin's remoteness is not held against it."""
    return float(np.average(stage.residuals(matches), weights=stage.confidence))


def _settled(plan: Plan, stage: Stage, matches: Matches) -> Start:
    """Find sources for the few patches that a large piece leaves without."""
    for number in range(2):
        stage.refine(matches, plan.problem.rng, number, plan.effort.tries, lined=False)
    return stage, matches


def _pattern(plan: Plan) -> Start | None:
    found = lattice.find(plan.pyramid, plan.problem.rng)
    if found is None:
        return None
    stage = plan.stage(found[0], [views.PLAIN])
    matches = patches.at_random(stage.patches, stage.atlas, plan.problem.rng)
    return _settled(plan, stage, matches) if lattice.copy_by(stage, found[1], matches) else None


def _twin(plan: Plan) -> Start | None:
    small = [
        level
        for level, most in zip(plan.pyramid[:-1] or plan.pyramid, _TWIN_PIXELS, strict=False)
        if level.sources.size <= most
    ]
    offered = plan.views + (views.chosen(plan.problem.steering, None) if plan.effort.thorough else [])
    if len(offered) == 1 or not small or small[-1].hole.all() or _is_dust(plan.finest, _LEAST_TWIN):
        return None
    if len(small) > 1 and not small[0].hole.all() and not quilt.may_have_twin(plan.stage(small[0], offered)):
        return None
    stage = plan.stage(small[-1], offered)
    matches = quilt.twin(stage, plan.problem.rng)
    return None if matches is None else _settled(plan, stage, matches)


def _is_dust(level: Level, least_length: int) -> bool:
    """Whether the hole is only specks, or only a web of cracks: no one shape, whose layout could be in doubt."""
    if level.depth.max() > levels.THIN_DEPTH:
        return False
    length, pieces = max(Box.around(level.hole).shape), cv2.connectedComponents(level.hole.view(np.uint8))[0] - 1
    return pieces > 1 or not least_length <= length <= _LONGEST_THIN_SHAPE


def _contest_stages(whole: Plan) -> tuple[Plan, list[Stage]]:
    """The tries' own plan, with its hints, and the stages that they pass through."""
    plan, problem = whole.without_foreign(), whole.problem
    if plan.effort.thorough and problem.steering.direction == "any" and problem.sketched is None:
        is_plain = len(plan.views) == 1 and problem.guides is None
        entering = edges.find(plan.pyramid)
        if is_plain:
            plan.pyramid = carrying.with_bands(plan.pyramid, problem.trace)
        if entering is not None:
            found, straight = bridges.of(entering)
            plan.pyramid = bridges.drawn(plan.pyramid, found, problem)
            plan.arcs = [span for span in found if any(span.turns)]
            plan.courses = courses.of(straight, found, problem.trace) if is_plain else None
        # The network would take the blur of the flow and the strata for a smooth thing, so it does not see them.
        (plan.layout, plan.pieces), plan.pyramid = threads.both(
            lambda: _layout(plan, whole),
            lambda: carrying.drawn(plan.pyramid, problem.trace) if is_plain else plan.pyramid,
        )
    shallow = [level for level in plan.pyramid if level.depth.max() <= _CONTEST_DEPTH and not level.hole.all()]
    early = [level for level in shallow if level.step > 1] or plan.pyramid[:1]

    def stage(level: Level) -> Stage:
        is_worthwhile = level in shallow or (level.box.area <= _LARGEST_LINES and rules.has_layout(problem))
        seen = plan.views + [views.of_piece(each, level) for each in plan.pieces]
        return plan.stage(level, seen, is_worthwhile and not level.hole.all())

    return plan, threads.each(stage, early[::-1])[::-1]


def _layout(plan: Plan, whole: Plan) -> tuple[Layout | None, list[Piece]]:
    """Echoes are sought in the `whole` plan, which shuns nothing foreign: a window is found again by its frame."""
    pyramid, problem = plan.pyramid, plan.problem
    if not layout.is_wanted(pyramid[-1], problem):
        return None, []
    guessed, echoes = threads.both(
        lambda: layout.of(pyramid, problem),
        lambda: fusion.sought(whole.pyramid, problem.steering, plan.effort.echo_depth),
    )
    if guessed is not None and plan.effort.asks_model:
        guessed = layout_model.improved(guessed, pyramid, problem)
    if guessed is None or echoes is None:
        return guessed, []
    return fusion.mended(guessed, echoes, problem.trace)


def _contest(plan: Plan, stages: list[Stage], problem: Problem) -> Start:
    """Most of a try's time goes to the last stage, so only the better ones get there."""
    last, at_once = stages[-1], 3 * threads.count()
    count = int(np.clip(plan.effort.starts * _CONTEST_PATCHES // len(last.patches.places), 1, plan.effort.starts))
    count = 1 if _is_dust(plan.finest, _LEAST_CONTEST) else count
    heats = stages[:-1] if len(stages) > 2 else stages  # some tries must still begin a level later
    numbered, progress = list(enumerate(problem.rng.spawn(count))), problem.during(0, 0.5).progress
    tries = list(threads.in_batches(lambda job: _begun(plan, heats, *job), numbered, at_once, progress))
    energies = _energies(plan, tries)
    if problem.trace is not None:
        if last.guess is not None and plan.layout is None:
            problem.trace.add("map", "Edges carried across the hole", last.guess[..., 0] / features.STEPS_PER_LEVEL)
        problem.trace.add("curve", "Energy of each start; the least go on", sorted(energies))
    if heats[-1] is not last:
        better = [tries[number] for number in np.argsort(energies, kind="stable")[: max(_FINALISTS, count // 2)]]
        progress = problem.during(0.5, 1).progress
        tries = list(threads.in_batches(lambda each: _carried_on(plan, each, last), better, at_once, progress))
        energies = _energies(plan, tries)
    return last, tries[energies.argmin()].matches


class _Try(NamedTuple):
    stage: Stage
    matches: Matches
    rng: np.random.Generator
    lined: bool


def _energies(plan: Plan, tries: list[_Try]) -> np.ndarray:
    """For tries on one stage."""
    stage = tries[0].stage
    energies = np.average([each.matches.costs for each in tries], axis=1, weights=stage.confidence)
    if len(tries) > 1 and plan.heeds_roughness:
        energies *= roughness.factors(stage.level, [stage.estimate(each.matches) for each in tries])
    return energies


class _Policy(NamedTuple):
    """How one try begins."""

    from_lines: bool  # from the lines across the hole, or else from a quilt
    skips_coarsest: bool
    piece: int | None  # a quilt's side, if it is not left to chance

    @staticmethod
    def of(number: int) -> "_Policy":
        """Two tries in three grow from lines, every other one begins a level later, and the first quilt is bold."""
        return _Policy(number % 3 != 1, number % 2 == 1, _BOLDEST_PIECE if number == 1 else None)


def _begun(plan: Plan, stages: list[Stage], number: int, rng: np.random.Generator) -> _Try:
    policy = _Policy.of(number)
    stage, *finer = stages[min(policy.skips_coarsest, len(stages) - 1) :]
    # A quilt's large pieces would mix the rows of a vast hole, and bring stray lines onto a calm floor.
    shuns_quilts = plan.layout is not None and (stage.rules.off_row > 0 or _has_calm_rim(plan.finest))
    lined = (policy.from_lines or shuns_quilts) and stage.guess is not None
    if lined:
        matches, target = patches.at_random(stage.patches, stage.atlas, rng), stage.first_target()
        for sweep in range(min(_FIRST_SWEEPS, plan.effort.rounds // 2)):
            stage.sweep(target, matches, rng, sweep, _FIRST_TRIES)
    else:
        matches = quilt.start(stage, policy.piece or int(rng.integers(*_PIECES)), rng)
    plan.refine(stage, matches, rng, lined)
    return reduce(partial(_carried_on, plan), finer, _Try(stage, matches, rng, lined))


def _carried_on(plan: Plan, attempt: _Try, stage: Stage) -> _Try:
    matches = stage.inherit(attempt.stage, attempt.matches, np.arange(len(stage.views)), attempt.rng)
    plan.refine(stage, matches, attempt.rng, attempt.lined)
    return attempt._replace(stage=stage, matches=matches)
