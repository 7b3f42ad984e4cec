"""Regular patterns: offsets at which the hole's whole rim repeats, so that copying by them stays in phase."""

import cv2
import numpy as np

from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.pixels import morphology

from .levels import Level
from .patches import Matches
from .stage import Stage

_MOST_PIXELS = 500_000
_BLOCK = 24
_BLOCKS, _PROBES, _CANDIDATES = 40, 400, 300
_LEAST_CONTRAST = 3 * STEPS_PER_LEVEL
_RESIDUAL = 0.15  # the most that a repeat may differ, as a share of the pattern's variance
_LEAST_COVER = 0.97


def find(pyramid: list[Level], rng: np.random.Generator) -> tuple[Level, np.ndarray] | None:
    """The finest level that is quick to search, and K×2 offsets in it, in a random order."""
    crops = [(level, level.box.grown(max(*level.box.shape, 3 * _BLOCK), level.sources.shape)) for level in pyramid]
    level, crop = next((each for each in reversed(crops) if each[1].area <= _MOST_PIXELS), crops[0])
    lightness = level.values[crop.slices][..., 0].astype(np.float32)
    whole = morphology.patch_corners(level.sources[crop.slices], _BLOCK)
    near = level.box.grown(_BLOCK, level.sources.shape).within(crop)
    corners = np.argwhere(whole[near.slices][::4, ::4]) * 4 + np.array(near[:2])
    if not len(corners) or level.hole.all():
        return None

    # One block with detail in both directions proposes the offsets; the rim then tests them.
    corners = rng.choice(corners, _BLOCKS)
    blocks = np.lib.stride_tricks.sliding_window_view(lightness, (_BLOCK, _BLOCK))[tuple(corners.T)]
    best = np.minimum(*(np.abs(np.diff(blocks, axis=axis)).mean(axis=(1, 2)) for axis in (1, 2))).argmax()
    limit = _RESIDUAL * blocks[best].var()
    if blocks[best].std() < _LEAST_CONTRAST:
        return None
    errors = cv2.matchTemplate(lightness, blocks[best], cv2.TM_SQDIFF) / _BLOCK**2
    repeats = (errors < limit) & (errors <= cv2.erode(errors, None)) & whole[: errors.shape[0], : errors.shape[1]]
    offsets = np.argwhere(repeats) - corners[best]
    offsets = offsets[np.argsort(np.hypot(*offsets.T), kind="stable")[1:_CANDIDATES]]
    offsets = np.concatenate([offsets, -offsets])
    residuals = _rim_residuals(level, offsets, rng)
    fitting = offsets[residuals <= min(limit, 1.5 * residuals.min(initial=limit) + STEPS_PER_LEVEL**2)]
    return (level, rng.permutation(fitting)) if len(fitting) else None


def _rim_residuals(level: Level, offsets: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """For each offset, the mean squared difference between the rim and the rim shifted by it."""
    rim = rng.choice(np.argwhere(morphology.widened(level.hole, 6) & ~level.hole), _PROBES) + np.array(level.box[:2])
    seen, there = _allowed(level.sources, rim + offsets[:, None])
    gaps = level.values[there][..., :3].astype(np.float32) - level.values[tuple(rim.T)][:, :3]
    counts = seen.sum(axis=1)
    return np.where(counts > _PROBES / 3, ((gaps**2).sum(axis=2) * seen).sum(axis=1) / np.maximum(counts, 1), np.inf)


def _allowed(marks: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
    """Which places are in the picture and marked, and all of them as an index."""
    inside = places.clip(0, np.subtract(marks.shape, 1))
    index = inside[..., 0], inside[..., 1]
    return (inside == places).all(axis=-1) & (marks[index] > 0), index


def copy_by(stage: Stage, offsets: np.ndarray, matches: Matches) -> bool:
    """Give each patch the first offset that leads to a source. Returns whether nearly all got one."""
    homes, waiting = stage.patches.places + np.array(stage.level.box[:2]), np.arange(len(stage.patches.places))
    for offset in offsets:
        fits = _allowed(stage.atlas.prices, homes[waiting] + offset)[0]
        matches.places[waiting[fits]], matches.costs[waiting[fits]] = homes[waiting[fits]] + offset, 1
        waiting = waiting[~fits]
        if not len(waiting):
            break
    return len(waiting) <= (1 - _LEAST_COVER) * len(homes)
