"""C.-W. Fang and J.-J. J. Lien, "Fast Directional Image Completion" (Lecture Notes in Computer Science 4872).

Patches are found by their O-shaped borders, in an eigenspace trained on the reduced levels. The hole is filled from
the coarsest level up, edges first.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from lacuna.methods import parameters
from lacuna.patches import appearance
from lacuna.patches.montage import Montage
from lacuna.pixels import morphology
from lacuna.problem import SOURCE_PATCH, Problem, pyramid
from lacuna_client.errors import LacunaError

from . import decision, stages, training
from .atlas import Atlas
from .synthesis import Plan

# By quality: training patterns, the shortlist of them for each patch, and how far a match is refined.
_EFFORT = {"draft": (8000, 8, 1), "normal": (40_000, 32, 3), "best": (120_000, 128, 3)}
_LARGEST_TRAINED_HOLE = 50_000  # pixels; a level with a larger hole only refines, as full size does
_LEAST_PATTERNS = 200
_ROUGHNESS = 3.5


@dataclass(frozen=True)
class Directional:
    """The paper's parameters. See docs/methods/directional.md."""

    name: ClassVar[str] = "directional"
    patch: int = 15
    """The side of a patch; odd."""
    thickness: int = 2
    """ω: the width of a patch's O-shaped border."""
    window: int = 7
    """The side of the decision window; odd."""
    energy: float = 0.98
    """The share of the eigenvalues' sum that the eigenspace keeps. 1 switches PCA off."""
    clusters: int = 32
    """c: the clusters of the vector quantisation. 1 switches it off."""
    threshold: float = 30
    """The decision value from which a patch is searched for along its edge."""
    hessian_order: bool = True
    """Whether the decision value sets the order of work. Otherwise the hole is peeled from the outside in."""
    along_edges: bool = True
    """Whether there is a directional search."""
    inside: float = 1
    """The weight of a patch's inside, beside its border, when the best few are compared directly. The paper has 0."""
    guess: float = 0
    """The weight of a smooth fill on the coarsest level; it adds to the estimate's on finer ones. The paper has 0."""
    proximity: float = 0
    """The share that a match costs extra for each depth of the hole that it lies away. The paper has 0."""

    def __post_init__(self) -> None:
        parameters.check_switches(self, "hessian_order", "along_edges")
        parameters.check_numbers(self, "int", patch=(5, SOURCE_PATCH - 1), clusters=(1, 1000))
        parameters.check_numbers(self, "int", thickness=(1, self.patch // 2), window=(3, SOURCE_PATCH - 1))
        parameters.check_numbers(
            self, "float", energy=(0.01, 1), threshold=(1, 1e9), inside=(0, 10), guess=(0, 0.8), proximity=(0, 10)
        )
        if self.patch % 2 == 0 or self.window % 2 == 0:
            raise LacunaError(f"directional: patch and window must be odd, not {self.patch} and {self.window}")

    @staticmethod
    def suited_to(problem: Problem) -> "Directional":
        return Directional(patch=9 if problem.is_thin else 11, guess=0.2, proximity=0.6)

    def complete(self, problem: Problem) -> np.ndarray:
        levels = self._pyramid(appearance.describe(problem, _ROUGHNESS))
        atlas = Atlas.of(levels, self.patch)
        levels = [replace(level, pixels=atlas.view(index, level.shape)) for index, level in enumerate(levels)]
        problem.progress(0.1)
        first, places = _training_patches(atlas, levels, _EFFORT[problem.quality][0])
        border = training.o_shape(self.patch, self.thickness)
        trained = training.train(atlas, places, border, self.energy, self.clusters, lambda: problem.progress(0.2))

        areas = [np.count_nonzero(level.hole) for level in levels]
        marks = 0.3 + 0.6 * np.cumsum([0, *areas[::-1]]) / sum(areas)
        done: list[stages.Filled] = []
        for step, index in enumerate(reversed(range(len(levels)))):
            level = levels[index].during(*marks[step : step + 2])
            refines = index < max(first, 1)
            plan = self._plan(level, atlas, atlas.mapped(trained.places, index) if refines else trained.places, step)
            canvas = stages.prepare(
                level, index, atlas, max(self.patch, self.window), done[-1] if done else None, self.guess
            )
            if done:
                front = decision.Front.of(canvas, self.window // 2, self.hessian_order)
                done.append(stages.in_order(level, canvas, atlas, trained, plan, front))
            else:
                done.append(stages.directly(level, canvas, atlas, trained, plan))
        if problem.trace is not None:
            stages.explain(problem.trace, done)
        origins = canvas.origins[np.isfinite(canvas.order)]
        return Montage(levels[0], np.column_stack(np.divmod(origins, atlas.pixels.shape[1]))).composed(problem)

    def _pyramid(self, described: Problem) -> list[Problem]:
        """Three levels or more, down to one at which a patch spans the hole."""
        levels, depth = [described], morphology.depth(described.hole).max()
        while len(levels) < 3 or depth > self.patch / 2:
            smaller = pyramid.reduce(levels[-1], 2)
            if smaller.hole.all():
                break
            levels.append(smaller)
            depth /= 2
        return levels

    def _plan(self, level: Problem, atlas: Atlas, places: np.ndarray, step: int) -> Plan:
        _, shortlist, spread = _EFFORT[level.quality]
        emphasis = np.where(training.o_shape(self.patch, self.thickness), 1, self.inside).astype(np.float32)
        threshold = float(self.threshold) if step == 1 and self.along_edges else np.inf
        depth, spare = float(morphology.depth(level.hole).max()) + self.patch, int(atlas.centres.argmax())
        near = 2 * depth * (self.proximity > 0)
        return Plan(level.shape, emphasis, places, shortlist, threshold, spread, spare, self.proximity / depth, near)


def _training_patches(atlas: Atlas, levels: list[Problem], most: int) -> tuple[int, np.ndarray]:
    """The finest level to train on, and the patches. Full size serves only if the reduced levels have too few."""
    small = [np.count_nonzero(level.hole) <= _LARGEST_TRAINED_HOLE for level in levels[1:-1]]
    first = 1 + [*small, True].index(True)
    while len(places := training.choose(atlas, first, most)) < _LEAST_PATTERNS and first > 0:
        first -= 1
    return first, places
