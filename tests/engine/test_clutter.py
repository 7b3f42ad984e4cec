"""Among many unlike things, the hole gets some too."""

import numpy as np
import pytest

from .pictures import disc, error, grain, rectangle, rough
from .test_structure import filled

SHAPE = (360, 400)
HOLE = disc(SHAPE, 180, 200, 75)
WALL = (200, 170, 140)


def posters(seed, count):
    """A wall with posters in many colours."""
    rng, wall = np.random.default_rng(seed), rough(SHAPE, WALL, 3)
    colors = rng.integers(20, 235, (40, 3))
    for top, left, height, width in rng.integers((0, 0, 8, 8), (*SHAPE, 22, 22), (count, 4)):
        wall[top : top + height, left : left + width] = colors[rng.integers(40)]
    return wall


def test_a_wall_full_of_posters_is_not_left_bare():
    """Without heed to roughness, or with unmet colours shunned, the mean is 0.45 or less."""
    walls = [posters(seed, 350) for seed in range(8)]
    assert np.mean([grain(filled(wall, HOLE), HOLE) / grain(wall, ~HOLE) for wall in walls]) > 0.65


def test_the_same_posters_stay_out_of_a_clearing():
    wall, clearing = posters(1, 130), disc(SHAPE, 180, 200, 82)
    wall[clearing] = rough(SHAPE, WALL, 3)[clearing]
    assert error(filled(wall, HOLE), wall, HOLE).max() < 30


@pytest.mark.parametrize("seed", range(6))
def test_one_busy_thing_beside_a_plain_floor_brings_no_scraps_onto_it(seed):
    floor, dashes = rough(SHAPE, WALL, 2), np.zeros(SHAPE, bool)
    for top, left in np.random.default_rng(seed).integers((0, 0), SHAPE, (200, 2)):
        dashes[top : top + 2, left : left + 20] = True
    floor[dashes & ~disc(SHAPE, 180, 200, 80)] -= 30
    thing = rectangle(SHAPE, 40, 120, 67, 160)
    floor[thing] = rough(SHAPE, (90, 80, 80), 40, seed)[thing]
    assert error(filled(floor, HOLE), floor, HOLE & disc(SHAPE, 200, 200, 70)).max() <= 20
