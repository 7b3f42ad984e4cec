"""Poisson fusion of a montage's pieces, kept from the two things that it gets wrong."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.pixels import morphology
from lacuna.problem import Problem, seams

_SKETCH_MARGIN = 3  # the seam round a sketched shape may lie this far outside it
_DRIFT_SIDE = 17  # a correction that is smooth over this many pixels hides no seam
_ANCHORED_DEPTH = 24


def fuse(problem: Problem, origins: np.ndarray) -> np.ndarray:
    """As `seams.compose`, but the edges that a sketch asks for stay, and a grown texture keeps its colours."""
    if problem.trace is not None:
        problem.trace.add("origins", "Where each piece came from", origins)
    if problem.sketched is not None:
        kept = morphology.widened(problem.sketched, _SKETCH_MARGIN) & problem.hole
        problem = replace(problem, pixels=_copied(problem, origins, kept), matte=np.maximum(problem.matte, kept))
    if not problem.hole.any():
        return problem.pixels
    fused = seams.compose(problem, origins)
    return _without_drift(problem, origins, fused) if _is_open(problem) else fused


def _copied(problem: Problem, origins: np.ndarray, where: np.ndarray) -> np.ndarray:
    pixels = problem.pixels.copy()
    pixels[where] = problem.pixels.reshape(-1, pixels.shape[2])[origins[where]]
    return pixels


def _is_open(problem: Problem) -> bool:
    """Whether the hole outgrows its sources toward an edge, where no known pixel holds the colour."""
    hole = problem.hole
    reaches_edge = hole[[0, -1]].any() or hole[:, [0, -1]].any()
    return bool(reaches_edge and np.count_nonzero(hole) > np.count_nonzero(problem.sources))


def _without_drift(problem: Problem, origins: np.ndarray, fused: np.ndarray) -> np.ndarray:
    """A piece that is repeated adds its own slope each time, until the colour runs out of range."""
    correction = fused - _copied(problem, origins, problem.hole)
    drift = cv2.blur(correction, (_DRIFT_SIDE, _DRIFT_SIDE)).reshape(fused.shape)
    return fused - drift * np.minimum(morphology.depth(problem.hole) / _ANCHORED_DEPTH, 1)[..., None]
