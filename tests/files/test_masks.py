"""Masks as people save them."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

import lacuna as engine

from .samples import HEIGHT, HOLE, WIDTH, assert_filled, camera_exif, load, save, scene


def painted(colour, ground, dtype=np.uint8):
    hole = HOLE[..., None] if np.ndim(colour) else HOLE
    return Image.fromarray(np.where(hole, colour, ground).astype(dtype))


def on_palette():
    image = painted(0, 7)
    image.putpalette([255] * 3 + [0] * 21)
    return image


FORMS = {
    "1-bit.png": Image.fromarray(HOLE),
    "1-bit.tif": Image.fromarray(HOLE),
    "grey.png": painted(255, 0),
    "grey.bmp": painted(255, 0),
    "16-bit.png": painted(65535, 0, np.uint16),
    "float.tif": painted(1, 0, np.float32),
    "rgb.png": painted((255, 255, 255), 0),
    "opaque-rgba.png": painted((255, 255, 255, 255), (0, 0, 0, 255)),
    "palette.png": on_palette(),
    "ones.png": painted(1, 0),
    "16-bit-ones.png": painted(1, 0, np.uint16),
    "red.png": painted((255, 0, 0), 0),
    "dark-blue.png": painted((0, 0, 120), 0),
    "black-strokes.png": painted((0, 0, 0, 255), (255, 255, 255, 0)),
    "faint-green-strokes.png": painted((0, 200, 0, 128), 0),
    "grey.jpg": painted(255, 0),
    "red.jpg": painted((255, 0, 0), 0),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_mask_gives_the_same_fill(lacuna, name):
    FORMS[name].save(name)
    assert lacuna.fill("scene.png", "out.png", mask=name) == ""
    assert np.array_equal(load("out.png"), engine.fill(scene(), HOLE))


def test_a_soft_edge_stays_soft(lacuna):
    soft = HOLE * np.uint8(255)
    soft[20:24, 12:28] = 100
    lacuna.fill("scene.png", "out.png", mask=save("soft.png", soft))
    assert np.array_equal(load("out.png"), engine.fill(scene(), soft))


@pytest.mark.parametrize("name", ["black.png", "black.jpg", "red.png"])
def test_dark_on_white_needs_invert(lacuna, name):
    painted((255 * name.startswith("red"), 0, 0), 255).save(name)
    assert "--invert" in lacuna("fill", "scene.png", name, "-o", "wrong.png").err
    assert lacuna.fill("scene.png", "out.png", "--invert", mask=name) == ""
    assert np.array_equal(load("out.png"), engine.fill(scene(), HOLE))


def test_a_mask_of_everything_is_refused(lacuna):
    assert "selects everything" in lacuna.refuses("fill", "scene.png", save("all.png", HOLE | True), "-o", "out.png")


@pytest.mark.parametrize(("level", "warning"), [(0, "selects nothing"), (100, "nowhere white")])
def test_a_mask_that_does_little_draws_a_warning(lacuna, level, warning):
    assert warning in lacuna.fill("scene.png", "out.png", mask=save("weak.png", HOLE * np.uint8(level)))


@pytest.mark.parametrize("factor", [0.5, 3])
def test_a_mask_of_the_same_shape_is_scaled(lacuna, factor):
    Image.fromarray(HOLE).resize((int(WIDTH * factor), int(HEIGHT * factor))).save("other.png")
    assert "scaled" in lacuna.fill("scene.png", "out.png", mask="other.png")
    changed = (load("out.png") != scene()).any(axis=2)
    assert changed[HOLE].all()
    assert changed.sum() <= 14 * 18


def test_scaling_down_loses_no_speck(lacuna):
    mask = np.zeros((HEIGHT * 8, WIDTH * 8), bool)
    mask[8 * 10 + 1, 8 * 14 + 1] = True
    save("speck.png", mask)
    lacuna.fill(
        save("dot.png", np.pad([[255]], ((10, 37), (14, 49))).astype(np.uint8)), "dot-out.png", mask="speck.png"
    )
    assert not load("dot-out.png").any()


def test_a_mask_of_another_shape_is_refused_with_both_sizes(lacuna):
    message = lacuna.refuses("fill", "scene.png", save("turned.png", HOLE.T), "-o", "out.png")
    assert "48×64" in message and "64×48" in message


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize(("source", "target"), [("jpg", "jpg"), ("jpg", "bmp"), ("png", "tif"), ("tif", "webp")])
def test_the_hole_lands_where_it_was_drawn_on_the_upright_view(lacuna, orientation, source, target):
    def upright(path):
        with open(path, "rb") as file:  # by name, Pillow maps a turned TIFF with the wrong width
            return np.array(ImageOps.exif_transpose(Image.open(file)))

    Image.fromarray(scene()).save("turning.png", exif=camera_exif({6: 8, 8: 6}.get(orientation, orientation)))
    path = save(Path("in." + source), upright("turning.png"), exif=camera_exif(orientation))
    lacuna.fill(path, "out." + target)
    assert_filled(scene(), upright("out." + target), exact=source != "jpg")


def test_transparent_fills_an_erased_hole_opaque(lacuna):
    save("erased.png", np.dstack([scene(), ~HOLE * np.uint8(255)]))
    lacuna.succeeds("fill", "erased.png", "--transparent", "-o", "out.png")
    assert (load("out.png")[..., 3] == 255).all()
    assert_filled(scene(), load("out.png")[..., :3])
    assert "no transparency" in lacuna.refuses("fill", "scene.png", "--transparent", "-o", "none.png")
