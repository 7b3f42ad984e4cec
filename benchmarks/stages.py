"""Where `auto`'s time goes on one thread, and how fast its hottest code runs: python -m benchmarks.stages FOLDER…"""

import argparse
import cProfile
import pstats
from pathlib import Path

import numba
import numpy as np

import lacuna
from lacuna.compute import simd, threads

from . import cases
from .scaling import seconds

# Each stage by the functions that hold it; none of them calls another.
STAGES = {
    "crop and working space": {("crop.py", "pose"), ("space.py", "decode"), ("regions.py", "split")},
    "planes and fans": {("solver.py", "_perspective")},
    "fringe, strokes, stripes and flats": {("solver.py", "_strokes"), ("stripes.py", "hinted"), ("flats.py", "laid")},
    "patterns, foreign things and hints": {
        ("lattice.py", "find"),
        ("foreign.py", "of"),
        ("edges.py", "find"),
        ("bridges.py", "of"),
        ("bridges.py", "drawn"),
        ("courses.py", "of"),
        ("carrying.py", "drawn"),
    },
    "features and pyramid": {("levels.py", "finest"), ("levels.py", "build")},
    "lines and layout": {("lines.py", "carry"), ("layout_network.py", "guess")},
    "echoes": {("fusion.py", "sought"), ("fusion.py", "mended")},
    "atlases and patches": {("stage.py", "__init__")},
    "twins and quilts": {("quilt.py", "twin"), ("quilt.py", "start")},
    "matching": {("stage.py", "sweep")},
    "voting": {("stage.py", "estimate")},
    "finishing": {("render.py", "pixels")},
    "balancing": {("balance.py", "kept")},
}
_COMPARISONS = 2_000_000


@numba.njit
def _compare(values: np.ndarray, weights: np.ndarray, corners: np.ndarray) -> float:
    summed, width = 0.0, values.shape[1]
    for i in range(1, len(corners)):
        squares, sums = simd.weighted_difference(values, corners[i - 1], width, values, corners[i], width, weights)
        summed += squares + simd.total(sums)
    return summed


def comparison_seconds(side: int) -> float:
    """The time of one comparison of two patches, at random places in a level of this side."""
    rng = np.random.default_rng(0)
    values, weights = rng.integers(simd.FULL_WEIGHT, size=(2, side, side, 4), dtype=np.int16)
    corners = rng.integers(side * (side - simd.PATCH), size=_COMPARISONS)
    return seconds(lambda: _compare(values, weights, corners)) / _COMPARISONS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth case")
    arguments = parser.parse_args()
    loaded = [case.load() for case in cases.find(arguments.folders)[:: arguments.every]]
    threads.set_count(1)
    lacuna.fill(*loaded[0])
    with cProfile.Profile() as profile:
        for image, hole in loaded:
            lacuna.fill(image, hole)
    stats = pstats.Stats(profile)
    spent = [((Path(file).name, name), row[3]) for (file, _, name), row in stats.stats.items()]  # type: ignore[attr-defined]
    whole = next(time for function, time in spent if function == ("api.py", "fill"))
    for stage, functions in STAGES.items():
        print(f"{stage:36} {sum(time for function, time in spent if function in functions) / whole:4.0%}")
    for side in (32, 256):
        print(f"one patch comparison in a level of {side}×{side}: {comparison_seconds(side) * 1e9:.1f} ns")
    assembly = _compare.inspect_asm(_compare.signatures[0])
    print(
        "multiply-adds:",
        *sorted({line.split()[0] for line in assembly.splitlines() if "madd" in line or "dpws" in line}),
    )


if __name__ == "__main__":
    main()
