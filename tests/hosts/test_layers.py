"""An illustrator's layers, with the defaults that an artist meets."""

import time

import cv2
import numpy as np
import pytest

from engine import damage_scenes

from . import bench
from .desktop import wait_for
from .scenes import HEIGHT, WIDTH, difference, drawing, hole, painted, paper, photo, same, seen
from .window import OK, Window, ends_up_as


def illustration(editor, lines=None, parent=None):
    editor.open(paper())
    if parent:
        editor.add_special("group", parent)
    editor.add("Lines", drawing() if lines is None else lines, parent=parent)


def is_erased(editor, **kind):
    editor.prepare(hole(), ["Lines"])
    layers = editor.layers()
    assert editor.run_as_artist() is None
    assert editor.layers() == layers
    same(seen(editor.pixels("Lines")), drawing(stray=False, **kind))
    same(editor.pixels(), paper())


@pytest.mark.parametrize("kind", [{}, {"alpha": 60}, {"alpha": 160, "blur": 2}], ids=["ink", "faint", "soft"])
def test_a_stray_stroke_is_erased_from_its_layer(editor, kind):
    illustration(editor, drawing(**kind))
    is_erased(editor, **kind)


def test_a_stroke_is_erased_in_a_group_with_opacity_and_blending(editor):
    illustration(editor, parent="Group")
    editor.blend("Group", opacity=70)
    editor.blend("Lines", "multiply", 50)
    editor.prepare(active=["Lines"])
    before = editor.merged()
    is_erased(editor)
    same(editor.merged(), np.where(hole()[..., None], paper(), before))


def test_a_cut_out_is_filled_from_itself(editor, engine):
    cut_out = photo(seed=1) * (hole(200, 130, 95, 150) > 0)[..., None]
    editor.open(photo()[..., [2, 1, 0, 3]])
    editor.add("Cut-out", cut_out)
    editor.prepare(hole(), ["Cut-out"])
    assert editor.run_as_artist() is None
    same(editor.pixels("Cut-out"), engine("fill", cut_out, hole()))


@pytest.mark.parametrize("effect", ["opacity", "multiply", "mask"])
def test_an_opaque_layer_that_lets_others_through_is_filled_itself(editor, engine, effect):
    editor.open(photo())
    if effect == "mask":
        editor.add_special("mask", "Mask", bytes([128]) * (WIDTH * HEIGHT))
    else:
        editor.blend("Photo", *(("normal", 50) if effect == "opacity" else ("multiply", 100)))
    editor.prepare(hole())
    assert editor.run_as_artist() is None
    assert editor.layers() == ["Photo"]
    same(editor.pixels(), engine("fill", photo(), hole()))


def test_a_photograph_with_clear_corners_is_filled_and_healed_and_filled_again(editor, engine):
    picture = photo() * (hole(330, 230, 90, 90) == 0)[..., None]
    editor.open(picture)
    expected = engine("fill", picture, hole())
    editor.prepare(hole())
    assert editor.run_as_artist() is None
    same(editor.merged(), expected)
    editor.prepare(hole(0, 0, WIDTH, HEIGHT))
    assert editor.run_as_artist("heal") is None
    expected = engine("heal_transparency", expected)
    editor.prepare(hole(320, 220))
    assert editor.run_as_artist() is None
    same(editor.merged(), engine("fill", expected, hole(320, 220)))


def test_a_retouching_layer_samples_what_lies_below_also_once_it_holds_patches(editor, engine):
    editor.open(photo())
    editor.add("Retouch", photo() * 0)
    expected = photo()
    for mask in (hole(), hole(270, 190), hole(40, 40)):
        editor.prepare(mask, ["Retouch"])
        assert editor.run_as_artist() is None
        expected = engine("fill", expected, mask)
        same(editor.merged(), expected)
    assert editor.layers() == ["Photo", "Retouch"]
    same(editor.pixels(), photo())


def test_a_fill_in_a_group_is_not_made_fainter_twice(editor, engine):
    editor.open(paper())
    editor.add_special("group", "Group")
    editor.add("Inner", photo(), parent="Group")
    editor.blend("Group", opacity=50)
    editor.prepare(hole(), ["Inner"])
    assert editor.run(sample="below", output="new-layer") is None
    same(editor.pixels("Content-Aware Fill"), engine("fill", photo(), hole()) * (hole() > 0)[..., None])


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [("locked", True, "is locked"), ("alpha", True, "transparency"), ("visible", False, "is hidden")],
)
def test_a_drawing_that_cannot_be_erased_from_gets_no_paper_instead(editor, flag, value, words):
    illustration(editor)
    editor.set_flag("Lines", flag, value)
    editor.prepare(hole(), ["Lines"])
    before = editor.state()
    assert words in editor.run_as_artist()
    assert editor.state() == before


def test_where_a_drawing_is_clear_no_paper_is_laid(editor):
    illustration(editor)
    editor.prepare(hole(100, 100), ["Lines"])
    before = editor.state()
    assert "empty there" in editor.run_as_artist()
    assert editor.state() == before


def test_a_new_layer_for_a_drawing_is_a_changed_copy(editor):
    illustration(editor)
    editor.blend("Lines", "multiply", 50)
    if editor.name == "gimp":
        editor.add_filter("Lines", "gegl:invert-gamma")
    editor.prepare(hole(), ["Lines"])
    before, shown = editor.state(), editor.merged()
    assert editor.run(sample="layer", output="new-layer") is None
    same(editor.merged(), np.where(hole()[..., None], paper(), shown))
    _, original, copy = editor.layers()
    same(editor.pixels(original), drawing())
    time.sleep(0.4)
    assert editor.active() == [copy]
    editor.undo()
    time.sleep(0.4)
    assert editor.state() == before and editor.active() == ["Lines"]
    same(editor.merged(), shown)


def test_the_brush_erases_from_a_drawing(editor):
    illustration(editor)
    editor.prepare(active=["Lines"])
    window = Window(editor, "Remove Brush")
    window.actual_size()
    window.stroke((262, 192), (278, 198))
    if editor.name == "krita":
        assert "Automatic samples this layer alone. The result goes on this layer." in editor.said()
    window.press(OK)
    expected = paper()
    expected[drawing(stray=False)[..., 3] > 0] = (20, 30, 90, 255)
    ends_up_as(editor, expected)
    same(seen(editor.pixels("Lines")), drawing(stray=False))


def test_mending_twice_sees_the_first_repairs(editor, engine):
    picture = cv2.cvtColor(damage_scenes.damaged("dust")[0], cv2.COLOR_RGB2RGBA)
    height, width = picture.shape[:2]
    editor.open(picture)
    for part in (hole(0, 0, width // 2, height, (width, height)), hole(0, 0, width, height, (width, height))):
        editor.prepare(part) if len(editor.layers()) == 1 else editor.select(part.tobytes(), (0, 0, width, height))
        assert editor.run_as_artist("mend") is None
        picture = engine("mend", picture, within=part > 0)
        same(editor.merged(), picture)
        time.sleep(0.4)
        assert editor.active() == ["Photo"]


def test_mending_a_drawing_lays_no_paper(editor):
    specks = damage_scenes.specks((HEIGHT, WIDTH)) > 0.5
    editor.open(paper())
    editor.add("Lines", np.where(specks[..., None], np.uint8(255), photo()) * (hole(0, 0, 300, HEIGHT) > 0)[..., None])
    editor.prepare(active=["Lines"])
    before = editor.merged()
    assert editor.run_as_artist("mend") is None
    assert (editor.merged() != before).any()
    editor.set_flag("Photo", "visible", False)
    editor.settle()
    assert not editor.merged()[:, 310:, 3].any()


def frames(editor):
    """A drawing that has the stray stroke on frames 0 and 5, and is on the second."""
    illustration(editor)
    editor.prepare(active=["Lines"])
    editor.animate("Lines")
    editor.go_to_frame(5)
    wait_for(lambda: editor.has_keyframe("Lines", 5) or editor.trigger("add_duplicate_frame"), "the keyframe", 10)
    editor.prepare(hole(), ["Lines"])


def on_frame(editor, number):
    editor.go_to_frame(number)
    return seen(editor.pixels("Lines"))


def test_krita_fills_one_keyframe_only_and_undoes(editor):
    frames(editor)
    assert editor.run_as_artist() is None
    assert editor.layers() == ["Photo", "Lines"]
    editor.undo()
    same(seen(editor.pixels("Lines")), drawing())
    editor.redo()
    for number in (0, 4, 5, 7):
        same(on_frame(editor, number), drawing(stray=number < 5))


def test_krita_lays_no_patch_over_every_frame(editor):
    frames(editor)
    assert "every frame" in editor.run(sample="below", output="new-layer")
    editor.add("Retouch", photo() * 0)
    editor.prepare(active=["Retouch"])
    assert "every frame" in editor.run_as_artist()
    assert editor.layers() == ["Photo", "Lines", "Retouch"] and not editor.pixels("Retouch").any()


@pytest.mark.parametrize("color", [(203, 100, 55, 255), (10, 240, 30, 255)], ids=["brick", "beyond sRGB"])
def test_a_fill_after_assign_profile_has_the_same_colour(editor, color):
    picture = np.where(painted(hole(260, 190, 9, 9)) > 0, np.uint8(255), np.uint8(color))
    editor.open(picture)
    editor.assign_profile("Clay")
    for mask in (hole(), hole(270, 190)):
        editor.prepare(mask)
        assert editor.run(sample="below", output="new-layer") is None
        assert difference(editor.top_pixels()[mask > 0], color) == 0


def test_gimp_layer_that_is_drawn_from_a_path_keeps_it(editor):
    if bench.version("gimp") < "3.2":
        pytest.skip("vector layers came with GIMP 3.2")
    editor.open(photo())
    editor.add_path([(200.5, 190.5), (400.5, 190.5)])
    editor.add_special("vector", "Shape")
    editor.prepare(hole(), ["Shape"])
    assert "not a paint layer" in editor.run()
