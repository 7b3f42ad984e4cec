"""The checks that the other three papers pass, and the explanations."""

import numpy as np
import pytest

import lacuna
from engine.pictures import request_for
from lacuna.cli import explain
from lacuna.pipeline import completion
from lacuna.problem.trace import Trace

from . import test_patch_methods as common
from .patch_scenes import as_bytes, box_hole, grain

pytestmark = pytest.mark.parametrize("method", [lacuna.Fragments(), lacuna.Directional()], ids=lambda each: each.name)


@pytest.mark.parametrize("name", common.awkward_holes())
def test_awkward_holes(method, name):
    common.test_awkward_holes_are_filled_with_what_surrounds_them(method, name)


@pytest.mark.parametrize("channels", [1, 2, 3, 4, 5])
def test_channels(method, channels):
    common.test_every_channel_is_filled(method, channels)


def test_a_distant_source(method):
    common.test_only_a_small_and_distant_source_is_copied(method)


def test_a_sketch(method):
    common.test_a_sketch_decides_the_layout_and_the_picture_gives_the_grain(method)


def test_the_explanation_shows_that_every_pixel_came_from_the_source(method):
    image, hole = as_bytes(128 + grain((90, 100, 3))), box_hole((90, 100), 30, 30, 30, 30)
    source, trace = box_hole(hole.shape, 0, 0, 90, 64) & ~hole, Trace()
    explained = completion.run(request_for(image, hole, method, source=source, trace=trace))
    assert np.array_equal(explained, lacuna.fill(image, hole, method, source=source))
    (origins,) = (values for kind, _, values in trace.panels if kind == "origins")
    assert np.array_equal(origins >= 0, hole)
    assert source.ravel()[origins[hole]].all()
    assert explain.draw(trace).ndim == 3
