"""K. He and J. Sun, "Statistics of Patch Offsets for Image Completion" (ECCV 2012).

Similar patches of a picture lie at a few dominant offsets from each other. The hole is a montage of the picture
shifted by those.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lacuna.methods import parameters
from lacuna.patches import appearance, graph_cut
from lacuna.patches.montage import Montage
from lacuna.pixels import interpolation
from lacuna.pixels.box import Box
from lacuna.problem import SOURCE_PATCH, Problem

from . import coverage, statistics

# By quality: how many nodes a cut may have, and how often every offset is offered.
_EFFORT = {"draft": (1500, 1), "normal": (4000, 2), "best": (16000, 3)}
_WEAKEST = 1 / 1024  # of the highest peak; fewer votes cost no more
_BLUR, _PROBES = 8.0, 1000


@dataclass(frozen=True)
class Offsets:
    """The paper's parameters. See docs/methods/offsets.md."""

    name: ClassVar[str] = "offsets"
    patch: int = 8
    """The side of the patches that are matched."""
    count: int = 60
    """K, the number of dominant offsets."""
    region: float = 3
    """Patches are matched in a box this many times as long as the hole's."""
    nearest: float = 1 / 15
    """τ, the shortest offset, as a share of that box's longer side."""
    smoothing: float = math.sqrt(2)
    """σ of the Gaussian that smooths the histogram."""
    peak_window: int = 8
    """d: a peak is the highest bin in a window of this side."""
    working_pixels: int = 800 * 600
    """A larger box is solved at a smaller size, and its seams are mended at full size."""
    roughness: float = 2
    """The weight of local roughness beside colour. The paper compares colour only, which is 0."""
    support: float = 0
    """What a pixel pays for each halving of its offset's votes, in squared levels of 255. The paper has 0."""
    guess: float = 0
    """How much an offset pays for bringing what is unlike a smooth fill of the hole. The paper has 0."""

    def __post_init__(self) -> None:
        parameters.check_numbers(
            self, "int", patch=(3, SOURCE_PATCH), count=(1, 1000), peak_window=(1, 100), working_pixels=(1024, 1e9)
        )
        parameters.check_numbers(self, "float", region=(1, 100), nearest=(0, 0.5), smoothing=(0, 50), roughness=(0, 10))
        parameters.check_numbers(self, "float", support=(0, 1e6), guess=(0, 100))

    @staticmethod
    def suited_to(problem: Problem) -> "Offsets":
        return Offsets() if problem.is_thin else Offsets(support=4, guess=0.2)

    def complete(self, problem: Problem) -> np.ndarray:
        graph_cut.library()
        described = appearance.describe(problem.during(0, 0.9), self.roughness)
        levels = appearance.levels(described, max(self.patch, 5))
        excess = statistics.region(problem.hole, self.region).area / self.working_pixels
        index = min(max(round(math.log(excess, 4)), 0), len(levels) - 1)
        level = levels[index]
        offsets, votes = self.candidates(level.during(0, 0.3))
        halvings = -np.log2(np.maximum(votes / max(votes.max(), 1e-6), _WEAKEST))
        surcharges = self.support * halvings + (self.guess * _strangeness(level, offsets) if self.guess else 0)
        montage = _combine(level.during(0.3, 1), offsets, surcharges)
        if index:
            montage = montage.enlarged(described, 2**index)
        return montage.composed(problem)

    def histogram(self, problem: Problem) -> np.ndarray:
        """How many patches of a described problem have their best match at each offset; (0, 0) is the middle bin."""
        box = statistics.region(problem.hole, self.region)
        if not statistics.can_match(problem.sources[box.slices], self.patch):
            box = Box.around(problem.sources)
        return statistics.histogram(problem, box, self.patch, self.nearest * max(box.shape))

    def candidates(self, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
        """K×2: the dominant offsets, then whatever more it takes to reach every part of the hole. And their votes."""
        smooth = statistics.smoothed(self.histogram(problem), self.smoothing)
        peaks = statistics.peaks(smooth, self.peak_window)
        if problem.trace is not None:
            problem.trace.add("map", "Histogram of offsets", statistics.view(smooth, peaks[: self.count]))
        offsets = coverage.completed(problem, peaks[: self.count], peaks[self.count :])
        bins = (offsets + np.array(smooth.shape) // 2).clip(0, np.subtract(smooth.shape, 1))
        return offsets, smooth[tuple(bins.T)]


def _strangeness(problem: Problem, offsets: np.ndarray) -> np.ndarray:
    """For each offset, the mean squared difference between what it brings, blurred, and a smooth fill."""
    smooth = interpolation.spread(interpolation.blurred(problem.pixels, ~problem.hole, _BLUR), ~problem.hole)
    places = np.argwhere(problem.hole)
    places = places[:: len(places) // _PROBES + 1]
    origins = places + offsets[:, None]
    inside = origins.clip(0, np.subtract(problem.shape, 1))
    there = inside[..., 0], inside[..., 1]
    usable = (inside == origins).all(axis=2) & problem.sources[there]
    squares = np.square(smooth[there] - smooth[tuple(places.T)]).sum(axis=2)
    means = (squares * usable).sum(axis=1) / np.maximum(usable.sum(axis=1), 1)
    return np.where(usable.any(axis=1), means, means.max())


def _combine(problem: Problem, offsets: np.ndarray, surcharges: np.ndarray) -> Montage:
    """Multi-label graph cuts by expansion moves: first on blocks of pixels, then on the pixels along the seams."""
    nodes, rounds = _EFFORT[problem.quality]
    origins, tile = coverage.first_origins(problem, offsets)
    montage = Montage(problem, origins)
    side = math.ceil(math.sqrt(len(origins) / nodes))
    if tile:
        montage.slide_seams(tile // 2)
    for offset, surcharge in zip(offsets, surcharges, strict=True):
        if surcharge:
            montage.charge(offset, surcharge)
    blocks, energies = montage.blocks(side), [montage.energy()]
    for done in range(rounds):
        for index, offset in enumerate(offsets):
            montage.offer(offset, blocks, surcharges[index])
            problem.progress((done + index / len(offsets)) / rounds)
        energies.append(montage.energy())
        if energies[-1] >= energies[-2]:
            break
    montage.slide_seams(side)
    if problem.trace is not None:
        problem.trace.add("curve", "Energy by round of graph cuts", [*energies, montage.energy()])
    return montage
