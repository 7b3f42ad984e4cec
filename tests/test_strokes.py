import cv2
import numpy as np
import pytest

from lacuna.pixels import strokes


@pytest.mark.parametrize("ground", [(0, 0, 0, 0), (0, 0, 0, 255), (255, 255, 255, 255)])
@pytest.mark.parametrize("width", [1, 5])
def test_each_colour_is_one_guide_whatever_its_fringe(ground, width):
    layer = np.full((100, 120, 4), ground, np.uint8)
    cv2.line(layer, (5, 10), (115, 90), (250, 10, 10, 255), width, cv2.LINE_AA)
    cv2.line(layer, (5, 90), (115, 10), (20, 60, 200, 255), width, cv2.LINE_AA)
    guides = strokes.to_guides(layer)
    assert set(np.unique(guides)) == {0, 1, 2}
    assert 0 != guides[10, 5] == guides[90, 115] != guides[90, 5] == guides[10, 115] != 0


def test_black_is_a_colour_on_a_transparent_layer():
    layer = np.zeros((20, 20, 4), np.float32)
    layer[5, :, 3] = 1
    assert np.array_equal(strokes.to_guides(layer), layer[..., 3])


def test_small_numbers_stay_as_they_are():
    numbers = np.arange(12, dtype=np.uint8).reshape(3, 4) % 3
    assert np.array_equal(strokes.to_guides(numbers), numbers)


def test_an_empty_layer_holds_no_guide():
    assert not strokes.to_guides(np.zeros((9, 9, 4), np.uint8)).any()
