"""What each stage of `auto` costs, and what it is worth: python -m benchmarks.stages FOLDER…

Each is switched off in turn, on one thread. The fills take turns on each hole, so that their times compare.
"""

import argparse
import time
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from unittest.mock import patch

import cv2
import numba
import numpy as np
from PIL import Image

import lacuna
from lacuna.compute import simd, threads
from lacuna.methods.auto.analysis import sources
from lacuna.methods.auto.effort import EFFORTS
from lacuna.methods.auto.finish import balance, flats, grain
from lacuna.methods.auto.guidance import edges, layout, lines, straights
from lacuna.methods.auto.repetition import pattern
from lacuna.methods.auto.repetition.correspondences import fusion
from lacuna.pixels.box import Box

from . import cases
from .scaling import seconds


def _as_it_is(problem: object, filled: np.ndarray, *_: object) -> np.ndarray:
    return filled


WITHOUT: dict[str, AbstractContextManager] = {
    "nothing": nullcontext(),
    "fringe": patch.object(sources, "without_fringe", lambda problem: problem),
    "foreign things": patch.object(sources, "foreign", lambda *_: None),
    "all guidance": patch.object(layout, "is_wanted", lambda *_: False),
    "straight lines": patch.object(straights, "found", lambda problem: []),
    "straight edges": patch.object(edges, "bridged", lambda pyramid: pyramid),
    "lines": patch.object(lines, "found", lambda *_: []),
    "correspondences": patch.object(fusion, "sought", lambda *_: None),
    "patterns and fans": patch.object(pattern, "find", lambda problem: (None, None)),
    "further starts": patch.dict(EFFORTS, normal=EFFORTS["normal"]._replace(starts=1)),
    "balance": patch.object(balance, "kept", _as_it_is),
    "grain": patch.object(grain, "kept", _as_it_is),
    "flat colours": patch.object(flats, "kept", _as_it_is),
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


def _edges(picture: np.ndarray) -> np.ndarray:
    """How strongly the lightness changes round each pixel, in four directions and on three scales, as logarithms."""
    grey, strengths = picture.mean(axis=2, dtype=np.float32), []
    for sigma in (0.7, 1.5, 3.0):
        down, right = (cv2.Sobel(cv2.GaussianBlur(grey, (0, 0), sigma), -1, order, 1 - order) for order in (0, 1))
        slopes = down, right, 0.7 * (down + right), 0.7 * (down - right)
        strengths += [cv2.GaussianBlur(np.abs(each), (0, 0), 2 * sigma) * sigma for each in slopes]
    return np.log(np.dstack(strengths) + 8)


def errors(truth: np.ndarray, fill: np.ndarray, hole: np.ndarray) -> tuple[float, float]:
    """PSNR in the hole, which rewards blur; and how unlike its edges and texture are, which does not."""
    box = Box.around(hole).grown(16, hole.shape).slices
    truth, fill, hole = truth[box], fill[box], hole[box]
    return cv2.PSNR(truth[hole], fill[hole]), float(np.abs(_edges(truth) - _edges(fill))[hole].mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth case")
    parser.add_argument("--out", type=Path, help="a folder for the fills, to look at or to score")
    arguments = parser.parse_args()
    chosen, rows = cases.find(arguments.folders)[:: arguments.every], {stage: [] for stage in WITHOUT}
    threads.set_count(1)
    for case in chosen:
        truth, hole = case.load()
        lacuna.fill(truth, hole)  # the first fill of a picture is slower
        for stage, switch in WITHOUT.items():
            with switch:
                start = time.perf_counter()
                fill = lacuna.fill(truth, hole)
            rows[stage].append((time.perf_counter() - start, *errors(truth, fill, hole)))
            if arguments.out:
                (arguments.out / stage).mkdir(parents=True, exist_ok=True)
                Image.fromarray(fill).save(arguments.out / stage / f"{case.name}.png", compress_level=1)
    whole = np.array(rows["nothing"])
    print(f"{'Without':18}  time    dB  unlikeness: mean  worst")
    for stage, own in rows.items():
        spent, decibels, unlikeness = np.transpose(own)
        print(
            f"{stage:18} {spent.sum() / whole[:, 0].sum():5.0%} {np.mean(decibels - whole[:, 1]):+5.2f}",
            f"{unlikeness.mean() / whole[:, 2].mean() - 1:+17.1%} {(unlikeness / whole[:, 2]).max() - 1:+6.0%}",
        )
    for side in (32, 256):
        print(f"one patch comparison in a level of {side}×{side}: {comparison_seconds(side) * 1e9:.1f} ns")
    assembly = _compare.inspect_asm(_compare.signatures[0])
    print(
        "multiply-adds:",
        *sorted({line.split()[0] for line in assembly.splitlines() if "madd" in line or "dpws" in line}),
    )


if __name__ == "__main__":
    main()
