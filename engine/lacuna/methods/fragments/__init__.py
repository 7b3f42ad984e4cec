"""I. Drori, D. Cohen-Or and H. Yeshurun, "Fragment-Based Image Completion" (SIGGRAPH 2003).

A smooth approximation guesses the hole. From the most confident places inward, round fragments of the known picture,
mirrored, rotated or scaled where that fits, are composited under what is there.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from lacuna.patches import appearance
from lacuna.pixels import morphology
from lacuna.problem import Problem
from lacuna.problem.trace import Trace

from . import poses, search
from .canvas import confidence_map
from .scale import Completed, Scale
from .settings import Settings


class _Effort(NamedTuple):
    tries: int  # random ones for each fragment
    searched: int  # pixels; at a scale whose hole is larger, the coarser scale's fragments are just laid again
    attempts: int  # at the coarsest scale


_EFFORTS = {
    "draft": _Effort(1000, 30_000, 1),
    "normal": _Effort(8000, 150_000, 8),
    "best": _Effort(40_000, 400_000, 16),
}
_ATTEMPT_AREA = 1000  # pixels; a larger hole at the coarsest scale gets fewer attempts
_COARSEST_TRIES = 3  # times as many, as there is no coarser match to start from
_COARSEST_DEPTH = 16  # pixels; scales are added until no part of the hole lies deeper
_ROUGHNESS = 5
_LEAST_SOURCE = 12  # a scale is used only if it has squares of sources with this side


@dataclass(frozen=True)
class Fragments(Settings):
    """The paper's parameters. See docs/methods/fragments.md."""

    name: ClassVar[str] = "fragments"

    def complete(self, problem: Problem) -> np.ndarray:
        levels = _coarse_to_fine(problem)
        allowed = poses.allowed(problem.steering, self.scales, self.handicap)
        areas = [np.count_nonzero(level.hole) for level in levels]
        marks = np.cumsum([0, areas[0] + sum(areas) / 3, *areas[1:]])
        levels = [level.during(*marks[index : index + 2] / marks[-1]) for index, level in enumerate(levels)]
        effort = _EFFORTS[problem.quality]
        done = [self._coarsest(levels[0], allowed, effort)]
        for level, area in zip(levels[1:], areas[1:], strict=True):
            tries = search.EXHAUSTIVE if self.exhaustive else effort.tries if area <= effort.searched else 0
            done.append(Scale(self, level, allowed, done[-1], tries).complete())
        if problem.trace is not None:
            _explain(problem.trace, done, allowed)
        return np.ascontiguousarray(done[-1].pixels[..., :-1])

    def _coarsest(self, level: Problem, allowed: poses.Poses, effort: _Effort) -> Completed:
        """The order of work is partly random and no fragment is taken back, so try a few and keep the best fit."""
        count = int(np.clip(effort.attempts * _ATTEMPT_AREA // np.count_nonzero(level.hole), 1, effort.attempts))
        tries = search.EXHAUSTIVE if self.exhaustive else _COARSEST_TRIES * effort.tries
        parts = (level.during(index / count, (index + 1) / count) for index in range(count))
        return min((Scale(self, part, allowed, None, tries).complete() for part in parts), key=Completed.misfit)


def _coarse_to_fine(problem: Problem) -> list[Problem]:
    """The problem at two scales or more, if the sources allow. Each has roughness as one more channel."""
    pixels = np.dstack([problem.pixels, appearance.describe(problem, _ROUGHNESS).pixels[..., -1]])
    halvings = max(1, int(np.ceil(np.log2(morphology.depth(problem.hole).max() / _COARSEST_DEPTH))))
    return appearance.levels(replace(problem, pixels=pixels), _LEAST_SOURCE)[halvings::-1]


def _explain(trace: Trace, done: list[Completed], allowed: poses.Poses) -> None:
    coarsest, canvas = done[0], done[-1].canvas
    hole = canvas.matte < 1
    trace.add("picture", "Smooth approximation, coarsest scale", coarsest.approximation[..., :-1])
    trace.add("map", "Confidence at the start", confidence_map(coarsest.canvas.matte))
    trace.add("picture", "Coarsest scale completed", coarsest.pixels[coarsest.canvas.box.slices][..., :-1])
    trace.add("map", "Order of the fragments", canvas.record[..., 0])
    trace.add("map", "Radius of the fragments", canvas.record[..., 1])
    trace.add("map", "Scale of their sources", np.where(hole, allowed.scale[canvas.origins[..., 2]], np.nan))
    trace.add("map", "Their orientation (0 is upright)", np.where(hole, allowed.turn[canvas.origins[..., 2]], np.nan))
    height, width = done[-1].pixels.shape[:2]
    origins = np.full((height, width), -1, np.int64)
    origins[canvas.box.slices][hole] = canvas.origins[hole, 0] * width + canvas.origins[hole, 1]
    trace.add("origins", "Where each fragment came from", origins)
    trace.add("curve", "Mean confidence by level set, scale after scale", [c for s in done for c in s.confidences])
