"""The labels that each node may take, and what each costs it before any message arrives."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel
from lacuna.patches import appearance, montage
from lacuna.patches.difference import comparable, difference
from lacuna.patches.lattice import Lattice
from lacuna.patches.search import Search
from lacuna.patches.voting import Vote
from lacuna.pixels import morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem, seams

from .propagation import Solution
from .pruning import Choices

_LEAST_LABELS = 256  # a random sample of the source patches must hold this many to stand for them all
_FFT_ALLOWANCE = 8  # transformed pixels for each unit of the budget
_NODES_PER_REPORT = 32
_RUNNERS_UP = 4
_FARTHEST = 8  # beyond this remoteness, all labels are equally far
_SWEEPS = {"draft": 2, "normal": 3, "best": 8}
_AROUND = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1)]


def source_corners(level: Problem, patch: int) -> np.ndarray:
    return morphology.patch_corners(montage.room(level.sources), patch)


def can_try_all(level: Problem, lattice: Lattice, budget: int) -> bool:
    return len(lattice) * int(np.count_nonzero(source_corners(level, lattice.size))) <= budget


def first(level: Problem, lattice: Lattice, budget: int, guess: float = 0) -> Choices:
    """Every source patch, or a sample of them, for every node.

    A web of cracks has too many nodes for that at any size that leaves sources. It is thin, so a smooth fill can
    guide it as a coarser level would.
    """
    corners = np.flatnonzero(source_corners(level, lattice.size)).astype(np.int32)
    bordering = np.count_nonzero(_bordering(level, lattice))
    if bordering * Box.around(level.sources).area > _FFT_ALLOWANCE * budget:
        search = _search(level, lattice, seams.membrane(level.pixels, level.hole)[level.hole])
        return _shortlist(level, search, np.empty((len(lattice), 0, 2), np.int32))
    most = max(budget // len(lattice), _LEAST_LABELS)
    if len(corners) > most:
        corners = np.sort(level.rng.choice(corners, most, replace=False))
    costs = boundary_costs(_guessed(level, guess) if guess else level, lattice, corners)
    return Choices(comparable(level.pixels), lattice, corners[None], costs)


def _guessed(level: Problem, weight: float) -> Problem:
    """With a smooth fill as a hint, so that an inner node does not take whatever fits its neighbours."""
    pixels = np.where(level.matte[..., None] > 0, level.pixels, seams.membrane(level.pixels, level.matte == 0))
    return replace(level, pixels=pixels, matte=np.maximum(level.matte, np.float32(weight)))


def boundary_costs(level: Problem, lattice: Lattice, corners: np.ndarray) -> np.ndarray:
    """N×L, equations 1 and 8: each patch's squared difference from what is known under each node, by FFT."""
    box, size = Box.around(level.sources), lattice.size
    shape = [cv2.getOptimalDFTSize(side) for side in box.shape]
    middle = level.pixels[level.sources].mean(axis=0)  # taken off both sides, so that float32 loses less

    def spectrum(plane: np.ndarray) -> np.ndarray:
        padded = np.zeros(shape, np.float32)
        padded[: plane.shape[0], : plane.shape[1]] = plane
        return cv2.dft(padded, nonzeroRows=len(plane))

    source = (level.pixels[box.slices] - middle) * level.sources[box.slices][..., None]
    squares = [np.square(source[..., :3]).sum(axis=2), np.square(source[..., 3])]
    spectra = [spectrum(plane) for plane in (*np.moveaxis(source, 2, 0), *squares)]
    ys, xs = np.divmod(corners, level.shape[1])
    picks = (ys - box.top) * shape[1] + xs - box.left
    costs = np.zeros((len(lattice), len(corners)), np.float32)

    def correlate(node: int) -> None:
        y, x = lattice.places[node]
        matte, target = level.matte[y : y + size, x : x + size], level.pixels[y : y + size, x : x + size] - middle
        weights = np.dstack([matte, matte, matte, matte == 1])  # a hint tells nothing of roughness
        planes = (*np.moveaxis(-2 * weights * target, 2, 0), matte, weights[..., 3])
        product = sum(cv2.mulSpectrums(a, spectrum(b), 0, conjB=True) for a, b in zip(spectra, planes, strict=True))
        varying = cv2.idft(product, flags=cv2.DFT_SCALE | cv2.DFT_REAL_OUTPUT).ravel()[picks]
        costs[node] = np.maximum(varying + (weights * target**2).sum(), 0)

    nodes = np.flatnonzero(_bordering(level, lattice))
    for start, stop in threads.spans(len(nodes), _NODES_PER_REPORT):
        threads.each(correlate, nodes[start:stop])
        level.progress(stop / max(len(nodes), 1))
    return costs


def guided(level: Problem, lattice: Lattice, coarse: Solution) -> Choices:
    """A shortlist for each node, with the costs of equation 7: against the fill of the level half this size."""
    parents = coarse.field.lattice.parents(lattice, 2)
    ranked = 2 * coarse.ranked_shifts(_RUNNERS_UP)[parents]
    guidance = Vote(lattice, np.ones(len(lattice)), level.hole).mean(
        level.pixels, _corners(level, lattice, ranked[:, :1])[:, 0]
    )
    search = _search(level, lattice, guidance)
    search.adopt(ranked[:, 0])
    nudged = ranked[:, :1] + np.array(_AROUND)
    return _shortlist(
        level, search, np.concatenate([ranked[:, 1:], nudged, _neighbours(lattice, ranked[:, 0])], axis=1)
    )


def remoteness(level: Problem, choices: Choices) -> np.ndarray:
    """N×L: how far each label lies from its node, in depths of the hole with a patch added."""
    lattice = choices.lattice
    (ys, xs), places = np.divmod(choices.corners, np.int32(level.shape[1])), lattice.places.astype(np.float32)
    reach = float(morphology.depth(level.hole).max()) + lattice.size
    return np.minimum(np.hypot(ys - places[:, :1], xs - places[:, 1:], dtype=np.float32) / reach, _FARTHEST)


def _bordering(level: Problem, lattice: Lattice) -> np.ndarray:
    return ~morphology.patch_corners(level.matte == 0, lattice.size)[tuple(lattice.places.T)]


def _search(level: Problem, lattice: Lattice, guidance: np.ndarray) -> Search:
    pixels = level.pixels.copy()
    pixels[level.hole] = appearance.Hints(level).applied(guidance)
    return Search(comparable(pixels), lattice, source_corners(level, lattice.size), level.rng)


def _shortlist(level: Problem, search: Search, inherited: np.ndarray) -> Choices:
    """The N×M×2 `inherited` shifts, and the best matches found for each node and its neighbours."""
    lattice, sweeps, found = search.lattice, _SWEEPS[level.quality], []
    for sweep in range(sweeps):
        search.sweep(32)
        found.append(search.shifts[:, None])
        level.progress((sweep + 1) / sweeps)
    shifts = np.concatenate([inherited, *found, _neighbours(lattice, search.shifts)], axis=1)
    corners = np.sort(_corners(level, lattice, shifts), axis=1)
    return Choices(
        search.packed, lattice, corners, _guided_costs(search.packed, lattice.corners, corners, lattice.size)
    )


def _neighbours(lattice: Lattice, shifts: np.ndarray) -> np.ndarray:
    """N×9×2: the shifts of the nodes round each, or its own where there is none."""
    beside = np.stack([lattice.beside(*way) for way in _AROUND], axis=1)
    return shifts[np.where(beside < 0, np.arange(len(lattice))[:, None], beside)]


def _corners(level: Problem, lattice: Lattice, shifts: np.ndarray) -> np.ndarray:
    """N×M: the source patches that N×M×2 shifts lead to, or −1."""
    places = np.clip(lattice.places[:, None] + shifts, 0, np.subtract(level.shape, lattice.size))
    corners = (places[..., 0] * level.shape[1] + places[..., 1]).astype(np.int32)
    return np.where(source_corners(level, lattice.size).ravel()[corners], corners, np.int32(-1))


@kernel
def _guided_costs(packed: np.ndarray, nodes: np.ndarray, corners: np.ndarray, size: int) -> np.ndarray:
    """Infinite for what is no label, and for a label's repeats in its sorted row."""
    costs = np.full(corners.shape, np.inf, np.float32)
    for node in range(len(nodes)):
        for k in range(corners.shape[1]):
            if corners[node, k] >= 0 and (k == 0 or corners[node, k] != corners[node, k - 1]):
                costs[node, k] = difference(packed, nodes[node], corners[node, k], size, size)
    return costs
