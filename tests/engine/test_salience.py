"""Edges that are only part of a texture are not drawn across the hole."""

from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from lacuna.methods.auto import salience
from lacuna.methods.auto.spans import Span

from .pictures import grain, rectangle, rough
from .test_structure import filled

SHAPE = (360, 380)
YS, XS = np.indices(SHAPE)


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_pickets_do_not_grow_up_the_wall_behind_them(seed):
    is_picket = np.searchsorted(np.cumsum(np.random.default_rng(seed).integers(3, 8, 130)), XS) % 2 == 0
    fence = np.where(is_picket[..., None], rough(SHAPE, (215, 200, 165), 5, 1), rough(SHAPE, (130, 115, 90), 5, 2))
    wall, hole = rough(SHAPE, (200, 185, 150), 12, blur=1.2), rectangle(SHAPE, 100, 130, 125, 120)
    truth, above = cv2.GaussianBlur(np.where((YS > 200)[..., None], fence, wall), (0, 0), 0.6), hole & (YS < 180)
    assert grain(filled(truth, hole, seed=seed), above) < 1.3 * grain(truth, above)


@pytest.mark.parametrize(
    ("energy", "shown", "is_kept"), [(15, 10, True), (120, 10, False), (120, 60, True)], ids=["calm", "gravel", "long"]
)
def test_in_gravel_only_long_edges_are_bridged(energy, shown, is_kept):
    values = np.zeros((*SHAPE, 4), np.int16)
    values[180:, :, 0], values[..., 3] = 300, energy
    bridge = Span(np.array([(180.0, x) for x in (140 - shown, 140, 220, 220 + shown)]))
    level = SimpleNamespace(values=values)
    assert bool(salience.kept([bridge], level)) == is_kept
