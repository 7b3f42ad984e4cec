"""A picture mends alike, whatever size and exposure its scanner gave it."""

import cv2
import numpy as np
import pytest

import lacuna
from lacuna.damage import sizing
from lacuna.damage.scan import Scan
from lacuna.pixels import morphology
from lacuna.pixels.convert import Layout

from .damage_scenes import error, laid, net, real, sky, specks
from .pictures import as_bytes, noise

SOUND = real("portrait")
DUSTY = laid(SOUND, specks(SOUND.shape[:2], 120), (250, 250, 250))
CRACKED = laid(SOUND, 0.7 * net(SOUND.shape[:2]), (235, 225, 210))
ORANGE = np.array([0.92, 0.62, 0.42])
each_damage = pytest.mark.parametrize(("kind", "picture"), [("dust", DUSTY), ("cracks", CRACKED)], ids=["dust", "net"])


def gain(picture, mended, sound):
    return 20 * np.log10(error(picture, sound) / error(mended, sound))


def enlarged(picture, scale):
    return cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)


@each_damage
@pytest.mark.parametrize("scale", [2, 3, 5])
def test_a_large_soft_scan_with_grain_mends_as_its_reduction_does(kind, picture, scale):
    grain = 2 * noise(np.multiply(SOUND.shape[:2], scale), 1, 0.5)[..., None]
    large, sound = (as_bytes(enlarged(each, scale) + grain) for each in (picture, SOUND))
    assert gain(large, lacuna.mend(large, kind), sound) > 0.75 * gain(picture, lacuna.mend(picture, kind), SOUND) > 4


def test_fine_dust_on_a_large_soft_picture_is_found():
    sound = enlarged(SOUND, 3)
    dust = specks(sound.shape[:2], 250)
    assert lacuna.find_damage(laid(sound, dust, (250, 250, 250)))[dust > 0.5].mean() > 0.7


@pytest.mark.parametrize(("scale", "steps"), [(1, {1}), (3, {2, 3}), (6, {4, 6})])
def test_the_sharp_step_follows_the_enlargement(scale, steps):
    assert sizing.sharp_step(Scan(enlarged(SOUND, scale), Layout(3, False)), [1, 2, 3, 4, 6, 8]) in steps


def with_a_white_strip(picture):
    dark = picture // 4
    dark[:, :25] = 255
    return dark


@each_damage
@pytest.mark.parametrize(
    "scanned",
    [
        pytest.param(lambda picture: picture.astype(np.uint16) * 64, id="14 bits in 16"),
        pytest.param(lambda picture: picture // 4, id="dark"),
        pytest.param(with_a_white_strip, id="dark, with a white strip"),
        pytest.param(lambda picture: np.uint16((picture / 255) ** 2.2 * 65535), id="linear"),
        pytest.param(lambda picture: np.uint16(picture * ORANGE * 257), id="orange"),
    ],
)
def test_the_exposure_does_not_change_what_is_found(kind, picture, scanned):
    usual, found = (lacuna.find_damage(each, kind)[:, 30:] for each in (picture, scanned(picture)))
    assert morphology.widened(found, 2)[usual].mean() > 0.8 and morphology.widened(usual, 2)[found].mean() > 0.8
    assert gain(scanned(picture), lacuna.mend(scanned(picture), kind), scanned(SOUND)) > 4


def test_a_mended_negative_keeps_its_colours_when_it_is_inverted():
    def inverted(negative):
        return (1 - negative / 65535 / ORANGE) / 0.7 * 255

    dust, sound = specks(SOUND.shape[:2], 120), (1 - 0.7 * SOUND / 255) * ORANGE * 65535
    mended = lacuna.mend(np.uint16(sound * (1 - 0.9 * dust[..., None])))
    left = (inverted(mended) - SOUND)[dust > 0.5]
    assert np.median(np.abs(left)) < 12 and np.ptp(left.mean(axis=0)) < 6


@pytest.mark.parametrize("axis", [0, 1], ids=["level", "upright"])
def test_a_transport_scratch_is_taken_away(axis):
    places = np.indices(SOUND.shape[:2])
    across = places[axis] - 470 - 0.005 * places[1 - axis]
    picture, line = laid(SOUND, 0.25 * np.exp(-(across**2) / 1.6), (255, 255, 255)), np.abs(across) < 0.5
    assert np.mean((lacuna.mend(picture).astype(float) - SOUND)[line]) < 0.3 * np.mean((picture - SOUND)[line])


def test_what_is_transparent_does_not_set_the_exposure():
    picture = np.dstack([laid(sky(), specks(), (250, 250, 250)) // 4, np.full(sky().shape[:2], 255, np.uint8)])
    picture[:, 250:] = 255, 255, 255, 0
    assert lacuna.find_damage(picture)[:, :240][specks()[:, :240] > 0.5].mean() > 0.9
