from importlib.resources import files

import numpy as np
import pytest
from PIL import Image

import lacuna
from engine.pictures import grain as detail
from lacuna.methods.energy import _boundary_means, _smooth_fill
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.patches.search import Search
from lacuna.pixels import morphology
from lacuna.problem.trace import Trace

from .patch_scenes import as_bytes, box_hole, error, grain, plain_problem, squared_distances, windows_at


def all_costs(packed, lattice, allowed, method):
    """Equations 2 to 4 for every window against every source. Returns the sources, the costs and the gains."""
    sources, side, values = np.argwhere(allowed), lattice.size, packed / STEPS_PER_LEVEL
    ours, theirs = windows_at(values, lattice.places, side), windows_at(values, sources, side)
    own, other = (ours**2).sum(axis=1)[:, None], (theirs**2).sum(axis=1)
    spread = method.brightness_range * method.brightness
    gains = np.clip(np.sqrt(own / other), 1 - spread, 1 + spread)
    distances = np.floor(np.sqrt(squared_distances(lattice.places, sources))) + 0.5
    far = side**2 / (1 + np.exp(-method.locality_slope * (distances - method.locality_distance)))
    costs = own - 2 * gains * (ours @ theirs.T) + gains**2 * other + method.locality * method.locality_weight / 3 * far
    return sources, costs, gains


def small_problem(seed=0, **more):
    pixels = (120 + grain((48, 52, 4), seed, blur=2)) * np.linspace(0.7, 1.2, 52)[:, None]
    return plain_problem(pixels, box_hole(pixels.shape, 18, 20, 12, 12), seed, **more)


@pytest.mark.parametrize("side", [9, 3])
@pytest.mark.parametrize("brightness", [False, True])
@pytest.mark.parametrize("locality", [False, True])
def test_the_randomised_search_has_the_papers_costs_and_nearly_the_least(side, brightness, locality):
    method, problem = lacuna.Energy(brightness=brightness, locality=locality), small_problem()
    stage = method._stage(problem, side)
    stage.start_from(_boundary_means(problem))
    stage.match(30)
    allowed = morphology.patch_corners(problem.sources, side)
    _, costs, gains = all_costs(stage.packed, stage.lattice, allowed, method)
    found = np.arange(len(costs)), np.searchsorted(np.flatnonzero(allowed), stage.search.corners)
    np.testing.assert_allclose(stage.search.costs, costs[found], rtol=2e-3, atol=1)
    np.testing.assert_allclose(stage.search.gains, gains[found], rtol=1e-4)
    assert costs[found].sum() < 1.08 * costs.min(axis=1).sum()


def test_the_whole_method_ends_near_the_energy_of_an_exhaustive_search(monkeypatch):
    method = lacuna.Energy()

    def final_energy():
        traces = [Trace() for _ in range(3)]
        for seed, trace in enumerate(traces):
            method.complete(small_problem(seed, trace=trace))
        return np.mean([trace.panels[0][2][-1] for trace in traces])

    def exhaustive(search, radius, pulse):
        sources, costs, gains = all_costs(search.packed, search.lattice, search._allowed, method)
        best = np.arange(len(costs)), costs.argmin(axis=1)
        search.matches[:], search.costs[:], search.gains[:] = sources[best[1]], costs[best], gains[best]

    randomised = final_energy()
    monkeypatch.setattr(Search, "sweep", exhaustive)
    assert randomised == pytest.approx(final_energy(), rel=0.2)


def test_matching_and_averaging_lower_the_energy():
    problem = small_problem()
    stage = lacuna.Energy(brightness=False)._stage(problem, 9)
    stage.start_from(_boundary_means(problem))
    energies = []
    for _ in range(6):
        energies.append(stage.match(1))
        stage.average()
    assert (np.diff(energies) < 0).all()


def test_windows_weigh_less_the_deeper_they_lie():
    stage = lacuna.Energy(falloff=2)._stage(small_problem(), 9)
    weights = dict(zip(map(tuple, stage.lattice.places + 4), stage.weights, strict=True))
    assert len(weights) == 20 * 20
    assert [weights[23, x] for x in (16, 19, 20, 21, 22)] == [1, 1, 1 / 2, 1 / 4, 1 / 8]


def test_each_part_of_the_hole_starts_from_the_mean_of_its_own_boundary():
    pixels = np.where(np.arange(60)[:, None] < 30, 10, 200) * np.ones((40, 60, 4))
    hole = box_hole(pixels.shape, 10, 5, 8, 8) | box_hole(pixels.shape, 10, 40, 8, 8)
    np.testing.assert_allclose(_boundary_means(plain_problem(pixels, hole)), pixels[hole])


def test_the_brightness_coefficient_fits_a_pattern_to_a_changing_light():
    pattern = 150 + np.tile(grain((8, 8), contrast=30), (12, 20))
    truth = as_bytes(pattern * np.linspace(0.6, 1.1, 160))
    hole = box_hole(truth.shape, 0, 64, 96, 32)  # so that no source has the hole's light
    plain, adapted = (lacuna.fill(truth, hole, lacuna.Energy(brightness=on)) for on in (False, True))
    assert error(adapted, truth, hole) < 0.7 * error(plain, truth, hole)


def test_locality_brings_the_sources_nearer():
    def median_distance(locality):
        pixels = 120 + grain((150, 150, 3), contrast=6)
        problem = plain_problem(pixels, box_hole(pixels.shape, 68, 68, 14, 14), trace=Trace())
        lacuna.Energy(locality=locality).complete(problem)
        origins = next(values for kind, _, values in problem.trace.panels if kind == "origins")
        return np.median(np.hypot(*(np.divmod(origins[problem.hole], 150) - np.argwhere(problem.hole).T)))

    assert median_distance(True) < 20 < 30 < median_distance(False)


def test_the_shrinking_window_brings_back_fine_grain():
    truth, hole = as_bytes(128 + grain((140, 140), blur=0.7)), box_hole((140, 140), 50, 50, 40, 40)
    shrunk, whole = (lacuna.fill(truth, hole, lacuna.Energy(last_window=side))[hole].std() for side in (3, 9))
    assert shrunk > 1.05 * whole


def test_a_smooth_start_follows_the_rim():
    pixels = np.broadcast_to(np.arange(100, dtype=np.float32)[:, None, None], (100, 100, 4)).copy()
    problem = plain_problem(pixels, box_hole(pixels.shape, 20, 45, 60, 10))
    assert np.abs(_smooth_fill(problem) - pixels[problem.hole]).max() < 5


def test_by_name_it_keeps_the_detail_that_averaging_cancels():
    photo = np.array(Image.open(files("lacuna") / "sample" / "photo.jpg"))
    hole, plain = np.zeros(photo.shape[:2], bool), lacuna.Energy(coarse_locality=12, smooth_start=True)
    hole[370:420, 480:530] = True
    named, averaged = (detail(lacuna.fill(photo, hole, each), hole) / detail(photo, hole) for each in ("energy", plain))
    assert averaged + 0.1 < named < 1.15
