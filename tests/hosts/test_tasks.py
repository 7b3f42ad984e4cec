"""Uncrop, Heal Transparency and Texture from Selection."""

import numpy as np
import pytest

from .scenes import IN_PLACE, hole, photo, same

SIZE = (160, 120)


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
def test_uncrop_keeps_the_original_and_undoes(editor, engine, output):
    picture, margins = photo(size=SIZE), {"left": 16, "top": 24, "right": 16}
    editor.open(picture)
    editor.prepare()
    before = editor.state()
    assert editor.run("uncrop", **margins, output=output) is None
    same(editor.merged(), engine("extend", picture, **margins))
    same(editor.pixels(box=(16, 24, *SIZE)), picture)
    for _ in range(1 if editor.name == "gimp" else 2):
        editor.undo()
    assert editor.state() == before


def test_gimp_uncrop_of_a_layer_without_alpha_with_a_selection(editor, engine):
    picture = photo("uint16", alpha=False, size=SIZE)
    editor.open(picture)
    editor.prepare(hole(20, 20, size=SIZE))
    assert editor.run("uncrop", left=20, bottom=10) is None
    same(editor.pixels(), engine("extend", picture, left=20, bottom=10))
    assert np.array_equal(editor.selection() > 0, hole(40, 20, size=(180, 130)) > 0)


def cornered():
    picture = photo(size=SIZE)
    picture[np.add.outer(np.arange(SIZE[1]), np.arange(SIZE[0])) < 40] = 0
    picture[-15:, -15:] = 0
    return picture


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
def test_heal_transparency_needs_no_selection(editor, engine, output):
    editor.open(cornered())
    editor.prepare()
    assert editor.run("heal", output=output) is None
    same(editor.merged(), engine("heal_transparency", cornered()))
    editor.prepare(active=editor.active())
    assert "transparent" in editor.run("heal", sample="all")


def test_heal_transparency_keeps_to_a_selection(editor, engine):
    editor.open(cornered())
    editor.prepare(hole(0, 0, 60, 60, SIZE))
    assert editor.run("heal", **IN_PLACE) is None
    expected = engine("heal_transparency", cornered())
    expected[-15:, -15:] = 0
    same(editor.pixels(), expected)


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_texture_makes_a_new_picture_from_the_selection(editor, engine, dtype):
    editor.open(photo(dtype))
    editor.prepare(hole(100, 80, 70, 60))
    assert editor.run("texture", width=150, height=110, tileable=True) is None
    assert editor.layers() == ["Texture"]
    same(editor.merged(), engine("texture", photo(dtype)[80:140, 100:170], 150, 110, tileable=True))


def test_texture_from_a_round_selection_takes_nothing_outside_it(editor):
    inside = np.hypot(*np.ogrid[-60:60, -80:80]) < 45
    picture = photo(size=SIZE)
    picture[~inside] = (0, 0, 255, 255)
    editor.open(picture)
    editor.prepare(inside * np.uint8(255))
    assert editor.run("texture", width=150, height=110) is None
    assert editor.merged()[..., 2].max() < 200
