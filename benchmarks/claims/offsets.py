"""He and Sun's claims: the offsets between similar patches are sparse, and the dominant ones fill best."""

from dataclasses import replace

import cv2
import numpy as np

from lacuna import Offsets
from lacuna.methods.offsets import coverage, statistics
from lacuna.patches import appearance
from lacuna.pixels.box import Box
from lacuna.problem import Problem
from lacuna.problem.trace import Trace

from . import posing

_LONGER_SIDE = 400  # as in the paper's collection


class Regular(Offsets):
    """Offsets on a grid, up to the hole's own size each way."""

    def candidates(self, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
        height, width = Box.around(problem.hole).shape
        grid = np.meshgrid(np.linspace(-height, height, 6), np.linspace(-width, width, self.count // 6))
        return _completed(problem, np.stack(grid, axis=2).reshape(-1, 2))


class Random(Offsets):
    """Random offsets in the same range."""

    def candidates(self, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
        return _completed(problem, problem.rng.uniform(-1, 1, (self.count, 2)) * Box.around(problem.hole).shape)


def _completed(problem: Problem, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    offsets = coverage.completed(problem, np.rint(offsets).astype(int), np.empty((0, 2), int))
    return offsets, np.ones(len(offsets))


def share_of_bins(counts: np.ndarray) -> float:
    """The share of all bins that it takes to hold 80 % of the matches."""
    held = np.cumsum(np.sort(counts[counts > 0])[::-1], dtype=np.float64)
    return float(np.searchsorted(held, 0.8 * held[-1]) + 1) / counts.size


def sparsity(image: np.ndarray, hole: np.ndarray) -> list[float]:
    """For τ of 16, 24 and 32, and for matches drawn at random."""
    scale = _LONGER_SIDE / max(hole.shape)
    small = [cv2.resize(a, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA) for a in (image, hole * 1.0)]
    problem = appearance.describe(posing.posed(small[0], small[1] > 0.5, "best"), roughness=0)
    histograms = [statistics.histogram(problem, Box.whole(problem.shape), 8, nearest) for nearest in (16, 24, 32)]
    ends = problem.rng.choice(np.argwhere(problem.sources), (2, int(histograms[0].sum())))
    chance = np.zeros_like(histograms[0])
    np.add.at(chance, tuple((ends[0] - ends[1] + problem.shape - 1).T), 1)
    return [share_of_bins(counts) for counts in (*histograms, chance)]


def error_and_energy(method: Offsets, image: np.ndarray, hole: np.ndarray) -> tuple[float, float]:
    trace = Trace()
    filled = method.complete(replace(posing.posed(image, hole), trace=trace))
    energies = next(values for kind, _, values in trace.panels if kind == "curve")
    truth = posing.posed(image, np.zeros_like(hole)).pixels
    # The squares of the three working channels add up to the mean square of red, green and blue.
    return posing.rmse(filled, truth, hole) * 3**0.5, energies[-1]


def main() -> None:
    loaded = [case.load() for case in posing.chosen(posing.parser(__doc__).parse_args())]
    print(f"{len(loaded)} cases\nShare of the bins that hold 80 % of the matches")
    shares = np.mean([sparsity(*case) for case in loaded], axis=0)
    for label, share in zip(("τ = 16", "τ = 24", "τ = 32", "random matches"), shares, strict=True):
        print(f"  {label:16}{share:.1%}")
    methods = {"dominant": Offsets(), "regular": Regular(), "random": Random()}
    results = {name: np.array([error_and_energy(each, *case) for case in loaded]).T for name, each in methods.items()}
    print("Offsets     RMSE  against dominant  median seam energy against dominant, and how often it is higher")
    for name, (errors, energies) in results.items():
        ratios = (energies + 1) / (results["dominant"][1] + 1)
        print(
            f"  {name:9}{posing.paired(errors, results['dominant'][0])}  {np.median(ratios):.2f}  {(ratios > 1).sum()}"
        )


if __name__ == "__main__":
    main()
