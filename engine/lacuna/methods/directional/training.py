"""O-shaped patterns, their eigenspace and its clusters (section 2)."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.compute.kernels import inline, kernel

from .atlas import Atlas

_COLOR_EVERY = 4  # colour and roughness change slowly, so they are read at every so many pixels of the O
_SAMPLE = 4000  # patterns, on which the eigenspace and the clusters are fitted
_LLOYD_ROUNDS = 6


class Training(NamedTuple):
    """The patterns, sorted by cluster."""

    taps: np.ndarray  # K×3: each element of a pattern as down, right and channel
    places: np.ndarray  # M: the patches' centres on the atlas
    patterns: np.ndarray  # M×K
    basis: np.ndarray  # N×K: the first eigenvectors
    weights: np.ndarray  # M×N: the patterns in the eigenspace
    means: np.ndarray  # c×N: of the clusters
    starts: np.ndarray  # where each cluster's patterns start, and the end


def o_shape(patch: int, thickness: int) -> np.ndarray:
    """patch×patch bool."""
    border = np.ones((patch, patch), bool)
    border[thickness:-thickness, thickness:-thickness] = False
    return border


def choose(atlas: Atlas, first_level: int, most: int) -> np.ndarray:
    """The patches of this level and the smaller ones, evenly thinned where a level has more than its share."""
    start = atlas.corners[min(first_level, 1), 0] * atlas.pixels.shape[1]
    places = start + np.flatnonzero(atlas.centres[start:])
    levels, chosen = atlas.level_of(places), []
    for level in range(len(atlas.corners) - 1, first_level - 1, -1):
        own = places[levels == level]
        chosen.append(_thinned(own, most // (level - first_level + 1)))
        most -= len(chosen[-1])
    return np.concatenate(chosen)


def train(
    atlas: Atlas, places: np.ndarray, border: np.ndarray, energy: float, clusters: int, report: Callable[[], None]
) -> Training:
    steps = np.argwhere(border) - len(border) // 2
    ring = steps[np.argsort(np.arctan2(*steps.T), kind="stable")]
    parts = [ring] + [ring[channel::_COLOR_EVERY] for channel in (1, 2, 3)]
    taps = np.concatenate([np.insert(part, 2, channel, axis=1) for channel, part in enumerate(parts)])
    taps = np.ascontiguousarray(taps, np.int64)
    sample = _patterns(atlas.pixels, _thinned(places, _SAMPLE), taps)
    basis = eigenvectors(sample, energy)
    report()
    means = _cluster_means(_products(sample, basis), clusters)
    patterns = _patterns(atlas.pixels, places, taps)
    report()
    pieces = threads.each(lambda span: _products(patterns[slice(*span)], basis), threads.spans(len(places), 8000))
    weights = np.concatenate(pieces)
    report()
    used, labels = np.unique(_nearest_means(weights, means), return_inverse=True)
    order = np.argsort(labels, kind="stable")
    starts = np.searchsorted(labels[order], np.arange(len(used) + 1))
    return Training(taps, places[order], patterns[order], basis, weights[order], means[used], starts)


def eigenvectors(patterns: np.ndarray, energy: float) -> np.ndarray:
    """The first principal components, which hold this share of the variance; for 1, the patterns' own axes."""
    if energy == 1:
        return np.eye(patterns.shape[1], dtype=np.float32)
    centred = np.ascontiguousarray((patterns - patterns.mean(axis=0)).T)
    # Neither numpy's product nor its eigh: their last bits can depend on the number of threads.
    covariance = _products(centred, centred).astype(np.float64)
    _, values, vectors = cv2.eigen(covariance / max(np.trace(covariance), 1e-9))
    held = np.cumsum(values.clip(0))
    return vectors[: np.searchsorted(held, energy * held[-1]) + 1].astype(np.float32)


def _cluster_means(weights: np.ndarray, clusters: int) -> np.ndarray:
    """Lloyd's algorithm, started from patterns spread along the first eigenvector."""
    means = weights[_thinned(np.argsort(weights[:, 0], kind="stable"), clusters)]
    for _ in range(_LLOYD_ROUNDS):
        labels = _nearest_means(weights, means)
        for label in np.unique(labels):
            means[label] = weights[labels == label].mean(axis=0)
    return means


def _thinned(values: np.ndarray, most: int) -> np.ndarray:
    return values if len(values) <= most else values[(np.arange(most) * 2 + 1) * len(values) // (2 * most)]


@kernel
def similar(training: Training, pattern: np.ndarray, count: int) -> np.ndarray:
    """The numbers of the patterns that are nearest in the eigenspace, within the nearest cluster."""
    weights, query = training.weights, _products(pattern, training.basis)
    cluster = _nearest_means(query, training.means)[0]
    costs, found = np.full(count, np.inf), np.full(count, training.starts[cluster])
    for i in range(training.starts[cluster], training.starts[cluster + 1]):
        keep(costs, found, _distance(weights, i, query, 0), i)
    return found


@kernel
def similar_directly(training: Training, pattern: np.ndarray, trust: np.ndarray, count: int, every: int) -> np.ndarray:
    """The same by the elements themselves, each with a weight, so that some may be missing."""
    patterns, costs, found = training.patterns, np.full(count, np.inf), np.zeros(count, np.int64)
    for i in range(0, len(patterns), every):
        cost = np.float32(0)
        for k in range(len(trust)):
            gap = patterns[i, k] - pattern[0, k]
            cost += trust[k] * gap * gap
        keep(costs, found, cost, i)
    return found


@inline
def keep(costs: np.ndarray, found: np.ndarray, cost: float, item: int) -> None:
    """Put an item into a short list, cheapest first, if it is cheap enough and not there yet."""
    if cost < costs[-1]:
        for rank in range(len(costs)):
            if found[rank] == item and costs[rank] < np.inf:
                return
        for rank in range(len(costs)):
            if cost < costs[rank]:
                cost, costs[rank] = costs[rank], cost
                item, found[rank] = found[rank], item


@inline
def element(pixels: np.ndarray, y: int, x: int, channel: int) -> float:
    """One element of a pattern. The sparse channels stand for several pixels each."""
    return pixels[y, x, channel] * np.float32(np.sqrt(_COLOR_EVERY) if channel else 1)


@inline
def _distance(a: np.ndarray, i: int, b: np.ndarray, j: int) -> float:
    total = np.float32(0)
    for k in range(a.shape[1]):
        total += (a[i, k] - b[j, k]) * (a[i, k] - b[j, k])
    return total  # type: ignore[return-value]


@kernel
def _patterns(pixels: np.ndarray, places: np.ndarray, taps: np.ndarray) -> np.ndarray:
    patterns = np.empty((len(places), len(taps)), np.float32)
    for i in range(len(places)):
        y, x = divmod(places[i], pixels.shape[1])
        for k in range(len(taps)):
            patterns[i, k] = element(pixels, y + taps[k, 0], x + taps[k, 1], taps[k, 2])
    return patterns


@kernel
def _products(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a × bᵀ."""
    products = np.empty((len(a), len(b)), np.float32)
    for i in range(len(a)):
        for j in range(len(b)):
            total = np.float32(0)
            for k in range(a.shape[1]):
                total += a[i, k] * b[j, k]
            products[i, j] = total
    return products


@kernel
def _nearest_means(weights: np.ndarray, means: np.ndarray) -> np.ndarray:
    labels = np.zeros(len(weights), np.int64)
    for i in range(len(weights)):
        least = np.inf
        for j in range(len(means)):
            distance = _distance(weights, i, means, j)
            if distance < least:
                least, labels[i] = distance, j
    return labels
