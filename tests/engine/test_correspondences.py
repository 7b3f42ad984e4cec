"""Half-hidden things are completed from their likes."""

import cv2
import numpy as np
import pytest

from lacuna.methods.auto.analysis.pyramid import Pyramid
from lacuna.methods.auto.repetition.correspondences import fusion
from lacuna.problem import Problem, Steering

from .pictures import as_bytes, noise, rectangle, rough
from .test_structure import filled

SHAPE = (260, 420)
HOLE = rectangle(SHAPE, 70, 250, 120, 60)


def window(seed=0):
    """A light frame round panes that are all unlike."""
    panes = np.kron(np.random.default_rng(seed).uniform(20, 130, (4, 3, 3)), np.ones((22, 22, 1)))
    panes[::22], panes[1::22], panes[:, ::22], panes[:, 1::22] = (230,) * 4
    return np.pad(panes[2:, 2:], [(7, 7), (7, 7), (0, 0)], constant_values=230)


def wall(like, seed=0):
    """The hole hides the right half of a window. Another is in view."""
    picture, whole = rough(SHAPE, (190, 150, 110), 6, seed).astype(float), window(seed)
    for left, each in ((60, like(whole)), (210, whole)):
        picture[80 : 80 + len(each), left : left + each.shape[1]] = each
    return as_bytes(cv2.GaussianBlur(picture, (0, 0), 0.7) + 2 * noise(SHAPE, seed)[..., None])


@pytest.mark.parametrize("seed", range(1, 4))
@pytest.mark.parametrize("like", [np.copy, np.fliplr], ids=["shifted", "mirrored"])
def test_a_half_hidden_window_gets_its_frame(like, seed):
    """Without correspondences it ends a few pixels into the hole, and has no frame there."""
    is_frame = filled(wall(like, seed), HOLE)[90:170, 272:296].min(axis=2) > 185
    assert np.mean(is_frame.sum(axis=1) >= 4) > 0.9


def matrices(**wishes):
    known = ~HOLE
    pixels = np.float32(wall(np.fliplr) * known[..., None])
    pyramid = Pyramid.of(Problem(pixels, np.float32(known), known, np.random.default_rng(0)))
    return fusion.sought(pyramid, Steering(**wishes), 20).maps[..., :2]


def test_none_is_mirrored_if_that_is_off():
    assert np.linalg.det(matrices()).min() < 0 < np.linalg.det(matrices(mirror=False)).min()


def test_none_is_scaled_if_that_is_off():
    assert np.allclose(abs(np.linalg.det(matrices(scale=False))), 1)
    assert not np.allclose(abs(np.linalg.det(matrices())), 1)
