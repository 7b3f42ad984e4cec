"""Selecting by clicks and loops, and finding people."""

import os
import subprocess
import sys

import cv2
import numpy as np
import pytest
from PIL import Image

import lacuna
from lacuna.compute import threads
from lacuna.pixels.convert import Layout, from_srgb

from . import street
from .pictures import away_from, disc, overlap, rough

PICTURE, THING, _ = street.sunny()
SHIRT, LOOP = (150, 135), away_from(THING) < 16


@pytest.fixture
def model(real_models):
    real_models("selection")


def test_without_a_model_a_loop_snaps_and_a_click_says_how_to_get_one():
    picture = street.standing_on(street.pavement(), THING)
    assert overlap(lacuna.select(picture, within=LOOP), THING) > 0.9
    with pytest.raises(lacuna.LacunaError, match=r"156 MB.*`lacuna model selection`"):
        lacuna.select(picture, [SHIRT])


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, "nothing is pointed at"),
        ({"points": [(420, 5)]}, "off the picture, which is 420×320"),
        ({"points": [SHIRT], "not_points": [(5, -3)]}, "off the picture"),
        ({"points": SHIRT}, "a list of points"),
        ({"within": LOOP[1:]}, "same size"),
    ],
)
def test_bad_pointing_is_refused(keywords, words):
    with pytest.raises(lacuna.LacunaError, match=words):
        lacuna.select(PICTURE, **keywords)


@pytest.mark.parametrize("loop", [LOOP & False, disc(LOOP.shape, 5, 5, 0), LOOP | True], ids=["empty", "dot", "all"])
def test_any_loop_gives_a_mask_within_it(loop, recwarn):
    assert not (lacuna.select(PICTURE, within=loop) & ~loop).any()


def test_a_click_on_the_shirt_takes_its_wearer_with_the_thin_legs_and_the_next_reading_less(model):
    found = lacuna.select(PICTURE, [SHIRT])
    assert found.dtype == bool and overlap(found, THING) > 0.9
    assert found[190:218][THING[190:218]].mean() > 0.9
    assert 0 < lacuna.select(PICTURE, [SHIRT], reading=1).sum() < 0.9 * THING.sum()


def test_a_loop_or_a_box_takes_the_thing_in_it(model):
    assert overlap(lacuna.select(PICTURE, within=LOOP), THING) > 0.9
    assert overlap(lacuna.select(PICTURE, within=(125, 80, 190, 228)), THING) > 0.9


def test_points_on_two_things_take_both_and_a_point_that_is_not_takes_away(model):
    other = street.figure(x=330, foot=150, height=100)
    picture = street.standing_on(PICTURE, other)
    assert overlap(lacuna.select(picture, [SHIRT, (330, 85)]), THING | other) > 0.88
    assert not lacuna.select(picture, [SHIRT], [(141, 200), (158, 200)])[190:215].any()


def test_a_thing_of_forty_pixels_in_24_megapixels(model):
    picture, thing = cv2.resize(street.launch_pad()[:110, 100:540], (6000, 4000)), street.figure((80, 80), 40, 60, 40)
    picture[900:980, 4000:4080] = street.standing_on(picture[900:980, 4000:4080] // 2 + 100, thing)
    picture[900:980, 4000:4080][~thing] = cv2.resize(picture[890:900, 4000:4080], (80, 80))[~thing]
    found = lacuna.select(picture, [(4040, 935)])
    assert overlap(found[900:980, 4000:4080], thing) > 0.75 and found.sum() < 1.3 * thing.sum()


@pytest.mark.parametrize(
    ("picture", "keywords"),
    [
        (np.uint16(PICTURE) * 257, {}),
        (np.uint16(PICTURE) * 16, {}),
        (np.float64(PICTURE), {}),
        (np.float16(PICTURE / 255) ** 2.2, {"linear": True}),
        (PICTURE[..., 1], {}),
        (np.dstack([PICTURE, np.uint8(255) * (np.arange(420) < 300) * np.ones((320, 1), np.uint8)]), {}),
        (from_srgb(PICTURE / 255, Layout(4, False, "cmyk")), {"color_model": "cmyk"}),
        (from_srgb(PICTURE / 255, Layout(3, False, "lab")), {"color_model": "lab"}),
        (np.where(disc(THING.shape, 9, 9, 5)[..., None], np.nan, PICTURE / 255), {}),
        (Image.fromarray(PICTURE), {}),
    ],
    ids=["16 bits", "12 bits", "0 to 255", "linear", "grey", "alpha", "cmyk", "lab", "NaN", "Pillow"],
)
def test_every_layout(model, picture, keywords):
    assert overlap(lacuna.select(picture, [SHIRT], **keywords), THING) > 0.85


def test_a_picture_that_is_changed_in_place_is_analysed_anew_and_threads_change_nothing(model):
    picture, before = PICTURE.copy(), threads.count()
    first = lacuna.select(picture, [SHIRT])
    picture[:] = picture[:, ::-1]
    assert overlap(lacuna.select(picture, [(419 - SHIRT[0], SHIRT[1])]), THING[:, ::-1]) > 0.9
    try:
        threads.set_count(3)
        assert np.array_equal(lacuna.select(PICTURE, [SHIRT]), first)
    finally:
        threads.set_count(before)


def test_people_are_numbered_from_the_most_prominent_and_a_launch_pad_has_none(real_models):
    real_models("selection", "people")
    picture, points = street.gallery()
    labels = lacuna.find_people(picture)
    assert [labels[y, x] for x, y in points] == [1, 2, 3] and labels.max() == 3
    assert not lacuna.find_people(street.launch_pad()).any()
    assert not lacuna.find_people(rough((40, 900), (90, 120, 60))).any()


def test_the_runtime_keeps_no_identifier_to_report_with(model, tmp_path):
    """With its telemetry on, it writes one into the home folder."""
    script = "import lacuna, numpy; lacuna.select(numpy.eye(64), [(9, 9)])"
    others = {name: value for name, value in os.environ.items() if not name.startswith(("ORT_", "XDG_", "CI"))}
    subprocess.run([sys.executable, "-c", script], env={**others, "HOME": str(tmp_path)}, check=True)
    assert not [path for path in tmp_path.rglob("*") if "onnxruntime" in str(path).lower()]
