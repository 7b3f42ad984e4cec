"""The layout network, which comes with the engine: half-hidden shapes close."""

import numpy as np
import pytest

from .pictures import as_bytes, disc, error, noise, rectangle, rough
from .test_structure import filled, stages

SHAPE = (300, 340)
KNOB = disc(SHAPE, 170, 200, 50), disc(SHAPE, 135, 160, 62)
PLATE = rectangle(SHAPE, 140, 160, 90, 110), disc(SHAPE, 140, 160, 50)


def on_a_door(is_thing):
    door = rough(SHAPE, (150, 50, 40), 8) + 14 * np.sin(np.arange(SHAPE[0]) / 5)[:, None, None]
    return as_bytes(np.where(is_thing[..., None], 215 + 18 * noise(SHAPE, 2, 4)[..., None], door))


def wrong_share(is_thing, hole, **options):
    truth = on_a_door(is_thing)
    return np.mean(error(filled(truth, hole, **options), truth, hole).max(axis=1) > 80)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("scene", "most"), [(KNOB, 0.065), (PLATE, 0.025)], ids=["knob", "plate"])
def test_a_half_hidden_shape_closes(scene, most, seed):
    """With the lines alone, 16 % and 5 % of the hole come out wrong. Without echoes, 9 % of the knob's does."""
    assert wrong_share(*scene, seed=seed) < most


@pytest.mark.parametrize(
    ("hole", "options", "is_asked"),
    [
        (KNOB[1], {}, True),
        (KNOB[1], {"quality": "draft"}, False),
        (KNOB[1], {"direction": "vertical"}, False),
        (disc(SHAPE, 135, 165, 6), {}, False),
    ],
    ids=["normal", "draft", "steered", "speck"],
)
def test_which_fills_ask_the_network(hole, options, is_asked):
    assert ("layout network" in stages(on_a_door(KNOB[0]), hole, **options)) == is_asked


def test_a_vast_hole_gets_a_layout_though_no_coarse_patch_is_left():
    assert "layout network" in stages(on_a_door(KNOB[0]), rectangle(SHAPE, 0, 0, 230, 250))
