"""The tools that point, lift, move and patch, over the real engines."""

import numpy as np
import pytest

import lacuna
from engine import street
from engine.pictures import away_from, damaged, error, overlap, redness
from lacuna_client.editor import controls
from lacuna_client.editor.picking import ADD, TAKE

from .desk import Desk
from .stand_in import StandIn, opaque

PICTURE, THING, SHADOW = street.sunny()
PHOTO, GROUND, SHIRT = opaque(PICTURE), opaque(street.pavement()), (150, 135)
LOOP = [(120, 75), (195, 75), (195, 228), (120, 228)]
same = np.testing.assert_array_equal


@pytest.fixture(autouse=True)
def fresh_aide(engine):
    """It takes the models' folder from the test that starts it."""
    yield
    engine.aide.stop()


def hover(desk, x, y):
    desk.space.move(*desk.space.camera.to_pane(x, y))
    return (desk.wait().shown() != PHOTO).any(axis=2)


def unmarked(desk):
    desk.wait().space.take("pan")
    return desk.wait().shown()


def test_the_pointer_lights_a_thing_and_a_click_removes_it_with_its_shadow(engine, real_models):
    real_models("selection")
    desk = Desk(engine, StandIn(PHOTO), "thing")
    lit = hover(desk, *SHIRT)
    assert lit[THING].mean() > 0.9 and lit[SHADOW].mean() > 0.8 and not lit[:, 300:].any()
    assert not hover(desk, 380, 30)[:, :300].any(), "the ground is no thing"
    desk.paint("thing", SHIRT)
    assert not desk.space.can_be_accepted
    shown = unmarked(desk)
    assert redness(shown).max() < 40 and error(shown, GROUND, SHADOW).mean() < 12
    same(desk.ok(), shown)


def test_shift_adds_alt_takes_away_x_reads_anew_and_it_can_just_select(engine, real_models):
    real_models("selection")
    other = street.figure(x=330, foot=150, height=100)
    picture = street.standing_on(PICTURE, other)
    desk = Desk(engine, StandIn(picture), "thing", output="selection")
    desk.paint("thing", SHIRT)
    desk.wait().space.key("x", True)
    same(desk.ok(), opaque(picture))
    same(desk.document.mask > 0, lacuna.select(picture, [SHIRT], reading=1))
    desk.space.key("ctrl+z", True)
    desk.paint("thing", (330, 85), how=ADD)
    desk.paint("thing", (141, 200), how=TAKE)
    desk.ok()
    same(desk.document.mask > 0, lacuna.select(picture, [SHIRT, (330, 85)], [(141, 200)]))
    assert len(desk.space.history.strokes) == 1


def test_without_the_model_a_loop_snaps_and_the_model_is_offered(engine):
    desk = Desk(engine, StandIn(street.standing_on(street.pavement(), THING)), "thing", output="selection")
    desk.paint("thing", SHIRT)
    assert "156 MB" in controls.status(desk.wait().space) and controls.offers(desk.space)[1].is_shown()
    desk.paint("thing", *LOOP)
    desk.wait().ok()
    assert overlap(desk.document.mask > 0, THING) > 0.9


def test_an_offered_model_is_downloaded_and_then_works(engine, real_models, monkeypatch, tmp_path):
    real_models("selection")
    monkeypatch.setenv("LACUNA_MODELS", str(tmp_path))
    desk = Desk(engine, StandIn(PHOTO), "thing")
    while not controls.offers(desk.space)[1].is_shown():
        desk.space.poll(0.02)
    controls.offers(desk.space)[1].press()
    assert "Downloading" in controls.status(desk.space)
    assert hover(desk.wait(), *SHIRT)[THING].mean() > 0.9


def test_a_killed_finder_loses_no_click(engine, real_models):
    real_models("selection")
    desk = Desk(engine, StandIn(PHOTO), "thing")
    desk.paint("thing", SHIRT)
    desk.space.poll()
    engine.aide.running().close()
    assert redness(desk.wait().ok()).max() < 40


def test_everyone_but_the_main_subject_is_marked_and_a_click_spares_or_adds_one(engine, real_models):
    real_models("selection", "people")
    picture, points = street.gallery()
    desk = Desk(engine, StandIn(picture), "people", output="selection").wait()
    for clicked, marked in ((None, [0, 1, 1]), (1, [0, 0, 1]), (0, [1, 0, 1])):
        if clicked is not None:
            desk.space.camera.show_all()
            desk.paint("people", points[clicked])
        desk.ok()
        assert [desk.document.mask[y, x] > 0 for x, y in points] == marked
    assert "Nobody was found" in controls.status(Desk(engine, StandIn(street.launch_pad()), "people").wait().space)


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
def test_a_loop_and_a_drag_move_a_thing_and_a_second_drag_corrects_it(engine, output):
    photo = opaque(street.standing_on(street.pavement(), THING))
    desk = Desk(engine, StandIn(photo), "move", output=output)
    desk.paint("move", *LOOP)
    space = desk.wait().space
    space.press(*space.camera.to_pane(*SHIRT))
    space.move(*space.camera.to_pane(250, 150))
    assert redness(desk.shown())[150, 250] > 100, "the thing follows the pointer"
    space.release()
    desk.wait().paint("move", (250, 150), (300, 160))
    shown, there = desk.wait().shown(), np.roll(THING, (25, 150), (0, 1))
    assert (shown[there] == photo[THING]).all(axis=1).mean() > 0.9 and redness(shown)[away_from(there) > 3].max() < 40
    same(desk.ok(), shown)


@pytest.mark.parametrize("is_selected", [False, True], ids=["loop", "selection"])
def test_a_patch_is_dragged_onto_its_source(engine, is_selected):
    wall, window = street.facade()
    broken = opaque(damaged(wall, away_from(~window) > 6))
    desk = Desk(engine, StandIn(broken, window if is_selected else None), "patch")
    if not is_selected:
        desk.paint("patch", (234, 104), (305, 104), (305, 205), (234, 205), (234, 108), size=6)
    space = desk.space
    space.press(*space.camera.to_pane(270, 150))
    space.move(*space.camera.to_pane(126, 150))
    same(desk.shown()[120:190, 250:290], broken[120:190, 106:146])
    space.release()
    space.leave()
    shown = desk.wait().shown()
    assert error(shown, opaque(wall), window).mean() < 3
    same(desk.ok(), shown)


def test_the_selection_and_strokes_are_lifted_as_the_function_does(engine):
    puddle = street.puddle()
    photo, loose = opaque(street.shaded(street.pavement(), puddle)), away_from(puddle) < 10
    same(Desk(engine, StandIn(photo, loose), "lift", strength=80).ok(), lacuna.lift(photo, loose, 80))
    desk = Desk(engine, StandIn(photo), "brush", output="new-layer")
    covered = desk.paint("lift", *[(210 + 85 * np.cos(a), 160 + 85 * np.sin(a)) for a in np.linspace(0, 6.2, 30)])
    same(desk.ok(), lacuna.lift(photo, covered))
    desk = Desk(engine, StandIn(GROUND), "lift")
    desk.paint("lift", (200, 150), size=80)
    assert "No shadow or stain" in controls.status(desk.wait().space)
    same(desk.shown(), GROUND)
