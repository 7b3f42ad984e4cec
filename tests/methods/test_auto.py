"""The kernels of `auto`, against slow and plain versions."""

import numpy as np
import pytest

from lacuna.compute.multigrid import unknowns
from lacuna.compute.simd import PATCH
from lacuna.methods.auto.analysis import sources
from lacuna.methods.auto.analysis.features import describe
from lacuna.methods.auto.analysis.pyramid import Pyramid
from lacuna.methods.auto.finish import seams
from lacuna.methods.auto.finish.grain import kept
from lacuna.methods.auto.synthesis import atlas, patches, quilt, search, views, vote
from lacuna.methods.auto.synthesis.descent import Setting
from lacuna.methods.auto.synthesis.stage import _WINDOW
from lacuna.patches import features

from .patch_scenes import box_hole, grain, plain_problem, windows_at


def staged(shape=(56, 64), hole=(22, 25, 12, 14), contrast=25):
    """A problem, its stage at full size, and random matches."""
    problem = plain_problem(128 + grain((*shape, 3), blur=2, contrast=contrast), box_hole(shape, *hole))
    pyramid = Pyramid.of(problem)
    stage = Setting.of(problem, pyramid.searched(None), None, []).stage(pyramid.full, [views.PLAIN])
    return problem, stage, patches.at_random(stage.patches, stage.atlas, problem.rng)


def cut(values, places):
    return windows_at(values, places, PATCH).reshape(len(places), PATCH * PATCH, -1)


def remoteness(stage, number, sources):
    distances = np.hypot(*(sources - stage.patches.places[number] - stage.level.box[:2]).T)
    return np.minimum(distances / stage.costs.reach, search._FARTHEST)


def plain_costs(stage, target, number, sources):
    """A patch's cost for each source."""
    place, rules = stage.patches.places[number : number + 1], stage.costs
    weights, gaps = cut(target.weights, place), cut(target.values, place) - cut(stage.atlas.values, sources)
    whole = weights[..., 0].sum()
    energy = target.values[(*(place[0] + PATCH // 2), 3)] / search._SMOOTH
    limit = (rules.tolerance + rules.smooth_tolerance / (1 + energy**2)) * np.array([1, 1, 1, 0])
    shifts = ((weights * gaps).sum(axis=1, keepdims=True) / whole).clip(-limit, limit)
    before, after = ((weights * each**2).sum(axis=(1, 2)) / whole for each in (gaps, gaps - shifts))
    costs = after + rules.shift_cost * (before - after)
    costs += remoteness(stage, number, sources) * (costs * rules.remote_factor + rules.remote_cost)
    return costs * stage.atlas.prices[tuple(sources.T)] / atlas.EVEN_PRICE


def test_the_search_has_the_plain_costs_and_nearly_the_least():
    problem, stage, matches = staged()
    stage.costs = stage.costs._replace(reuse=0.0, newcomer=1.0)
    target = stage._target(stage.estimate(matches))
    for number in range(30):
        stage.sweep(target, matches, problem.rng, number, 8)
    sources, numbers = np.argwhere(stage.atlas.prices), range(0, len(matches.places), 7)
    own = [plain_costs(stage, target, i, matches.places[i : i + 1])[0] for i in numbers]
    np.testing.assert_allclose(matches.costs[::7], own, rtol=0.01)
    assert sum(own) < 1.05 * sum(plain_costs(stage, target, i, sources).min() for i in numbers)


def plain_vote(stage, matches, sheets, window):
    """The weighted mean of the patches over each pixel; `window` may be smaller than a patch."""
    (rows, columns), shape = window.shape, stage.level.hole.shape
    sums, totals = np.zeros((*shape, 4)), np.zeros((*shape, 1))
    for (y, x), patch, weight in zip(stage.patches.places, sheets, stage.vote_weights(matches), strict=True):
        sums[y : y + rows, x : x + columns] += weight * window[..., None] * patch
        totals[y : y + rows, x : x + columns] += weight * window[..., None]
    return sums / np.maximum(totals, 1e-30)


def test_the_vote_is_the_plain_weighted_mean():
    problem, stage, matches = staged((110, 110), (30, 30, 50, 50))
    assert len(vote.bands(len(stage.level.hole), stage.patches)) > 1
    matches.costs[:], matches.shifts[:] = problem.rng.uniform(1, 900, len(matches.costs)), 12
    sources = cut(stage.atlas.values, matches.places).reshape(-1, PATCH, PATCH, 4) + 12
    expected = np.where(stage.level.hole[..., None], plain_vote(stage, matches, sources, _WINDOW), stage.known)
    np.testing.assert_allclose(stage.estimate(matches), expected, atol=1)


def test_a_quilts_piece_goes_where_its_rim_fits_best():
    _, stage, _ = staged((70, 80), (30, 34, 6, 6))
    target, probes = quilt._rim(stage), np.arange(0, len(stage.patches.places), 5)
    places = stage.patches.places[probes]
    weights, wanted, costs = cut(target.weights, places), cut(target.values, places), {}
    for corner in np.argwhere(stage.atlas.prices):
        moved = places - places[0] + corner
        if (moved >= 0).all() and (moved < stage.atlas.prices.shape).all() and stage.atlas.prices[tuple(moved.T)].all():
            squares = (weights * (wanted - cut(stage.atlas.values, moved)) ** 2).sum(axis=(1, 2))
            cost = 1 + squares @ stage.atlas.prices[tuple(moved.T)] / atlas.EVEN_PRICE / weights[..., 0].sum()
            costs[tuple(corner)] = cost * (1 + quilt._REMOTE_FACTOR * remoteness(stage, 0, corner[None])[0])
    corners = np.ravel_multi_index(np.transpose(list(costs)), stage.atlas.prices.shape)
    cost, *shift = quilt._search(stage.atlas, target, stage.patches, stage.costs, probes, corners)
    assert cost == pytest.approx(costs[tuple(places[0] + shift)], rel=0.01)
    assert cost < 1.02 * min(costs.values())


def test_the_finish_solves_the_plain_screened_poisson_equation(monkeypatch):
    problem, stage, matches = staged(contrast=4)  # so that no step between pieces counts as an edge
    monkeypatch.setattr(seams, "_hold", lambda problem, stage, roughness: np.full(roughness.shape, 0.05, np.float32))
    monkeypatch.setattr(seams, "_revived", lambda filled, *_: filled)
    colors, box, hole = features.three_channels(problem.pixels), stage.level.box.slices, stage.level.hole
    sources, window = cut(colors, matches.places).reshape(-1, PATCH, PATCH, 4), vote.bell(seams._SIGMA)
    voted = plain_vote(stage, matches, sources, window)
    steps = [
        plain_vote(stage, matches, np.diff(sources, axis=1), window[:-1]),
        plain_vote(stage, matches, np.diff(sources, axis=2), window[:, :-1]),
    ]
    numbers = {tuple(place): number for number, place in enumerate(np.argwhere(hole))}
    matrix, right = np.eye(len(numbers)) * 4.05, 0.05 * voted[hole]
    for (y, x), number in numbers.items():
        for v, u in ((y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)):
            right[number] -= steps[int(v == y)][min(y, v), min(x, u)] * (v - y + u - x)
            if hole[v, u]:
                matrix[number, numbers[v, u]] = -1
            else:
                right[number] += colors[box][v, u]
    filled = seams.pixels(problem, stage, matches)[box][hole]
    np.testing.assert_allclose(filled, np.linalg.solve(matrix, right)[:, :3], atol=0.1)


def test_the_finish_brings_back_the_grain_that_averaging_cancelled():
    filled = 128 + grain((60, 60, 4), blur=0.3, contrast=4)
    wanted, kept = np.full((60, 60), 9, np.float32), np.full((60, 60), 6, np.float32)
    revived = seams._revived(filled.copy(), wanted, kept, harshness=np.zeros_like(kept))
    assert revived.std() == pytest.approx(6, rel=0.06)


@pytest.mark.parametrize("channels", [2, 3, 4], ids=["grey and alpha", "Lab", "colours and alpha"])
def test_colours_far_from_zero_are_told_apart(channels):
    pixels = np.full((40, 40, channels), 128, np.float32)
    pixels[..., -1], pixels[:, 20:, 1] = 255, 160
    values = describe(plain_problem(pixels, box_hole((40, 40), 4, 4, 6, 6)))
    assert abs(int(values[30, 30, 1]) - values[30, 10, 1]) > 32 * 2 * 6
    assert not values[4:10, 4:10].any()


def test_an_edges_mixed_pixels_are_not_foreign_though_the_rim_shows_few_of_them():
    ys, xs = np.indices((200, 240))
    cover = np.clip(ys - 100 + 0.5 * np.clip(np.abs(xs - 120) - 30, 0, None), 0, 1)[..., None]
    pixels = np.float32([120, -40, 30]) + np.float32([20, 80, -60]) * cover
    pixels[170:180, 20:30] = 250, 0, 0
    problem = plain_problem(pixels, box_hole((200, 240), 80, 100, 40, 40))
    marks = sources.foreign(problem, Pyramid.of(problem).full, None)
    assert marks[175, 25] and not marks[:150, 5:-5].any()


@pytest.mark.parametrize(("tint", "is_mended"), [(0, True), (60, False)])
def test_fine_marks_are_not_laid_over_an_edge_between_colours_of_one_lightness(tint, is_mended):
    hole, pixels = box_hole((260, 260), 100, 100, 60, 60), np.zeros((260, 260, 3), np.float32)
    pixels[..., 0], pixels[130:, :, 1] = 128 + grain((260, 260), contrast=4) * np.where(hole, 0.5, 1), tint
    assert (kept(plain_problem(pixels, hole), pixels.copy()) != pixels).any() == is_mended


@pytest.mark.parametrize(("step", "has_edges", "is_seam"), [(60, True, False), (15, True, True), (60, False, True)])
def test_a_cliff_between_pieces_is_an_outline_if_the_fill_has_edges_elsewhere(step, has_edges, is_seam):
    hole, votes = np.ones((20, 20), bool), np.zeros((20, 20, 3, 4), np.float32)
    votes[10:, :, 0, 0] = step
    edgy = box_hole((20, 20), 0, 0, 2, 2) & has_edges
    excess, standing = seams._excess(votes, np.zeros((20, 20, 4), np.float32), hole, ~hole, edgy, *unknowns(hole))
    assert np.abs(excess).max() == pytest.approx(step * is_seam, abs=0.2)
    assert standing.max() == pytest.approx(step * (not is_seam), abs=0.2)
