"""From the chosen patches to pixels. The solution may be that of a level `factor` times smaller than the problem."""

import numpy as np

from lacuna.patches.montage import Montage
from lacuna.pixels import morphology
from lacuna.problem import Problem, pyramid, seams

from .propagation import Solution


def by_blending(problem: Problem, described: Problem, solution: Solution, factor: int) -> np.ndarray:
    """The mean of the patches over each pixel, weighted by their nodes' confidence."""
    shifts, confidences = solution.ranked_shifts(1)[:, 0] * factor, solution.confidences
    places = np.argwhere(morphology.widened(problem.hole, 1))
    sums, totals = np.zeros((len(places), problem.pixels.shape[2]), np.float32), np.zeros(len(places), np.float32)
    layers = solution.field.lattice.layers(places // factor)
    for index, nodes in enumerate(layers):
        under = np.flatnonzero(nodes >= 0)
        origins, weights = places[under] + shifts[nodes[under]], confidences[nodes[under]]
        sums[under] += problem.pixels[origins[:, 0], origins[:, 1]] * weights[:, None]
        totals[under] += weights
        problem.progress(index / len(layers))
    estimate, covered = problem.pixels.copy(), totals > 0
    estimate[tuple(places[covered].T)] = sums[covered] / totals[covered, None]
    return seams.match_border(problem, estimate)


def by_cuts(problem: Problem, described: Problem, solution: Solution, factor: int) -> np.ndarray:
    """Lay the patches down in the order of the last pass, move the seams by minimum cuts, and hide them by Poisson."""
    level, lattice = pyramid.reduce(described, factor), solution.field.lattice
    places, shifts = np.argwhere(level.hole), solution.ranked_shifts(1)[:, 0]
    layers = lattice.layers(places)
    turns = np.append(np.argsort(solution.order), len(lattice))  # for node −1
    earliest = np.take_along_axis(layers, turns[layers].argmin(axis=0)[None], axis=0)[0]
    montage = Montage(level, places + shifts[earliest])
    for index, nodes in enumerate(layers):
        montage.offer(shifts[nodes] * (nodes >= 0)[:, None])
        problem.progress(index / len(layers))
    if factor > 1:
        montage = montage.enlarged(described, factor)
    return montage.composed(problem)
