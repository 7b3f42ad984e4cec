"""Trains the network that lifts shadows, stains and fog, and writes it into the engine.

Each example is shown small and whole. Then a piece of it is shown larger, with the network's own first guess.
"""

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, pixel_shuffle

from lacuna.light import veil_network
from lacuna.light.veil_network import DOUBT, FOG, GAINS, ODDS, VEIL

from .. import course
from ..course import Course
from ..shapes import Random
from ..unet import UNet
from . import stock, veil_examples
from .veil_examples import SIDE, Example

_BATCH = 8
_WHOLE, _PIECE = (96, 112, 128), 96  # pixels
_EVENNESS = 4.0
_FAINT = 0.04  # errors count in proportion to the veil's own strength, plus this


def main() -> None:
    asked = Course.of_command_line(__doc__, veil_network.WEIGHTS, minutes=60, rate=0.002)
    torch.manual_seed(0)
    network = UNet(veil_network.CLUES, 4 * veil_network.ANSWERS, (32, 48, 64, 96), down=(1, 1, 2, 3), up=(1, 1, 2))
    own, rng = stock.kept_in(asked.work), np.random.default_rng(round(60 * asked.minutes))

    def lesson() -> tuple[Tensor, np.ndarray]:
        made, side = [veil_examples.example(own, rng) for _ in range(_BATCH)], rng.choice(_WHOLE)
        small = [_reduced(each, side) for each in made]
        clues = [veil_network.clues(each.veiled, each.selected, None) for each in small]
        first = _answers(network, clues)
        guesses = [cv2.resize(each, (SIDE, SIDE)) for each in first[..., VEIL].detach().contiguous().numpy()]
        pieces, clues, guesses = zip(*(_piece(*each, rng) for each in zip(made, guesses, strict=True)), strict=True)
        second = _answers(network, clues)
        second = torch.cat([second[..., VEIL] + torch.from_numpy(np.stack(guesses)), second[..., ODDS:]], dim=3)
        losses = torch.cat([_losses(first, small), _losses(second, pieces)])
        return losses.sum(), losses.detach().numpy()

    asked.run(network, lesson)


def _answers(network: UNet, clues: list[np.ndarray]) -> Tensor:
    return pixel_shuffle(course.answers(network, np.concatenate(clues)), 2).permute(0, 2, 3, 1)


def _reduced(made: Example, side: int) -> Example:
    *pictures, selected = (cv2.resize(np.float32(each), (side, side), interpolation=cv2.INTER_AREA) for each in made)
    return Example._make([*pictures, selected > 0.5])


def _piece(made: Example, guess: np.ndarray, rng: Random) -> tuple[Example, np.ndarray, np.ndarray]:
    corner = (rng.choice(np.argwhere(made.selected[::4, ::4])) * 4 - _PIECE // 2).clip(0, SIDE - _PIECE)
    place = tuple(slice(each, each + _PIECE) for each in corner)
    piece = Example(*(each[place] for each in made))
    return piece, veil_network.clues(made.veiled, made.selected, guess)[place], guess[place]


def _losses(answers: Tensor, made: list[Example]) -> Tensor:
    veiled, sound, matte, fog, selected = (torch.from_numpy(np.stack(each)) for each in zip(*made, strict=True))
    weights = selected / selected.sum(dim=(1, 2), keepdim=True)

    def mean(values: Tensor) -> Tensor:
        return (values * weights).sum(dim=(1, 2))

    lifted = veil_network.unveiled(veiled, answers[..., GAINS].clamp(-2, 3).exp(), answers[..., FOG])
    squares = (lifted - sound).square().mean(dim=3) + 1e-6
    strength = mean((veiled - sound).square().mean(dim=3)).sqrt() + _FAINT
    error = (mean(squares).sqrt() + mean(squares.sqrt())) / strength
    wrong_fog = mean((answers[..., FOG][..., 0] - fog).abs())
    odds = mean(binary_cross_entropy_with_logits(answers[..., ODDS], (10 * matte).clamp(0, 1), reduction="none"))
    doubt = mean((answers[..., DOUBT] - 10 * squares.detach().sqrt()).square())
    # Where the veil is even, gains that follow the picture would wash its detail out.
    ripples = sum(
        (answers[..., GAINS].diff(dim=axis).abs().mean(dim=3) * (-60 * matte.diff(dim=axis).abs()).exp() * even).sum()
        for axis, even in ((1, (weights * selected.roll(1, 1))[:, 1:]), (2, (weights * selected.roll(1, 2))[:, :, 1:]))
    )
    error = error + _EVENNESS * ripples / len(made)
    return torch.stack([error.mean(), 0.7 * wrong_fog.mean(), 0.3 * odds.mean(), 0.1 * doubt.mean()])


if __name__ == "__main__":
    main()
