"""N. Kawai, T. Sato and N. Yokoya, "Image Inpainting Considering Brightness Change and Spatial Locality of
Textures and Its Evaluation" (PSIVT 2009).

Every window that touches the hole should look like some known window, which may be a little brighter or darker and
had better lie near. Matching the windows and averaging their matches take turns to lower that energy.
"""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from lacuna.methods import parameters
from lacuna.patches import appearance
from lacuna.pixels import interpolation, morphology
from lacuna.problem import SOURCE_PATCH, Problem, seams

from .stage import Stage

# By quality: the most iterations at the coarsest level, and at full size.
_ITERATIONS = {"draft": (10, 1), "normal": (30, 3), "best": (60, 6)}
# Windows to search in one iteration. A stage with fewer searches each several times, nearer to exhaustively.
_SEARCHES = {"draft": 1_000, "normal": 6_000, "best": 40_000}
_MOST_SWEEPS = 12
_COARSEST_DEPTH = 0.6  # in windows: the pyramid ends where no pixel of the hole lies deeper
_SUMMED_COLORS = 3  # w_dis is set against a sum over red, green and blue; the working space takes their mean
_CONVERGED = 0.002  # an iteration that lowers the energy by a smaller share is the last


@dataclass(frozen=True)
class Energy:
    """The paper's parameters. See docs/methods/energy.md."""

    name: ClassVar[str] = "energy"
    window: int = 9
    """The side of the windows."""
    last_window: int = 3
    """At full size they shrink to this side, by two pixels at a time."""
    brightness: bool = True
    """Whether a match's brightness is scaled to fit."""
    brightness_range: float = 0.1
    """D: the coefficient α stays within 1 ± this."""
    locality: bool = True
    """Whether distant matches cost more."""
    locality_weight: float = 120
    """w_dis, the cost for each pixel of a distant match, in squared levels of 255."""
    locality_slope: float = 0.4
    """K, the steepness of the sigmoid from near to distant."""
    locality_distance: float = 20
    """X0, the middle of that sigmoid, in pixels."""
    falloff: float = 1.3
    """c: a window weighs this many times less for each pixel that it lies deeper in the hole."""
    roughness: float = 3
    """The weight of local roughness beside colour. The paper compares colour only, which is 0."""
    coarse_locality: float = 1
    """On the reduced levels, w_dis is this many times as large. The paper has 1."""
    smooth_start: bool = False
    """Whether the hole begins as a smooth fill. The paper begins with its boundary's mean."""
    keep_detail: bool = False
    """Whether the detail that the last average cancels is brought back. The paper leaves the average as it is."""

    def __post_init__(self) -> None:
        parameters.check_switches(self, "brightness", "locality", "smooth_start", "keep_detail")
        parameters.check_numbers(self, "int", window=(3, SOURCE_PATCH))
        parameters.check_numbers(self, "int", last_window=(2, self.window))
        parameters.check_numbers(
            self,
            "float",
            brightness_range=(0, 0.9),
            locality_weight=(0, 1e6),
            locality_slope=(0.001, 100),
            locality_distance=(0, 10_000),
            falloff=(1, 10),
            roughness=(0, 10),
            coarse_locality=(0, 100),
        )

    @staticmethod
    def suited_to(problem: Problem) -> "Energy":
        if problem.is_thin:
            return Energy(last_window=5, roughness=2, keep_detail=True)
        return Energy(coarse_locality=12, smooth_start=True, keep_detail=True)

    def complete(self, problem: Problem) -> np.ndarray:
        levels = self._pyramid(appearance.describe(problem, self.roughness))
        sides = [*range(self.window, self.last_window, -2), self.last_window]
        plan = [(level, self.window) for level in levels[:0:-1]] + [(levels[0], side) for side in sides]
        marks = np.cumsum([0] + [level.matte.size for level, _ in plan])
        marks = 0.95 * marks / marks[-1]
        stage: Stage | None = None
        energies = []
        for index, (level, side) in enumerate(plan):
            previous, stage = stage, self._stage(level, side, 1 if level is levels[0] else self.coarse_locality)
            if previous is None:
                stage.start_from(_smooth_fill(level) if self.smooth_start else _boundary_means(level))
            else:
                stage.inherit(previous)
            most = _most_iterations(problem.quality, levels.index(level), len(levels))
            energies += _minimise(stage, most, level.during(*marks[index : index + 2]), previous is None)
        assert stage is not None
        if problem.trace is not None:
            problem.trace.add("curve", "Energy by iteration", energies)
            stage.explain(problem.trace)
        averaged = stage.render(problem.pixels)
        return seams.match_border(
            problem, stage.with_detail(averaged, problem.pixels) if self.keep_detail else averaged
        )

    def _pyramid(self, described: Problem) -> list[Problem]:
        depth = float(morphology.depth(described.hole).max())
        halvings = max(int(np.ceil(np.log2(depth / (_COARSEST_DEPTH * self.window)))), 0)
        return appearance.levels(described, self.window)[: halvings + 1]

    def _stage(self, level: Problem, side: int, locality: float = 1) -> Stage:
        adapts = self.brightness and level.steering.adapt_color is not False
        return Stage(level, side, self.falloff, locality * self._penalties(side), self.brightness_range * adapts)

    def _penalties(self, side: int) -> np.ndarray:
        """Equation 4 times w_dis, for each whole distance until the sigmoid has levelled out."""
        distances = np.arange(self.locality_distance + 12 / self.locality_slope) + 0.5
        sigmoid = (1 + np.tanh(self.locality_slope * (distances - self.locality_distance) / 2)) / 2
        return self.locality * self.locality_weight / _SUMMED_COLORS * side**2 * sigmoid


def _most_iterations(quality: str, level: int, levels: int) -> int:
    coarsest, finest = _ITERATIONS[quality]
    return min(coarsest, finest * 2**level * (2 if level == levels - 1 else 1))


def _minimise(stage: Stage, most: int, problem: Problem, first: bool) -> list[float]:
    """Processes (i) and (ii) in turn, until the energy settles. Returns it by iteration."""
    energies: list[float] = []
    sweeps = min(max(_SEARCHES[problem.quality] // len(stage.lattice), 1), _MOST_SWEEPS)
    for iteration in range(most):
        energies.append(stage.match(_MOST_SWEEPS if first and not iteration else sweeps))
        stage.average()
        problem.progress((iteration + 1) / most)
        if iteration and energies[-1] >= (1 - _CONVERGED) * energies[-2]:
            break
    return energies


def _smooth_fill(problem: Problem) -> np.ndarray:
    return interpolation.spread(problem.pixels, ~problem.hole)[problem.hole]


def _boundary_means(problem: Problem) -> np.ndarray:
    """N×4: for each pixel of the hole, the mean of the known pixels round its part of the hole."""
    reached = morphology.widened(problem.hole, 1)
    count, parts = cv2.connectedComponents(reached.view(np.uint8))
    rim = reached & ~problem.hole
    sums = np.stack([np.bincount(parts[rim], channel, count) for channel in problem.pixels[rim].T], axis=1)
    means = sums / np.maximum(np.bincount(parts[rim], minlength=count), 1)[:, None]
    return means[parts[problem.hole]].astype(np.float32)
