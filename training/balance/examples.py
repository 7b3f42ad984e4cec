"""Photographs with a hole cut into them, and filled as `auto` does before it balances the detail."""

from collections.abc import Iterator
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import lacuna
from lacuna.methods.auto.finish import balance
from lacuna.pixels.box import Box

from .. import holes


class Example(NamedTuple):
    truth: np.ndarray
    fill: np.ndarray
    hole: np.ndarray


def filled(photographs: list[np.ndarray], rng: np.random.Generator) -> Iterator[Example]:
    for truth, hole in holes.cut(photographs, rng):
        box = Box.around(hole).grown(balance.MARGIN, hole.shape).slices
        with patch.object(balance, "kept", lambda problem, filled: filled):
            fill = lacuna.fill(truth, hole)
        yield Example(*(each[box].copy() for each in (truth, fill, hole)))
