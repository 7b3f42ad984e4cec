"""Outlines, drawn or not, keep their shape behind the hole: they bend, turn corners and end on each other."""

import cv2
import numpy as np
import pytest

from .pictures import as_bytes, disc, error, noise, rectangle, rough
from .test_structure import band, filled

SHAPE = (400, 440)
YS, XS = np.indices(SHAPE)
U, V = 0.9 * (XS - 220) + 0.436 * (YS - 200), 0.9 * (YS - 200) - 0.436 * (XS - 220)
HOLE = disc(SHAPE, 200, 220, 48)
INK = np.array([25, 20, 30])
BLUE, OCHRE, GREEN = (90, 120, 200), (200, 150, 60), (70, 170, 110)


def distance(field):
    """In pixels, near where the field is 0."""
    return field / (np.hypot(*np.gradient(field)) + 1e-9)


ELLIPSE = distance(np.hypot(U / 1.25, V - 130) - 130)
STEM = np.where(ELLIPSE > 0, U + 0.3 * V, 99)
BOX = np.maximum(-U - 8, -V - 8)


def over(ground, color, cover):
    return ground + (color - np.float32(ground)) * cover[..., None]


def inside(field):
    return np.clip(0.5 - field, 0, 1)


def shaded(color):
    return np.add(color, (0.12 * U - 0.08 * V)[..., None])


def two_grounds(field, first=BLUE, second=OCHRE):
    return as_bytes(over(rough(SHAPE, first, 6), rough(SHAPE, second, 9, 1), inside(field)))


def wrong_share(truth, hole=HOLE, **options):
    return np.mean(error(filled(truth, hole, **options), truth, hole) > 45)


@pytest.mark.parametrize(
    "field",
    [ELLIPSE, distance(V - 22 * np.sin(U / 45)), distance(V - 30 * (1 - np.cos(U / 50))), np.abs(ELLIPSE) - 9],
    ids=["ellipse", "wave", "hill", "ring"],
)
def test_a_curved_edge_between_textures_bends_on(field):
    assert wrong_share(two_grounds(field)) < 0.02


@pytest.mark.parametrize("slope", [0.4, 1.0])
def test_straight_edges_between_textures_meet_in_a_corner(slope):
    assert wrong_share(two_grounds(distance(V + 12 - slope * np.abs(U)))) < 0.015


@pytest.mark.parametrize("side", [76, 88])
def test_a_small_plate_keeps_its_corner(side):
    """Only 24 or 36 pixels of either edge show."""
    plate = np.maximum(abs(U - side / 2 + 4), abs(V - side / 2 + 4)) - side / 2
    assert wrong_share(two_grounds(plate)) < 0.015


def test_rings_of_one_lightness_are_not_taken_for_a_pattern():
    truth = two_grounds(np.abs(np.hypot(U, V - 150) % 36 - 18) - 9, (70, 230, 105), (60, 135, 210))
    assert wrong_share(truth) < 0.05


@pytest.mark.parametrize("shape", ["curve", "junction", "corner"])
@pytest.mark.parametrize("style", ["inked", "shaded", "textured"])
def test_a_drawings_lines_close_and_its_colours_keep_within_them(shape, style):
    paint = {
        "inked": lambda color: rough(SHAPE, (240, 236, 228), 2),
        "shaded": shaded,
        "textured": lambda color: rough(SHAPE, color, 6, color[0]),
    }[style]
    front = BOX if shape == "corner" else ELLIPSE
    truth, lines = paint(BLUE), np.abs(front)
    if shape == "junction":
        truth, lines = over(truth, paint(GREEN), inside(STEM)), np.minimum(lines, np.abs(STEM))
    truth = as_bytes(over(over(truth, paint(OCHRE), inside(front)), INK, band(lines, 3.5)))
    fill = filled(truth, HOLE)
    assert np.mean(cv2.erode(fill.max(axis=2), np.ones((3, 3)))[HOLE & (lines < 0.5)] < 70) > 0.99
    assert error(fill, truth, HOLE & (lines > 4)).max() < (45 if style == "textured" else 15)


def test_a_hole_within_a_bold_outline_is_filled_with_it():
    truth = as_bytes(over(over(shaded(BLUE), shaded(OCHRE), inside(V)), INK, band(V, 14)))
    assert wrong_share(truth, disc(SHAPE, 200, 220, 6)) == 0


def test_a_lone_line_is_not_drawn_on_to_where_another_might_have_gone():
    """The first two close a corner. The third heads for a place beyond it."""
    third = np.where(U > 0, V + 30, 99)
    truth = as_bytes(245 - 220 * band(np.minimum(np.abs(BOX), np.abs(third)), 3) + noise(SHAPE))
    assert filled(truth, HOLE)[HOLE & (U < 0) & (V < -15)].min() > 200


@pytest.mark.parametrize("seed", range(3))
def test_a_pencil_line_is_closed_with_its_own_grain(seed):
    truth = as_bytes(
        238 + 2 * noise(SHAPE) - np.exp(-((ELLIPSE / 2.2) ** 2)) * (130 + 50 * noise(SHAPE, seed + 1, 0.6))
    )
    fill, middle = filled(truth, HOLE), np.abs(ELLIPSE) < 0.7
    assert cv2.GaussianBlur(fill, (0, 0), 2)[HOLE & middle].max() < 205
    assert fill[HOLE & middle].std() == pytest.approx(truth[middle].std(), rel=0.35)


def test_cables_from_the_sky_to_the_sea_bring_neither_over_the_town_between():
    town = as_bytes(np.add((170, 150, 130), 45 * noise(SHAPE, 1, 1)[..., None]))
    truth = np.select(
        [YS[..., None] < 170, YS[..., None] < 230], [shaded((190, 215, 240)), town], shaded((40, 80, 130))
    )
    cables = np.maximum(band(XS - 214, 2), band(XS - 219, 2)) * 0.5
    truth, hole = as_bytes(over(truth, np.array([200, 80, 80]), cables)), rectangle(SHAPE, 140, 185, 120, 60)
    fill = filled(truth, hole).astype(int)[178:222, 185:245]
    assert np.mean(fill[..., 2] > fill[..., 0] + 10) < 0.03


@pytest.mark.parametrize("radius", [14, 22, 30])
@pytest.mark.parametrize("style", ["on paper", "between two paints"])
def test_a_lone_arc_is_closed_across_a_small_hole(style, radius):
    """Nowhere else does the line run this way, so no patch can bring it."""
    away, hole = np.hypot(YS - 200, XS - 280) - 60, disc(SHAPE, 200, 220, radius)
    ground = rough(SHAPE, (240, 236, 228), 2) if style == "on paper" else two_grounds(away)
    fill = filled(as_bytes(over(ground, INK, band(away, 3) * (XS < 270))), hole).max(axis=2)
    assert np.mean(cv2.erode(fill, np.ones((7, 7)))[hole & (np.abs(away) < 0.5)] < 120) > 0.95
    assert fill[hole & (np.abs(away) > 7)].min() > 150


def test_a_drawing_in_pure_ink_gets_no_grey_smudge():
    sheet, rng = np.full(SHAPE, 255, np.uint8), np.random.default_rng(0)
    for x, y, long, short, angle in rng.integers((120, 100, 20, 10, 0), (320, 300, 90, 50, 180), (30, 5)).tolist():
        cv2.ellipse(sheet, (x, y), (long, short), angle, 0, 150, 0, 2, cv2.LINE_AA)
    hole = disc(SHAPE, 200, 220, 28)
    fill = filled(sheet, hole)
    is_far_from_ink = cv2.erode(fill, np.ones((5, 5))) > 110
    assert fill[hole & is_far_from_ink].min() > 235
    assert np.mean(fill[hole] < 128) > np.mean(sheet[hole] < 128) / 2
