from dataclasses import replace

import numpy as np
import pytest

import lacuna
from lacuna.methods.belief import labels, propagation, pruning
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.patches.lattice import Lattice

from .patch_scenes import as_bytes, box_hole, error, grain, plain_problem, squared_distances, wallpaper, windows_at

SIDE = 8


def posed(hole, seed=0):
    problem = plain_problem(np.rint(grain((*hole.shape, 4), seed, blur=2.5)), hole)
    return problem, labels.first(problem, Lattice.touching(hole, SIDE, SIDE // 2), 10**7)


def overlap_table(choices, node, other, incoherence=0):
    """V_pq and V⁰_pq for every pair of labels."""
    places = np.stack(np.divmod(choices.corners[0], choices.packed.shape[1]), axis=1)
    patches = windows_at(choices.packed / STEPS_PER_LEVEL, places, SIDE).reshape(-1, SIDE, SIDE, 4)
    down, right = choices.lattice.places[other] - choices.lattice.places[node]
    ours = patches[:, max(down, 0) : SIDE + min(down, 0), max(right, 0) : SIDE + min(right, 0)]
    theirs = patches[:, max(-down, 0) : SIDE + min(-down, 0), max(-right, 0) : SIDE + min(-right, 0)]
    apart = (places[None] - places[:, None] != (down, right)).any(axis=2)
    return squared_distances(ours.reshape(len(places), -1), theirs.reshape(len(places), -1)) + incoherence * apart


def prune(choices, least=3, most=12, mediocre=6000.0, similar=3000.0, incoherence=0.0):
    return pruning.prune(choices, pruning.Rules(least, most, mediocre, similar, incoherence), lambda done: None)


def test_costs_by_fft_equal_plain_weighted_sums():
    hole = box_hole((37, 45), 10, 22, 18, 23)
    problem = plain_problem(150 + grain((37, 45, 4)), hole)
    problem.matte[12:15, 24:30], problem.pixels[12:15, 24:30, :3] = 0.4, 90
    problem.sources[:3] = False
    lattice, allowed = Lattice.touching(hole, SIDE, 4), labels.source_corners(problem, SIDE)
    weights = windows_at(np.dstack([problem.matte] * 3 + [problem.matte == 1]), lattice.places, SIDE)
    targets, sources = (windows_at(problem.pixels, each, SIDE) for each in (lattice.places, np.argwhere(allowed)))
    expected = (weights[:, None] * (targets[:, None] - sources) ** 2).sum(axis=2)
    found = labels.boundary_costs(problem, lattice, np.flatnonzero(allowed))
    np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1)
    assert not expected[(weights == 0).all(axis=1)].any() and (weights == 0).all(axis=1).any()


def test_the_first_pass_commits_and_prunes_as_a_plain_version_does():
    _, choices = posed(box_hole((30, 35), 10, 22, 9, 13))
    field, lattice = prune(choices, incoherence=500.0), choices.lattice
    places = np.stack(np.divmod(choices.corners[0], 35), axis=1)
    patches = windows_at(choices.packed / STEPS_PER_LEVEL, places, SIDE)
    unlike = squared_distances(patches, patches) >= 3000
    costs, waiting = choices.costs.astype(float), set(range(len(lattice)))
    for committed in field.order:
        node = min(waiting, key=lambda n: (np.count_nonzero(costs[n] <= costs[n].min() + 6000), n))
        waiting.remove(node)
        ranked, kept = np.argsort(costs[node], kind="stable"), []
        for label in ranked:
            if len(kept) < 12 and costs[node, label] <= costs[node].min() + 12000 and unlike[label, kept].all():
                kept.append(label)
        kept += [label for label in ranked if label not in kept][: max(3 - len(kept), 0)]
        assert node == committed
        assert field.corners[node, : field.counts[node]].tolist() == choices.corners[0, kept].tolist()
        for other in waiting.intersection(lattice.links[node]):
            costs[other] += (costs[node, kept, None] + overlap_table(choices, node, other, 500)[kept]).min(axis=0)
    assert len(set(field.counts)) > 2


@pytest.mark.parametrize("seed", range(3))
def test_without_pruning_a_chain_of_nodes_gets_its_least_energy(seed):
    _, choices = posed(box_hole((13, 46), 0, 0, 1, 20), seed)
    count = choices.costs.shape[1]
    assert (choices.lattice.links[:, 2:] < 0).all()
    least = choices.costs[0].astype(float)
    for node in range(1, len(choices.lattice)):
        least = choices.costs[node] + (least[:, None] + overlap_table(choices, node - 1, node)).min(axis=0)
    solution = propagation.solve(prune(choices, most=count, mediocre=1e12, similar=0.0), 2)
    assert propagation.energy(solution.field, solution.chosen) == pytest.approx(least.min(), rel=1e-4)


def test_nodes_on_an_edge_speak_before_those_in_flat_areas():
    pixels = np.where(np.arange(64)[:, None, None] < 30, 40, 200) + grain((64, 64, 4), contrast=1)
    hole = box_hole(pixels.shape, 16, 20, 32, 24)
    lattice = Lattice.touching(hole, SIDE, 4)
    field = prune(labels.first(plain_problem(pixels, hole), lattice, 10**7))
    on_edge = (lattice.places[:, 0] < 30) & (lattice.places[:, 0] + SIDE > 30)
    assert on_edge[field.order[: np.count_nonzero(on_edge)]].all()


def test_the_incoherence_penalty_makes_larger_pieces():
    problem, choices = posed(box_hole((70, 70), 20, 20, 28, 28))
    method = lacuna.Belief(patch=SIDE)
    plain, coherent = (replace(method, incoherence=weight).solve(problem, choices) for weight in (0, 2000))
    pieces = [len(np.unique(solution.ranked_shifts(1), axis=0)) for solution in (plain, coherent)]
    assert pieces[1] < 0.7 * pieces[0]


@pytest.mark.parametrize("composition", ["cut", "blend"])
def test_a_pattern_continues_in_phase(composition):
    truth = wallpaper((200, 220), (16, 24))
    hole = box_hole(truth.shape, 70, 70, 48, 72)
    assert error(lacuna.fill(truth, hole, lacuna.Belief(composition=composition)), truth, hole) < 0.5


@pytest.mark.parametrize("composition", ["cut", "blend"])
def test_a_hole_solved_at_a_smaller_size_gets_full_size_grain(composition):
    truth = as_bytes(128 + grain((420, 420), blur=0.5))
    hole = box_hole(truth.shape, 100, 101, 221, 220)
    filled = lacuna.fill(truth, hole, lacuna.Belief(composition=composition), "draft").astype(float)
    steps = np.abs(np.diff(filled, axis=1, append=0))
    assert steps[hole].mean() > (0.85 if composition == "cut" else 0.5) * steps[:90, :-1].mean()
