"""Making sure that every pixel of the hole has offsets that lead to a source, which the paper takes for granted."""

import cv2
import numpy as np

from lacuna.compute.kernels import kernel
from lacuna.patches import montage
from lacuna.pixels import morphology
from lacuna.problem import Problem

_PROBES = 512  # pixels of the hole that stand for all
_CHOICES = 6  # offsets that each should have
_LIKE = 25  # levels between a sketched colour and a source that serves it
_TRIED = 600
_MOST_ADDED = 120


def completed(problem: Problem, dominant: np.ndarray, lesser: np.ndarray) -> np.ndarray:
    """The `dominant` offsets, and for pixels that those leave little choice, `lesser` ones or else random ones."""
    rng, room = problem.rng, montage.room(problem.sources)
    probes = _drawn(problem.hole, _PROBES, rng)
    wanted = _CHOICES - _reaches(problem, room, probes, dominant).sum(axis=0)
    chosen = list(dominant)
    for spare in (lesser[:_TRIED], _drawn(room, _TRIED, rng) - _drawn(problem.hole, _TRIED, rng)):
        reaches = _reaches(problem, room, probes, spare)
        preference = 1 / np.sqrt(len(dominant) + 1 + np.arange(len(spare)))
        while len(chosen) < len(dominant) + _MOST_ADDED and (helped := reaches[:, wanted > 0].sum(axis=1)).any():
            best = (helped * preference).argmax()
            chosen.append(spare[best])
            wanted -= reaches[best]
            reaches[best] = False
    return np.array(chosen, np.int32).reshape(-1, 2)


def first_origins(problem: Problem, offsets: np.ndarray) -> tuple[np.ndarray, int]:
    """N×2 origins for the hole, each by the first offset that fits.

    Where none does, as when a small sample must fill a large hole, random tiles stand in. Their side comes second,
    or 0 if none was needed.
    """
    room, places = montage.room(problem.sources), np.argwhere(problem.hole).astype(np.int32, order="C")
    origins = _first_fits(room, places, np.ascontiguousarray(offsets, np.int32))
    left = origins[:, 0] < 0
    if not left.any():
        return origins, 0
    side = max(int(cv2.distanceTransform(np.pad(room, 1).view(np.uint8), cv2.DIST_C, 3).max()), 1)
    tiles, within = np.divmod(places[left], side)
    corners = _drawn(morphology.patch_corners(room, side), int(np.prod(tiles.max(axis=0) + 1)), problem.rng)
    origins[left] = corners[tiles[:, 0] * (tiles[:, 1].max() + 1) + tiles[:, 1]] + within
    return origins, side


def _drawn(marked: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    return np.stack(np.divmod(rng.choice(np.flatnonzero(marked), count), marked.shape[1]), axis=1)


def _reaches(problem: Problem, room: np.ndarray, probes: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """For each offset and probe, whether it leads from there into `room`, and to its sketched colour."""
    ys, xs = (offsets[:, axis, None] + probes[:, axis] for axis in range(2))
    inside = (ys >= 0) & (ys < room.shape[0]) & (xs >= 0) & (xs < room.shape[1])
    ends, starts = (ys * inside, xs * inside), tuple(probes.T)
    reaches = inside & room[ends]
    if problem.sketched is not None:
        unlike = np.square(problem.pixels[ends][..., :3] - problem.pixels[starts][..., :3]).sum(axis=2) > _LIKE**2
        reaches &= ~(unlike & problem.sketched[starts])
    return reaches


@kernel
def _first_fits(room: np.ndarray, places: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    origins = np.full(places.shape, -1, np.int32)
    for i in range(len(places)):
        for k in range(len(offsets)):
            y, x = places[i, 0] + offsets[k, 0], places[i, 1] + offsets[k, 1]
            if 0 <= y < room.shape[0] and 0 <= x < room.shape[1] and room[y, x]:
                origins[i, 0], origins[i, 1] = y, x
                break
    return origins
