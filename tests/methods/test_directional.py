import numpy as np
import pytest

import lacuna
from benchmarks.claims import shapes
from benchmarks.claims.directional import overlap
from lacuna.methods import directional
from lacuna.methods.directional import decision, matching, synthesis, training
from lacuna.methods.directional.atlas import Atlas
from lacuna.methods.directional.canvas import Canvas
from lacuna.patches import appearance
from lacuna.problem import pyramid

from .patch_scenes import as_bytes, assert_grainy, box_hole, grain, plain_problem, squared_distances, wallpaper

BORDER = training.o_shape(15, 2)


def setting(pixels, hole):
    """A grey picture's atlas, and its canvas at full size."""
    problem = appearance.describe(plain_problem(pixels[..., None], hole), 0)
    atlas = Atlas.of([pyramid.reduce(problem, factor) for factor in (1, 2, 4)], 15)
    return atlas, Canvas.of(problem, atlas, 0, 15, 0.0)


@pytest.fixture(scope="module")
def atlas():
    return setting(128 + grain((130, 150), blur=5), box_hole((130, 150), 0, 0, 20, 20))[0]


def train(atlas, energy, clusters):
    return training.train(atlas, training.choose(atlas, 1, 5000), BORDER, energy, clusters, lambda: None)


def test_the_pattern_has_the_papers_size():
    assert BORDER.sum() == 2 * 2 * (15 + 15) - 4 * 2**2


def test_training_leaves_out_full_size_and_the_hole(atlas):
    places = train(atlas, 0.98, 32).places
    assert set(atlas.level_of(places)) == {1, 2}
    assert atlas.centres[atlas.mapped(places, 0)].all()
    full, small = atlas.pixels[..., 0].ravel()[[atlas.mapped(places, 0), places]]
    assert np.corrcoef(full, small)[0, 1] > 0.97


def test_the_eigenspace_is_the_least_that_holds_its_share(atlas):
    patterns = train(atlas, 1, 1).patterns
    basis = training.eigenvectors(patterns, 0.98)
    variances = np.linalg.eigvalsh(np.cov(patterns.T))[::-1]
    assert len(basis) == np.searchsorted(np.cumsum(variances) / variances.sum(), 0.98) + 1 < 40
    np.testing.assert_allclose((patterns @ basis.T).var(axis=0), variances[: len(basis)], rtol=0.01)


@pytest.mark.parametrize(("energy", "clusters", "excess"), [(1, 1, 1.0001), (0.98, 1, 1.05), (0.98, 32, 1.15)])
def test_look_ups_come_close_to_the_plain_search(atlas, energy, clusters, excess):
    trained = train(atlas, energy, clusters)
    queries = (trained.patterns[::40] + trained.patterns[::-40]) / 2
    distances = np.sqrt(squared_distances(queries.astype(float), trained.patterns.astype(float)).clip(0))
    found = [training.similar(trained, query[None].copy(), 1)[0] for query in queries]
    assert distances[np.arange(len(queries)), found].sum() < excess * distances.min(axis=1).sum()
    assert len(trained.means) == clusters


def test_direct_comparison_ignores_what_is_missing(atlas):
    trained = train(atlas, 0.98, 32)
    pattern, trust = trained.patterns[777:778].copy(), np.ones(len(trained.taps), np.float32)
    pattern[0, :50], trust[:50] = 0, 0
    assert training.similar_directly(trained, pattern, trust, 1, 1)[0] == 777


def edge(degrees):
    """A straight edge through the middle of a hole's left side."""
    ys, xs = np.mgrid[-60:60, -50:70]
    return 128 + 80 * np.tanh(ys * np.cos(np.radians(degrees)) - xs * np.sin(np.radians(degrees)))


HOLE = box_hole((120, 120), 45, 50, 30, 30)


@pytest.mark.parametrize("degrees", [0, 25, -40])
def test_an_edge_has_a_high_decision_value_and_is_searched_along(degrees):
    atlas, canvas = setting(edge(degrees) + grain((120, 120), contrast=1), HOLE)
    y, x = 60 - canvas.top, 50 - canvas.left
    value, down, right = decision.decide(canvas, y, x, 3)
    assert value > lacuna.Directional().threshold
    assert np.degrees(np.arctan(down / right)) == pytest.approx(degrees, abs=4)

    costs, found = np.full(1, np.inf), np.zeros(1, np.int64)
    wanted = matching.target_at(canvas, atlas, BORDER.astype(np.float32), y, x, 0.0)
    matching.offer_along(atlas, canvas, wanted, HOLE.shape, (down, right), costs, found)
    assert edge(degrees)[divmod(found[0], atlas.pixels.shape[1])] == pytest.approx(128, abs=20)


@pytest.mark.parametrize("contrast", [0, 40])
def test_smooth_and_noisy_places_have_a_low_one(contrast):
    canvas = setting(128 + grain((120, 120), blur=0.3, contrast=contrast), HOLE)[1]
    assert np.median([decision.decide(canvas, y, 15, 3)[0] for y in range(15, 45)]) < 3


def test_work_starts_where_an_edge_meets_the_hole():
    canvas = setting(edge(0) + grain((120, 120), contrast=5), HOLE)[1]
    assert abs(decision.first(decision.Front.of(canvas, 3, True))[0] + canvas.top - 60) <= 3
    assert decision.first(decision.Front.of(canvas, 3, False))[0] + canvas.top == 45


@pytest.mark.parametrize("degrees", [0, 30, 105])
def test_a_bar_is_carried_across_the_hole(degrees):
    scene = shapes.bar(degrees, 12)
    assert overlap(scene, lacuna.fill(*scene, "directional")) > 0.85


def test_an_edges_patch_is_found_along_it_when_nothing_else_offers_one():
    atlas, canvas = setting(edge(25) + grain((120, 120), contrast=1), HOLE)
    trained, far = train(atlas, 0.98, 32), 10 * atlas.pixels.shape[1] + 100

    def found(threshold):
        places = np.full(len(trained.places), far)
        plan = synthesis.Plan(HOLE.shape, BORDER.astype(np.float32), places, 32, threshold, 1, far, 0.0, 0.0)
        place = synthesis.best_patch(canvas, atlas, trained, plan, 3, 60 - canvas.top, 50 - canvas.left)
        return edge(25)[divmod(place, atlas.pixels.shape[1])]

    assert found(30.0) == pytest.approx(128, abs=20)
    assert found(np.inf) < 60


def test_the_directional_search_takes_part_in_a_whole_fill():
    scenes = [shapes.bar(degrees, 12) for degrees in (15, 45, 75)]
    fills = ([lacuna.fill(*scene, lacuna.Directional(along_edges=on)) for scene in scenes] for on in (True, False))
    assert not np.array_equal(*fills)


def test_the_eigenspace_finds_a_distant_twin_that_no_match_leads_to():
    pixels = 128 + grain((130, 150), blur=3)
    pixels[85:125, 100:140] = pixels[20:60, 20:60]
    atlas, canvas = setting(pixels, box_hole(pixels.shape, 38, 38, 5, 5))
    trained = training.train(atlas, training.choose(atlas, 0, 50_000), BORDER, 0.98, 32, lambda: None)
    plan = synthesis.Plan(pixels.shape, BORDER.astype(np.float32), trained.places, 32, np.inf, 1, 0, 0.0, 0.0)
    place = synthesis.best_patch(canvas, atlas, trained, plan, 3, 40 - canvas.top, 40 - canvas.left)
    assert divmod(place, atlas.pixels.shape[1]) == (105, 120)


def test_a_match_from_a_smaller_level_keeps_its_scale_when_enlarged(atlas):
    width = atlas.pixels.shape[1]
    places = (atlas.corners[2] + [(10, 10), (10, 11)]) @ (width, 1)
    large = atlas.enlarged(np.append(places, -1), np.zeros(3, int), np.array([1, 0, 0]))
    assert large.tolist() == [*((atlas.corners[1] + [(20, 21), (20, 22)]) @ (width, 1)), -1]


@pytest.mark.parametrize("largest", [50_000, 100])
def test_full_size_detail_is_copied_also_when_only_small_levels_are_trained(monkeypatch, largest):
    monkeypatch.setattr(directional, "_LARGEST_TRAINED_HOLE", largest)
    image, hole = wallpaper((220, 220), (24, 32)), box_hole((220, 220), 90, 90, 44, 44)
    assert np.abs(lacuna.fill(image, hole, "directional") * 1.0 - image)[hole].mean() < 2


def test_the_seed_changes_nothing():
    image = as_bytes(128 + grain((120, 120)))
    assert np.array_equal(*(lacuna.fill(image, HOLE, "directional", seed=seed) for seed in (0, 1)))


@pytest.mark.parametrize(
    "limits",
    [
        {"patch": 5, "window": 15, "clusters": 1000, "threshold": 1},
        {"thickness": 1, "window": 3, "energy": 0.01, "inside": 0},
    ],
)
def test_parameters_at_their_limits_still_fill(limits):
    image, hole = as_bytes(150 + grain((101, 113), contrast=4)), box_hole((101, 113), 60, 70, 41, 35)
    assert_grainy(lacuna.fill(image, hole, lacuna.Directional(**limits))[hole])


@pytest.mark.parametrize(("name", "value"), [("patch", 8), ("thickness", 8), ("energy", 0), ("along_edges", 1)])
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(lacuna.LacunaError, match=f"directional: {name} .*must be"):
        lacuna.Directional(**{name: value})
