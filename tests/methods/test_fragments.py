import cv2
import numpy as np
import pytest

import lacuna
from benchmarks.claims import shapes
from benchmarks.claims.fragments import approximation_errors, random_lines
from engine.pictures import request_for
from lacuna.methods import fragments
from lacuna.methods.fragments import bias, canvas, composite, library, order, poses, search, target
from lacuna.methods.fragments.scale import Scale
from lacuna.pipeline import completion
from lacuna.pixels.box import Box
from lacuna.problem import Steering
from lacuna.problem.trace import Trace

from .patch_scenes import as_bytes, assert_grainy, box_hole, grain, plain_problem

SHIFTED_ONLY = {"mirror": False, "rotate": False, "scale": False}


def panels(image, hole, method="fragments", **options):
    trace = Trace()
    completion.run(request_for(image, hole, method, trace=trace, **options))
    return {title.split()[0]: values for _, title, values in trace.panels}


def scene_error(scene, **options):
    return shapes.error(scene, lacuna.fill(*scene, "fragments", **options))


def test_the_approximation_improves_with_each_level():
    picture = (0.5 + grain((128, 128), blur=8, contrast=0.15)).astype(float)
    errors = [error for _, error in approximation_errors(picture, random_lines(128, 40))]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.04


def test_the_first_fragment_is_chosen_against_an_approximation_that_follows_the_light():
    image, hole = as_bytes(np.tile(np.linspace(40, 220, 140), (140, 1))), box_hole((140, 140), 45, 45, 50, 50)
    row = panels(image, hole, quality="draft")["Smooth"][..., 0]
    row = row[len(row) // 2]
    assert np.abs(row - np.linspace(row[0], row[-1], len(row))).max() < 8


def test_confidence_is_the_blurred_square_of_alpha():
    alpha = np.where(box_hole((40, 40), 0, 10, 40, 30), 0.5, 1).astype(np.float32)
    confidence = canvas.confidence_map(alpha)
    assert confidence[20, 9] == 1 > confidence[20, 10] > confidence[20, 13] > confidence[20, 30]
    assert confidence[20, 30] == pytest.approx(0.25)
    assert [canvas.confidence_at(alpha, 0, x) for x in range(40)] == pytest.approx(confidence[0], abs=1e-5)


def first_level_set(steering):
    hole = box_hole((100, 100), 20, 20, 60, 60)
    start = canvas.Canvas.of(plain_problem(np.zeros((100, 100, 2)), hole), Box.whole(hole.shape), 0.0)
    confidence = canvas.confidence_map(start.alpha)
    places = order.level_set(start, confidence, hole.size, bias.Bias.of(steering), np.random.default_rng(0))
    return np.divmod(places, 100)


def test_work_starts_all_round_the_rim():
    ys, xs = first_level_set(Steering())
    assert np.maximum(abs(ys - 49.5), abs(xs - 49.5)).min() > 26
    assert np.ptp(ys) == np.ptp(xs) == 59


def test_a_direction_biases_the_order():
    assert abs(first_level_set(Steering(direction="horizontal"))[1] - 49.5).min() > 14
    assert abs(first_level_set(Steering(direction="vertical"))[0] - 49.5).min() > 14
    assert first_level_set(Steering(direction="around", point=(0, 50)))[1].max() < 60


@pytest.mark.parametrize(
    ("wishes", "count"),
    [({}, 40), ({"scale": False}, 8), ({"mirror": False}, 20), ({"rotate": False}, 15), (SHIFTED_ONLY, 1)],
)
def test_poses_follow_the_steering(wishes, count):
    allowed = poses.allowed(Steering(**wishes), lacuna.Fragments().scales, 0.1)
    assert len(np.unique(allowed.matrix, axis=0)) == len(allowed.matrix) == count
    assert np.array_equal(allowed.matrix[0], np.eye(2))
    assert (np.linalg.det(allowed.matrix) < 0).any() == wishes.get("mirror", True)
    assert allowed.matrix[:, 0, 1].any() == wishes.get("rotate", True)


def test_poses_that_were_asked_for_have_no_handicap():
    assert (poses.allowed(Steering(True, True, True), (0.75, 1.25), 0.1).handicap == 1).all()
    assert (poses.allowed(Steering(), (0.75, 1.25), 0.1).handicap[1:] > 1).all()


def test_calm_places_get_larger_fragments():
    contrast = np.where(np.arange(260) < 130, 2, 40)
    image, hole = as_bytes(128 + grain((200, 260), contrast=1) * contrast), box_hole((200, 260), 65, 50, 70, 160)
    radii = panels(image, hole, lacuna.Fragments(detail=1000), quality="draft")
    calm, busy = np.array_split(radii["Radius"], 2, axis=1)
    assert np.nanmedian(calm) >= 2 * np.nanmedian(busy)


def test_only_large_fragments_come_from_close_by_or_enlarged():
    assert search.smears(8, 10, 0, 1.0) and search.smears(8, 90, 0, 1.25)
    assert not (search.smears(8, 90, 0, 0.75) or search.smears(16, 10, 0, 1.25))


def search_setting(tries):
    """A scale about to start, and a target on the rim of its hole."""
    hole = box_hole((56, 56), 6, 6, 12, 12)
    problem = plain_problem(128 + grain((56, 56, 2), blur=2.5), hole)
    method = lacuna.Fragments(radii=(4,), handicap=0, proximity=0)
    allowed = poses.allowed(Steering(), method.scales, 0)
    scale = Scale(method, problem, allowed, None, tries)
    y, x = 17 - scale.canvas.top, 12 - scale.canvas.left
    wanted = target.describe(scale.canvas, scale.library, allowed, scale.discs, 0, y, x, 1000)
    return problem, scale, allowed, wanted


def plain_cost(problem, scale, wanted, matrix, turn, y, x):
    """Eq. 6 but for its constant, pixel by pixel, over the sum of the weights."""

    def features(pixels, v, u, directions):
        slopes = [pixels[v + a, u + b, 0] - pixels[v - a, u - b, 0] for a, b in directions]
        return np.array([*pixels[v, u], *slopes])

    confidence, total, weights = canvas.confidence_map(scale.canvas.alpha), 0, 0
    for step in scale.discs.steps:
        v, u = np.add(step, (wanted.y - scale.canvas.top, wanted.x - scale.canvas.left))
        own = features(scale.canvas.colors, v, u, np.array(library.DIRECTIONS) @ turn)
        other = features(
            problem.pixels, *np.floor(matrix @ step + 0.5 + np.array([y, x])).astype(int), library.DIRECTIONS
        )
        known = scale.canvas.alpha[v - 1 : v + 2, u - 1 : u + 2].all()
        weight = max(confidence[v, u], 0.02) * np.array([1, 1] + [0.25 * known] * 4)
        total, weights = total + weight @ abs(own - other), weights + weight.sum() + 3 * weight[0]  # 3: no colour
    return total / weights


def test_the_exhaustive_search_minimises_the_plain_cost():
    problem, scale, allowed, wanted = search_setting(search.EXHAUSTIVE)
    best = search.nearest_neighbors(scale.canvas, scale.library, allowed, wanted, scale.rules, 0)

    def cost(y, x, pose):
        return plain_cost(problem, scale, wanted, allowed.matrix[pose], allowed.turns[allowed.turn[pose]], y, x)

    inner = [row for row in best if 25 <= row[1:3].max() < 49 and row[1:3].min() >= 7]
    assert len({row[3] for row in inner}) > 1
    assert [cost(*row[1:].astype(int)) for row in inner] == pytest.approx([row[0] for row in inner], rel=0.02)
    others = np.random.default_rng(0).integers((26, 7, 0), (49, 49, 24), (150, 3))
    assert min(cost(*other) for other in others) > 0.98 * best[0, 0]


def test_the_fast_search_comes_close_to_the_exhaustive_one():
    _, scale, allowed, wanted = search_setting(search.EXHAUSTIVE)
    setting = scale.canvas, scale.library, allowed, wanted
    least = search.nearest_neighbors(*setting, scale.rules, 0)[0, 0]
    found = [search.nearest_neighbors(*setting, scale.rules._replace(tries=8000), key << 32)[0, 0] for key in range(9)]
    assert np.median(found) < 1.05 * least


def test_of_equal_matches_the_most_frequent_is_taken():
    pixels = np.where(box_hole((64, 64), 0, 0, 20, 20), 200, 60)[..., None].repeat(2, axis=2)
    sources = library.gather(plain_problem(pixels, box_hole((64, 64), 60, 60, 2, 2)), np.array([4]), 1.0)
    assert search.most_frequent(sources, 0, np.array([[1, 10, 10, 0], [1.01, 40, 40, 0]])) == 1
    assert search.most_frequent(sources, 0, np.array([[1, 10, 10, 0], [2.0, 40, 40, 0]])) == 0


def test_compositing_is_the_laplacian_over_operator():
    front, back = grain((64, 64), 1), grain((64, 64), 2) + 30
    alpha = np.broadcast_to(np.linspace(0.3, 0.7, 64, dtype=np.float32), (64, 64)).copy()
    pyramids = [[front, back, alpha]]
    for _ in range(2):
        pyramids.append([cv2.pyrDown(each) for each in pyramids[-1]])
    expected = pyramids[2][0] * pyramids[2][2] + pyramids[2][1] * (1 - pyramids[2][2])
    for fine, coarse in ((pyramids[1], pyramids[2]), (pyramids[0], pyramids[1])):
        bands = [fine[side] - cv2.pyrUp(coarse[side]) for side in (0, 1)]
        expected = cv2.pyrUp(expected) + bands[0] * fine[2] + bands[1] * (1 - fine[2])
    found = back + composite.laplacian_over(np.dstack([alpha * (front - back), alpha]), 3)[..., 0]
    np.testing.assert_allclose(found[12:-12, 12:-12], expected[12:-12, 12:-12], atol=0.2)


def test_compositing_spreads_a_step_in_tone_but_not_detail():
    alpha = box_hole((32, 32), 0, 0, 32, 16).astype(np.float32)
    stripes = 10 * (-1.0) ** np.arange(32, dtype=np.float32)[:, None]
    change = composite.laplacian_over(np.dstack([alpha * (40 + stripes), alpha]), 3)[12:20, :, 0]
    assert np.abs(np.diff(change.mean(axis=0))).max() < 6
    assert change[:, 15].std() > 9 and change[:, 16].std() < 0.5


def test_the_search_ends_at_the_confidence_asked_for():
    image, hole = as_bytes(128 + grain((120, 120))), box_hole((120, 120), 30, 30, 60, 60)
    early, late = (panels(image, hole, lacuna.Fragments(epsilon=epsilon)) for epsilon in (0.7, 0.0))
    assert 0.3 <= early["Mean"][-1] < 0.95 and late["Mean"][-1] == 1
    assert (early["Where"][hole] >= 0).all()


def test_a_hidden_petal_comes_from_turned_ones():
    assert scene_error(shapes.rosette()) < scene_error(shapes.rosette(), **SHIFTED_ONLY) / 2.5


def test_scaled_fragments_continue_perspective():
    assert scene_error(shapes.boards()) < scene_error(shapes.boards(), scale=False) / 1.5


@pytest.mark.parametrize(
    ("scene", "direction", "point"),
    [
        (shapes.rosette, "around", shapes.CENTRE),
        (shapes.rings, "around", shapes.CENTRE),
        (shapes.boards, "toward", shapes.VANISHING_POINT),
    ],
)
def test_a_point_of_interest_closes_the_gap(scene, direction, point):
    assert scene_error(scene(), direction=direction, point=point) < 6


@pytest.mark.parametrize(("direction", "axis"), [("horizontal", 0), ("vertical", 1)])
def test_an_axis_biases_the_search(direction, axis):
    image, hole = as_bytes(128 + grain((150, 150))), box_hole((150, 150), 55, 55, 40, 40)
    origins = np.divmod(panels(image, hole, direction=direction, **SHIFTED_ONLY)["Where"][hole], 150)
    assert np.abs(origins[axis] - np.nonzero(hole)[axis]).mean() < 5


def test_a_hint_is_blended_in_once():
    image, hole = np.full((80, 80), 100, np.uint8), box_hole((80, 80), 25, 25, 30, 30)
    image[hole] = 200
    assert (lacuna.fill(image, hole * 0.5, "fragments")[hole] == 150).all()


def test_a_large_hole_is_searched_small_and_copied_sharp(monkeypatch):
    monkeypatch.setitem(fragments._EFFORTS, "draft", fragments._Effort(1000, 500, 1))
    image, hole = as_bytes(128 + grain((200, 200))), box_hole((200, 200), 60, 60, 80, 80)
    steps = [
        np.abs(np.diff(each[60:140, 60:140] * 1.0)).mean()
        for each in (image, lacuna.fill(image, hole, "fragments", "draft"))
    ]
    assert steps[1] == pytest.approx(steps[0], rel=0.25)


def test_another_seed_gives_another_fill():
    image, hole = as_bytes(128 + grain((100, 100))), box_hole((100, 100), 30, 30, 40, 40)
    first, second = (lacuna.fill(image, hole, "fragments", "draft", seed)[hole] * 1.0 for seed in (0, 1))
    assert np.abs(first - second).mean() > 3


@pytest.mark.parametrize(
    "limits",
    [
        {"radii": (1,), "scales": (4,), "neighbors": 100, "bands": 6, "epsilon": 1, "fine_weight": 1},
        {"radii": (128,), "scales": (0.25,), "neighbors": 1, "bands": 1, "approximation_levels": 8, "fine_weight": 0},
        {"exhaustive": True, "detail": 0, "radii": (4, 8)},
    ],
)
def test_parameters_at_their_limits_still_fill(limits):
    image, hole = as_bytes(150 + grain((61, 53), contrast=4)), box_hole((61, 53), 45, 30, 16, 19)
    assert_grainy(lacuna.fill(image, hole, lacuna.Fragments(**limits), "draft")[hole])


@pytest.mark.parametrize(("name", "value"), [("radii", ()), ("radii", (2.5,)), ("scales", 1), ("epsilon", -1)])
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(lacuna.LacunaError, match=f"fragments: .*{name} must be"):
        lacuna.Fragments(**{name: value})
