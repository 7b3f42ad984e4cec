"""What offsets, energy and belief have in common."""

import numpy as np
import pytest

import lacuna
from engine.pictures import request_for
from lacuna.cli import explain
from lacuna.pipeline import completion
from lacuna.problem.trace import Trace

from .patch_scenes import as_bytes, assert_grainy, box_hole, grain, plain_problem

METHODS = {
    "offsets": lacuna.Offsets(),
    "energy": lacuna.Energy(),
    "belief": lacuna.Belief(),
    "blended belief": lacuna.Belief(composition="blend"),
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def awkward_holes():
    ys, xs = np.mgrid[:97, :131]
    return {
        "pixel": (ys == 50) & (xs == 50),
        "corner pixel": (ys == 96) & (xs == 130),
        "scratch": ys == xs // 2,
        "specks": np.random.default_rng(0).random(ys.shape) < 0.04,
        "frame": ~box_hole(ys.shape, 20, 20, 57, 91),
        "nearly all": xs > 3,
        "ring": abs(np.hypot(ys - 48, xs - 60) - 25) < 12,
    }


@each_method
@pytest.mark.parametrize("name", awkward_holes())
def test_awkward_holes_are_filled_with_what_surrounds_them(method, name):
    hole = awkward_holes()[name]
    image = np.where(hole, 0, as_bytes(150 + grain(hole.shape, contrast=4))).astype(np.uint8)
    assert_grainy(lacuna.fill(image, hole, method)[hole])


@each_method
@pytest.mark.parametrize("channels", [1, 2, 3, 4, 5])
def test_every_channel_is_filled(method, channels):
    levels = 40.0 * np.arange(1, channels + 1)
    hole = box_hole((70, 70), 25, 25, 20, 20)
    filled = method.complete(plain_problem(levels + grain((70, 70, channels), contrast=3), hole))
    assert filled.dtype == np.float32
    np.testing.assert_allclose(filled[hole].mean(axis=0), levels, atol=3)
    assert filled[hole].std(axis=0).min() > 0.8


@each_method
def test_only_a_small_and_distant_source_is_copied(method):
    image = as_bytes(np.array([200, 30, 30]) + grain((120, 300, 3), contrast=8))
    source = box_hole(image.shape, 90, 270, 24, 24)
    image[source] = image[source][:, [1, 0, 2]]
    hole = box_hole(image.shape, 20, 20, 70, 70)
    assert lacuna.fill(image, hole, method, source=source, adapt_color=False)[hole][:, 0].max() < 80


@each_method
def test_a_sketch_decides_the_layout_and_the_picture_gives_the_grain(method):
    image = as_bytes(np.where(np.arange(220)[:, None] < 110, 190, 70) + grain((220, 220), contrast=10))
    hole, blob = box_hole(image.shape, 70, 70, 80, 80), box_hole(image.shape, 80, 90, 30, 40)
    sketch = np.zeros((220, 220, 4), np.uint8)
    sketch[blob] = 70, 70, 70, 255
    inner = lacuna.fill(image, hole, method, sketch=sketch, adapt_color=False)[88:106, 98:122]
    assert abs(inner.mean() - 70) < 15
    assert inner.std() > 4


@each_method
def test_a_texture_grown_from_a_sloping_sample_keeps_its_colours(method):
    sample = as_bytes(np.linspace(100, 156, 48) + grain((48, 48), contrast=4))
    grown = lacuna.texture(sample, 240, 240, method=method)
    assert 70 < np.percentile(grown, 1) < np.percentile(grown, 99) < 186


@each_method
def test_the_explanation_draws_and_changes_no_pixel(method):
    image, hole = as_bytes(128 + grain((90, 100, 3))), box_hole((90, 100), 30, 30, 30, 30)
    trace = Trace()
    explained = completion.run(request_for(image, hole, method, trace=trace))
    assert np.array_equal(explained, lacuna.fill(image, hole, method))
    assert {"map", "curve"} <= {kind for kind, _, _ in trace.panels}
    assert explain.draw(trace).ndim == 3


@pytest.mark.parametrize(
    "method",
    [
        lacuna.Offsets(patch=16, count=1, region=1, nearest=0.5, smoothing=0, peak_window=1, roughness=0),
        lacuna.Offsets(patch=3, nearest=0, working_pixels=1024),
        lacuna.Energy(window=16, last_window=2, falloff=10, locality_distance=0, roughness=0),
        lacuna.Energy(window=3, falloff=1, brightness_range=0),
        lacuna.Belief(patch=27, least_labels=1, most_labels=1, iterations=1, mediocre=0),
        lacuna.Belief(patch=7, least_labels=100, most_labels=100, similar=0, composition="blend"),
    ],
)
def test_parameters_at_their_limits_still_fill(method):
    image, hole = as_bytes(150 + grain((101, 113), contrast=4)), box_hole((101, 113), 60, 70, 41, 35)
    assert_grainy(lacuna.fill(image, hole, method)[hole])


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (lacuna.Offsets, "count", 0),
        (lacuna.Offsets, "patch", 7.5),
        (lacuna.Energy, "last_window", 11),
        (lacuna.Energy, "locality", "yes"),
        (lacuna.Energy, "falloff", float("nan")),
        (lacuna.Belief, "least_labels", 17),
        (lacuna.Belief, "composition", "paste"),
    ],
)
def test_a_bad_parameter_is_named(kind, name, value):
    with pytest.raises(lacuna.LacunaError, match=f"{kind.name}: {name} must be"):
        kind(**{name: value})


def test_patches_larger_than_the_sources_are_refused():
    with pytest.raises(lacuna.LacunaError, match="use smaller patches"):
        lacuna.fill(np.zeros((60, 60), np.uint8), box_hole((60, 60), 25, 25, 10, 10), lacuna.Belief(patch=40))
