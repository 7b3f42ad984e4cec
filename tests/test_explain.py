import numpy as np
import pytest

from lacuna.cli.explain import draw
from lacuna.pixels.convert import Layout
from lacuna.pixels.space import Space
from lacuna.problem.trace import Trace


def drawn(*panels):
    trace = Trace()
    for panel in panels:
        trace.add(*panel)
    return draw(trace)


def share(picture, color):
    return (picture == color).all(axis=2).mean()


@pytest.mark.parametrize("color", [(200, 40, 90), (70,)])
def test_working_pixels_are_shown_in_their_own_colours(color):
    image = np.full((30, 40, len(color)), color, np.uint8)
    pixels = Space.fit(image[0], Layout(len(color), has_alpha=False)).encode(image, np.ones((30, 40), bool))
    assert share(drawn(("picture", "Input", pixels)), color) > 0.6


def test_a_map_tells_low_from_high_from_none():
    picture = drawn(("map", "Order", np.array([[0, 5, np.nan]] * 2)))
    middle = picture[len(picture) // 2]
    purple, yellow, grey = (middle[len(middle) * sixth // 6].astype(int) for sixth in (1, 3, 5))
    assert purple[2] > purple[1] and yellow[1] > yellow[2] + 100 and np.ptp(grey) == 0


def test_pieces_from_different_places_differ_in_colour():
    places = np.arange(3600).reshape(60, 60)
    centres = []
    for left in (0, 40):
        origins = np.full((60, 60), -1)
        origins[20:40, 20:40] = places[20:40, left : left + 20]
        picture = drawn(("origins", "Pieces", origins))
        centres.append(picture[len(picture) // 2, picture.shape[1] // 2].astype(int))
    assert np.abs(centres[0] - centres[1]).max() > 100


def test_a_falling_curve_is_drawn_falling():
    picture = drawn(("curve", "Energy", [9, 5, np.inf, 2, 1])).astype(int)
    ys, xs = np.nonzero(picture[..., 2] > picture[..., 0] + 100)
    assert np.corrcoef(xs, ys)[0, 1] > 0.9


def test_titles_are_written():
    assert (drawn(("curve", "8×8 patches", [1])) != drawn(("curve", "", [1]))).any()


def test_odd_panels_and_no_panels_still_draw():
    odd = [("picture", "Thin", np.zeros((1, 5000, channels), np.float32)) for channels in range(1, 6)]
    odd += [("map", "long " * 50, np.full((3, 3), np.nan)), ("map", "Flat", np.ones((900, 1), bool))]
    odd += [("curve", "Empty", []), ("origins", "None", np.full((4, 4), -1))]
    for count in range(len(odd) + 1):
        picture = drawn(*odd[:count])
        assert picture.dtype == np.uint8 and picture.shape[2] == 3 and picture.std() > 0
