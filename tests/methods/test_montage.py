import itertools

import numpy as np
import pytest

from lacuna.patches.montage import Montage, room

from .patch_scenes import box_hole, grain, plain_problem


def plain_energy(problem, shifts):
    """Equation 4 of He and Sun over all pairs of neighbours, a pixel at a time."""
    pixels, energy = problem.pixels.astype(float), 0.0
    shift = {tuple(place): own for place, own in zip(np.argwhere(problem.hole), shifts, strict=True)}
    for here, ours in shift.items():
        for step in ((0, 1), (1, 0), (0, -1), (-1, 0)):
            there = tuple(np.add(here, step))
            if there in shift:  # met from both sides, so each adds its own pixel's term
                energy += ((pixels[tuple(here + ours)] - pixels[tuple(here + shift[there])]) ** 2).sum()
            else:
                energy += 2 * ((pixels[tuple(there + ours)] - pixels[there]) ** 2).sum()
    return energy


def small_problem(seed, height, width):
    return plain_problem(np.rint(grain((40, 40, 4), seed, blur=2)), box_hole((40, 40), 4, 5, height, width))


@pytest.mark.parametrize("seed", range(6))
def test_one_cut_finds_the_best_of_all_choices_between_two_shifts(seed):
    problem, both = small_problem(seed, 3, 3), np.array([[14, 3], [9, 20]])
    montage = Montage(problem, np.argwhere(problem.hole) + both[0])
    montage.offer(both[1])
    least = min(plain_energy(problem, both[list(picks)]) for picks in itertools.product((0, 1), repeat=9))
    assert plain_energy(problem, montage.shifts()) == pytest.approx(least)
    assert montage.energy() == pytest.approx(least)


@pytest.mark.parametrize("side", [1, 3])
def test_no_move_raises_the_energy_or_leaves_the_sources(side):
    problem, rng = small_problem(1, 12, 13), np.random.default_rng(0)
    montage = Montage(problem, rng.integers(20, 38, (12 * 13, 2)))
    energies = [montage.energy()]
    for move, shift in enumerate(rng.integers(-8, 30, (60, 2))):
        if move % 10 == 9:
            montage.slide_seams(2)
        else:
            montage.offer(shift, montage.blocks(side))
        energies.append(montage.energy())
        assert room(problem.sources).ravel()[montage.origins()[problem.hole]].all()
    assert (np.diff(energies) <= 1e-6 * energies[0]).all()
    assert energies[-1] < energies[0] / 4
    assert energies[-1] == pytest.approx(plain_energy(problem, montage.shifts()))
