"""The best quality with the layout model: first with a stand-in whose guess is known, then with the real weights."""

import numpy as np
import pytest

import lacuna
from lacuna.compute import threads
from lacuna.models import autoencoder, published
from lacuna_client.models import LAYOUT

from .pictures import damaged, disc, error, grain, rectangle, rough
from .test_layout import KNOB, wrong_share
from .test_structure import filled

SHAPE = (300, 340)
RED, GREY = (150, 50, 40), (150, 150, 135)
SHUTTER = rectangle(SHAPE, 60, 190, 180, 70)
WALL = np.where(SHUTTER[..., None], rough(SHAPE, RED, 5), rough(SHAPE, GREY, 10, 1))
HOLE = disc(SHAPE, 150, 160, 50)


def red_share(picture, where):
    return np.mean(picture[where, 0] > picture[where, 1].astype(int) + 50)


@pytest.fixture
def stand_in(monkeypatch):
    """It guesses red everywhere, and keeps the questions."""
    asked = []

    def guess(rgb, shown):
        asked.append((rgb, shown))
        return np.full_like(rgb, RED)

    monkeypatch.setattr(published, "is_usable", lambda model: True)
    monkeypatch.setattr(autoencoder, "guess", guess)
    return asked


def test_the_fill_follows_the_guess_and_has_the_pictures_own_grain(stand_in):
    middle, fill = disc(SHAPE, 150, 150, 22), filled(WALL, HOLE, quality="best")
    assert red_share(fill, middle) > 0.95
    assert grain(fill, middle) == pytest.approx(grain(WALL, rectangle(SHAPE, 80, 205, 140, 40)), rel=0.4)
    assert red_share(filled(WALL, HOLE), middle) == 0


def test_the_model_is_shown_the_pictures_own_colours_round_the_hole(stand_in):
    filled(WALL, HOLE, quality="best")
    assert stand_in
    for rgb, shown in stand_in:
        assert not shown[6:8, 6:8].any() and 0.3 < shown.mean() < 0.7
        assert rgb[:40, :40].mean(axis=(0, 1)) == pytest.approx(GREY, abs=2)
        assert rgb[90:130, 170:190].mean(axis=(0, 1)) == pytest.approx(RED, abs=2)


@pytest.mark.parametrize(
    ("hole", "options"),
    [
        (HOLE, {"quality": "normal"}),
        (HOLE, {"quality": "best", "direction": "vertical"}),
        (HOLE, {"quality": "best", "reference": WALL}),
        (disc(SHAPE, 150, 190, 6), {"quality": "best"}),
        ((np.indices(SHAPE) % 50 < 3).any(axis=0) | disc(SHAPE, 150, 150, 10), {"quality": "best"}),
    ],
    ids=["normal", "steered", "reference", "speck", "cracks"],
)
def test_other_fills_do_not_ask_it(stand_in, hole, options):
    filled(WALL, hole, **options)
    assert not stand_in


def test_a_damaged_model_is_named_and_spoils_no_other_quality(tmp_path, monkeypatch):
    monkeypatch.setenv("LACUNA_MODELS", str(tmp_path))
    LAYOUT.place().write_bytes(b"cut short")
    with pytest.raises(lacuna.LacunaError, match=r"vit-mae-base.* is damaged: run `lacuna model layout`"):
        filled(WALL, HOLE, quality="best")
    assert red_share(filled(WALL, HOLE), HOLE & SHUTTER) > 0.9


def test_the_real_network_completes_a_shape_from_its_other_cells(real_model):
    shape = (autoencoder.SIDE, autoencoder.SIDE)
    truth = np.where(disc(shape, 120, 120, 70)[..., None], np.float32(RED), np.float32(GREY))
    hidden = rectangle(shape, 32, 32, 80, 80)
    shown = ~hidden[:: autoencoder.CELL, :: autoencoder.CELL]
    guess = autoencoder.guess(damaged(truth, hidden), shown)
    assert error(guess, truth, hidden).mean() < 6


def test_with_the_real_model_a_half_hidden_knob_is_round(real_model):
    """Without the model, a thirteenth of the hole comes out wrong."""
    assert wrong_share(*KNOB, quality="best") < 0.03


def test_with_the_real_model_the_bytes_do_not_depend_on_threads(real_model):
    fills, before = [], threads.count()
    try:
        for count in (1, 3):
            threads.set_count(count)
            fills.append(filled(WALL, HOLE, quality="best"))
    finally:
        threads.set_count(before)
    assert np.array_equal(*fills)


@pytest.mark.parametrize(
    ("channels", "options"),
    [
        ([1], {}),
        ([0, 1], {}),
        ([0, 1, 2, 1], {}),
        ([0, 1, 2, 1, 0], {"color_model": "cmyk"}),
        ([1, 0, 2], {"color_model": "lab"}),
    ],
    ids=["grey", "grey and alpha", "alpha", "cmyk and alpha", "lab"],
)
def test_the_real_model_serves_any_channels(real_model, channels, options):
    truth = WALL[..., channels]
    assert np.mean(error(filled(truth, HOLE, quality="best", **options), truth, HOLE) > 50) < 0.02
