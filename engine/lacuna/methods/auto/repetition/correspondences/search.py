"""Where each stretch of the rim is found again: shifted, mirrored or at another size."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import kernel
from lacuna.pixels.box import Box

from ...analysis.pyramid import Level

REACH = 80  # pixels from the hole's box
NOISE = 100.0  # squared feature units: a misfit that tells nothing
_SECTORS = 8
_PROBES = 140  # pixels of the rim that stand for all of it
_BAND = 2.5  # pixels from the hole, over which their weight falls
_STRETCH = 0.9  # the σ of a stretch, in depths of the hole
_LEAST_SEEN, _LEAST_COVERED = 0.55, 0.6  # the share of a stretch, and of the hole beside it, that must land on sources
_RANKS = (0.01, 0.3)  # a correspondence's cost is compared with those of the places so far down the list


class Correspondences(NamedTuple):
    """K of them, in the level's pixels."""

    level: Level
    maps: np.ndarray  # K×2×3: from (y, x) round the hole to its like
    stretches: np.ndarray  # K×3: y, x and σ of the part of the rim that was found there
    rarities: np.ndarray  # K×2: by what factor the other places fit worse, as a logarithm

    def on(self, level: Level) -> "Correspondences":
        scale = self.level.step / level.step
        return Correspondences(level, self.maps * [1, 1, scale], self.stretches * scale, self.rarities)

    @property
    def area(self) -> Box:
        """Holds them all, on the level below the one that was searched."""
        return self.level.box.grown(3 * REACH, self.level.sources.shape)

    def landed(self, sheet: np.ndarray, places: np.ndarray) -> np.ndarray:
        """K×N×4: a picture of the area, where each takes each of N×2 places. Outside that it is NaN."""
        maps = (self.maps - np.outer(self.area[:2], [0, 0, 1])).astype(np.float32)
        downs, rights = places.T.astype(np.float32)
        ys, xs = (each[:, :1] * downs + each[:, 1:2] * rights + each[:, 2:] for each in maps.swapaxes(0, 1))
        return cv2.remap(sheet, xs, ys, cv2.INTER_LINEAR, borderValue=(np.nan,) * 4)


def rim_weights(level: Level, band: float) -> np.ndarray:
    """For the level's box."""
    known = ~level.hole
    return known * np.exp(-cv2.distanceTransform(known.view(np.uint8), cv2.DIST_L2, 3) / np.float32(band))


def probes(level: Level, band: float, count: int) -> np.ndarray:
    """N×2 places in the level's box, as dense as the rim's weights."""
    sums = np.cumsum(rim_weights(level, band))
    flat = np.unique(np.searchsorted(sums, (np.arange(count) + 0.5) * sums[-1] / count))
    return np.column_stack(np.unravel_index(flat, level.hole.shape))


def nearness(stretches: np.ndarray, places: np.ndarray) -> np.ndarray:
    """K×N weights."""
    squares = sum(np.square(np.subtract.outer(stretches[:, axis], places[:, axis])) for axis in (0, 1))
    return np.exp(-np.minimum(squares / (2 * stretches[:, 2:] ** 2), 20), dtype=np.float32)


def find(level: Level, matrices: list[np.ndarray]) -> Correspondences | None:
    """For each stretch, the best place under each of these linear maps."""
    places, inside = probes(level, _BAND, _PROBES), np.argwhere(level.hole)
    stretches, values = _stretches(places, float(level.depth.max())), level.known[tuple(places.T)].astype(np.float32)
    sectors, mixes = nearness(stretches[:-1], places).argmax(axis=0), nearness(stretches, stretches[:-1])
    mixes /= mixes[:, sectors].sum(axis=1, keepdims=True)
    beside = np.array([np.average(inside, axis=0, weights=each) for each in nearness(stretches, inside)])
    area, pad = level.box.grown(REACH, level.sources.shape), max(level.hole.shape)
    sheet = np.zeros((5, *np.add(area.shape, 2 * pad)), np.float32)
    sheet[:, pad:-pad, pad:-pad] = [*np.moveaxis(level.values[area.slices], 2, 0), level.sources[area.slices]]
    covered = cv2.GaussianBlur(sheet[4], (0, 0), stretches[0, 2] / 1.5)
    rooms = np.lib.stride_tricks.sliding_window_view(covered, area.shape)
    middle, corner = np.array(level.hole.shape) // 2, np.array(level.box[:2])

    def under(matrix: np.ndarray) -> list[tuple[np.ndarray, ...]]:
        corners, insides = (np.rint((each - middle) @ matrix.T).astype(int) + pad for each in (places, beside))
        costs, shift = _costs(sheet, corners, values, sectors, mixes, rooms[tuple(insides.T)]), area[:2]
        return [
            (np.column_stack([matrix, place + shift - matrix @ (middle + corner)]), stretches[number], rarity)
            for number, place, rarity in _cheapest(costs)
        ]

    if not (found := [correspondence for each in threads.each(under, matrices) for correspondence in each]):
        return None
    maps, own, rarities = map(np.array, zip(*found, strict=True))
    return Correspondences(level, maps, own + np.append(corner, 0), rarities)


def aligned(found: Correspondences) -> Correspondences:
    """Each is moved to where its stretch fits best, by less than a pixel of the level that it was found on."""
    level, own = found.level, probes(found.level, 2 * _BAND, 2 * _PROBES)
    sheet, near = level.values[found.area.slices].astype(np.float32), nearness(found.stretches, own + level.box[:2])
    sheet[~level.sources[found.area.slices]] = np.nan
    steps = np.argwhere(np.ones((3, 3))) - 1
    landed = found.landed(sheet, (own + level.box[:2] + steps[:, None]).reshape(-1, 2)).reshape(len(near), 9, -1, 4)
    gaps = np.sqrt(np.einsum("ksnf,ksnf->ksn", *[landed - level.known[tuple(own.T)]] * 2))
    best = steps[np.einsum("ksn,kn->ks", np.where(np.isnan(gaps).any(axis=1, keepdims=True), 0, gaps), near).argmin(1)]
    return found._replace(maps=np.dstack([found.maps[..., :2], found.maps @ np.insert(best, 2, 1, axis=1)[..., None]]))


def _stretches(places: np.ndarray, depth: float) -> np.ndarray:
    """They lie as far apart as they can. The last is the whole rim."""
    chosen, gaps = [], np.full(len(places), np.inf)
    for _ in range(_SECTORS):
        chosen.append(places[gaps.argmax()])
        gaps = np.minimum(gaps, np.hypot(*(places - chosen[-1]).T))
    sigma = max(_STRETCH * depth, gaps.max() / 1.5)
    return np.array([*((*each, sigma) for each in chosen), (*places.mean(axis=0), 100 * sigma)])


def _cheapest(costs: np.ndarray) -> list[tuple[int, np.ndarray, np.ndarray]]:
    """Each stretch's number, place and rarity. No two take the same place."""
    found = []
    for number, own in enumerate(costs):
        ranked, (y, x) = np.sort(own[::3, ::2], axis=None), np.unravel_index(own.argmin(), own.shape)
        if count := np.searchsorted(ranked, np.inf):
            rarity = np.log(ranked[np.multiply(_RANKS, count).astype(int)] / own[y, x])
            found.append((number, np.array([y, x]), rarity))
            costs[:, max(y - 1, 0) : y + 2, max(x - 1, 0) : x + 2] = np.inf
    return found


@kernel
def _costs(
    sheet: np.ndarray,
    corners: np.ndarray,
    values: np.ndarray,
    sectors: np.ndarray,
    mixes: np.ndarray,
    covers: np.ndarray,
) -> np.ndarray:
    """For each stretch, and each place of the hole's middle: how much the probes differ from what they land on."""
    costs, width = np.empty_like(covers), covers.shape[2]
    for y in range(covers.shape[1]):
        sums = np.zeros((_SECTORS, 2, width), np.float32)
        for i in range(len(corners)):
            row, left = y + corners[i, 0], corners[i, 1]
            lights, firsts, seconds = sheet[0, row, left:], sheet[1, row, left:], sheet[2, row, left:]
            energies, usable = sheet[3, row, left:], sheet[4, row, left:]
            squares, counts, (light, first, second, energy) = sums[sectors[i], 0], sums[sectors[i], 1], values[i]
            for x in range(width):
                a, b, c, d = lights[x] - light, firsts[x] - first, seconds[x] - second, energies[x] - energy
                squares[x] += (a * a + b * b + c * c + d * d) * usable[x]
                counts[x] += usable[x]
        for stretch in range(len(mixes)):
            mixed = np.zeros(2 * width, np.float32)
            for sector in range(_SECTORS):
                own, weight = sums[sector].ravel(), mixes[stretch, sector]
                for x in range(2 * width):
                    mixed[x] += weight * own[x]
            for x in range(width):
                seen, covered = mixed[width + x], covers[stretch, y, x]
                cost = (mixed[x] / seen + np.float32(NOISE)) / np.sqrt(seen * covered)
                costs[stretch, y, x] = cost if (seen > _LEAST_SEEN) & (covered > _LEAST_COVERED) else np.inf
    return costs
