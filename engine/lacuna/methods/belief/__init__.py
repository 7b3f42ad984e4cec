"""N. Komodakis and G. Tziritas, "Image Completion Using Efficient Belief Propagation Via Priority Scheduling and
Dynamic Pruning" (IEEE Transactions on Image Processing, 2007).

The hole is a jigsaw of overlapping patches: a Markov random field whose nodes lie on a lattice, and whose labels are
the source patches. The nodes that are surest of their label speak first, and drop their unlikely labels as they do.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lacuna.methods import parameters
from lacuna.patches import appearance, graph_cut
from lacuna.patches.difference import LARGEST_SIDE
from lacuna.patches.lattice import Lattice
from lacuna.problem import Problem
from lacuna.problem.trace import Trace

from . import composition, labels, propagation, pruning
from .propagation import Solution

# By quality: nodes times labels where every source patch is a label, and the most nodes at any level.
# More of the first starts the pyramid at a finer level, which loses large structures.
_EFFORT = {"draft": (500_000, 1_500), "normal": (3_000_000, 6_000), "best": (3_000_000, 24_000)}
_VARIETY = 0.2  # the first label costs rise at random by up to this share, so that another seed gives another fill


@dataclass(frozen=True)
class Belief:
    """The paper's parameters. See docs/methods/belief.md."""

    name: ClassVar[str] = "belief"
    patch: int = 10
    """The side of the patches. Nodes lie half of it apart."""
    least_labels: int = 3
    """L_min: pruning leaves a node at least this many labels."""
    most_labels: int = 16
    """L_max: and at most this many."""
    mediocre: float = 200
    """SSD_0 for each pixel of a patch, in squared levels of 255. b_conf is −SSD_0, and b_prune twice that."""
    similar: float = 0.5
    """Of two labels that differ by less than this share of SSD_0, pruning keeps only the likelier."""
    incoherence: float = 2
    """w_0 for each pixel of a patch: what it costs neighbours not to come from neighbouring places."""
    iterations: int = 3
    """K, the number of forward and backward passes."""
    composition: str = "cut"
    """"cut" joins the patches by graph cuts and Poisson blending; "blend" averages them by confidence."""
    roughness: float = 2
    """The weight of local roughness beside colour. The paper compares colour only, which is 0."""
    guess: float = 0
    """The weight of a smooth fill in the first labels' costs. The paper has 0."""
    proximity: float = 0
    """What a label costs for each pixel of a patch, for each depth of the hole that it lies away. The paper has 0."""

    def __post_init__(self) -> None:
        parameters.check_numbers(self, "int", patch=(4, LARGEST_SIDE), most_labels=(1, 100), iterations=(1, 100))
        parameters.check_numbers(self, "int", least_labels=(1, self.most_labels))
        parameters.check_numbers(
            self,
            "float",
            mediocre=(0, 1e6),
            similar=(0, 100),
            incoherence=(0, 1e6),
            roughness=(0, 10),
            guess=(0, 0.9),
            proximity=(0, 1e6),
        )
        parameters.check_choice(self, "composition", "cut", "blend")

    @staticmethod
    def suited_to(problem: Problem) -> "Belief":
        if problem.is_thin:
            return Belief(patch=8, mediocre=800, roughness=1)
        return Belief(patch=8, mediocre=800, incoherence=25, roughness=3, guess=0.3, proximity=150)

    def complete(self, problem: Problem) -> np.ndarray:
        if self.composition == "cut":
            graph_cut.library()
        budget, most_nodes = _EFFORT[problem.quality]
        levels = appearance.levels(appearance.describe(problem, self.roughness), self.patch + 2)
        lattices = [Lattice.touching(level.hole, self.patch, self.patch // 2) for level in levels]
        last = len(levels) - 1
        finest = next((index for index in range(last) if len(lattices[index]) <= most_nodes), last)
        coarsest = next((i for i in range(finest, last) if labels.can_try_all(levels[i], lattices[i], budget)), last)
        marks = np.linspace(0, 0.8, coarsest - finest + 2)
        solution = None
        for step, index in enumerate(range(coarsest, finest - 1, -1)):
            level, lattice = levels[index].during(*marks[step : step + 2]), lattices[index]
            if solution is None:
                choices = labels.first(level.during(0, 0.2), lattice, budget, self.guess)
                choices.costs[:] *= 1 + _VARIETY * level.rng.random(choices.costs.shape, np.float32)
            else:
                choices = labels.guided(level.during(0, 0.2), lattice, solution)
            if self.proximity:
                choices.costs[:] += self.proximity * self.patch**2 * labels.remoteness(level, choices)
            solution = self.solve(level.during(0.2, 1), choices)
            if problem.trace is not None and not step:
                _explain(problem.trace, solution)
        assert solution is not None
        compose = composition.by_cuts if self.composition == "cut" else composition.by_blending
        return compose(problem.during(0.8, 1), levels[0].during(0.8, 1), solution, 2**finest)

    def solve(self, level: Problem, choices: labels.Choices) -> Solution:
        """Priority-BP, algorithm 1."""
        area = self.patch**2
        rules = pruning.Rules(
            self.least_labels,
            self.most_labels,
            self.mediocre * area,
            self.similar * self.mediocre * area,
            self.incoherence * area,
        )
        return propagation.solve(pruning.prune(choices, rules, level.progress), self.iterations)


def _explain(trace: Trace, solution: Solution) -> None:
    field = solution.field
    for title, values in (("Order of the first pass", np.argsort(field.order)), ("Labels left", field.counts)):
        grid = np.full(-(-np.array(field.lattice.shape) // field.lattice.step), np.nan, np.float32)
        grid[tuple(field.lattice.cells.T)] = values
        trace.add("map", f"{title}, coarsest level", grid)
    trace.add("curve", "Energy by iteration, coarsest level", solution.energies)
