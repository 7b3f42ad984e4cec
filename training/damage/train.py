"""Trains the network on made-up damage, and writes it into the engine."""

import argparse
import pickle
import time
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import (
    avg_pool2d,
    binary_cross_entropy_with_logits,
    interpolate,
    max_pool2d,
    pixel_shuffle,
    smooth_l1_loss,
)
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from lacuna.damage import network

from .. import muon, pictures, weights
from . import examples, grounds, stock
from .stock import Stock
from .unet import UNet

_KINDS = ("dust",) * 4 + ("cracks",) * 4 + ("wires",) * 2  # of one batch
_VISIBLE, _INVISIBLE = 9.0, 4.0  # levels of change; between them, either answer is right
_RATE, _BIAS_RATE, _DECAY = 0.002, 0.001, 0.03
_AVERAGED = 0.997  # what is written is a running mean of the weights, which is steadier than the last
_RETRIED, _FALSE_ALARM = 0.25, 0.002  # the share of grounds that raised an alarm before, over so much of their area


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--work", type=Path, required=True, help="a folder for the packages, and the stock made of them"
    )
    for name in ("photos", "paintings", "portraits"):
        parser.add_argument(f"--{name}", type=Path, nargs="+", required=True)
    parser.add_argument("--overlays", type=Path, required=True, help="holds film_* and craq*, white where damaged")
    parser.add_argument("--steps", type=int, default=20_000)
    parser.add_argument("--resume", type=Path, help="begin with these weights, such as the engine's")
    parser.add_argument("--pace", type=float, default=1, help="of the learning rates; less for a short last run")
    parser.add_argument("--out", type=Path, default=network.WEIGHTS)
    args = parser.parse_args()
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    kept = args.work / "damage_stock.pickle"
    if not kept.exists():
        pictures.fetch(args.work)
        pictures.fetch(args.work, stock.PACKAGES)
        gathered = stock.gather(args.work, args.photos, args.paintings, args.portraits, args.overlays)
        kept.write_bytes(pickle.dumps(gathered))
    model = UNet()
    weights.prepare(model, args.resume)
    rng = np.random.default_rng(args.steps)
    for averaged in train(model, pickle.loads(kept.read_bytes()), args.steps, args.pace, rng):
        export(averaged, args.out)


def train(model: UNet, stock: Stock, steps: int, top_pace: float, rng: np.random.Generator) -> Iterator[UNet]:
    """Yields the weights whenever they are worth saving."""
    inner = [each for name, each in model.named_parameters() if each.ndim == 4 and name[:4] not in ("kind", "head")]
    others = torch.optim.Adam([each for each in model.parameters() if all(each is not own for own in inner)])
    momenta, alarms = [torch.zeros_like(each) for each in inner], {kind: deque[int](maxlen=400) for kind in _KINDS}
    averaged, start, losses = AveragedModel(model, multi_avg_fn=get_ema_multi_avg_fn(_AVERAGED)), time.monotonic(), []
    for step in range(1, steps + 1):
        seeds = [
            alarms[kind].popleft() if len(alarms[kind]) > 50 and rng.random() < _RETRIED else int(rng.integers(2**62))
            for kind in _KINDS
        ]
        parts, false = _losses(model, *_batch(stock, seeds, rng))
        for kind, seed, share in zip(_KINDS, seeds, false, strict=True):
            alarms[kind].extend([seed] * bool(share > _FALSE_ALARM))
        model.zero_grad()
        parts.sum().backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        pace = top_pace * min(step / 100, 1 - step / steps + 0.01)
        others.param_groups[0]["lr"] = _BIAS_RATE * pace
        others.step()
        muon.step(inner, momenta, _RATE * pace, _DECAY)
        averaged.update_parameters(model)
        losses.append(parts.detach().numpy())
        if step % 250 == 0 or step == steps:
            print(f"step {step}, {time.monotonic() - start:.0f} s:", np.mean(losses[-250:], 0).round(4), flush=True)
            yield averaged.module  # type: ignore[misc]


def export(model: UNet, path: Path) -> None:
    inputs = {"features": torch.zeros(1, network.FEATURES, 256, 256), "kind": torch.zeros(1, len(network.KINDS), 1, 1)}
    weights.export(model, inputs, ["cells", "swarms"], path)


def _batch(stock: Stock, seeds: list[int], rng: np.random.Generator) -> list[Tensor]:
    rows = []
    for kind, seed in zip(_KINDS, seeds, strict=True):
        ground = grounds.ground(stock, kind, np.random.default_rng(seed))
        image, change, opacity = examples.damaged(stock, kind, ground, rng)
        is_swarm = np.full((1, 1, 1), kind == "dust" and ground.family in ("stars", "snowfall"), np.float32)
        features, detail = network.features(image)
        rows.append((features, network.one_hot(kind)[None, None], detail, change, opacity[..., None], is_swarm))
    return [torch.from_numpy(np.stack(each)).permute(0, 3, 1, 2) for each in zip(*rows, strict=True)]


def _losses(
    model: UNet, features: Tensor, kind: Tensor, detail: Tensor, change: Tensor, opacity: Tensor, is_swarm: Tensor
) -> tuple[Tensor, Tensor]:
    """The losses of finding, opacity, mending and telling swarms; and how much of each example is a false alarm."""
    with muon.reduced_precision():
        cells, swarms = (each.float() for each in model(features, kind))
    odds, cover, rest = pixel_shuffle(cells, 2).split([1, 1, 3], dim=1)
    strength = change.abs().amax(1, keepdim=True)
    # A wire hides what is behind it even where both have one colour.
    strength = torch.maximum(strength, opacity * 24 * kind[:, network.KINDS.index("wires"), None])
    damage = (strength >= _VISIBLE).float()
    near = (avg_pool2d(damage, 3, 1, 1) > 0).float()
    # Damage that drowns in the texture round it can teach little.
    texture = interpolate(avg_pool2d(detail.abs().mean(1, keepdim=True), 16), scale_factor=16)
    plain = (strength / (3 * texture + 1)).clamp(0.25, 1)
    weight = damage * 2 * plain + (strength < _INVISIBLE) * (1 - 0.6 * near)
    # Being wrong about a bold mark does the most harm, either way.
    weight = weight * (0.6 + max_pool2d(detail.abs().mean(1, keepdim=True), 3, 1, 1) / 25).clamp(max=3)
    finding = binary_cross_entropy_with_logits(odds, damage, weight, reduction="none").mean((1, 2, 3))
    # Dust covers little, and would count for little beside a dense net.
    scale = 0.3 * (damage.mean((1, 2, 3)) + 0.03) ** -0.85
    hiding = binary_cross_entropy_with_logits(cover, opacity, near, reduction="none").mean((1, 2, 3))
    guess = (cover.sigmoid() * detail + rest * network.LEVELS) / network.LEVELS
    mending = smooth_l1_loss(guess, change / network.LEVELS, reduction="none", beta=0.5) * (0.2 + 0.8 * near)
    parts = torch.stack([finding, 0.3 * hiding, 4 * mending.mean((1, 2, 3))])
    # Stars and snow may pass for dust, so that an artist who insists can have them taken away.
    counts = 1 - is_swarm.flatten()
    telling = binary_cross_entropy_with_logits(swarms, is_swarm.expand_as(swarms))
    false = ((odds > 0) * (1 - near)).mean((1, 2, 3))
    return torch.cat([(parts * scale * counts).mean(1), 0.1 * telling[None]]), false * counts


if __name__ == "__main__":
    main()
