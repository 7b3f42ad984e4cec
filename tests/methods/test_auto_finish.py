"""What `auto` does with finished fills: it ranks them, and balances the winner's detail."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from lacuna.methods.auto import balance, patchwork
from lacuna.methods.auto.effort import EFFORTS
from lacuna.methods.auto.ranking import Ranking
from lacuna.problem import Steering
from lacuna.problem.trace import Trace

from .patch_scenes import box_hole, grain, plain_problem

SHAPE = (200, 220)
YS, XS = np.indices(SHAPE, np.float32)
HOLE = box_hole(SHAPE, 60, 70, 80, 80)
MIDDLE = np.s_[85:115, 95:125]


def ground(seed=0):
    noise = cv2.GaussianBlur(np.random.default_rng(seed).normal(size=SHAPE).astype(np.float32), (0, 0), 1)
    return (128 + 12 * noise / noise.std())[..., None]


def balanced(fill, **changes):
    return balance.kept(replace(plain_problem(fill, HOLE), **changes), fill.copy())


def dulled():
    fill = ground()
    fill[MIDDLE] = 128 + (fill[MIDDLE] - 128) / 2
    return fill


def test_a_dull_place_gains_detail_and_a_harsh_one_loses_some():
    harsh = ground()
    harsh[MIDDLE] = 128 + (harsh[MIDDLE] - 128) * 3
    assert balanced(dulled())[MIDDLE].std() > 1.05 * dulled()[MIDDLE].std()
    assert balanced(harsh)[MIDDLE].std() < 0.95 * harsh[MIDDLE].std()
    assert np.array_equal(balanced(harsh)[~HOLE], harsh[~HOLE])


def test_what_is_right_already_stays_so():
    ramp = (40 + 0.5 * XS + 0.2 * YS)[..., None]
    np.testing.assert_allclose(balanced(ramp), ramp, atol=0.01)
    assert balanced(ground())[HOLE].std() == pytest.approx(ground()[HOLE].std(), rel=0.06)


def test_a_clean_edge_gets_no_halo():
    edge = cv2.GaussianBlur(np.where(YS + 0.2 * XS < 120, np.float32(60), np.float32(200)), (0, 0), 0.7)[..., None]
    assert np.abs(balanced(edge) - edge)[np.abs(YS + 0.2 * XS - 120) > 3].max() < 2


@pytest.mark.parametrize("steering", [Steering(adapt_color=False), Steering(direction="vertical")])
def test_the_artists_wishes_come_before_the_balance(steering):
    assert np.array_equal(balanced(dulled(), steering=steering), dulled())


def costs(problem, pieces, residuals=(50, 50, 50)):
    ranking = Ranking(problem)
    described = [ranking.described(np.where(HOLE[..., None], piece, problem.pixels)) for piece in pieces]
    return ranking.costs(np.array(described), residuals)


@pytest.mark.parametrize("fault", ["smear", "streaks", "stray piece"])
def test_a_faulty_fill_loses_even_where_most_have_the_fault(fault):
    def spoilt(seed):
        fill = ground(seed)
        if fault == "stray piece":
            fill[MIDDLE] += 90
            return fill
        return (cv2.blur(fill, (9, 9)) if fault == "smear" else 2 * cv2.blur(fill, (15, 1)) - 128)[..., None]

    assert costs(plain_problem(ground(), HOLE), [spoilt(1), spoilt(2), ground(3)]).argmin() == 2


def test_with_no_sources_near_by_the_odd_one_out_ranks_last():
    problem = replace(plain_problem(ground(), HOLE), sources=XS < 5)
    assert costs(problem, [ground(1), ground(2) + 70, ground(3)]).argmax() == 1


def test_of_like_fills_the_one_whose_patches_agreed_wins():
    assert costs(plain_problem(ground(), HOLE), [ground(1), ground(2), ground(3)], (90, 50, 90)).argmin() == 1


def test_best_returns_the_fill_that_ranks_first(monkeypatch):
    made, fill = [], patchwork._filled
    monkeypatch.setattr(patchwork, "_filled", lambda *given: (made.append(fill(*given)), made[-1].copy())[1])
    monkeypatch.setattr(Ranking, "costs", lambda self, described, _: np.abs(np.arange(len(described)) - 2))
    monkeypatch.setattr(balance, "kept", lambda problem, filled: filled)
    problem = replace(plain_problem(128 + grain((*SHAPE, 3), blur=2, contrast=25), HOLE, quality="best"), trace=Trace())
    result = patchwork.complete(problem)
    assert [np.array_equal(result[HOLE], each[HOLE]) for each in made] == [
        number == 2 for number in range(len(EFFORTS["best"]))
    ]
    assert [kind for kind, _, _ in problem.trace.panels].count("origins") == 1
