"""The claims of the multi-resolution paper: python -m benchmarks.claims.directional FOLDER --every 15"""

import time

import cv2
import numpy as np

import lacuna
from lacuna import Directional
from lacuna.methods.directional import training
from lacuna.methods.directional.atlas import Atlas
from lacuna.patches import appearance
from lacuna.problem import pyramid

from .. import cases
from . import posing, shapes

_PATTERNS, _QUERIES = 40_000, 100
_ANGLES = range(0, 180, 15)
_PARTS = {
    "whole": Directional(),
    "no Hessian order": Directional(hessian_order=False),
    "no directional search": Directional(along_edges=False),
    "neither": Directional(hessian_order=False, along_edges=False),
}
_SHORTCUTS = {
    "neither": Directional(energy=1, clusters=1),
    "PCA": Directional(clusters=1),
    "quantisation": Directional(energy=1),
    "both": Directional(),
}


def overlap(scene: shapes.Scene, filled: np.ndarray) -> float:
    """Of the hole's pixels that are bar in the truth or in the fill, the share that is bar in both."""
    image, hole = scene
    true, found = image[hole] > 150, filled[hole] > 150
    return np.count_nonzero(true & found) / np.count_nonzero(true | found)


def edges() -> None:
    print(f"A bar across a hole of 80 pixels, at {len(_ANGLES)} angles: mean overlap with the true bar")
    for width in (12, 4):
        scenes = [shapes.bar(angle, width) for angle in _ANGLES]
        for label, method in _PARTS.items():
            share = np.mean([overlap(scene, lacuna.fill(*scene, method)) for scene in scenes])
            print(f"{width:2} pixels wide, {label:22} {share:.0%}")


def _atlas(image: np.ndarray, hole: np.ndarray) -> Atlas:
    problem = appearance.describe(posing.posed(image, hole), 3.5)
    return Atlas.of([pyramid.reduce(problem, 2**level) for level in range(4)], Directional().patch)


def _look_ups(atlas: Atlas, method: Directional) -> tuple[int, float, float]:
    """Dimensions, microseconds for a look-up, and the distance of what it finds over that of the true nearest."""
    border = training.o_shape(method.patch, method.thickness)
    trained, unseen = (
        training.train(
            atlas, training.choose(atlas, level, count), border, method.energy, method.clusters, lambda: None
        )
        for level, count in ((1, _PATTERNS), (0, _PATTERNS // 10))
    )
    queries = unseen.patterns[np.argsort(unseen.places)][atlas.level_of(np.sort(unseen.places)) == 0]
    queries = queries[:: max(1, len(queries) // _QUERIES), None].copy()
    start = time.perf_counter()
    found = [training.similar(trained, query, 1)[0] for query in queries]
    seconds = (time.perf_counter() - start) / len(queries)
    true = cv2.BFMatcher().match(queries[:, 0], trained.patterns)
    distances = np.linalg.norm(trained.patterns[found] - queries[:, 0], axis=1)
    return len(trained.basis), seconds * 1e6, distances.sum() / sum(match.distance for match in true)


def shortcuts(found: list[cases.Case]) -> None:
    loaded = [case.load() for case in found]
    print(f"\nMedians of {len(loaded)} pictures\n{'':13} dimensions  look-up µs  distance  whole fill s")
    for label, method in _SHORTCUTS.items():
        rows = []
        for image, hole in loaded:
            start = time.perf_counter()
            lacuna.fill(image, hole, method)
            seconds = time.perf_counter() - start
            rows.append((*_look_ups(_atlas(image, hole), method), seconds))
        print("{:13} {:10.0f} {:11.0f} {:9.2f} {:13.2f}".format(label, *np.median(rows, axis=0)))


if __name__ == "__main__":
    found = posing.chosen(posing.parser(__doc__).parse_args())
    edges()
    shortcuts(found)
