"""Trains the guide network, and writes it into the engine."""

from functools import cache
from itertools import cycle

import numpy as np
import torch
from torch import Tensor

from lacuna.methods.auto.guidance import network

from .. import course, stock
from ..course import Course
from ..stock import Stock
from ..unet import UNet
from . import examples, loss

# Each family's share of the examples, and the share of those that are seen at full size.
_FAMILIES = {
    "photographs": (0.45, 0.4),
    "clip art": (0.1, 0.6),
    "sketches": (0.03, 0.8),
    "ink": (0.03, 0.6),
    "layered": (0.17, 0.5),
    "crossed": (0.04, 0.3),
    "striped": (0.02, 0.4),
    "built": (0.09, 0.4),
    "strewn": (0.04, 0.2),
    "dotted": (0.03, 0.2),
}
_BATCHES = ((64, 1.35, 12), (96, 2, 6), (112, 2.5, 4), (80, 1.7, 8))  # in turn: the side, the holes' size, the number
_AT_ONCE = 2  # batches in a step


def model() -> UNet:
    return UNet(network.CLUES, network.ANSWERS, widths=(48, 96, 128, 160), down=(1, 2, 2, 2), up=(2, 3, 4))


def main() -> None:
    asked = Course.of_command_line(__doc__, network.WEIGHTS, minutes=180, rate=0.003)
    train(asked, stock.kept_in(asked.work))


def train(asked: Course, pictures: Stock) -> None:
    torch.manual_seed(0)
    guide, rng, sizes = model(), np.random.default_rng(round(60 * asked.minutes)), cycle(_BATCHES)
    pyramid = cache(lambda family, number: examples.pyramid(pictures[family][number]))

    def example(side: int, growth: float) -> examples.Example:
        family = rng.choice(list(_FAMILIES), p=[share for share, _ in _FAMILIES.values()])
        make = examples.at_full_size if rng.random() < _FAMILIES[family][1] else examples.reduced
        return make(pyramid(family, rng.integers(len(pictures[family]))), side, growth, rng)

    def part(side: int, growth: float, number: int) -> tuple[Tensor, np.ndarray]:
        batch = loss.Batch.of([example(side, growth) for _ in range(number)])
        return loss.of(course.answers(guide, batch.clues), batch)

    def lesson() -> tuple[Tensor, np.ndarray]:
        losses, errors = zip(*(part(*next(sizes)) for _ in range(_AT_ONCE)), strict=True)
        return torch.stack(losses).sum(), np.mean(errors, axis=0)

    asked.run(guide, lesson)


if __name__ == "__main__":
    main()
