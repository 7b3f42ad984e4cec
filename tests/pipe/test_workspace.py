"""The preview's brushes, views and keys."""

import numpy as np
import pytest

import lacuna
from engine import damage_scenes
from engine.pictures import disc, grass, rectangle, ring_round
from lacuna_client.editor import controls, frame
from lacuna_client.editor.menu import ENTRIES
from lacuna_client.editor.strokes import Dab, Stroke
from lacuna_client.errors import Code
from lacuna_client.pixels import Rect

from .desk import Desk
from .stand_in import Sheet, StandIn, cut, opaque

SHAPE = (300, 400)
HOLE = disc(SHAPE, 150, 200, 25)
PHOTO = opaque(np.where(HOLE[..., None], np.uint8(250), grass(SHAPE)))
same = np.testing.assert_array_equal


@pytest.fixture
def desk(engine):
    return Desk(engine, StandIn(PHOTO, HOLE))


def test_the_picture_shows_before_the_engine_is_asked_and_then_the_fill(desk):
    same(desk.shown(), PHOTO)
    same(desk.wait().shown(), lacuna.fill(PHOTO, HOLE))
    desk.space.key("b", True)
    same(desk.shown(), PHOTO)
    desk.space.key("b", False)
    desk.space.shows_outline = True
    line = (desk.shown() != lacuna.fill(PHOTO, HOLE)).any(axis=2)
    assert line.sum() > 140 and not line[~HOLE | disc(SHAPE, 150, 200, 23)].any()


def test_a_dab_is_a_disc_that_pressure_narrows(desk):
    same(desk.paint("add", (100, 80), size=21), disc(SHAPE, 80, 100, 10.5))
    assert desk.paint("add", (100, 80), size=21, pressure=0.2).sum() < 80


def test_strokes_add_to_the_hole_and_take_from_it(desk):
    added, taken = desk.paint("add", (220, 150), (300, 170)), desk.paint("take", (170, 130), (200, 130))
    expected = lacuna.fill(PHOTO, (HOLE | added) & ~taken)
    same(desk.wait().shown(), expected)
    same(desk.ok(), expected)


@pytest.mark.parametrize("tool", ["never", "only", "guide", "ruler", "sketch"])
def test_each_steering_brush_is_a_keyword_of_fill(desk, tool):
    marks = desk.paint(tool, (130, 140), (200, 160), (270, 140), size=70 if tool == "only" else 20)
    keywords = {
        "never": {"source": ~marks},
        "only": {"source": marks},
        "sketch": {"sketch": marks[..., None] * PHOTO[140, 130]},
    }.get(tool, {"guides": marks})
    assert marks[160, 200] != (tool == "ruler")
    same(desk.ok(), lacuna.fill(PHOTO, HOLE, **keywords))
    assert (desk.document.photo != lacuna.fill(PHOTO, HOLE)).any()
    assert list(desk.document.sheets) == ["Photo"]


def test_the_sketchs_strength_applies_to_a_painted_one(desk):
    assert not desk.space.is_used("sketch_strength")
    sketch = desk.paint("sketch", (130, 140), (200, 160), (270, 140))[..., None] * PHOTO[140, 130]
    assert desk.space.is_used("sketch_strength")
    desk.put({"sketch_strength": 20})
    same(desk.ok(), lacuna.fill(PHOTO, HOLE, sketch=sketch, sketch_strength=20))
    assert (desk.document.photo != lacuna.fill(PHOTO, HOLE, sketch=sketch)).any()


def test_the_eraser_and_undo_and_redo(desk):
    barred, erased = desk.paint("never", (150, 100), (150, 200), size=60), desk.paint("erase", (150, 150), size=60)
    desk.space.shows_marks = False
    for key, source in ((None, ~barred | erased), ("ctrl+z", ~barred), ("ctrl+z", None), ("ctrl+shift+z", ~barred)):
        desk.space.key(key, True)
        same(desk.wait().shown(), lacuna.fill(PHOTO, HOLE, source=source))


def test_a_killed_engine_loses_no_stroke(desk, engine):
    added = desk.paint("add", (300, 170))
    desk.work.poll()
    engine.running().close()
    same(desk.ok(), lacuna.fill(PHOTO, HOLE | added))


@pytest.mark.parametrize("changed", ["selection", "layer"])
def test_ok_gives_the_result_for_what_is_there_now(engine, changed):
    document, barred, hole = StandIn(PHOTO, HOLE), rectangle(SHAPE, 0, 0, 300, 180), HOLE
    document.sheets["Marks"] = Sheet(barred[..., None] * np.uint8([255, 0, 0, 255]))
    desk = Desk(engine, document, never_copy="Marks").wait()
    if changed == "selection":
        document.mask = hole = disc(SHAPE, 100, 300, 20)
    else:
        barred = barred[:, ::-1]
        document.sheets["Marks"].pixels = document.sheets["Marks"].pixels[:, ::-1]
    desk.ok()
    same(document.photo, lacuna.fill(PHOTO, hole, source=~barred))


def test_an_empty_layer_is_named_and_its_cure_offered(engine):
    document = StandIn(PHOTO, HOLE)
    document.sheets["Empty"], document.active = Sheet(PHOTO * disc(SHAPE, 150, 130, 5)[..., None]), "Empty"
    document.sheets["Empty"].pixels[::299, ::399] = 255
    desk = Desk(engine, document, sample="layer").wait()
    assert desk.work.code is Code.EMPTY_THERE
    assert "empty there" in controls.status(desk.space) and controls.offers(desk.space)[0].is_shown()
    controls.offers(desk.space)[0].press()
    assert not controls.offers(desk.wait().space)[0].is_shown()
    assert desk.ok()[HOLE, 0].max() < 150


def test_uncrop_shows_the_picture_at_once_and_has_edges_to_drag_and_brushes(engine):
    picture = PHOTO[:120, :160]
    desk = Desk(engine, StandIn(picture), "uncrop").wait()
    same(desk.shown()[6:-6, 6:-6], picture[6:-6, 6:-6])  # the handles lie over its edges
    assert "160 × 120" in controls.status(desk.space)
    desk.paint("pan", (160, 120), (190, 130))
    desk.space.camera.zoom_to(1)
    assert "190 × 130" in controls.status(desk.space)
    barred = desk.paint("never", (140, 0), (140, 120), size=30)
    same(desk.ok(), lacuna.extend(picture, right=30, bottom=10, source=~barred))


def test_uncrop_keeps_a_growing_frame_in_view(engine):
    desk = Desk(engine, StandIn(PHOTO), "uncrop")
    desk.put({"top": 300, "aspect": "1x1"})
    desk.screen()
    assert "100 at the left, 300 at the top, 100 at the right" in controls.status(desk.space)
    assert desk.space.frame.height == 600 and desk.space.camera.visible.holds(desk.space.frame)


@pytest.mark.parametrize(
    ("aspect", "left", "size"), [("1x1", 0, (400, 400)), ("16x9", 0, (533, 300)), ("original", 40, (440, 330))]
)
def test_an_aspect_ratio_only_ever_adds(aspect, left, size):
    settings = {"left": left, "top": 0, "right": 0, "bottom": 0, "aspect": aspect}
    box = frame.box(settings, Rect(0, 0, 400, 300))
    assert box[2:] == size and box.holds(Rect(-left, 0, 400 + left, 300))


def test_mending_marks_what_is_found_and_obeys_the_brushes(engine):
    picture = opaque(damage_scenes.damaged("dust")[0])
    desk = Desk(engine, StandIn(picture), "mend").wait()
    same((desk.shown() != picture).any(axis=2), ring_round(lacuna.find_damage(picture)))
    spared = desk.paint("leave", (100, 0), (100, 300), size=100)
    expected = lacuna.mend(picture, within=~spared)
    added = desk.paint("damage", (300, 150), size=9)
    mended, far = desk.ok(), ~disc(SHAPE, 150, 300, 30)
    same(mended[spared], picture[spared])
    assert (mended != picture)[added].any() and np.abs(mended.astype(int) - expected)[far].mean() < 0.05
    same(desk.document.photo, picture)


def test_mending_says_why_it_left_a_star_field_alone(engine):
    picture = opaque(damage_scenes.real("stars"))
    assert "may be its subject" in Desk(engine, StandIn(picture), "mend").wait().work.error
    assert (Desk(engine, StandIn(picture), "mend", sensitivity=75).ok() != picture).any()


def test_a_selection_confines_mending_or_gives_examples_or_is_the_result(engine):
    picture, _, options = damage_scenes.damaged("losses")
    picture, like = opaque(picture), options["like"]
    assert "examples" in Desk(engine, StandIn(picture), "mend", kind="losses").wait().work.error
    desk = Desk(engine, StandIn(picture, like), "mend", kind="losses", selection_marks="like")
    same(desk.ok(), lacuna.mend(picture, "losses", like=like))
    picture, within = opaque(damage_scenes.damaged("dust")[0]), disc(SHAPE, 150, 200, 120)
    desk = Desk(engine, StandIn(picture, within), "mend", output="selection")
    same(desk.ok(), picture)
    same(desk.document.mask > 0, lacuna.find_damage(picture, within=within))


def test_a_large_picture_shows_its_own_pixels_where_one_looks(engine):
    picture = np.tile(PHOTO, (5, 5, 1))
    desk = Desk(engine, StandIn(picture, np.pad(HOLE, [(0, 1200), (0, 1600)])))
    same(desk.screen(), cut(picture, Rect(700, 500, 600, 500)))


def test_what_belongs_to_one_fill_is_not_repeated_but_is_offered_for_its_picture():
    entry = ENTRIES[0]
    lasting = entry.remembered({"grow": 3, "quality": "best"})
    once = lasting | {"never_copy": "Marks", "guide_paths": True, "seed": 4, "direction": "toward", "point_x": 9}
    assert entry.repeated(once) == entry.offered(once, ["one"], ["another"]) == lasting
    assert entry.offered(once, ["one"], ["one", "its file"]) == entry.offered(once, None, ["any"]) == once
    assert entry.repeated(lasting | {"direction": "vertical"})["direction"] == "vertical"


@pytest.mark.parametrize(("turn", "is_loop"), [(6.3, True), (5.9, True), (4, False), (9, True)])
def test_a_loop_takes_what_it_encloses(turn, is_loop):
    dabs = [Dab(60 * np.cos(angle), 60 * np.sin(angle), 3) for angle in np.linspace(0, turn, 40)]
    assert any(y == 0 and left < 0 < right for y, left, right in Stroke("remove", dabs).spans) == is_loop


@pytest.mark.parametrize("stored", [None, [], {"width": "wide", "height": 10**9, "brush_size": -4}])
def test_a_spoilt_size_opens_a_dialog_that_fits(desk, stored):
    width, height = controls.restore(desk.space, stored, 1366, 768)
    assert 1000 < width <= 1366 and 600 < height <= 768 and desk.space.brush_size >= 1
