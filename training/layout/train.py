"""Trains the layout network, and writes it into the engine."""

import argparse
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import interpolate

from lacuna.methods.auto import layout_network
from lacuna.methods.auto.layout_network import OFFERS
from lacuna.patches.features import STEPS_PER_LEVEL

from .. import muon
from . import examples
from .stock import Stock
from .unet import UNet

_BATCHES = ((48, 1, 24), (80, 1.9, 9)) * 2 + ((80, 1, 9),)  # a worker's, in turn: the side, the holes' size, the number
_WORKERS = 2  # each on one core: the convolutions are too small to be shared well
_RATE, _HEAD_RATE, _DECAY = 0.009, 0.0007, 0.08
_FULL_CONTRAST = 40 * STEPS_PER_LEVEL  # an example with less counts for less
_HAS_BFLOAT = torch.cpu._is_avx512_bf16_supported()  # three times as quick where it has, and far slower elsewhere


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, required=True, help="a folder for the packages and the checkpoint")
    parser.add_argument("--steps", type=int, default=9000)
    parser.add_argument("--out", type=Path, default=layout_network.WEIGHTS)
    parser.add_argument("--start", type=Path, help="a checkpoint to go on from")
    parser.add_argument("--pace", type=float, default=1.0, help="a factor on the rate of learning")
    args = parser.parse_args()
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.manual_seed(0)
    rng, model = np.random.default_rng(args.steps), UNet()
    if args.start:
        model.load_state_dict(torch.load(args.start))
    model.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    for _ in train(model, Stock(args.work, rng), args.steps, args.pace, rng):
        torch.save(model.state_dict(), args.work / "layout.pt")
    export(model, args.out)


def train(model: UNet, stock: Stock, steps: int, first_pace: float, rng: np.random.Generator) -> Iterator[None]:
    """Yields whenever the weights are worth saving."""
    weights = list(model.parameters())
    inner = [each for each in weights if each.ndim == 4 and each is not model.head.weight]
    others = torch.optim.Adam([each for each in weights if all(each is not own for own in inner)])
    momenta, start, ratios = [torch.zeros_like(each) for each in inner], time.monotonic(), []
    feeds = [_batches(stock, own) for own in rng.spawn(_WORKERS)]

    def learn(feed: Iterator[list[Tensor]]) -> tuple[Tensor, ...]:
        loss, ratio = _loss(model, *next(feed))
        ratios.append(ratio)
        return torch.autograd.grad(loss, weights)

    def move(worker: int) -> None:
        with torch.autocast("cpu", torch.bfloat16, _HAS_BFLOAT):
            muon.step(inner[worker::_WORKERS], momenta[worker::_WORKERS], _RATE * pace, _DECAY)

    with ThreadPoolExecutor(_WORKERS) as pool:
        for step in range(1, steps + 1):
            for weight, *slopes in zip(weights, *pool.map(learn, feeds), strict=True):
                weight.grad = sum(slopes[1:], slopes[0])
            torch.nn.utils.clip_grad_norm_(weights, 1.0)
            pace = first_pace * min(step / 100, 1.02 - step / steps)
            others.param_groups[0]["lr"] = _HEAD_RATE * pace
            others.step()
            list(pool.map(move, range(_WORKERS)))
            if step % 500 == 0 or step == steps:
                error = np.mean(ratios[-500 * _WORKERS :])
                print(f"step {step}, {time.monotonic() - start:.0f} s: {error:.3f} of the lines' error", flush=True)
                yield


def export(model: UNet, path: Path) -> None:
    torch.onnx.export(
        model.eval(),
        (torch.zeros(1, layout_network.CLUES, 48, 48),),
        path,
        input_names=["clues"],
        dynamic_axes={"clues": {2: "height", 3: "width"}},
        opset_version=13,
        dynamo=False,
    )


def _batches(stock: Stock, rng: np.random.Generator) -> Iterator[list[Tensor]]:
    """Each example serves again, varied, some hundred batches later."""
    while True:
        made = []
        for side, growth, count in _BATCHES * 40:
            made.append([stock.example(side, growth, rng) for _ in range(count)])
            yield _tensors(made[-1])
        for batch in made:
            yield _tensors([examples.varied(each, rng) for each in batch])


def _tensors(batch: list[examples.Example]) -> list[Tensor]:
    """The clues and the holes; and for each pixel of those its offers, the right change and its weight."""
    rows = []
    for guess, truth, hole in batch:
        clues, offers, contrast = layout_network.question(guess, hole)
        weight = np.full(len(offers), min(contrast / _FULL_CONTRAST, 1) ** 0.5, np.float32)
        rows.append((clues[None], hole[None], offers, (truth - guess)[hole] / np.float32(contrast), weight))
    return [torch.from_numpy(np.concatenate(each)) for each in zip(*rows, strict=True)]


def _loss(
    model: UNet, clues: Tensor, holes: Tensor, offers: Tensor, wanted: Tensor, weight: Tensor
) -> tuple[Tensor, float]:
    """Distances, not their squares: the answer then sides with the likelier colour, and does not mix them."""
    with torch.autocast("cpu", torch.bfloat16, _HAS_BFLOAT):
        halved = model(clues.permute(0, 3, 1, 2))
    answers = interpolate(halved.float(), scale_factor=2, mode="bilinear").permute(0, 2, 3, 1)[holes]
    shares, change, doubt = answers.split([OFFERS, 4, 1], dim=1)
    missed = (shares[..., None] * offers).sum(1) / 2 + change - wanted
    error, before = ((each[:, :3].square().sum(1) + 0.006).sqrt() for each in (missed, wanted))
    surprise = doubt[:, 0] + error.detach() * (1 - doubt[:, 0]).exp()
    loss = (weight * (error + 0.3 * missed[:, 3].abs() + 0.03 * surprise)).mean()
    return loss, float(weight @ error.detach() / (weight @ before))


if __name__ == "__main__":
    main()
