"""What is drawn or built goes on across the hole, and nothing comes in that does not belong."""

from importlib.resources import files

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import lacuna
from lacuna.methods.auto.synthesis import quilt

from .pictures import as_bytes, damaged, disc, error, grain, noise, rectangle, redness, rough

SHAPE = (260, 300)
YS, XS = np.indices(SHAPE)


def filled(truth, hole, **options):
    return lacuna.fill(damaged(truth, hole), hole, **options)


def band(distance, width):
    """The coverage of a line, from the distance to its middle."""
    return np.clip(width / 2 + 0.5 - np.abs(distance), 0, 1)


def likeness(fill, truth, hole):
    return np.corrcoef(*(cv2.GaussianBlur(np.float32(each), (0, 0), 1)[hole].ravel() for each in (fill, truth)))[0, 1]


@pytest.mark.parametrize("width", [1, 3])
def test_a_fringe_does_not_flood_the_fill(width):
    hole = disc(SHAPE, 130, 150, 40)
    edge = np.clip(1 - (np.hypot(YS - 130, XS - 150) - 40) / (width + 0.5), 0, 1)[..., None] * 0.6
    truth = as_bytes(rough(SHAPE, (120, 120, 120)) * (1 - edge) + edge * (240, 20, 20))
    assert np.abs(redness(filled(truth, hole))[hole]).max() < 4


@pytest.mark.parametrize("quality", ["draft", "normal"])
def test_a_blank_between_lines_of_text_stays_blank(quality):
    page = np.full(SHAPE, 240, np.uint8)
    for baseline in (30, 60, 90, 190, 220, 250):
        cv2.putText(page, "the raven and the dove", (15, baseline), cv2.FONT_HERSHEY_SIMPLEX, 0.7, 20, 2)
    rows = np.flatnonzero((page < 240).any(axis=1))
    top, bottom = rows[rows < 130].max() + 5, rows[rows > 130].min() - 4
    hole, page = rectangle(SHAPE, top, 30, bottom - top, 230), as_bytes(page + noise(SHAPE))
    assert filled(page, hole, quality=quality)[hole].min() > 230


@pytest.mark.parametrize(("size", "pitch"), [(17, 23), (19, 25), (20, 24), (23, 29), (24, 30)])
def test_close_lines_of_text_are_neither_a_pattern_nor_strokes_to_carry_on(size, pitch):
    sheet, font = Image.new("L", (420, 340), 245), ImageFont.load_default(size)
    for row, line in enumerate(["a lull in the hall", "then the hum", "till it is quiet"] * 2):
        ImageDraw.Draw(sheet).text((210, 30 + pitch * row + 100 * (row > 2)), line, 25, font, "mm")
    page = np.array(sheet)
    rows = np.flatnonzero((page < 245).any(axis=1))
    gap = np.diff(rows).argmax()
    hole = rectangle(page.shape, rows[gap] + 4, 70, rows[gap + 1] - rows[gap] - 7, 280)
    assert np.ptp(filled(page, hole)[hole]) <= 9


def test_no_grass_and_no_smear_comes_into_a_striped_coat():
    coat = 128 + 105 * np.tanh(4 * np.sin(XS / 5 + 2 * np.sin(YS / 60))) + 3 * noise(SHAPE)
    truth = np.where(disc(SHAPE, 130, 150, 112)[..., None], as_bytes(coat)[..., None], rough(SHAPE, (180, 150, 70)))
    hole = disc(SHAPE, 130, 150, 75)
    fill = filled(truth, hole)
    assert np.abs(redness(fill))[hole].max() < 8
    assert not cv2.erode(np.uint8(np.abs(fill[..., 1] - 128.0) < 65), np.ones((7, 7)))[hole].any()
    assert 0.35 < np.mean(fill[hole] > 128) < 0.65


@pytest.mark.parametrize("slant", [0.0, -0.3])
def test_winding_stripes_each_meet_their_own(slant):
    """Straight ahead of each stripe lies one of the other tone."""
    phase = (XS + slant * YS) / 5 + 1.5 * np.tanh((YS - 130) / 25) + 1.5 * np.sin(XS / 23)
    truth, hole = (
        as_bytes(128 + 105 * np.tanh(3 * np.sin(phase)) + 6 * noise(SHAPE)),
        rectangle(SHAPE, 80, 60, 100, 180),
    )
    fill = filled(truth, hole)
    assert likeness(fill, truth, hole) > 0.7
    assert grain(fill, hole) == pytest.approx(grain(truth, hole), rel=0.3)


def test_a_ragged_shore_stays_level_although_the_hole_lies_mostly_in_the_bank():
    shape = (300, 460)
    ys = np.indices(shape)[0]
    is_bank = ys < 170 + 2.5 * noise(shape, 3, 2.5)
    truth = as_bytes(np.where(is_bank, 110 + 30 * noise(shape, 1, 1.5), 85 + 2 * noise(shape, 2)))
    hole = rectangle(shape, 120, 110, 95, 240)
    for seed in range(3):
        fill = filled(truth, hole, seed=seed)
        assert fill[hole & (ys > 180)].std() < 5 and fill[hole & (ys > 150) & (ys < 162)].std() > 20


def test_a_long_stroke_over_a_few_things_leaves_them_as_they_are():
    things = disc(SHAPE, 125, 110, 38) | rectangle(SHAPE, 60, 170, 140, 9) | rectangle(SHAPE, 60, 190, 140, 9)
    truth, hole = as_bytes(200 - 160 * things + 6 * noise(SHAPE)), rectangle(SHAPE, 112, 10, 36, 280)
    assert np.mean(error(filled(truth, hole), truth, hole) > 80) < 0.03


@pytest.mark.parametrize("clear", [False, True], ids=["on paper", "on a clear layer"])
def test_a_curved_pen_line_is_closed(clear):
    cover, hole = band(np.hypot(YS - 140, XS - 150) - 95, 3), disc(SHAPE, 73, 217, 21)
    truth = as_bytes(np.dstack([np.full((*SHAPE, 3), 40), 255 * cover]) if clear else 250 - 230 * cover)
    drawn = filled(truth, hole)[..., 3] / 255 if clear else (250.0 - filled(truth, hole)) / 230
    assert np.abs(drawn - cover)[hole].max() < 0.5
    assert np.abs(drawn[hole & (band(np.hypot(YS - 140, XS - 150) - 95, 8) == 0)]).max() < 0.02


def test_a_cable_crosses_grounds_that_it_shows_on_nowhere():
    ground = np.where((np.abs(XS - 150) < 40)[..., None], rough(SHAPE, (200, 120, 90)), rough(SHAPE, (110, 160, 210)))
    cover, hole = band((YS - 130 - 0.3 * (XS - 150)) / 1.044, 4)[..., None], disc(SHAPE, 130, 150, 70)
    truth = as_bytes(ground * (1 - cover) + 25 * cover)
    dark = filled(truth, hole).max(axis=2) < 60
    assert dark[hole & (cover[..., 0] == 1)].mean() > 0.98
    assert not dark[hole & (cover[..., 0] == 0)].any()


def test_a_faint_line_runs_on_out_of_the_picture():
    cover, hole = band(YS - 100 - 0.1 * XS, 3), rectangle(SHAPE, 40, 0, 160, 120)
    truth = as_bytes(215 - 20 * cover + noise(SHAPE, blur=0.7))
    assert filled(truth, hole)[hole & (cover == 1)].mean() < 200


@pytest.mark.parametrize("hard", [False, True], ids=["smooth edges", "pixel art"])
def test_flat_colours_meet_behind_the_hole(hard):
    ball, upper = np.hypot(YS - 135, XS - 225) - 80, YS - 128 + 0.25 * (XS - 150)
    shares = [np.float32(each < 0) if hard else np.clip(0.5 - each, 0, 1) for each in (ball, upper)]
    colors = np.array([(220, 60, 50), (250, 220, 90), (40, 110, 190)])
    truth = colors[2] + shares[1][..., None] * (colors[1] - colors[2])
    truth, hole = as_bytes(truth + shares[0][..., None] * (colors[0] - truth)), rectangle(SHAPE, 105, 120, 50, 50)
    fill = filled(truth, hole)
    assert error(fill, truth, hole & (np.abs(ball) > 2) & (np.abs(upper) > 2)).max() <= 1
    assert not hard or len(np.unique(fill.reshape(-1, 3), axis=0)) == 3


def test_a_hidden_corner_is_squared_off():
    truth, hole = as_bytes(np.where((YS > 120) & (XS > 140), 40, 220) + 1.5 * noise(SHAPE)), disc(SHAPE, 125, 145, 26)
    fill = filled(truth, hole)
    assert np.mean(error(fill, truth, hole) > 60) < 0.005
    assert fill[hole & (YS < 115)].std() > 1


def test_a_screen_stays_black_and_white_and_keeps_the_line_over_it():
    u, v = (XS * 0.94 + YS * 0.34) / 6.7 % 1 - 0.5, (YS * 0.94 - XS * 0.34) / 6.7 % 1 - 0.5
    pen, hole = np.abs(XS - 140 - 0.1 * YS) < 1.6, rectangle(SHAPE, 100, 110, 50, 90)
    truth = np.uint8(255 * ~(pen | (np.hypot(u, v) < 0.27)))
    fill = filled(truth, hole)
    assert set(np.unique(fill)) == {0, 255}
    assert np.mean(fill[hole] != truth[hole]) < 0.1
    assert np.mean(fill[hole & pen] == 0) > 0.9


def test_a_gradient_of_few_levels_is_not_taken_for_a_palette():
    truth, hole = as_bytes(100 + XS / 10), rectangle(SHAPE, 0, 110, 260, 80)
    assert len(np.unique(filled(truth, hole)[hole])) >= 6


def test_tiles_in_perspective_stay_in_line():
    ys, xs = np.indices((4 * SHAPE[0], 4 * SHAPE[1])) / 4
    side, ahead = 9 * (xs - 170) / (ys + 120), 2600 / (ys + 120)
    tiles = np.float32((np.floor(0.8 * side + 0.6 * ahead) + np.floor(0.8 * ahead - 0.6 * side)) % 2)
    truth = as_bytes(70 + 120 * cv2.resize(tiles, SHAPE[::-1], interpolation=cv2.INTER_AREA) + 3 * noise(SHAPE))
    hole = rectangle(SHAPE, 80, 115, 120, 70)
    assert likeness(filled(truth, hole), truth, hole) > 0.95


def test_boards_run_on_toward_their_vanishing_point():
    shades = np.random.default_rng(0).uniform(70, 200, 200)
    boards = shades[(np.arctan2(XS - 150, YS + 40) * 45 + 100).astype(int)]
    truth, hole = (
        as_bytes(cv2.GaussianBlur(boards, (0, 0), 0.7) + 2 * noise(SHAPE)),
        rectangle(SHAPE, 70, 100, 130, 100),
    )
    assert likeness(filled(truth, hole), truth, hole) > 0.9


def test_a_faint_ruling_is_kept_under_uneven_light():
    rules = np.maximum(band((YS + 0.02 * XS) % 21.4 - 10, 1.5), band((XS - 0.02 * YS) % 21.4 - 10, 1.5))
    paper, hole = 235 - 0.08 * XS, rectangle(SHAPE, 100, 70, 55, 160)
    truth = as_bytes(paper - 14 * rules + 1.5 * noise(SHAPE))
    assert likeness(paper - filled(truth, hole), rules, hole) > 0.9


def test_pores_keep_their_strength():
    pores = cv2.GaussianBlur(np.float32(np.random.default_rng(1).random(SHAPE) < 0.015), (0, 0), 1.2)
    truth, hole = as_bytes(150 + 0.15 * XS - 130 * pores + 1.5 * noise(SHAPE, blur=0.6)), disc(SHAPE, 130, 150, 36)
    assert grain(filled(truth, hole), hole) == pytest.approx(grain(truth, ~hole), rel=0.1)


def test_edges_behind_a_fence_have_no_teeth():
    truth = as_bytes(128 + 70 * np.tanh(4 * noise(SHAPE, blur=9)) + 3 * noise(SHAPE, 1, 0.5))
    fence = ((XS + YS) % 18 < 3) | ((XS - YS) % 18 < 3)
    fill, smooth = filled(truth, fence), cv2.inpaint(truth, np.uint8(fence), 3, cv2.INPAINT_NS)
    assert np.square(error(fill, truth, fence)).mean() < 0.7 * np.square(error(smooth, truth, fence)).mean()


def test_a_deep_hole_among_scraps_keeps_the_pictures_layout():
    """Only the roof is whole enough for large pieces, but the scraps show that grass lies to the right."""
    roof, lawn = rough(SHAPE, (190, 180, 170), 25, 1), rough(SHAPE, (50, 130, 40), 25, 2)
    truth = np.where((XS < 120)[..., None], roof, lawn)
    hole = (XS > 105) & ((YS < 90) | (XS % 50 > 24) | (YS % 60 > 26))
    assert np.mean(filled(truth, hole)[hole & (XS > 150) & (YS > 120), 0] < 120) > 0.97


def test_a_rough_ground_stays_on_its_own_side_of_a_dark_joint():
    shape = (300, 420)
    ys = np.indices(shape)[0]
    weave = 110 + 40 * noise(shape, 1, 1.5)
    is_rail = (ys > 170) & (ys < 190)
    truth = as_bytes(
        np.where(is_rail, 110, weave) * (1 - 0.85 * (band(ys - 170, 4) + band(ys - 190, 4))) + noise(shape)
    )
    hole = rectangle(shape, 70, 135, 170, 150)
    for seed in range(3):
        assert filled(truth, hole, seed=seed)[hole & (ys > 175) & (ys < 185)].std() < 5


def slats():
    """They end behind the hole, at a post. Each is as wide as no other."""
    shape = (320, 420)
    ys, xs = np.indices(shape)
    is_slat = np.isin(np.searchsorted([110, 124, 130, 142, 147, 165, 174, 196], ys), [1, 3, 5, 7]) & (xs < 300)
    truth = np.where(is_slat[..., None], rough(shape, (60, 150, 160), 2), rough(shape, (170, 90, 60), 12, 1))
    truth[60:260, 300:312] = 25
    return truth, rectangle(shape, 70, 190, 180, 106), is_slat


@pytest.mark.parametrize("seed", range(3))
def test_slats_run_straight_on_to_their_post(seed):
    truth, hole, is_slat = slats()
    assert np.mean((redness(filled(truth, hole, seed=seed)) < 0)[hole] != is_slat[hole]) < 0.02


def test_a_correct_guide_on_one_slat_keeps_the_others():
    truth, hole, is_slat = slats()
    guides = (np.abs(np.indices(hole.shape)[0] - 147) <= 1) & (np.indices(hole.shape)[1] < 298)
    assert np.mean((redness(filled(truth, hole, guides=guides)) < 0)[hole] != is_slat[hole]) < 0.02


def test_a_column_that_shows_only_below_reaches_its_beam():
    shape = (400, 420)
    ys, xs = np.indices(shape)
    is_column = (np.abs(xs - 210) < 9) & (ys > 130)
    truth = as_bytes(np.where(is_column | (np.abs(ys - 115) <= 15), 225, 90 + 10 * noise(shape, 1, 1.5)) + noise(shape))
    hole = rectangle(shape, 80, 130, 200, 160)
    fill = filled(truth, hole)
    assert np.mean(fill[hole & is_column] > 170) > 0.95
    assert np.mean(fill[hole & (ys < 96)] > 170) < 0.01


def test_in_a_vast_hole_each_height_keeps_what_grows_there():
    """The bed shows only in strips at the sides, and nearly all of the rim is lawn."""
    shape = (384, 384)
    ys = np.indices(shape)[0][..., None]
    truth = np.where(ys < 170, rough(shape, (90, 110, 70), 20), rough(shape, (125, 95, 70), 20, 1))
    hole = rectangle(shape, 130, 12, 254, 330)
    assert np.mean(np.diff(filled(truth, hole)[195:, 12:342, :2].astype(int)) < 0) > 0.99


@pytest.mark.parametrize(("width", "strength", "is_quilted"), [(60, 20, True), (200, 20, False), (60, 1, False)])
def test_no_quilt_starts_a_vast_hole_or_one_in_a_calm_floor(width, strength, is_quilted, monkeypatch):
    sides, start = [], quilt.start
    monkeypatch.setattr(quilt, "start", lambda stage, side, rng: sides.append(side) or start(stage, side, rng))
    filled(rough(SHAPE, (90, 110, 70), strength), rectangle(SHAPE, 50, 50, 160, width))
    assert bool(sides) == is_quilted


@pytest.mark.parametrize("shape", ["gable", "pole"])
def test_no_sky_shows_between_a_things_edges(shape):
    is_thing, hole = {
        "gable": (np.abs(XS - 150) < (YS - 60) * 0.9, disc(SHAPE, 80, 150, 55)),
        "pole": (np.abs(XS - 140 - 0.1 * YS) < 12, rectangle(SHAPE, 90, 80, 110, 150)),
    }[shape]
    ground = np.where((YS < 140)[..., None], rough(SHAPE, (120, 160, 215), 2, 1), rough(SHAPE, (70, 120, 60), 12))
    truth = cv2.GaussianBlur(np.where(is_thing[..., None], rough(SHAPE, (170, 95, 65), 12, 2), ground), (0, 0), 0.6)
    assert np.mean(redness(filled(truth, hole))[hole & is_thing] > 50) > 0.9


@pytest.mark.parametrize(("half_width", "lean", "tilt"), [(12, 0.1, 0), (20, 0, -0.15), (12, 0.5, 0)])
def test_a_horizon_passes_behind_a_pole(half_width, lean, tilt):
    below, is_pole = YS - 140 - tilt * (XS - 150), np.abs(XS - 150 - lean * (YS - 140)) < half_width
    ground = np.where(below[..., None] < 0, rough(SHAPE, (120, 160, 215), 2, 1), rough(SHAPE, (70, 120, 60), 12))
    truth = cv2.GaussianBlur(np.where(is_pole[..., None], rough(SHAPE, (170, 95, 65), 12, 2), ground), (0, 0), 0.6)
    fill = filled(truth, rectangle(SHAPE, 90, 80, 110, 150))
    assert np.mean(redness(fill)[is_pole & (np.abs(below) < 6)] > 50) > 0.9


def test_a_floors_edges_meet_in_the_rooms_corner():
    is_floor, hole = 150 + 0.4 * np.abs(XS - 150) < YS, disc(SHAPE, 150, 150, 55)
    walls = rough(SHAPE, (215, 210, 190), 4) * np.where(XS < 150, 1, 0.8)[..., None]
    truth = cv2.GaussianBlur(np.where(is_floor[..., None], rough(SHAPE, (170, 95, 65), 12, 2), walls), (0, 0), 0.6)
    assert np.mean((redness(filled(as_bytes(truth), hole)) > 60)[hole] != is_floor[hole]) < 0.03


def test_a_beam_across_a_pierced_wall_runs_on():
    shape = (300, 480)
    ys, xs = np.indices(shape)
    wall = np.where((np.abs(xs % 48 - 24) + np.abs(ys % 26 - 13) < 13) & (ys % 26 > 2), 20, 235)
    beam = np.select([(ys > 180) & (ys < 200), (ys >= 200) & (ys < 208)], [205, 40], wall)
    truth, hole = as_bytes(beam + 3 * noise(shape)), rectangle(shape, 110, 190, 150, 100)
    assert np.mean(error(filled(truth, hole), truth, hole & (np.abs(ys - 195) < 15)) > 60) < 0.01


def test_the_samples_launch_pad_does_not_grow_into_the_sky():
    photo, mask = (np.array(Image.open(files("lacuna") / "sample" / name)) for name in ("photo.jpg", "mask.png"))
    assert np.mean(redness(lacuna.fill(photo, mask))[398:405, 300:335] > 60) < 0.05


@pytest.mark.parametrize("color", [(170, 80, 40), (10, 120, 205)], ids=["brown", "blue"])
def test_a_thing_that_ends_at_the_rim_does_not_glow_into_the_hole(color):
    """If the step is smoothed as a seam, the colour is off by 45 and 99 levels."""
    truth, hole = rough(SHAPE, (215, 170, 130), 7), rectangle(SHAPE, 70, 70, 110, 160)
    truth[180:183, 135:165] = color
    assert np.abs(filled(truth, hole)[168:176, 140:160].mean(axis=(0, 1)) - (215, 170, 130)).max() < 6


@pytest.mark.parametrize("seed", range(11))
def test_no_cut_shows_in_a_blur_beside_a_sharp_edge(seed):
    """The blur's own steps reach 30 levels. Left sharp, some 120 of those between pieces pass 40."""
    truth = as_bytes(128 + 50 * np.dstack([noise(SHAPE, seed + 10 * channel, 5) for channel in range(3)]))
    truth[:, :110] = 250
    blur = filled(truth, rectangle(SHAPE, 60, 100, 140, 110))[60:201, 135:211].astype(int)
    assert sum(np.count_nonzero(np.abs(np.diff(blur, axis=axis)).max(axis=2) > 40) for axis in (0, 1)) < 25


def test_a_narrow_hole_across_bold_strokes_meets_its_rim():
    """If its steps are taken for the ends of things, they are half as large again as the picture's own."""
    truth = as_bytes(128 + 70 * np.dstack([noise(SHAPE, seed, 1.5) for seed in range(3)]))
    fill = filled(truth, rectangle(SHAPE, 30, 145, 200, 11))
    own, steps = (np.abs(np.diff(np.float32(each), axis=1))[40:220, [144, 155]].mean() for each in (truth, fill))
    assert steps < 1.1 * own
