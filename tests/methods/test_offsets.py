from dataclasses import replace

import cv2
import numpy as np
import pytest

import lacuna
from lacuna.methods.offsets import _strangeness, coverage, statistics
from lacuna.patches.montage import Montage, room
from lacuna.pixels import morphology
from lacuna.pixels.box import Box

from .patch_scenes import box_hole, error, grain, plain_problem, squared_distances, wallpaper, windows_at


def test_the_dominant_offsets_are_those_of_an_exhaustive_search():
    pixels = np.tile(grain((17, 21, 4), blur=1.5), (3, 3, 1)) + grain((51, 63, 4), seed=1, contrast=6)
    problem = plain_problem(pixels, box_hole(pixels.shape, 20, 25, 8, 8), quality="best")
    places = np.argwhere(morphology.patch_corners(problem.sources, 8))
    patches = windows_at(problem.pixels, places, 8)
    distances = squared_distances(patches, patches)
    distances[squared_distances(places, places) < 6**2] = np.inf
    expected = np.zeros((101, 125), np.float32)
    np.add.at(expected, tuple((places[distances.argmin(axis=1)] - places + (50, 62)).T), 1)
    found = statistics.histogram(problem, Box.whole(problem.shape), 8, 5)
    ours, exact = (statistics.peaks(statistics.smoothed(counts, 2**0.5), 8).tolist() for counts in (found, expected))
    # The periods match about equally well, so their order may differ.
    assert all(offset in exact for offset in ours[:12])
    assert expected[tuple(np.add(ours, (50, 62)).T)].sum() > 0.75 * expected.sum()


def test_near_offsets_get_no_vote_though_they_match_best():
    pixels = grain((90, 90, 4), blur=6)
    counts = lacuna.Offsets().histogram(plain_problem(pixels, box_hole(pixels.shape, 30, 30, 30, 30)))
    lengths = np.hypot(*(np.argwhere(counts) - 89).T)
    assert 90 / 15 < lengths.min() < 90 / 15 + 2


def test_peaks_are_local_maxima_highest_first():
    counts = np.zeros((41, 61), np.float32)
    counts[20, 50], counts[21, 53], counts[5, 30] = 5, 4, 9
    assert statistics.peaks(counts, 8).tolist() == [[-15, 0], [0, 20]]


def test_the_dominant_offsets_of_a_pattern_are_its_periods():
    pixels = np.tile(grain((19, 23, 4)), (8, 7, 1))
    offsets, _ = lacuna.Offsets().candidates(plain_problem(pixels, box_hole(pixels.shape, 50, 55, 50, 50)))
    assert len(offsets) >= 10 and not (offsets[:10] % (19, 23)).any()


def test_a_pattern_with_odd_periods_continues_exactly():
    truth = wallpaper((260, 280), (23, 31))
    hole = box_hole(truth.shape, 90, 90, 69, 93)
    assert error(lacuna.fill(truth, hole, "offsets"), truth, hole) < 0.1


def test_solving_at_half_size_still_copies_full_size_detail():
    truth = wallpaper((260, 280), (24, 30))
    hole = box_hole(truth.shape, 91, 90, 70, 93)
    assert error(lacuna.fill(truth, hole, lacuna.Offsets(working_pixels=15_000)), truth, hole) < 0.1


def test_a_guide_puts_its_direction_into_the_statistics():
    pixels = np.tile(grain((200, 25, 4)), (1, 8, 1))  # whose own offsets are all level
    problem = plain_problem(pixels, box_hole(pixels.shape, 70, 70, 60, 60))
    guides = cv2.line(np.zeros((200, 200), np.uint8), (20, 20), (180, 180), 1, 3).astype(np.int32)

    def along_the_guide(problem):
        smooth = statistics.smoothed(lacuna.Offsets().histogram(problem), 2**0.5)
        down, right = statistics.peaks(smooth, 8)[:20].T
        return np.count_nonzero(abs(down - right) <= 1)

    assert along_the_guide(problem) == 0
    assert along_the_guide(replace(problem, guides=guides)) >= 4


@pytest.mark.parametrize("sample", [20, 60])
def test_every_pixel_gets_a_source_however_small_and_far_they_are(sample):
    hole = box_hole((300, 400), 0, 0, 300, 300)
    sources = box_hole(hole.shape, 5, 335, sample, sample)
    problem = replace(plain_problem(grain((300, 400, 4)), hole), sources=sources)
    origins, _ = coverage.first_origins(problem, lacuna.Offsets().candidates(problem)[0])
    assert room(sources)[tuple(origins.T)].all()


def test_a_surcharge_keeps_pixels_from_an_offset_that_fits_a_little_better():
    pixels = np.tile(grain((20, 20, 4)), (6, 6, 1))
    pixels[:, :40] += grain((120, 40, 4), seed=1, contrast=1)
    problem = plain_problem(pixels, box_hole(pixels.shape, 50, 50, 12, 12))

    def moved(surcharge):
        montage = Montage(problem, np.argwhere(problem.hole) - (0, 40))
        montage.offer(np.array([0, 40]), surcharge=surcharge)
        return (montage.shifts()[:, 1] == 40).mean()

    assert (moved(0), moved(50)) == (1, 0)


def test_an_offset_into_a_plain_sky_is_stranger_than_one_along_the_wall():
    pixels = grain((200, 200, 4))
    pixels[:60] = 240
    problem = plain_problem(pixels, box_hole(pixels.shape, 120, 80, 40, 40))
    sky, wall, nowhere = _strangeness(problem, np.array([(-110, 0), (0, 60), (500, 0)]))
    assert nowhere == sky > 50 * wall
