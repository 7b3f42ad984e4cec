"""The energy at one size of the picture and one size of the window."""

import numpy as np

from lacuna.patches import appearance, features
from lacuna.patches.difference import comparable
from lacuna.patches.lattice import Lattice
from lacuna.patches.search import Search
from lacuna.patches.voting import Vote
from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem
from lacuna.problem.trace import Trace

_LEAST_WEIGHT = 1e-20  # deeper windows all weigh this, so that float32 sums stay exact enough
_RADIUS = 32
_FINE, _AROUND, _GREATEST_GAIN = 1.2, 4, 1.8  # detail is finer than the first σ, and is measured over the second
_CHANNELS_WITH_ALPHA = (2, 4, 5)


class Stage:
    """The windows of Ω', their matches, and the estimate of the hole."""

    def __init__(self, level: Problem, side: int, falloff: float, penalties: np.ndarray, gain_range: float) -> None:
        self._level, self._hints, self._hole = level, appearance.Hints(level), np.flatnonzero(level.hole)
        self.packed, self.lattice = comparable(level.pixels), Lattice.touching(level.hole, side)
        allowed = morphology.patch_corners(level.sources, side)
        self.search = Search(self.packed, self.lattice, allowed, level.rng, penalties, gain_range)
        box = Box.around(level.hole).grown(side, level.shape)
        centres = self.lattice.places + side // 2 - (box.top, box.left)
        depths = morphology.depth(level.hole[box.slices])[centres[:, 0], centres[:, 1]]
        self.weights = np.maximum(falloff ** -depths.astype(np.float64), _LEAST_WEIGHT)
        self._vote = Vote(self.lattice, self.weights, level.hole)

    def start_from(self, estimate: np.ndarray) -> None:
        """Take N×4 values for the hole's pixels."""
        quantized = features.quantize(self._hints.applied(estimate))
        self.packed.view(np.int64).ravel()[self._hole] = quantized.view(np.int64).ravel()  # a pixel at a time

    def inherit(self, previous: "Stage") -> None:
        """Start from the matches of a stage with larger windows, or half the size, which keeps more than its pixels."""
        factor = 1 if previous._level.shape == self._level.shape else 2
        parents = previous.lattice.parents(self.lattice, factor)
        self.search.adopt(previous.search.shifts[parents] * factor)
        self.search.gains[:] = previous.search.gains[parents]
        self.average()

    def match(self, sweeps: int) -> float:
        """Process (i), equation 5. Returns equation 1 for each unit of weight and pixel of a window."""
        for _ in range(sweeps):
            self.search.sweep(_RADIUS, lambda: self._level.progress(0))
        return float(np.average(self.search.costs, weights=self.weights)) / self.lattice.size**2

    def average(self) -> None:
        """Process (ii), equation 8."""
        self.start_from(self._vote.mean(self._level.pixels, self.search.corners, self.search.gains))

    def render(self, pixels: np.ndarray) -> np.ndarray:
        """Equation 8 on the picture's own channels, for the hole and the known pixels that touch it."""
        reached = morphology.widened(self._level.hole, 1)
        vote, estimate = Vote(self.lattice, self.weights, reached), pixels.copy()
        estimate[reached] = vote.mean(pixels, self.search.corners, self.search.gains)
        if pixels.shape[2] in _CHANNELS_WITH_ALPHA:  # brighter light makes nothing more opaque
            estimate[reached, -1] = vote.mean(pixels[..., -1:], self.search.corners)[:, 0]
        return estimate

    def with_detail(self, averaged: np.ndarray, pixels: np.ndarray) -> np.ndarray:
        """`averaged`, changed in place: its detail becomes as strong as that of the known pixels that it resembles."""
        hole, box = self._level.hole, Box.around(self._level.hole).grown(_AROUND, self._level.shape).slices
        wanted = np.zeros(hole.shape, np.float32)
        wanted[hole] = self._vote.mean(_strength(_detail(pixels, ~hole), ~hole)[..., None], self.search.corners)[:, 0]
        detail = _detail(averaged[box], np.ones_like(hole[box]))
        gains = interpolation.blurred(wanted[box], hole[box], _AROUND) / (_strength(detail, hole[box]) + 0.1)
        averaged[box] += detail * ((gains.clip(1, _GREATEST_GAIN) - 1) * hole[box])[..., None]
        return averaged

    def explain(self, trace: Trace) -> None:
        level, middle = self._level, self.lattice.size // 2
        centres = tuple((self.lattice.places + middle).T)
        gains, origins = np.full(level.shape, np.nan, np.float32), np.full(level.shape, -1, np.int32)
        gains[centres], origins[centres] = self.search.gains, self.search.corners + middle * (level.shape[1] + 1)
        trace.add("map", "Brightness coefficient", np.where(level.hole, gains, np.nan))
        trace.add("origins", "Where each window came from", np.where(level.hole, origins, -1))


def _detail(pixels: np.ndarray, seen: np.ndarray) -> np.ndarray:
    return pixels - interpolation.blurred(pixels, seen, _FINE)


def _strength(detail: np.ndarray, seen: np.ndarray) -> np.ndarray:
    return interpolation.blurred(np.abs(detail[..., 0]), seen, _AROUND)
