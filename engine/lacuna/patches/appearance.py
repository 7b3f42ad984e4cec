"""A problem as the patch methods compare it: three channels of colour and one of roughness, at several sizes."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.problem import Problem, pyramid
from lacuna_client.errors import LacunaError

from . import features

_ROUGHNESS_SIDE = 5
_SKETCH_BLUR = 3.0
_SAMPLES, _LIKEST, _PAINT_STEP = 1024, 48, 4
_LEAST_PATCHES = 24
_LEAST_SHARE = 0.1  # of the source patches; a size at which a web of cracks swallows more is too small


def describe(problem: Problem, roughness: float) -> Problem:
    """The problem with four channels. The last is the local mean step in lightness, times `roughness`.

    Colour alone favours smooth patches, and shrinking a picture wipes out its fine texture: this channel keeps both
    in check (Newson et al. 2014).
    """
    quads = features.three_channels(problem.pixels)
    if roughness:
        lightness, known = np.ascontiguousarray(problem.pixels[..., 0]), ~problem.hole
        steps, usable = np.zeros_like(lightness), morphology.patch_corners(known, 2)
        corner = lightness[:-1, :-1]
        steps[:-1, :-1] = cv2.absdiff(corner, lightness[1:, :-1]) + cv2.absdiff(corner, lightness[:-1, 1:])
        sums, counts = (cv2.blur(each, (_ROUGHNESS_SIDE,) * 2) for each in (steps * usable, usable.astype(np.float32)))
        quads[..., 3] = sums / np.maximum(counts, 1e-3) * known * np.float32(roughness / 2)
    if problem.sketched is not None and problem.sketched.any():
        quads[problem.sketched, :3] = _in_the_pictures_colors(quads[problem.sketched, :3], quads, problem)
    return replace(problem, pixels=quads)


def _in_the_pictures_colors(paint: np.ndarray, quads: np.ndarray, problem: Problem) -> np.ndarray:
    """Each of N×3 painted colours as the mean of the source colours most like it.

    A colour that no source has would make every window choose the one patch that comes nearest.
    """
    samples = quads.reshape(-1, 4)[problem.rng.choice(np.flatnonzero(problem.sources), _SAMPLES), :3]
    colors, which = np.unique(np.rint(paint / _PAINT_STEP) * _PAINT_STEP, axis=0, return_inverse=True)
    distances = sum((colors[:, None, channel] - samples[:, channel]) ** 2 for channel in range(3))
    return samples[np.argsort(distances, axis=1, kind="stable")[:, :_LIKEST]].mean(axis=1)[which.ravel()]


def levels(problem: Problem, patch: int) -> list[Problem]:
    """The problem, then at half the size each time, for as long as enough source patches of this side are left."""
    count = np.count_nonzero(morphology.patch_corners(problem.sources, patch))
    if not count:
        raise LacunaError(f"the sources hold no patch of {patch}×{patch} pixels: use smaller patches or more sources")
    found = [problem]
    while min(found[-1].shape) >= 2 * patch:
        level = pyramid.reduce(found[-1], 2)
        least = max(_LEAST_PATCHES, _LEAST_SHARE * count / 4 ** len(found))
        if np.count_nonzero(morphology.patch_corners(level.sources, patch)) < least:
            break
        found.append(level)
    return found


class Hints:
    """Draws estimates of a described problem's hole toward its hints."""

    def __init__(self, problem: Problem) -> None:
        self._hole, self._places = problem.hole, np.flatnonzero(problem.hole)
        self._weights = problem.matte.ravel()[self._places, None]
        self._colors = problem.pixels.reshape(-1, 4)[self._places, :3] if self._weights.any() else None
        self._sketched = None if problem.sketched is None else problem.sketched.ravel()[self._places]

    def applied(self, estimate: np.ndarray) -> np.ndarray:
        """`estimate` is N×4, the hole in row order. A sketch moves its colour, but leaves its detail."""
        if self._colors is None:
            return estimate
        pull = np.zeros_like(estimate)
        pull[:, :3] = (self._colors - estimate[:, :3]) * self._weights
        if self._sketched is not None:
            spread = np.zeros((*self._hole.shape, 4), np.float32)
            spread[self._hole] = pull
            pull[self._sketched] = cv2.GaussianBlur(spread, (0, 0), _SKETCH_BLUR)[self._hole][self._sketched]
        return estimate + pull
