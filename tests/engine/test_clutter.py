"""Among many unlike things, the hole gets some too."""

import numpy as np

from .pictures import disc, error, grain, rough
from .test_structure import filled, stages

SHAPE = (360, 400)
HOLE = disc(SHAPE, 180, 200, 75)
WALL = (200, 170, 140)


def posters(seed):
    """A wall with posters in many colours."""
    rng, wall = np.random.default_rng(seed), rough(SHAPE, WALL, 3)
    colors = rng.integers(20, 235, (40, 3))
    for top, left, height, width in rng.integers((0, 0, 8, 8), (*SHAPE, 22, 22), (130, 4)):
        wall[top : top + height, left : left + width] = colors[rng.integers(40)]
    return wall


def test_a_wall_of_posters_is_not_left_bare():
    """Without heed to roughness, or with unmet colours shunned, the mean is 0.44 or less."""
    walls = [posters(seed) for seed in range(8)]
    assert np.mean([grain(filled(wall, HOLE), HOLE) / grain(wall, ~HOLE) for wall in walls]) > 0.48


def test_the_same_posters_stay_out_of_a_clearing():
    wall, clearing = posters(1), disc(SHAPE, 180, 200, 82)
    assert "not call" not in stages(wall, HOLE)
    wall[clearing] = rough(SHAPE, WALL, 3)[clearing]
    assert "not call" in stages(wall, HOLE)
    assert error(filled(wall, HOLE), wall, HOLE).max() < 30
