"""What Sample and Result come to on each kind of layer."""

import cv2
import numpy as np
import pytest

import lacuna
from engine.pictures import disc, grass, rectangle
from lacuna_client.editor import controls
from lacuna_client.editor.menu import ENTRIES
from lacuna_client.editor.route import Router
from lacuna_client.pixels import PixelFormat, Pixels, Rect

from .desk import Desk
from .stand_in import Sheet, StandIn, opaque

SHAPE = (300, 400)
HOLE, THING = disc(SHAPE, 150, 200, 25), disc(SHAPE, 150, 200, 12)
PHOTO, PAPER = opaque(grass(SHAPE)), np.full((*SHAPE, 4), 255, np.uint8)
LINE = rectangle(SHAPE, 100, 0, 3, 400)


def ink(where, color=(0, 0, 0), alpha=255, blur=0):
    alphas = where * np.uint8(alpha)
    return np.dstack(
        [np.full((*SHAPE, 3), color, np.uint8), cv2.GaussianBlur(alphas, (0, 0), blur) if blur else alphas]
    )


def over(ground, layer, **properties):
    document = StandIn(ground, HOLE)
    document.sheets["Top"], document.active = Sheet(layer.copy(), **properties), "Top"
    return document


def cloned(where):
    return np.dstack([np.roll(PHOTO, 90, axis=1)[..., :3], where[..., 3]])


ALONE, RETOUCHED = ("layer", "in-place"), ("below", "in-place")
KINDS = {
    "ink on paper": (PAPER, ink(THING | LINE), ALONE),
    "pale pencil": (PAPER, ink(THING, alpha=20), ALONE),
    "pale paint": (PAPER, ink(THING, (225, 235, 255)), ALONE),
    "airbrush on a photograph": (PHOTO, ink(THING, (200, 0, 0), 120, 8), ALONE),
    "a wash": (PHOTO, ink(np.ones(SHAPE, bool), (0, 0, 200), 60), ALONE),
    "ink far from the hole": (PAPER, ink(disc(SHAPE, 5, 5, 4)), ALONE),
    "ink on no paper": (PAPER * 0, ink(THING), ALONE),
    "empty": (PHOTO, PAPER * 0, RETOUCHED),
    "cloned patches": (PHOTO, cloned(ink(THING | disc(SHAPE, 40, 40, 20))), RETOUCHED),
    "soft cloned patches": (PHOTO, cloned(ink(THING, blur=4)), RETOUCHED),
    "a patch on a flat ground": (PAPER, PAPER * THING[..., None], RETOUCHED),
}


@pytest.mark.parametrize("kind", KINDS)
def test_automatic_tells_a_drawing_from_a_retouching_layer(kind):
    ground, layer, expected = KINDS[kind]
    route = Router(over(ground, layer), ENTRIES[0]).route(ENTRIES[0].remembered({}), ())
    assert (route.sampler.layers, route.output) == expected


@pytest.mark.parametrize("name", ["fill", "brush"])
@pytest.mark.parametrize("output", ["auto", "in-place", "new-layer"])
@pytest.mark.parametrize("sample", ["auto", "layer", "below", "all"])
def test_whatever_the_settings_the_picture_looks_as_the_preview_did(engine, sample, output, name):
    """The hole lies across the edge of a glaze, and both layers have something in it."""
    document = over(
        ink(rectangle(SHAPE, 0, 0, 300, 195), (200, 0, 0), 130) | ink(THING),
        ink(disc(SHAPE, 140, 205, 8), (0, 0, 200), 200),
    )
    document.sheets["Top"].pixels[LINE] = 255
    document.sheets["Top"].pixels[:, 210:215] = (0, 200, 0, 128)
    desk = Desk(engine, document, name, sample=sample, output=output)
    if name == "brush":
        desk.paint("remove", (200, 150), size=50)
    shown, before = desk.wait().shown().astype(int), document.merged()
    after = desk.ok()
    assert (after != before).any()
    after = (document.merged(["Top"]) if sample in ("auto", "layer") else after).astype(int)
    assert np.abs(shown[..., 3] - after[..., 3]).max() <= 1
    assert np.abs(shown[..., :3] * shown[..., 3:] - after[..., :3] * after[..., 3:]).max() <= 2 * 255


def test_the_status_says_what_was_chosen(engine):
    desk = Desk(engine, over(PHOTO, PAPER * 0)).wait()
    assert "Automatic samples this layer and those below. The result goes on this layer." in controls.status(desk.space)
    desk.put({"sample": "all", "output": "new-layer"})
    assert "Automatic" not in controls.status(desk.space)


def test_a_retouching_layer_that_would_change_the_fill_does_not_get_it(engine):
    assert "opacity" in Desk(engine, over(PHOTO, PAPER * 0, opacity=0.5), output="in-place").wait().work.error
    assert np.array_equal(Desk(engine, over(PHOTO, PAPER * 0, opacity=0.5)).ok(), lacuna.fill(PHOTO, HOLE))


def test_no_preview_promises_to_remove_what_a_layer_above_holds(engine):
    document = over(PHOTO, ink(THING))
    document.active = "Photo"
    assert "layers above" in Desk(engine, document, sample="all", output="in-place").wait().work.error
    assert np.array_equal(Desk(engine, document, sample="all").ok(), lacuna.fill(PHOTO, HOLE))


def test_what_cannot_erase_says_so(engine):
    locked = over(PAPER, ink(THING | LINE), alpha_locked=True)
    assert "transparency is locked" in Desk(engine, locked, sample="layer").wait().work.error
    no_paper = over(PAPER * 0, ink(THING | disc(SHAPE, 5, 5, 3)))
    assert "can be made clear" in Desk(engine, no_paper, sample="all", output="new-layer").wait().work.error


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "uint32", "float16", "float32", "float64"])
def test_opacity_is_seen_at_every_depth(dtype):
    values = np.zeros((2, 3, 4), dtype)
    values[..., 3] = np.iinfo(dtype).max if values.dtype.kind == "u" else 1
    for is_opaque in (True, False):
        assert Pixels(Rect(0, 0, 3, 2), PixelFormat(dtype, "rgb", True), values.tobytes()).is_opaque() == is_opaque
        values[1, 2, 3] *= 0.99
