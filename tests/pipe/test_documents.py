"""From a menu entry to a document's pixels, through the real engine process."""

import cv2
import numpy as np
import pytest

import lacuna
from engine import street
from engine.pictures import disc, grass, rectangle, rough
from lacuna_client.editor.document import LOCKED
from lacuna_client.editor.menu import ENTRIES
from lacuna_client.editor.session import Session
from lacuna_client.errors import LacunaError

from .stand_in import Sheet, StandIn, opaque

SHAPE = (300, 400)  # more than a small fill reads
HOLE = disc(SHAPE, 200, 250, 15)
PHOTO = opaque(np.where(HOLE[..., None], np.uint8(250), grass(SHAPE)))


@pytest.fixture(scope="module")
def finished(engine):
    """Runs a task up to the moment when its result could be applied."""

    def run(document, name="fill", **settings):
        entry = next(entry for entry in ENTRIES if entry.name == name)
        session = Session(engine, document, entry)
        session.start(entry.remembered(settings))
        while session.is_busy:
            session.poll(1)
        return session

    return run


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
@pytest.mark.parametrize("is_soft", [False, True])
def test_a_fill_equals_that_of_the_whole_picture(finished, output, is_soft):
    mask = cv2.GaussianBlur(HOLE * np.uint8(255), (0, 0), 2) if is_soft else HOLE
    document = StandIn(PHOTO, mask)
    finished(document, output=output, grow=2).apply()
    assert len(document.sheets) == 1 + (output == "new-layer")
    assert np.abs(document.merged().astype(int) - lacuna.fill(PHOTO, mask, grow=2)).max() <= (output == "new-layer")
    assert np.array_equal(document.photo, PHOTO) == (output == "new-layer")


def test_a_layer_of_marks_steers_and_is_not_sampled(finished):
    document, barred = StandIn(PHOTO, HOLE), rectangle(SHAPE, 0, 0, 300, 240)
    document.sheets["Marks"] = Sheet(barred[..., None] * np.uint8([255, 0, 0, 255]))
    finished(document, sample="all", never_copy="Marks").apply()
    assert np.array_equal(document.photo, lacuna.fill(PHOTO, HOLE, source=~barred))


SPOILERS = {
    "picture changed": lambda document: document.photo[170, 250].fill(0),
    "was closed": lambda document: setattr(document, "is_open", False),
    "was deleted": lambda document: setattr(document, "active", "Gone"),
    "is locked": lambda document: setattr(document.sheets["Photo"], "unwritable", LOCKED),
}


@pytest.mark.parametrize("words", SPOILERS)
def test_a_stale_result_is_not_applied(finished, words):
    document = StandIn(PHOTO, HOLE)
    session = finished(document)
    SPOILERS[words](document)
    before = document.photo.copy()
    with pytest.raises(LacunaError, match=words):
        session.apply()
    assert np.array_equal(document.photo, before)


def test_a_change_far_from_the_hole_is_kept_beside_the_fill(finished):
    document, expected = StandIn(PHOTO, HOLE), lacuna.fill(PHOTO, HOLE)
    session = finished(document)
    document.photo[0, 0] = expected[0, 0] = 7
    session.apply()
    assert np.array_equal(document.photo, expected)


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
def test_uncrop_grows_the_canvas_round_the_original(finished, output):
    document = StandIn(PHOTO[:90, :120])
    finished(document, "uncrop", left=20, bottom=12, output=output).apply()
    assert np.array_equal(document.merged(), lacuna.extend(PHOTO[:90, :120], left=20, bottom=12))


def test_a_texture_opens_as_a_new_picture(finished):
    document = StandIn(PHOTO, rectangle(SHAPE, 10, 20, 50, 60))
    finished(document, "texture", width=90, height=70).apply()
    assert np.array_equal(document.opened, [lacuna.texture(PHOTO[10:60, 20:80], 90, 70)])


def test_healing_without_a_selection_takes_the_whole_layer(finished):
    picture = PHOTO * ~(HOLE | disc(SHAPE, 0, 0, 30))[..., None]
    document = StandIn(picture)
    finished(document, "heal").apply()
    assert np.array_equal(document.photo, lacuna.heal_transparency(picture))


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
@pytest.mark.parametrize("side", ["left", "top", "right", "bottom"])
def test_one_margin_is_made_from_the_strip_beside_it(finished, side, output):
    picture = opaque(grass((120, 2400) if side in ("left", "right") else (2400, 120)))
    document = StandIn(picture)
    session = finished(document, "uncrop", output=output, **{side: 20})
    document.pixels_read = 0
    session.apply()
    assert 0 < document.pixels_read < picture[..., 0].size / 4
    assert np.array_equal(document.merged(), lacuna.extend(picture, **{side: 20}))


def test_a_drawing_is_uncropped_at_a_side_that_is_empty(finished):
    picture = opaque(grass((60, 900)))
    picture[:, 100:] = 0
    document = StandIn(picture)
    finished(document, "uncrop", right=20).apply()
    assert np.array_equal(document.merged()[..., 3], lacuna.extend(picture, right=20)[..., 3])


@pytest.mark.parametrize("grow", [0, 5])
def test_healing_sends_only_the_surroundings_of_what_is_transparent(finished, grow):
    picture = opaque(grass((600, 800)))
    picture[300:320, 400:430, 3], picture[330, 395, 3] = 0, 200
    document = StandIn(picture)
    session = finished(document, "heal", grow=grow, output="in-place")
    document.pixels_read = 0
    session.apply()
    assert 0 < document.pixels_read < picture[..., 0].size / 4
    assert np.array_equal(document.photo, lacuna.heal_transparency(picture, grow=grow))


def test_a_shadow_is_taken_as_in_the_whole_picture_from_a_part_of_it(finished):
    scene, thing, shadow = street.sunny()
    picture = np.pad(opaque(scene), [(600, 600), (600, 600), (0, 0)], "edge")
    document = StandIn(picture, np.pad(thing, 600))
    session = finished(document, cover_shadow=True, output="in-place")
    document.pixels_read = 0
    session.apply()
    assert 0 < document.pixels_read < picture[..., 0].size / 2
    assert np.array_equal(document.photo, lacuna.fill(picture, document.mask, cover_shadow=True))
    assert (document.photo != picture).any(axis=2)[np.pad(shadow, 600)].mean() > 0.8


def test_the_cost_of_healing_follows_the_selection(finished):
    shape = (1500, 2000)
    spot, elsewhere = disc(shape, 700, 900, 12), disc(shape, 0, 0, 600)
    document = StandIn(opaque(grass(shape)) * ~(spot | elsewhere)[..., None], rectangle(shape, 680, 880, 40, 40))
    finished(document, "heal").apply()
    assert np.array_equal(document.photo[..., 3] < 255, elsewhere)
    assert document.photo[spot].mean(axis=0) == pytest.approx((60, 140, 50, 255), abs=15)
    assert document.pixels_read < spot.size / 10


def test_healing_deep_in_a_transparent_area_looks_further(finished):
    shape = (200, 900)
    picture, selection = opaque(rough(shape, (200, 60, 40))), rectangle(shape, 90, 560, 20, 20)
    picture[:, 300:] = 0
    document = StandIn(picture, selection)
    finished(document, "heal").apply()
    assert document.photo[selection].mean(axis=0) == pytest.approx((200, 60, 40, 255), abs=25)
