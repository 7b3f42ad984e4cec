"""The completion at one scale: the body of the paper's Figure 3."""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute.kernels import kernel, scramble
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, pyramid, seams

from . import approximation, composite, library, order, search, target
from .bias import Bias
from .canvas import COVERED, Canvas, confidence_map
from .poses import Poses
from .settings import Settings

_BATCH = 32  # fragments between two reports of progress
_MARGIN = 8
_COMPARED_PIXELS = 256
_FITTING_RADIUS = 8  # suits any hole; a larger one must not exceed the hole's depth
_COARSEST_BOLDNESS = 1.5  # fragments that lay out the structure may be so much larger
_LEAST_ROOM = 0.1  # of the sources must hold a whole fragment, or it is too large
_SMOOTH = 12  # roughness below which a seam has nothing to hide in
_TONE_BLUR = 4  # pixels
_CONVERGED = 0.25  # levels
_COLD_ITERATIONS, _WARM_ITERATIONS = 50, 3


class Completed(NamedTuple):
    pixels: np.ndarray
    canvas: Canvas
    approximation: np.ndarray  # the canvas before the first fragment
    confidences: list[float]  # the hole's mean before each level set

    def misfit(self) -> float:
        """The mean difference between the fragments and what they overlap."""
        return float(self.canvas.strain[0] / max(self.canvas.strain[1], 1))


class Scale:
    """With no `tries`, nothing is searched for: the coarser scale's fragments are laid again with finer detail."""

    def __init__(self, settings: Settings, problem: Problem, poses: Poses, coarser: Completed | None, tries: int):
        self._settings, self._problem, self._poses = settings, problem, poses
        self._depth = float(morphology.depth(problem.hole).max())
        boldness = 1 if coarser else _COARSEST_BOLDNESS
        radii = self._radii(max(boldness * self._depth, _FITTING_RADIUS))
        self.discs = target.Discs.of(radii, boldness * settings.detail, problem.rng)
        self.library = library.gather(problem, self.discs.radii, float(poses.scale.min()))
        compared = 2**30 if tries == search.EXHAUSTIVE else _COMPARED_PIXELS
        proximity = settings.proximity / max(self._depth, _FITTING_RADIUS)
        self.rules = search.Rules(tries, compared, settings.neighbors, Bias.of(problem.steering), proximity)
        box = Box.around(problem.hole).grown(radii[-1] + _MARGIN, problem.shape)
        self.canvas = Canvas.of(problem, box, 1 - settings.fine_weight if coarser else 0.0)
        self._hole, colors = self.canvas.matte < 1, self.canvas.colors
        self._estimate = self._inherit(coarser) if coarser else None
        rim = morphology.widened(self._hole, 1) & ~self._hole
        colors[self._hole] = colors[rim].mean(axis=0) if self._estimate is None else self._estimate[self._hole]
        self._smooth = colors.copy()
        self._count, self._done = 0, 0.0

    def complete(self) -> Completed:
        canvas, problem = self.canvas, self._problem
        if self.rules.tries:
            self._approximate(_COLD_ITERATIONS if self._estimate is None else _WARM_ITERATIONS)
        first, confidences = canvas.colors.copy(), []
        while self.rules.tries:
            confidence = confidence_map(canvas.alpha)
            confidences.append(float(confidence[self._hole].mean(dtype=np.float64)))
            if confidences[-1] >= 1 - self._settings.epsilon:
                break
            self._place(order.level_set(canvas, confidence, problem.matte.size, self.rules.bias, problem.rng))
            self._approximate(_WARM_ITERATIONS)
        # What ε leaves would show as smooth spots, so the fragments round each are continued over it.
        self.rules = self.rules._replace(tries=0)
        self._place(order.inward(canvas))
        if self._estimate is not None and problem.steering.adapt_color is not False:
            _keep_tone(canvas.colors, self._estimate)
        pixels, part = problem.pixels.copy(), canvas.box.slices
        boxed = replace(problem, pixels=pixels[part], matte=canvas.matte, sources=problem.sources[part])
        pixels[part] = seams.match_border(boxed, canvas.colors)
        return Completed(pixels, canvas, first, confidences)

    def _radii(self, largest: float) -> list[int]:
        sources, (smallest, *larger) = self._problem.sources, self._settings.radii
        room = _LEAST_ROOM * np.count_nonzero(sources)
        fitting = [radius for radius in larger if radius <= largest]
        while fitting and np.count_nonzero(morphology.patch_corners(sources, 2 * fitting[-1])) < room:
            fitting.pop()
        return [smallest, *fitting]

    def _inherit(self, coarser: Completed) -> np.ndarray:
        """Take over the coarser scale's matches, and return its colours on this canvas."""
        box, old = self.canvas.box, coarser.canvas
        places = np.argwhere(self._hole) + box[:2]
        origins = old.origins[places[:, 0] // 2 - old.top, places[:, 1] // 2 - old.left]
        within = np.einsum("nij,nj->ni", self._poses.matrix[origins[:, 2]], places % 2 - 0.5)
        origins[:, :2] = np.rint(2 * origins[:, :2] + 0.5 + within)
        self.canvas.origins[self._hole] = origins
        half = Box(box.top // 2, box.left // 2, (box.bottom + 1) // 2, (box.right + 1) // 2)
        large = pyramid.enlarge(coarser.pixels[half.slices], 2, (2 * half.shape[0], 2 * half.shape[1]), cv2.INTER_CUBIC)
        return large[box.moved(-2 * half.top, -2 * half.left).slices]

    def _approximate(self, iterations: int) -> None:
        """Bring the approximation up to date, and mix in the coarser scale's result as section 7 does."""
        empty = self.canvas.alpha == 0
        if not empty.any():
            return
        part = Box.around(empty).grown(_MARGIN, empty.shape).slices
        empty, smooth = empty[part], self.canvas.colors[part].copy()
        smooth[empty] = self._smooth[part][empty]
        levels = min(self._settings.approximation_levels, max(1, int(np.log2(self._depth))))
        if self._estimate is not None:  # it starts from the coarser result, whose structure more levels would erase
            levels = min(levels, 2)
        for _ in approximation.refine(smooth, empty, levels, _CONVERGED, iterations):
            self._problem.progress(self._done)
        self._smooth[part], values = smooth, smooth[empty]
        if self._estimate is not None:
            values += (1 - self._settings.fine_weight) * (self._estimate[part][empty] - values)
        self.canvas.colors[part][empty] = values

    def _place(self, places: np.ndarray) -> None:
        start, share, used = self._done, len(places) / np.count_nonzero(self._hole), 0
        # The low bands carry the surroundings' tone into a fragment.
        bands = 1 if self._problem.steering.adapt_color is False else self._settings.bands
        while used < len(places):
            key = int(self._problem.rng.integers(2**60))
            passed, self._count = _place_some(
                self.canvas, self.library, self._poses, self.discs, self.rules, places[used:], bands, self._count, key
            )
            used += passed
            self._problem.progress(min(start + share * used / len(places), 1))
        self._done = float(np.mean(self.canvas.alpha[self._hole] >= COVERED))


def _keep_tone(colors: np.ndarray, estimate: np.ndarray) -> None:
    """Where the picture is smooth, take its tone from the coarser scale.

    Seams were blended twice as widely there. Laid anew at each scale, they would show as ragged steps in a sky.
    """
    smooth = 1 / (1 + (np.maximum(colors[..., -1:], estimate[..., -1:]) / _SMOOTH) ** 4)
    colors += cv2.GaussianBlur((estimate - colors) * smooth, (0, 0), _TONE_BLUR)


@kernel
def _place_some(
    canvas: Canvas,
    sources: library.Library,
    poses: Poses,
    discs: target.Discs,
    rules: search.Rules,
    places: np.ndarray,
    most_bands: int,
    count: int,
    key: int,
) -> tuple[int, int]:
    """Give a fragment to each place that is still uncovered at its turn. Returns the places passed and the count."""
    last = count + (1 if rules.tries == search.EXHAUSTIVE else _BATCH)
    for i in range(len(places)):
        y, x = divmod(places[i], canvas.alpha.shape[1])
        if canvas.alpha[y, x] >= COVERED:
            continue
        size = target.adaptive_size(canvas.colors, discs, y, x)
        wanted = target.describe(canvas, sources, poses, discs, size, y, x, rules.most_pixels)
        from_y, from_x, pose = search.best_match(canvas, sources, poses, wanted, rules, scramble(key + i))
        count += 1
        bands = min(most_bands, max(1, int(np.log2(wanted.radius + 0.5)) - 1))
        fragment = composite.Fragment(count, y, x, wanted.radius, from_y, from_x, pose)
        composite.paste(canvas, sources, poses.matrix, fragment, bands)
        if count == last:
            return i + 1, count
    return len(places), count
