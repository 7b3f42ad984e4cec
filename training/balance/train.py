"""Trains the network that balances a fill's detail, and writes it into the engine."""

from itertools import islice

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import avg_pool2d, conv_transpose2d, relu

from lacuna.methods.auto.finish import balance

from .. import arguments, pictures
from . import examples, perception
from .examples import Example

_HIDDEN, _BATCH, _RATE = 24, 5, 0.01
_SIDE = 144  # of the piece that is judged
_ERROR = 0.003  # the weight of a level of plain error
_DRIFT = (
    0.04  # the cost of changing the overall contrast on one scale; without it, the network fades all that is unsure
)
_FADING = 0.02  # and the further cost of lowering it
_BINOMIAL = torch.tensor([1.0, 4, 6, 4, 1]) / 8


def main() -> None:
    args = arguments.parsed(__doc__, balance.WEIGHTS, fills=700, steps=500)
    torch.manual_seed(0)
    pictures.fetch(args.work)
    rng = np.random.default_rng(0)
    stock = list(islice(examples.filled(pictures.photographs(args.work), rng), args.fills))
    weights = train(stock, args.steps, rng)
    np.savez(args.out, **{name: each.detach().numpy() for name, each in weights.items()})


def train(stock: list[Example], steps: int, rng: np.random.Generator) -> dict[str, Tensor]:
    weights = {
        "first": torch.randn(balance.SCALES, balance.CLUES, _HIDDEN) * 0.13,
        "first_bias": torch.randn(balance.SCALES, _HIDDEN) * 0.13,
        "last": torch.randn(balance.SCALES, _HIDDEN, balance.ANSWERS) * 0.002,
        "last_bias": torch.zeros(balance.SCALES, balance.ANSWERS),
    }
    optimizer = torch.optim.Adam([each.requires_grad_() for each in weights.values()], betas=(0.9, 0.99))
    for step in range(1, steps + 1):
        optimizer.zero_grad()
        for number in rng.integers(len(stock), size=_BATCH):
            _loss(weights, stock[number], rng).backward()
        torch.nn.utils.clip_grad_norm_(weights.values(), 1.0)
        optimizer.param_groups[0]["lr"] = _RATE * min(step / 20, 1 - step / steps)
        optimizer.step()
        if step % 100 == 0:
            print(f"step {step} of {steps}", flush=True)
    return weights


def _loss(weights: dict[str, Tensor], example: Example, rng: np.random.Generator) -> Tensor:
    change = _change(weights, balance.scales(example.fill.mean(axis=2, dtype=np.float32), example.hole, ~example.hole))
    corner = rng.choice(np.argwhere(example.hole)) - _SIDE // 2
    top, left = corner.clip(0, np.maximum(np.subtract(example.hole.shape, _SIDE), 0))
    piece = np.s_[top : top + _SIDE, left : left + _SIDE]
    truth, plain = (torch.from_numpy(each[piece]).permute(2, 0, 1).float() for each in example[:2])
    hole = torch.from_numpy(example.hole[piece]).float()
    fill = plain + change[piece] * hole
    drifts = torch.log(_contrasts(fill, hole) / _contrasts(plain, hole))
    error = (fill - truth).abs().mean(0).sum() / hole.sum()
    return (
        perception.distance(fill, truth, hole) + _ERROR * error + (_DRIFT * drifts**2 + _FADING * relu(-drifts)).sum()
    )


def _change(weights: dict[str, Tensor], pyramid: list[balance.Scale]) -> Tensor:
    """`balance.change_of`, with gradients."""
    change = torch.zeros(1, *pyramid[-1].cells.shape)
    for number, scale in reversed(list(enumerate(pyramid))):
        first, first_bias, last, last_bias = (each[number] for each in weights.values())
        curvatures, cells, clues, directions = map(torch.from_numpy, scale)
        answers = balance.GREATEST_GAIN * torch.tanh(relu(clues @ first + first_bias) @ last + last_bias)
        gains = torch.zeros(*cells.shape, 3)
        gains[cells] = torch.cat([answers[:, :1], (answers[:, 1:, None] * directions).sum(1)], dim=1)
        finer = _doubled(torch.cat([change, gains.permute(2, 0, 1)]))[:, : len(curvatures), : curvatures.shape[1]]
        change = finer[:1] + (finer[1:] * curvatures.permute(2, 0, 1)).sum(0)
    return change[0]


def _doubled(planes: Tensor) -> Tensor:
    kernel = (_BINOMIAL[:, None] * _BINOMIAL).expand(len(planes), 1, 5, 5)
    return conv_transpose2d(planes, kernel, stride=2, padding=2, output_padding=1, groups=len(planes))


def _contrasts(picture: Tensor, hole: Tensor) -> Tensor:
    """The mean step between neighbours, on each scale."""
    grey, hole, means = picture.mean(0, keepdim=True), hole[None], []
    for _ in range(balance.SCALES):
        steps = grey.diff(dim=1)[:, :, 1:].abs() + grey.diff(dim=2)[:, 1:].abs()
        means.append((steps * hole[:, 1:, 1:]).sum() / hole.sum() + 0.1)
        grey, hole = avg_pool2d(grey, 2), avg_pool2d(hole, 2)
    return torch.stack(means)


if __name__ == "__main__":
    main()
