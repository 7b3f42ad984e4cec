"""Each way of steering reaches the engine as the same keyword that a Python caller would give."""

import cv2
import numpy as np
import pytest

from .scenes import HEIGHT, WIDTH, hole, painted, photo, same

ALL = {"sample": "all", "output": "in-place"}
LEFT = hole(0, 0, 150, HEIGHT)
BESIDE = hole(180, 120, 60, 150)


def line(start, end):
    return cv2.line(np.zeros((HEIGHT, WIDTH), np.uint8), start, end, 255, 2)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "energy", "quality": "draft", "seed": 5},  # some others need PyMaxflow, which new Pythons lack
        {"mirror": "on", "rotate": "on", "scale": "on", "adapt_color": "off"},
        {"sampling": "band", "band": 20},
        {"sampling": "whole"},
        {"direction": "vertical"},
    ],
    ids=lambda options: next(iter(options.items()))[1] + "-" + next(iter(options)),
)
def test_options(editor, engine, options):
    editor.open(photo())
    editor.prepare(hole())
    assert editor.run(**ALL, **options) is None
    same(editor.pixels(), engine("fill", photo(), hole(), **options))


def test_a_hole_across_the_join_of_a_panorama(editor, engine):
    across = hole(0, 100, 30, 40) | hole(WIDTH - 1, 110, 1, 20)
    editor.open(photo())
    editor.prepare(across)
    assert editor.run(**ALL, wrap="horizontal", grow=3) is None
    same(editor.pixels(), engine("fill", photo(), across, wrap="horizontal", grow=3))


def test_the_point_is_in_the_canvas_not_the_crop(editor, engine):
    editor.open(photo())
    editor.prepare(hole())
    assert editor.run(**ALL, direction="around", point_x=220, point_y=160) is None
    same(editor.pixels(), engine("fill", photo(), hole(), direction="around", point=(220, 160)))


@pytest.mark.parametrize("visible", [True, False])
def test_painted_sampling_layers_steer_and_are_left_out(editor, engine, visible):
    wanted = np.maximum(LEFT, hole(200, 100, 200, 60))
    editor.open(photo())
    editor.add("Use", painted(wanted, (0, 0, 0)))
    editor.add("Avoid", painted(BESIDE[100:300, 150:300]), (150, 100))
    for name in ("Use", "Avoid"):
        editor.set_flag(name, "visible", visible)
    editor.prepare(hole())
    assert editor.run(**ALL, copy_from="Use", never_copy="Avoid") is None
    same(editor.pixels(), engine("fill", photo(), hole(), source=(wanted > 0) & (BESIDE == 0)))


def test_a_channel_marks_where_to_copy_from(editor, engine):
    editor.open(photo())
    editor.add_special("channel", "Use", LEFT.tobytes())
    editor.prepare(hole())
    assert editor.run(**ALL, copy_from="Use") is None
    same(editor.pixels(), engine("fill", photo(), hole(), source=LEFT > 0))


def test_each_colour_on_a_layer_is_a_guide(editor, engine):
    long, short = line((120, 186), (400, 190)), line((200, 204), (340, 202))
    editor.open(photo())
    editor.add("Lines", painted(long) + painted(short, (0, 0, 255)))
    editor.prepare(hole(), ["Lines"])  # as it is just after drawing them
    assert editor.run(sample="below", output="new-layer", guides="Lines") is None
    expected = engine("fill", photo(), hole(), guides=long // 255 + short // 255 * 2)
    same(editor.pixels("Content-Aware Fill"), expected * (hole() > 0)[..., None])


def test_gimp_visible_path_is_a_guide(editor, engine):
    editor.open(photo())
    editor.add_path([(120.5, 190.5), (400.5, 190.5)])
    editor.prepare(hole())
    assert editor.run(guide_paths=True) is None
    same(editor.pixels(), engine("fill", photo(), hole(), guides=line((120, 190), (400, 190)) // 255))


def test_a_sketch_steers_and_is_left_out(editor, engine):
    sketch = painted(hole(240, 170, 40, 50), (200, 120, 30))
    editor.open(photo())
    editor.add("Sketch", sketch)
    editor.prepare(hole())
    assert editor.run(**ALL, sketch="Sketch", sketch_strength=90) is None
    same(editor.pixels(), engine("fill", photo(), hole(), sketch=sketch, sketch_strength=90))


def test_a_layer_as_the_reference(editor, engine):
    reference = photo(size=(120, 100), seed=4)
    editor.open(photo())
    editor.add("Second shot", reference, (200, 150))
    editor.prepare(hole())
    assert editor.run(**ALL, reference="Second shot") is None
    same(editor.pixels(), engine("fill", photo(), hole(), reference=reference))


def test_another_picture_of_another_depth_as_the_reference(editor, engine):
    reference = photo(size=(120, 100), seed=4)
    editor.open(reference.astype(np.uint16) * 257)
    editor.open(photo())
    editor.prepare(hole())
    name = {"gimp": "Picture: [Untitled]", "krita": "Picture: Test"}[editor.name]
    assert editor.run(**ALL, reference=name) is None
    same(editor.pixels(), engine("fill", photo(), hole(), reference=reference))
