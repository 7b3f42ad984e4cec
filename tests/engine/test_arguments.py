"""What a mask means, and what is refused."""

import numpy as np
import pytest

import lacuna
from lacuna.pipeline import completion
from lacuna.pixels.blending import blend

from .pictures import disc, grass, request_for

IMAGE, HOLE = grass((60, 80)), disc((60, 80), 30, 40, 10)


@pytest.mark.parametrize(
    "mask",
    [HOLE * 1, HOLE * 255, HOLE * np.uint8(255), HOLE * np.uint16(65535), HOLE * np.uint16(1), HOLE * np.float16(1)],
)
def test_every_form_of_a_mask_gives_the_same_fill(mask):
    assert np.array_equal(lacuna.fill(IMAGE, mask), lacuna.fill(IMAGE, HOLE))


def test_an_empty_mask_returns_a_copy():
    filled = lacuna.fill(IMAGE, np.zeros((60, 80)), grow=5)
    assert np.array_equal(filled, IMAGE)
    assert not np.shares_memory(filled, IMAGE)


def test_a_soft_mask_is_blended_once():
    image = np.full((60, 80), 200, np.uint8)
    image[HOLE] = 100
    assert (lacuna.fill(image, HOLE * np.uint8(51))[HOLE] == 120).all()
    assert (completion.run(request_for(image, HOLE * 0.2, blend=False))[HOLE] == 200).all()


def test_a_transparent_pixels_colour_stays_out_of_the_blend():
    mixed = blend(np.uint8([[0, 255, 0, 0]]), np.uint8([[200, 0, 0, 200]]), np.float32([0.5]), has_alpha=True)
    assert mixed.tolist() == [[200, 0, 0, 100]]


def test_grow_widens_by_a_disc():
    amount = request_for(IMAGE, disc((60, 80), 30, 40, 0), grow=7).amount()
    assert np.array_equal(amount, disc((60, 80), 30, 40, 7))


def test_feather_softens_outward_and_keeps_a_soft_masks_height():
    amount = request_for(IMAGE, HOLE * 0.5, feather=6).amount()
    assert (amount[HOLE] == 0.5).all()
    assert (np.diff(amount[30, 50:57]) < 0).all()
    assert not amount[~disc((60, 80), 30, 40, 16)].any()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mask": HOLE[:, :70]}, "70×60.*80×60"),
        ({"mask": np.ones((60, 80), bool)}, "everything is selected"),
        ({"grow": 100}, "everything is selected"),
        ({"source": HOLE}, "no source pixels"),
        ({"source": np.zeros((60, 80), bool)}, "source is empty"),
        ({"source": HOLE.T}, "source is 60×80"),
        ({"mask": HOLE * 255.0}, "between 0 and 1"),
        ({"mask": np.where(HOLE, np.nan, 0)}, "between 0 and 1"),
        ({"mask": None}, "mask must be an array"),
        ({"mask": IMAGE}, "one value a pixel"),
        ({"image": IMAGE.astype(np.int8)}, "int8"),
        ({"image": IMAGE[0, 0]}, "shape"),
        ({"image": np.zeros((60, 80, 5))}, "color_model"),
        ({"color_model": "hsv"}, "rgb, cmyk, lab"),
        ({"method": "magic"}, "one of auto"),
        ({"quality": "great"}, "draft, normal, best"),
        ({"seed": -1}, "whole number"),
        ({"feather": float("nan")}, "feather"),
        ({"progress": 3}, "function"),
        ({"method": "offsets", "rotate": True}, "cannot honour rotate"),
        ({"method": "energy", "direction": "vertical"}, "cannot honour direction"),
        ({"direction": "around"}, "needs a point"),
        ({"point": (1, 2)}, "needs the direction"),
        ({"sampling": "whole", "band": 9}, "band"),
        ({"sketch_strength": 50}, "without a sketch"),
        ({"sketch": np.zeros((60, 80, 4))}, "empty"),
        ({"sketch": IMAGE}, "RGBA"),
        ({"guides": np.zeros((60, 80), int)}, "empty"),
        ({"guides": np.ones((6, 8), int)}, "8×6"),
        ({"guides": disc((60, 80), 30, 40, 4)}, "wholly inside the hole"),
        ({"guides": disc((60, 80), 5, 5, 4)}, "touches the hole"),
        ({"reference": np.zeros((9, 9, 4), np.uint8)}, "transparent"),
        ({"reference": np.zeros((0, 9, 3), np.uint8)}, "shape"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(lacuna.LacunaError, match=words):
        lacuna.fill(**{"image": IMAGE, "mask": HOLE, **changes})
