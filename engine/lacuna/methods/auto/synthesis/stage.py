"""Matching and voting in turn, on one level."""

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.simd import FULL_WEIGHT, PATCH
from lacuna.pixels import morphology

from ..analysis.pyramid import Level
from ..guidance.pull import Pull
from . import atlas, patches, search, vote
from .costs import on_level
from .patches import Matches
from .search import Costs, Target
from .views import View

_GUESS_WEIGHT = 2  # of FULL_WEIGHT: how much a pixel of the hole counts in a match
_CONFIDENCE_DECAY = 1.15  # a patch's weight falls by this factor with each pixel of depth
_DEEPEST = 30  # pixels; deeper patches all have the same confidence
_WINDOW = vote.bell(4.0)
_PATCHES_PER_JOB = 1200


class Stage:
    """What stays the same while a level's matches change."""

    def __init__(
        self,
        level: Level,
        views: list[View],
        stride: int,
        costs: Costs,
        guess: np.ndarray | None,
        pull: Pull,
    ) -> None:
        self.level, self.views = level, views
        self.atlas, self.patches = atlas.lay_out(level, views), patches.covering(level, stride)
        self.known = level.known
        self.costs = on_level(costs, level.step)
        self.depths = self.patch_means(level.depth)
        self.confidence = _CONFIDENCE_DECAY ** -np.minimum(self.depths, _DEEPEST)
        weights = np.where(level.hole, np.int16(_GUESS_WEIGHT), np.int16(FULL_WEIGHT))
        weights += (pull.weights * (FULL_WEIGHT - _GUESS_WEIGHT + 0.5)).astype(np.int16)
        self.weights = cv2.merge([weights] * 4)
        if level.step == 1:  # texture energy beside the hole misses whatever the hole hides
            self.weights[morphology.widened(level.hole, 3) & ~level.hole, 3] = 0
        self._shares = 1 / (self.patch_means(weights.astype(np.float32)) * PATCH**2)
        self.leads = patches.led(self.patches, self.atlas, views, level)
        self.guess, self._pull = guess, pull

    def patch_means(self, values: np.ndarray) -> np.ndarray:
        return cv2.blur(values, (PATCH, PATCH), anchor=(0, 0))[tuple(self.patches.places.T)]

    def first_target(self) -> Target:
        assert self.guess is not None
        return self._target(self._pull.applied(np.rint(self.guess).astype(np.int16)))

    def inherit(self, coarse: "Stage", matches: Matches, numbers: np.ndarray, rng: np.random.Generator) -> Matches:
        """The matches of the level above, at this size. `numbers` gives its views' numbers here, or −1."""
        own = patches.at_random(self.patches, self.atlas, rng)
        nearest = coarse.patches.grid.ravel()[morphology.nearest(coarse.patches.grid >= 0)]
        patches.inherit(self.patches, self.atlas, own, coarse.patches, coarse.atlas, matches, nearest, numbers)
        return own

    def vote_weights(self, matches: Matches) -> np.ndarray:
        return vote.weights(matches.costs, self.confidence)

    def estimate(self, matches: Matches) -> np.ndarray:
        voted, hole = np.empty_like(self.known), self.level.hole
        voters = self.atlas.values, self.patches, matches, self.vote_weights(matches), _WINDOW, hole, self.known
        threads.each(lambda rows: vote.gather(*voters, rows, voted), vote.bands(len(hole), self.patches))
        return voted

    def refine(self, matches: Matches, rng: np.random.Generator, number: int, tries: int, hold: float) -> None:
        """One round. The estimate keeps `hold` of the guess."""
        values = self.estimate(matches)
        if hold and self.guess is not None:
            values = cv2.addWeighted(values, 1 - hold, self.guess, hold, 0, dtype=cv2.CV_16S)
        is_exact = np.average(matches.costs, weights=self.confidence) < self._pull.needless_below
        self.sweep(self._target(values if is_exact else self._pull.applied(values)), matches, rng, number, tries)

    def sweep(self, target: Target, matches: Matches, rng: np.random.Generator, number: int, tries: int) -> None:
        uses, seed = search.count_uses(self.atlas, self.patches, matches), int(rng.integers(1 << 60))
        state = self.atlas, target, self.patches, self.costs, matches, matches.places.copy(), uses
        jobs = threads.spans(len(self.patches.places), max(_PATCHES_PER_JOB, len(self.patches.places) // 24 + 1))
        threads.each(lambda span: search.improve(*state, span, number % 2 == 1, tries, seed), jobs)

    def _target(self, values: np.ndarray) -> Target:
        return Target(values, self.weights, self._shares, self.leads)
