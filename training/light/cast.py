"""Trains the network that finds a thing's shadow and reflection, and writes it into the engine."""

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, pixel_shuffle

from lacuna.light import cast_network

from .. import course
from ..course import Course
from ..unet import UNet
from . import cast_examples, stock

_BATCH = 12
_MISSED = 1.2  # a shadow that is left costs so many times one that is taken in vain


def main() -> None:
    asked = Course.of_command_line(__doc__, cast_network.WEIGHTS, minutes=45, rate=0.002)
    torch.manual_seed(0)
    network = UNet(cast_network.CLUES, 4 * cast_network.ANSWERS, (16, 32, 64, 96), down=(1, 1, 2, 4), up=(1, 1, 2))
    own, rng = stock.kept_in(asked.work), np.random.default_rng(round(60 * asked.minutes))

    def lesson() -> tuple[Tensor, np.ndarray]:
        clues, marks = zip(*(cast_examples.example(own, rng) for _ in range(_BATCH)), strict=True)
        odds = pixel_shuffle(course.answers(network, np.concatenate(clues)), 2)
        truth = torch.from_numpy(np.stack(marks)).permute(0, 3, 1, 2)
        crossed = 10 * binary_cross_entropy_with_logits(odds, truth, 1 + (_MISSED - 1) * truth)
        found = odds.sigmoid()
        shared, both = ((each.sum(dim=(1, 2, 3)) + 20) for each in (2 * found * truth, found**2 + truth**2))
        unlike = 1 - (shared / both).mean()  # Dice's measure, so that a small shadow counts as much as a large one
        return crossed + unlike, np.array([crossed.item(), unlike.item()])

    asked.run(network, lesson)


if __name__ == "__main__":
    main()
