"""The last step of `auto`'s patches: the fill's detail is brought nearer to the rim's."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from lacuna.methods.auto import Auto
from lacuna.methods.auto.finish import balance
from lacuna.problem import Steering

from .patch_scenes import box_hole, plain_problem

SHAPE = (200, 220)
YS, XS = np.indices(SHAPE, np.float32)
HOLE = box_hole(SHAPE, 60, 70, 80, 80)
MIDDLE = np.s_[85:115, 95:125]


def ground():
    noise = cv2.GaussianBlur(np.random.default_rng(0).normal(size=SHAPE).astype(np.float32), (0, 0), 1)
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


def test_the_artists_wishes_come_before_the_balance():
    assert np.array_equal(balanced(dulled(), steering=Steering(adapt_color=False)), dulled())


@pytest.mark.parametrize(("quality", "balances"), [("draft", False), ("normal", True)])
def test_which_fills_are_balanced(quality, balances, monkeypatch):
    fill = Auto().complete(plain_problem(ground(), HOLE, quality=quality))
    monkeypatch.setattr(balance, "kept", lambda problem, filled: filled)
    assert (fill != Auto().complete(plain_problem(ground(), HOLE, quality=quality))).any() == balances
