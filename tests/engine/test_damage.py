"""Finding damage, and mending it."""

import cv2
import numpy as np
import pytest
from PIL import Image

import lacuna
from lacuna.compute import threads
from lacuna.damage import learned, network, prior, sizing
from lacuna.damage.evidence import Evidence
from lacuna.damage.scan import Scan
from lacuna.damage.search import Search
from lacuna.pixels import convert, morphology
from lacuna.pixels.box import Box
from lacuna.pixels.convert import Layout

from .damage_scenes import KINDS, SHAPE, creased, damaged, error, laid, net, old_print, sky, specks
from .pictures import as_bytes, disc, grain, noise, rectangle

each_kind = pytest.mark.parametrize("kind", KINDS)


def recall(found, marks):
    return morphology.widened(found, 2)[marks].mean()


@each_kind
def test_damage_is_found_and_mended_and_all_else_stays(kind):
    picture, marks, options = damaged(kind)
    found, mended = lacuna.find_damage(picture, kind, **options), lacuna.mend(picture, kind, **options)
    assert (found.dtype, found.shape) == (bool, SHAPE)
    assert recall(found, marks) > 0.9
    assert morphology.widened(marks, 16 if kind == "spots" else 4)[found].mean() > 0.9
    assert error(mended, sky()) < error(picture, sky()) / 3
    assert np.array_equal(mended[~morphology.widened(found, 3)], picture[~morphology.widened(found, 3)])


@pytest.mark.parametrize("kind", ["dust", "cracks", "wires", "spots"])
@pytest.mark.parametrize(
    "picture", [sky(), sky() * 0 + 90, sky()[:1, :1], sky()[:3, :40], sky()[:40, :2, 0]], ids=range(5)
)
def test_a_sound_flat_or_tiny_picture_comes_back(kind, picture):
    assert not lacuna.find_damage(picture, kind).any()
    assert np.array_equal(lacuna.mend(picture, kind), picture)


@pytest.mark.parametrize("kind", ["dust", "cracks"])
def test_lettering_is_left_alone_beside_damage(kind):
    ink = np.zeros(SHAPE, np.uint8)
    cv2.putText(ink, "Vincent 1889", (30, 270), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX, 1.2, 255, 2, cv2.LINE_AA)
    draw, color = KINDS[kind]
    picture = laid(laid(sky(), ink / 255, (40, 30, 20)), draw() * (np.arange(SHAPE[0]) < 200)[:, None], color)
    assert lacuna.find_damage(picture, kind)[ink > 128].mean() < 0.1


def test_a_crack_leaves_no_ghost_and_the_grain_goes_on():
    sound, opacity = sky(grain=5), net()
    lip = np.maximum(np.roll(opacity, 2, axis=0) - opacity, 0)
    picture = laid(laid(sound, 0.25 * lip, (255, 255, 255)), 0.8 * opacity, (40, 30, 20))
    mended = lacuna.mend(picture, "cracks")
    for part in (opacity > 0.5, lip > 0.5):
        assert abs(np.mean(mended[part].astype(float) - sound[part])) < 3
    assert grain(mended, opacity > 0.5) == pytest.approx(grain(sound, opacity > 0.5), rel=0.35)


def test_what_shows_through_faint_damage_is_kept():
    sound = laid(sky(), np.float32(noise(SHAPE, 3, 1.5) > 0) * 0.12, (0, 0, 0))
    picture, marks = laid(sound, 0.4 * net(), (20, 20, 20)), net() > 0.3
    assert error(lacuna.mend(picture, "cracks")[marks], sound[marks]) < error(
        lacuna.fill(picture, net() > 0.02)[marks], sound[marks]
    )


def test_a_wide_crease_in_an_old_print_is_mended_and_a_soft_post_stays():
    sound = old_print()
    picture, fold = creased(sound)
    mended = lacuna.mend(picture, "cracks")
    assert error(mended[fold], sound[fold]) < error(picture[fold], sound[fold]) / 5
    assert error(mended[:, 580:620], sound[:, 580:620]) < 0.5


def test_what_is_in_focus_in_a_soft_print_is_no_crease():
    picture, face = old_print(), disc((900, 760), 400, 300, 110)
    picture[face] = as_bytes(picture + 14 * noise(face.shape, 6, 0.8)[..., None])[face]
    assert lacuna.find_damage(creased(picture)[0], "cracks")[face & (np.arange(760) > 320)].mean() < 0.05


def test_faint_cracks_in_one_dark_colour_alone_are_found():
    dark = rectangle(SHAPE, 80, 100, 130, 160)
    picture = as_bytes(np.where(dark[..., None], sky() * 0.25, sky()))
    found = lacuna.find_damage(as_bytes(picture + (12 * net(cell=18) * dark)[..., None]), "cracks")
    assert recall(found, dark & (net(cell=18) > 0.7)) > 0.8


def test_a_coloured_crack_leaves_no_tint():
    sound, opacity = sky(grain=12), net()
    mended = lacuna.mend(laid(sound, 0.7 * opacity, (110, 40, 0)), "cracks").astype(float)
    assert abs(np.mean((mended - sound)[opacity > 0.5] @ [1, 0, -1])) < 15


@each_kind
def test_a_higher_sensitivity_finds_all_that_a_lower_one_does(kind):
    picture, _, options = damaged(kind)
    low, middle, high = (lacuna.find_damage(picture, kind, sensitivity=each, **options) for each in (0, 50, 100))
    assert (low <= middle).all() and (middle <= high).all()
    assert low.sum() < high.sum() or kind == "spots"


@each_kind
def test_nothing_changes_outside_within(kind):
    picture, marks, options = damaged(kind)
    within = rectangle(SHAPE, 20, 30, 250, 200)
    found, mended = (task(picture, kind, within=within, **options) for task in (lacuna.find_damage, lacuna.mend))
    assert recall(found, marks & within) > 0.8 and not found[~within].any()
    assert np.array_equal(mended[~within], picture[~within])
    assert np.array_equal(lacuna.mend(picture, kind, within=within & False, **options), picture)


def test_examples_say_whether_dust_is_light_or_dark():
    light, dark = specks(seed=1), specks(seed=2)
    picture = laid(laid(sky(), light, (255, 255, 255)), dark, (10, 10, 10))
    found = lacuna.find_damage(picture, "dust", like=(light > 0.1) & (np.arange(SHAPE[1]) < 120))
    assert found[light > 0.5].mean() > 0.9 and found[dark > 0.5].mean() < 0.5
    assert lacuna.find_damage(picture, "dust")[dark > 0.5].mean() > 0.9


@pytest.mark.parametrize("kind", ["dust", "cracks"])
@pytest.mark.parametrize("size", [None, 16])
def test_a_large_scan_works_as_a_small_picture_does(kind, size):
    picture, marks, _ = damaged(kind)
    picture, sound, marks = (cv2.resize(each, None, fx=6, fy=6) for each in (picture, sky(), marks * np.uint8(255)))
    assert recall(lacuna.find_damage(picture, kind, size=size), marks > 127) > 0.8
    assert error(lacuna.mend(picture, kind, size=size), sound) < error(picture, sound) / 3


def as_layout(picture, dtype, layout, white=None):
    colors, white = convert.from_srgb(picture / 255, layout), white or convert.nominal_white(np.dtype(dtype))
    return convert.Scale(layout, white, white).from_unit(colors, np.ones((*SHAPE, 1)), np.dtype(dtype))


@pytest.mark.parametrize(
    ("dtype", "layout", "white"),
    [
        ("uint8", convert.Layout(1, True), None),
        ("uint16", convert.Layout(3, True), None),
        ("uint16", convert.Layout(3, False), 4095),
        ("uint32", convert.Layout(3, False), None),
        ("float16", convert.Layout(3, False, linear=True), None),
        ("float32", convert.Layout(3, False), 255),
        ("float64", convert.Layout(1, False), None),
        ("uint8", convert.Layout(4, False, "cmyk"), None),
        ("float32", convert.Layout(3, False, "lab"), 100),
    ],
)
def test_every_dtype_and_layout(dtype, layout, white):
    picture, sound = (as_layout(each, dtype, layout, white) for each in (damaged("cracks")[0], sky()))
    options = {"color_model": layout.color_model, "linear": layout.linear}
    mended, far = (
        lacuna.mend(picture, "cracks", **options),
        ~morphology.widened(lacuna.find_damage(picture, "cracks", **options), 3),
    )
    assert (mended.dtype, mended.shape) == (picture.dtype, picture.shape)
    assert error(mended, sound) < error(picture, sound) / 3
    assert mended[far].tobytes() == picture[far].tobytes()


def test_transparent_pixels_and_nan_are_no_damage():
    picture = np.dstack([damaged("dust")[0] / 255, np.ones(SHAPE)]).astype(np.float32)
    picture[100:103, 100:103], picture[200:203, 200:203] = 0, np.nan
    mended = lacuna.mend(picture)
    assert not mended[100:103, 100:103].any()
    assert np.array_equal(np.isnan(mended), np.isnan(picture))


def test_a_pillow_image_comes_back_as_one():
    picture, _, options = damaged("losses")
    image, like = Image.fromarray(picture), Image.fromarray(options["like"])
    assert np.array_equal(lacuna.mend(image, "losses", like=like), lacuna.mend(picture, "losses", **options))
    assert np.array_equal(
        lacuna.find_damage(image, "losses", like=like), lacuna.find_damage(picture, "losses", **options)
    )


def test_the_fills_options_apply():
    picture, marks, _ = damaged("dust")
    mended = lacuna.mend(picture, reference=np.full((60, 60, 3), (200, 30, 30), np.uint8), adapt_color=False)
    assert np.median(mended[marks, 2]) < 100


def test_tiles_leave_no_trace_and_threads_change_no_byte(monkeypatch):
    picture, before = damaged("cracks")[0], threads.count()
    whole = lacuna.find_damage(picture, "cracks")
    monkeypatch.setattr(learned, "_SIDE", 128)
    assert (lacuna.find_damage(picture, "cracks") != whole).sum() < whole.sum() / 20
    try:
        results = [threads.set_count(count) or lacuna.mend(picture, "cracks") for count in (1, 2)]
    finally:
        threads.set_count(before)
    assert np.array_equal(*results)


@each_kind
@pytest.mark.parametrize("task", [lacuna.find_damage, lacuna.mend])
def test_progress_rises_and_can_cancel(kind, task):
    picture, _, options = damaged(kind)
    heard = []
    task(picture, kind, progress=heard.append, **options)
    assert heard == sorted(heard) and (heard[0], heard[-1]) == (0, 1) and len(set(heard)) > 2
    with pytest.raises(ZeroDivisionError):
        task(picture, kind, progress=lambda done: 1 / (done == 0), **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"kind": "mould"}, "one of dust, cracks, losses, spots, wires"),
        ({"kind": "losses"}, "mark a few"),
        ({"like": np.zeros(SHAPE, bool)}, "nothing is marked"),
        ({"within": np.ones((3, 3), bool)}, "same size"),
        ({"sensitivity": 101}, "from 0 to 100"),
        ({"size": 0}, "above 0"),
        ({"size": -2}, "size must be"),
    ],
)
def test_bad_options_are_named(options, words):
    for task in (lacuna.find_damage, lacuna.mend):
        with pytest.raises(lacuna.LacunaError, match=words):
            task(sky(), **options)


def test_the_weights_are_small():
    assert network.WEIGHTS.stat().st_size < 10_000_000


@pytest.mark.parametrize(("finest", "step"), [(0.25, 1), (0.02, 4)], ids=["fine net", "wide cracks"])
def test_a_reduced_net_of_fine_cracks_does_not_pass_for_wide_ones(monkeypatch, finest, step):
    shares = {4: 0.1, 2: 0.05, 1: finest}
    monkeypatch.setattr(sizing, "_shown", lambda search, look, at: shares[at])
    scan = Scan(np.zeros((1600, 1600, 3), np.uint8), Layout(3, False))
    search = Search(scan, "cracks", Box.whole(scan.shape), 0, None, None, lambda done: None)
    assert sizing.step_for(search, None) == step


@pytest.mark.parametrize(("share", "are_doubted"), [(0.004, True), (0.1, False)], ids=["a few marks", "a net"])
def test_bold_marks_in_the_rough_parts_alone_are_doubted_unless_a_net_covers_the_picture(share, are_doubted):
    faint_in_calm, bold_in_rough = (np.ravel_multi_index(each, prior._TABLE) for each in ((0, 0, 0, 0), (2, 0, 6, 0)))
    classes = np.repeat(np.uint8([faint_in_calm, bold_in_rough]), 45_000).reshape(300, 300)
    odds = np.float32(np.where(np.random.default_rng(0).random(classes.shape) < share, 5, -5))
    shifts = prior.shifts([prior.Seen(Evidence.opaque(Box.whole(odds.shape), 1, odds), classes)], "cracks")
    assert (shifts[2, 0, 6, 0] < shifts[0, 0, 0, 0] - 2) == are_doubted
