"""Mending does no harm to what belongs to a picture."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import lacuna

from .damage_scenes import SHAPE, error, laid, real, shadows, sky, specks
from .pictures import noise

SOUND = sorted(path.stem for path in Path(__file__).with_name("sound").glob("*.webp"))


def harmed(picture, mended):
    return (np.abs(mended.astype(int) - picture).max(axis=2) > 25).mean()


@pytest.mark.filterwarnings("ignore:the picture is full of specks")
@pytest.mark.parametrize(("kind", "most"), [("dust", 0.002), ("cracks", 0.006), ("spots", 0.0005)])
@pytest.mark.parametrize("scale", [1, 3])
@pytest.mark.parametrize("name", SOUND)
def test_a_real_picture_is_not_harmed(name, scale, kind, most, request):
    if (name, kind) == ("handwriting", "cracks"):
        request.applymarker(pytest.mark.xfail(reason="a known limit: rough lines on a rough ground pass for cracks"))
    picture = cv2.resize(real(name), None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
    assert harmed(picture, lacuna.mend(picture, kind)) <= most


@pytest.mark.parametrize("size", [13, 18, 26])
def test_a_page_keeps_its_dots_and_decimal_points(size):
    page = Image.new("L", SHAPE[::-1], 235)
    for top in range(8, SHAPE[0] - size, 2 * size):
        line = f"Mix {top / 7:.2f} ml in; stir: it is thin, i.e. 0.{top} inch. Fill it."
        ImageDraw.Draw(page).text((8, top), line, 30, ImageFont.load_default(size))
    picture = np.array(page.convert("RGB"))
    assert harmed(picture, lacuna.mend(picture, "dust")) == 0


def snowfall():
    rng, flakes = np.random.default_rng(0), np.zeros((1200, 1024), np.uint8)
    for y, x in rng.integers(0, flakes.shape, (1500, 2)).tolist():
        cv2.circle(flakes, (x, y), round(rng.lognormal(0.9, 0.4)), int(rng.integers(120, 255)), -1, cv2.LINE_AA)
    flakes = cv2.resize(cv2.GaussianBlur(flakes, (0, 0), 1.2), (512, 600), interpolation=cv2.INTER_AREA)
    return laid(real("portrait"), flakes / 255, (250, 250, 250))


@pytest.mark.parametrize("make", [lambda: real("stars"), snowfall], ids=["stars", "snowfall"])
def test_a_swarm_of_specks_is_left_with_a_word_on_how_to_insist(make, recwarn):
    picture = make()
    with pytest.warns(UserWarning, match="may be its subject.*sensitivity to 75.*examples"):
        assert np.array_equal(lacuna.mend(picture), picture)
    bright = cv2.morphologyEx(picture[..., 1], cv2.MORPH_TOPHAT, np.ones((5, 5))) > 80
    for insisting in ({"sensitivity": 75}, {"like": bright & (np.arange(len(bright)) < 100)[:, None]}):
        assert lacuna.find_damage(picture, **insisting)[bright].mean() > 0.5
    assert not recwarn


def test_dust_on_a_dark_picture_is_no_swarm(recwarn):
    sound = real("portrait")
    picture = laid(sound, specks(sound.shape[:2], 120), (250, 250, 250))
    assert error(lacuna.mend(picture), sound) < error(picture, sound) / 2
    assert not recwarn


@pytest.mark.parametrize("level", [10, 90])
def test_a_bird_is_no_sensor_spot(level):
    wings = np.zeros(SHAPE, np.uint8)
    for x, y in ((200, 60), (330, 100)):
        cv2.polylines(wings, [np.array([(x - 7, y - 2), (x, y + 1), (x + 7, y - 3)])], False, 255, 2, cv2.LINE_AA)
    sound = laid(sky(), wings / 255, (level,) * 3)
    mended = lacuna.mend(laid(sound, shadows(), (0, 0, 0)), "spots")
    assert np.array_equal(mended[40:130, 170:], sound[40:130, 170:])
    assert error(mended, sound) < 0.4


@pytest.mark.parametrize("white", [np.uint8(255), np.uint16(65535), np.float32(1)])
def test_a_black_and_white_scan_gains_no_greys(white):
    paper, dirt = noise(SHAPE, 1, 30) < 0.8, specks() > 0.4
    mended = lacuna.mend((paper & ~dirt) * white)
    assert set(np.unique(mended)) == {0, white}
    assert (mended[paper & dirt] == white).mean() > 0.8
