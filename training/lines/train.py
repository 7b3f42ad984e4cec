"""Trains the network that carries thin lines across a hole, and writes it into the engine."""

from functools import cache

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, pixel_shuffle

from lacuna.methods.auto.guidance import line_network

from .. import course, shifts, stock
from ..course import Course
from ..stock import Stock
from ..unet import UNet
from . import examples

_SHARES = {
    "tangled": 0.33,
    "layered": 0.04,
    "sketches": 0.2,
    "clip art": 0.17,
    "ink": 0.12,
    "crossed": 0.07,
    "photographs": 0.06,
    "striped": 0.01,
}
_BATCH = 14
_IN_PLACE = 0.25  # the share of the loss that allows no shift
_INK_WEIGHT = 2.0  # a line that is left out costs so many times one that is drawn in vain


def model() -> UNet:
    return UNet(line_network.CLUES, 4, widths=(24, 48, 80, 112), down=(1, 2, 2, 2), up=(1, 2, 3))


def main() -> None:
    asked = Course.of_command_line(__doc__, line_network.WEIGHTS, minutes=120, rate=0.005)
    train(asked, stock.kept_in(asked.work))


def train(asked: Course, pictures: Stock) -> None:
    torch.manual_seed(0)
    network, rng = model(), np.random.default_rng(round(60 * asked.minutes))
    sheet = cache(lambda family, number: examples.Sheet.of(pictures[family][number]))

    def lesson() -> tuple[Tensor, np.ndarray]:
        families = rng.choice(list(_SHARES), _BATCH, p=list(_SHARES.values()))
        made = [examples.example(sheet(family, rng.integers(len(pictures[family]))), rng) for family in families]
        clues, cover, hole = map(np.concatenate, zip(*made, strict=True))
        return _loss(pixel_shuffle(course.answers(network, clues), 2).flatten(), cover, hole)

    asked.run(network, lesson)


def _loss(odds: Tensor, cover: np.ndarray, hole: np.ndarray) -> tuple[Tensor, np.ndarray]:
    places, drawn = np.flatnonzero(hole), cover.copy()
    odds = odds.index_select(0, torch.from_numpy(places))
    drawn[hole] = odds.detach().sigmoid().numpy()
    plain, aligned = (
        torch.from_numpy(cover.take(own)) for own in (places, shifts.best_places(3 * drawn, 3 * cover, hole))
    )
    losses = torch.stack(
        [binary_cross_entropy_with_logits(odds, each, 1 + (_INK_WEIGHT - 1) * each) for each in (plain, aligned)]
    )
    return _IN_PLACE * losses[0] + (1 - _IN_PLACE) * losses[1], losses.detach().numpy()


if __name__ == "__main__":
    main()
