"""The patches that cover a level's hole, and their matches."""

from typing import NamedTuple

import numpy as np

from lacuna.compute.kernels import kernel, tight
from lacuna.compute.simd import PATCH
from lacuna.pixels import morphology

from ..analysis.pyramid import Level
from .atlas import Atlas, price
from .views import View

_LEAST_BELIEF = 0.1  # in a correspondence, for a patch to try it


class Patches(NamedTuple):
    """In row order, on a grid. Places count from the corner of the level's box, which is at `top` and `left`."""

    places: np.ndarray  # N×2 int32: top left corners
    neighbours: np.ndarray  # N×4 int32; itself where there is none
    grid: np.ndarray  # the number of the patch at each point of the grid, or −1
    stride: int
    top: int
    left: int


class Matches(NamedTuple):
    places: np.ndarray  # N×2 int32: corners in the atlas
    costs: np.ndarray  # N float32
    shifts: np.ndarray  # N×4 float32: what to add to the source's channels


def covering(level: Level, stride: int) -> Patches:
    touching = ~morphology.patch_corners(~level.hole, PATCH)
    places, neighbours, grid = _link(touching, stride)
    return Patches(places, neighbours, grid, stride, level.box.top, level.box.left)


def at_random(patches: Patches, atlas: Atlas, rng: np.random.Generator) -> Matches:
    count = len(patches.places)
    corners = np.divmod(atlas.samples[rng.integers(len(atlas.samples), size=count)], atlas.prices.shape[1])
    places = np.column_stack(corners).astype(np.int32)
    return Matches(places, np.full(count, 1e9, np.float32), np.zeros((count, 4), np.float32))


def led(patches: Patches, atlas: Atlas, views: list[View], level: Level) -> np.ndarray:
    """N×3: each patch's corner in the view of the correspondence that is most believed there, and that belief, or 0."""
    leads = np.zeros((len(patches.places), 3), np.float32)
    for view, to_atlas in zip(views, atlas.to_atlas, strict=True):
        if view.piece is not None:
            homes = patches.places + np.array(level.box[:2])
            shift = view.piece.sources(np.zeros((1, 2)), level) @ to_atlas[:, :2].T + to_atlas[:, 2]
            beliefs = view.piece.beliefs_at(homes + PATCH // 2, level)
            is_better = beliefs > np.maximum(leads[:, 2], _LEAST_BELIEF)
            leads[is_better] = np.column_stack([homes + np.rint(shift), beliefs])[is_better]
    return leads


@kernel
def _link(touching: np.ndarray, stride: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    last_y, last_x = touching.shape[0] - PATCH, touching.shape[1] - PATCH
    grid = np.full((-(-last_y // stride) + 1, -(-last_x // stride) + 1), -1, np.int32)
    places, neighbours = np.empty((grid.size, 2), np.int32), np.empty((grid.size, 4), np.int32)
    count = 0
    for row in range(grid.shape[0]):
        for column in range(grid.shape[1]):
            y, x = min(row * stride, last_y), min(column * stride, last_x)
            if not touching[y, x]:
                continue
            grid[row, column], places[count, 0], places[count, 1] = count, y, x
            for side, other in enumerate((grid[row, max(column - 1, 0)], grid[max(row - 1, 0), column])):
                neighbours[count, side] = neighbours[count, side + 2] = count
                if other >= 0:
                    neighbours[count, side], neighbours[other, side + 2] = other, count
            count += 1
    return places[:count], neighbours[:count], grid


@tight
def inherit(
    patches: Patches,
    atlas: Atlas,
    matches: Matches,
    parents: Patches,
    coarse_atlas: Atlas,
    coarse: Matches,
    nearest: np.ndarray,
    views: np.ndarray,
) -> None:
    """Take over the nearest matches of the level above where they fit. `views` has its views' numbers here, or −1."""
    for i in range(len(patches.places)):
        y, x = patches.places[i, 0] + patches.top, patches.places[i, 1] + patches.left
        row = ((y - PATCH // 2) // 2 - parents.top + parents.stride // 2) // parents.stride
        column = ((x - PATCH // 2) // 2 - parents.left + parents.stride // 2) // parents.stride
        j = nearest[min(max(row, 0), nearest.shape[0] - 1), min(max(column, 0), nearest.shape[1] - 1)]
        old = coarse_atlas.view_of_row[coarse.places[j, 0]]
        if views[old] < 0:
            continue
        down = coarse.places[j, 0] - coarse_atlas.to_atlas[old, 0, 2] - parents.places[j, 0] - parents.top
        right = coarse.places[j, 1] - coarse_atlas.to_atlas[old, 1, 2] - parents.places[j, 1] - parents.left
        y = int(y + 2 * down + atlas.to_atlas[views[old], 0, 2])
        x = int(x + 2 * right + atlas.to_atlas[views[old], 1, 2])
        if price(atlas.prices, y, x):
            matches.places[i, 0], matches.places[i, 1], matches.costs[i] = y, x, coarse.costs[j]
            for channel in range(4):
                matches.shifts[i, channel] = coarse.shifts[j, channel]
