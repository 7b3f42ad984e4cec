"""The rim is believed as a whole: what only grazes a selection does not spoil its fill."""

import cv2
import numpy as np
import pytest

import lacuna

from .pictures import as_bytes, disc, error, noise, rectangle, rough
from .test_structure import filled

SHAPE = (300, 420)
YS, XS = np.indices(SHAPE)


@pytest.mark.parametrize("grit", [0, 2])
def test_a_box_that_clips_the_tips_of_letters_stays_blank(grit):
    page = np.full(SHAPE, 235, np.uint8)
    for baseline in (25, 52, 79, 106, 209, 236, 263):
        cv2.putText(page, "a raven on a narrow grave, even now", (8, baseline), cv2.FONT_HERSHEY_SIMPLEX, 0.65, 30, 2)
    rows = np.flatnonzero((page < 130).any(axis=1))
    top, bottom = rows[rows < 150].max(), rows[rows > 150].min() - 3
    fill = filled(as_bytes(page + grit * noise(SHAPE)), rectangle(SHAPE, top, 20, bottom - top, 380))
    assert np.mean(fill[top + 6 : bottom - 6, 26:394] < 150) < 0.002


def test_a_box_in_a_speech_bubble_gets_none_of_the_screen_outside():
    away = np.hypot(YS - 150, XS - 210) - 110
    page = np.uint8(255 * np.where(away < 4, away < 0, (XS % 5 > 1) | (YS % 5 > 1)))
    assert filled(page, rectangle(SHAPE, 72, 136, 150, 130))[72:222, 136:266].min() == 255


@pytest.mark.parametrize("contrast", [20, 60])
def test_flat_colours_do_not_blend_however_faint_their_edge(contrast):
    shades = np.where(YS > 180, 0, 1 + ((XS > 250) | disc(SHAPE, 130, 250, 50)))
    colors, hole = (
        np.uint8([(30, 30, 32), (40, 44, 52), (40 + contrast, 44 + contrast, 60 + contrast)]),
        disc(SHAPE, 160, 215, 42),
    )
    fill = filled(colors[shades], hole)
    assert (
        np.mean(np.min([error(fill, np.full_like(fill, color), hole).max(axis=1) for color in colors], axis=0) > 4)
        < 0.05
    )


@pytest.mark.parametrize("frame", [(90, 90, 90), (190, 165, 150)], ids=["a grey line", "a faint tint"])
def test_a_pictures_frame_does_not_tint_its_new_margin(frame):
    picture = rough((200, 240), (200, 165, 110), 3)
    picture[:3] = picture[:, :3] = frame
    wider = lacuna.extend(picture, left=40, top=40)
    for margin in (wider[5:30, 60:], wider[60:, 5:30]):
        assert margin.mean(axis=(0, 1)) == pytest.approx((200, 165, 110), abs=5)


def test_a_highlighted_row_just_below_the_box_stays_out_of_it():
    rows = np.uint8([(30, 30, 32), (70, 40, 112)])[np.int_((YS >= 150) & (YS < 175))]
    hole = rectangle(SHAPE, 129, 100, 21, 160)
    assert error(filled(rows, hole), rows, hole & (YS < 148)).max() <= 2


def test_an_empty_stave_keeps_its_lines_and_gets_no_notes():
    is_line = (np.abs(YS - 150) < 40) & ((YS - 112) % 18 < 4)
    page = np.uint8(255 * ~np.any([is_line, *(disc(SHAPE, 132 + x % 36, x, 8) for x in (40, 95, 140, 290, 340))], 0))
    hole = rectangle(SHAPE, 95, 165, 110, 100)
    assert np.mean(filled(page, hole)[hole] != page[hole]) < 0.02
