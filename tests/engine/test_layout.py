"""The guide network, which comes with the engine: half-hidden shapes close."""

import numpy as np
import pytest

from lacuna.methods.auto.guidance import network

from .pictures import as_bytes, disc, error, noise, rectangle, rough
from .test_structure import filled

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
    """With the lines alone, 16 % and 5 % of the hole come out wrong."""
    assert wrong_share(*scene, seed=seed) < most


@pytest.fixture
def asked(monkeypatch):
    holes, guess = [], network.guess
    monkeypatch.setattr(network, "guess", lambda values, hole: holes.append(hole) or guess(values, hole))
    return holes


@pytest.mark.parametrize(
    ("hole", "options", "windows"),
    [
        (KNOB[1], {}, 1),
        (disc(SHAPE, 60, 60, 15) | disc(SHAPE, 170, 150, 20), {}, 2),
        (rectangle(SHAPE, 0, 0, 230, 250), {}, 1),
        (KNOB[1], {"guides": rectangle(SHAPE, 90, 0, 2, 340)}, 1),
        (KNOB[1], {"quality": "draft"}, 0),
        (KNOB[1], {"direction": "vertical"}, 0),
        (disc(SHAPE, 135, 165, 4), {}, 0),
    ],
    ids=["normal", "two holes", "vast", "guided", "draft", "directed", "speck"],
)
def test_which_holes_the_network_sees(hole, options, windows, asked):
    filled(on_a_door(KNOB[0]), hole, **options)
    assert len(asked) == windows
