"""Moving a thing, and patching from one piece."""

import numpy as np
import pytest

import lacuna

from . import street
from .pictures import away_from, damaged, error, grass, rectangle, redness, rough
from .street import SHAPE

GROUND = np.where((np.arange(SHAPE[1]) < 240)[:, None], grass(SHAPE), rough(SHAPE, (200, 190, 150), 5))
THING = street.figure()
PICTURE, LOOSE = street.standing_on(GROUND, THING), away_from(THING) < 14
WALL, WINDOW = street.facade()
same = np.testing.assert_array_equal


def shifted(values, dx, dy):
    return np.roll(values, (dy, dx), (0, 1))


@pytest.mark.parametrize("has_model", [False, True])
@pytest.mark.parametrize(("dx", "dy"), [(170, 20), (9, -6)], ids=["onto sand", "overlapping"])
def test_the_thing_keeps_its_pixels_and_no_old_ground_comes_along(dx, dy, has_model, real_models):
    real_models("selection") if has_model else None
    moved, there = lacuna.move(PICTURE, LOOSE, dx, dy), shifted(THING, dx, dy)
    assert (moved == shifted(PICTURE, dx, dy))[there].all(axis=1).mean() > 0.95
    assert error(moved, GROUND, shifted(LOOSE, dx, dy) & (away_from(there) > 2)).mean() < 14
    assert redness(moved)[THING & (away_from(there) > 2)].max() < 0
    untouched = ~(LOOSE | (away_from(shifted(LOOSE, dx, dy)) < 2))
    same(moved[untouched], PICTURE[untouched])


def test_a_copy_leaves_the_original_and_exact_takes_all_that_is_selected():
    moved = lacuna.move(PICTURE, LOOSE, 170, 0, keep=True, exact=True)
    same(moved[:, :240], PICTURE[:, :240])
    same(moved[shifted(LOOSE, 170, 0)], PICTURE[LOOSE])


def test_it_may_leave_the_picture_in_part_but_not_whole():
    assert redness(lacuna.move(PICTURE, LOOSE, 268, 0))[125:150, 412:].min() > 100
    with pytest.raises(lacuna.LacunaError, match="right off the picture"):
        lacuna.move(PICTURE, LOOSE, 0, -400)
    same(lacuna.move(PICTURE, LOOSE, 0, 0), PICTURE)
    same(lacuna.move(PICTURE, LOOSE & False, 50, 0), PICTURE)


def test_its_shadow_moves_with_it():
    ground = rough(SHAPE, (200, 180, 140), 6)
    picture, thing, shadow = street.sunny(ground)
    moved = lacuna.move(picture, thing, 130, -40, exact=True, grow=1, cover_shadow=True)
    assert error(moved, ground, shadow).mean() < 12 and moved[shifted(shadow, 130, -40)].mean() < 0.7 * ground.mean()


@pytest.mark.parametrize("convert", [np.float32, lambda rgb: np.uint16(rgb[..., 0]) * 257], ids=["float", "grey"])
def test_other_layouts(convert):
    picture = convert(PICTURE)
    same(lacuna.move(picture, THING, 170, 0, exact=True)[shifted(THING, 170, 0)], picture[THING])
    assert (
        error(lacuna.fill(convert(damaged(WALL, WINDOW)), WINDOW, patch_from=(-144, 0)), convert(WALL), WINDOW).mean()
        < 0.04 * convert(WALL).max()
    )


def test_a_cut_out_leaves_a_clear_place():
    moved = lacuna.move(np.dstack([PICTURE, THING * np.uint8(255)]), LOOSE, 170, 0)
    same(moved[..., 3] > 127, shifted(THING, 170, 0))


@pytest.mark.parametrize("shift", [(-144, 0), (-141, 2)], ids=["exact", "roughly"])
def test_a_window_is_rebuilt_from_its_neighbour_in_its_own_light(shift):
    patched = lacuna.fill(damaged(WALL, WINDOW), WINDOW, patch_from=shift)
    assert error(patched, WALL, WINDOW).mean() < 3
    same(patched[~WINDOW], WALL[~WINDOW])


def test_a_patch_can_be_mirrored_or_keep_its_light():
    inner = rectangle(SHAPE, 112, 242, 86, 56)
    plain = lacuna.fill(WALL, inner, patch_from=(-144, 0), adapt_color=False)
    same(plain[inner], shifted(WALL, 144, 0)[inner])
    mirrored = lacuna.fill(WALL, inner, patch_from=(-144, 0), adapt_color=False, mirror=True)
    same(mirrored[112:198, 242:298], plain[112:198, 242:298][:, ::-1])


def test_what_a_source_lacks_is_filled_and_one_that_lacks_most_is_refused():
    assert lacuna.fill(damaged(WALL, WINDOW), WINDOW, patch_from=(-60, 0))[WINDOW].max(axis=1).min() > 0
    for shift in ((500, 0), (0, -190), (3, 3), (0, 0)):
        with pytest.raises(lacuna.LacunaError, match="off the picture or inside the hole"):
            lacuna.fill(WALL, WINDOW, patch_from=shift)
    with pytest.raises(lacuna.LacunaError, match="no meaning with patch_from"):
        lacuna.fill(WALL, WINDOW, patch_from=(-144, 0), source=~WINDOW)
    same(lacuna.fill(WALL, WINDOW & False, patch_from=(9, 9)), WALL)
