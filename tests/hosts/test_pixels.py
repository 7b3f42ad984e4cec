"""The editors get the very pixels that `lacuna.fill` gives."""

import shutil

import numpy as np
import pytest

from .desktop import HOME, outside
from .scenes import HEIGHT, IN_PLACE, WIDTH, difference, hole, painted, photo, same, soft_hole


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float32"])
@pytest.mark.parametrize("model", ["rgb", "gray"])
def test_every_depth_with_a_soft_grown_selection(editor, engine, model, dtype, linear):
    picture = photo(dtype, 3 if model == "rgb" else 1)
    picture[170:200, 200:246, -1] = picture[0, 0, -1] / 2
    picture[205:215, 230:300, -1] = 0  # hidden colours beside the hole must survive too
    editor.open(picture, model, linear)
    editor.prepare(soft_hole())
    assert editor.run(**IN_PLACE, grow=2, feather=3.0) is None
    same(editor.pixels(), engine("fill", picture, editor.selection(), grow=2, feather=3.0, linear=linear))


def test_the_best_quality_asks_the_layout_model(real_model, editor, engine):
    picture, mask = photo(), hole(150, 110, 100, 100)
    without, models = engine("fill", picture, mask, quality="best"), outside(f"{HOME}/.local/share/lacuna/models")
    editor.open(picture)
    editor.prepare(mask)
    try:
        shutil.copyfile(real_model, models / real_model.name)
        assert editor.run(**IN_PLACE, quality="best") is None
        same(editor.pixels(), engine("fill", picture, mask, quality="best"))
    finally:
        (models / real_model.name).unlink()
    assert not np.array_equal(editor.pixels(), without)


@pytest.mark.parametrize(("dtype", "colors"), [("uint8", 3), ("uint8", 1), ("uint32", 3)])
def test_gimp_layer_without_alpha(editor, engine, dtype, colors):
    picture = photo(dtype, colors, alpha=False)
    editor.open(picture, "rgb" if colors == 3 else "gray")
    editor.prepare(soft_hole())
    assert editor.run() is None
    same(editor.pixels(), engine("fill", picture, editor.selection()))


@pytest.mark.parametrize("sample", ["layer", "all"])
def test_gimp_colour_profile_shifts_nothing(editor, engine, sample):
    editor.open(photo("uint16"))
    editor.assign_wide_profile()
    picture = editor.pixels()
    editor.prepare(hole())
    assert editor.run(sample=sample) is None
    same(editor.pixels(), engine("fill", picture, hole()))


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("model", ["cmyk", "lab"])
def test_krita_cmyk_and_lab(editor, engine, model, dtype):
    picture = photo(dtype, 4 if model == "cmyk" else 3)
    if dtype == "float32":
        picture[..., :-1] = picture[..., :-1] * 100 - ([0, 40, 40] if model == "lab" else 0)
    editor.open(picture, model)
    editor.prepare(soft_hole())
    assert editor.run(**IN_PLACE) is None
    same(editor.pixels(), engine("fill", picture, soft_hole(), color_model=model))


def test_krita_layer_in_another_colour_space_than_its_picture(editor, engine):
    editor.open(photo())
    editor.convert_layer("Photo", "rgb", "uint16", False)
    editor.prepare(hole())
    picture = editor.pixels(dtype="uint16")
    expected = engine("fill", picture, hole())
    assert editor.run(**IN_PLACE) is None
    same(editor.pixels(dtype="uint16"), expected)
    editor.prepare()
    assert editor.run(sample="all", output="in-place") is None
    assert difference(editor.pixels(dtype="uint16").mean(axis=(0, 1)), picture.mean(axis=(0, 1))) < 257
    editor.prepare()
    steps = editor.undo_steps()
    expected = engine("fill", editor.pixels(dtype="uint16"), hole())
    assert editor.run(sample="layer") is None
    assert difference(editor.merged(), expected / 257) <= 1
    assert editor.undo_steps() == steps + 1


@pytest.mark.parametrize(
    ("at", "size"), [((60, 50), (210, 200)), ((-40, -30), (520, 400)), ((230, -20), (300, 260))], ids=str
)
def test_the_fill_lands_under_the_selection_of_a_moved_layer(editor, engine, at, size):
    picture = photo(size=size)
    editor.open(picture, at=at, canvas=(WIDTH, HEIGHT))
    editor.prepare(hole())
    # A layer of GIMP's has edges; one of Krita's is transparent as far as the canvas goes.
    frame = (*at, *size) if editor.name == "gimp" else (0, 0, WIDTH, HEIGHT)
    before, whole = editor.pixels(box=frame), editor.pixels(box=(*at, *size))
    mask = hole(250 - frame[0], 180 - frame[1], size=frame[2:])
    assert editor.run(**IN_PLACE) is None
    same(editor.pixels(box=frame), engine("fill", before, mask))
    unselected = hole(250 - at[0], 180 - at[1], size=size) == 0
    assert np.array_equal(editor.pixels(box=(*at, *size))[unselected], whole[unselected])


def test_selection_partly_off_the_canvas(editor, engine):
    editor.open(photo())
    if editor.name == "krita":
        editor.prepare(np.full((50, 50), 255, np.uint8), at=(WIDTH - 30, -20))
    else:  # GIMP's selection ends with the canvas
        editor.prepare(hole(WIDTH - 30, 0, 30, 30))
    assert editor.run(**IN_PLACE) is None
    same(editor.pixels(), engine("fill", photo(), hole(WIDTH - 30, 0, 30, 30)))


def test_a_new_layer_is_blended_once(editor, engine):
    editor.open(photo())
    editor.prepare(soft_hole())
    assert editor.run(sample="layer", output="new-layer", feather=4.0) is None
    assert editor.layers() == ["Photo", "Content-Aware Fill"]
    same(editor.pixels(), photo())
    assert difference(editor.merged(), engine("fill", photo(), soft_hole(), feather=4.0)) <= 1


def test_an_empty_retouching_layer_takes_the_fill_alone(editor, engine):
    editor.open(photo())
    editor.add("Retouch", np.zeros_like(photo()))
    editor.prepare(hole(), ["Retouch"])
    assert "sample all visible layers" in editor.run(**IN_PLACE)
    assert editor.run(sample="all", output="in-place") is None
    same(editor.pixels(), photo())
    same(editor.pixels("Retouch"), engine("fill", photo(), hole()) * (hole() > 0)[..., None])


@pytest.mark.parametrize("sample", ["below", "all"])
def test_sampling_other_layers(editor, engine, sample):
    editor.open(photo())
    editor.add_special("group", "Group")
    editor.add("Middle", photo(size=(60, 200), seed=1), (200, 90), parent="Group")
    editor.prepare(hole(), ["Middle"])
    seen = editor.merged()
    editor.add("Sibling", photo(size=(30, 200), seed=2), (290, 90), parent="Group")
    editor.add("Top", photo(size=(200, 30), seed=3), (150, 150))
    editor.prepare(active=["Middle"])
    if sample == "all":
        seen = editor.merged()
    shown = editor.merged()
    assert editor.run(sample=sample, output="new-layer") is None
    assert editor.layers().index("Content-Aware Fill") == (5 if sample == "all" else 3)
    same(editor.pixels("Content-Aware Fill"), engine("fill", seen, hole()) * (hole() > 0)[..., None])
    assert np.array_equal(editor.merged()[hole() == 0], shown[hole() == 0])


def test_five_fills_in_a_row_each_see_the_last(editor, engine):
    expected = photo()
    editor.open(expected)
    editor.prepare()
    for step in range(5):
        mask = hole(100 + 30 * step, 150)
        editor.select(mask.tobytes(), (0, 0, WIDTH, HEIGHT))
        assert editor.run() is None
        expected = engine("fill", expected, mask)
        same(editor.merged(), expected)


def test_locked_transparency_is_kept(editor, engine):
    picture = photo()
    picture[190:200, 260:270, 3] = 90
    editor.open(picture)
    editor.set_flag("Photo", "alpha", True)
    editor.prepare(hole())
    assert editor.run(**IN_PLACE) is None
    same(editor.pixels(), np.dstack([engine("fill", picture, hole())[..., :3], picture[..., 3]]))
    assert "transparency is locked" in editor.run("heal", **IN_PLACE)


def test_a_layer_mask_is_filled_from_itself(editor, engine):
    mask = photo(colors=1, alpha=False)
    editor.open(photo())
    editor.add_special("mask", "Mask", mask.tobytes())
    editor.prepare(hole(), ["Mask"])
    assert editor.run() is None
    same(editor.pixels("Mask"), engine("fill", mask, hole(), linear=editor.name == "gimp"))
    same(editor.pixels(), photo())


def test_krita_filter_mask_is_filled_from_itself(editor, engine):
    editor.open(photo())
    editor.add_special("filter mask", "Mask", photo(colors=1, alpha=False).tobytes())
    editor.prepare(hole(), ["Mask"])
    expected = engine("fill", editor.pixels("Mask"), hole())
    assert expected.std() > 10
    assert editor.run() is None
    same(editor.pixels("Mask"), expected)


def test_gimp_channel_is_filled_from_itself(editor, engine):
    channel = photo(colors=1, alpha=False)
    editor.open(photo())
    editor.add_special("channel", "Spot", channel.tobytes())
    editor.prepare(hole(), ["Spot"])
    assert editor.run() is None
    same(editor.pixels("Spot"), engine("fill", channel, hole()))
    assert editor.active() == ["Spot"]


@pytest.mark.parametrize("output", ["in-place", "new-layer"])
def test_gimp_indexed_image_snaps_to_its_palette(editor, engine, output):
    editor.open(photo(alpha=False))
    editor.make_indexed()
    picture = editor.pixels()
    editor.prepare(hole())
    assert editor.run(output=output) is None
    filled, inside = editor.pixels(editor.layers()[-1])[hole() > 0], hole() > 0
    assert set(map(tuple, filled)) <= set(map(tuple, picture.reshape(-1, 3)))
    assert np.abs(filled - engine("fill", picture, hole())[inside].astype(int)).mean() < 8
    assert np.array_equal(editor.pixels()[~inside], picture[~inside])


def test_a_hidden_layer_is_not_sampled(editor, engine):
    editor.open(photo())
    editor.add("Hidden", painted(hole(230, 170)))
    editor.set_flag("Hidden", "visible", False)
    editor.prepare(hole())
    assert editor.run(sample="all", output="in-place") is None
    same(editor.pixels(), engine("fill", photo(), hole()))


def test_gimp_channel_switched_off_stays_as_it_is(editor, engine):
    editor.open(photo())
    editor.switch_off_red()
    editor.prepare(hole())
    assert editor.run() is None
    same(editor.pixels(), np.dstack([photo()[..., 0], engine("fill", photo(), hole())[..., 1:]]))
