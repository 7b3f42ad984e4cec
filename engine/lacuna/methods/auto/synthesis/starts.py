"""The first matches, which decide what is copied from where: the best of several tries on the coarse levels."""

from itertools import pairwise

import numpy as np

from lacuna.compute import threads
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import morphology

from ..analysis import sources
from ..analysis.pyramid import Level
from . import patches, quilt, views
from .descent import Setting
from .patches import Matches
from .stage import Stage

_CONTEST_DEPTH = 28.0  # tries are compared on the finest level where the hole is no deeper
_LARGEST_GUESS = 300_000  # pixels of a deep level's box; interpolating across a larger one takes too long
_CONTEST_PATCHES = 6000  # with more patches than this there are fewer tries
_BOLDEST_PIECE, _PIECES = 64, (10, 40)  # sides of a quilt's pieces
_FIRST_TRIES = 10  # in the search for what is like the guess
_HOLD, _GUIDED_HOLD = 0.45, 0.2  # of the guess, in the first rounds; a guide also has its own pull, in every round
_CALM = 3.0 * STEPS_PER_LEVEL  # texture energy
_BAND = 0.7  # of the hole's depth: the surroundings whose roughness a try should have


def best(setting: Setting) -> tuple[Stage, Matches]:
    problem, stages, most = setting.problem, _stages(setting), setting.effort.starts
    count = 1 if problem.is_thin else int(np.clip(most * _CONTEST_PATCHES // len(stages[-1].patches.places), 1, most))
    numbered, at_once = list(enumerate(problem.rng.spawn(count))), 3 * threads.count()
    tries = list(threads.in_batches(lambda job: _tried(setting, stages, *job), numbered, at_once, problem.progress))
    energies = _energies(stages[-1], tries)
    if problem.trace is not None:
        problem.trace.add("curve", "Energy of each start; the least goes on", sorted(energies))
    return stages[-1], tries[energies.argmin()]


def _stages(setting: Setting) -> list[Stage]:
    shallow = [level for level in setting.levels if level.depth.max() <= _CONTEST_DEPTH and not level.hole.all()]
    early = [level for level in shallow if level.step > 1] or setting.levels[:1]

    def stage(level: Level) -> Stage:
        is_worthwhile = level in shallow or (level.box.area <= _LARGEST_GUESS and sources.show_layout(setting.problem))
        seen = views.allowed(setting.problem.steering) + [views.of_piece(each, level) for each in setting.pieces]
        return setting.stage(level, seen, is_worthwhile and not level.hole.all())

    return threads.each(stage, early[::-1])[::-1]


def _tried(setting: Setting, stages: list[Stage], number: int, rng: np.random.Generator) -> Matches:
    """Every other try begins a level later. One in three is a quilt, and the first of those is bold."""
    (stage, *finer), full, hold = stages[min(number % 2, len(stages) - 1) :], setting.levels[-1], 0.0
    # A quilt's large pieces would mix the rows of a vast hole, and bring stray lines onto a calm floor.
    shuns_quilts = setting.guide is not None and (stage.costs.off_row > 0 or np.median(full.known[full.rim, 3]) < _CALM)
    if (number % 3 != 1 or shuns_quilts) and stage.guess is not None:
        matches, target = patches.at_random(stage.patches, stage.atlas, rng), stage.first_target()
        for sweep in range(setting.effort.rounds // 2):
            stage.sweep(target, matches, rng, sweep, _FIRST_TRIES)
        hold = _HOLD if setting.guide is None else _GUIDED_HOLD
    else:
        matches = quilt.start(stage, _BOLDEST_PIECE if number == 1 else int(rng.integers(*_PIECES)), rng)
    setting.refine(stage, matches, rng, hold)
    for coarse, fine in pairwise([stage, *finer]):
        matches = fine.inherit(coarse, matches, np.arange(len(fine.views)), rng)
        setting.refine(fine, matches, rng, hold)
    return matches


def _energies(stage: Stage, tries: list[Matches]) -> np.ndarray:
    """Plain patches agree best, so a try that is calmer than its surroundings costs more."""
    level = stage.level
    energies = np.average([each.costs for each in tries], axis=1, weights=stage.confidence)
    if len(tries) == 1:
        return energies
    reach = int(np.ceil(_BAND * level.depth.max()))
    box = level.box.grown(reach, level.sources.shape)
    band = morphology.widened(level.laid_in(box, level.hole), reach) & level.sources[box.slices]
    if not band.any():
        return energies
    ratios = np.array([_roughness(stage.estimate(each), level.hole) for each in tries])
    ratios /= _roughness(level.values[box.slices], band)
    return energies * np.maximum(ratios, 1 / ratios) ** 2


def _roughness(values: np.ndarray, marks: np.ndarray) -> float:
    """The median, so that one busy thing beside a plain floor does not call for scraps on that floor."""
    return float(np.median(values[..., 3][marks])) + STEPS_PER_LEVEL
