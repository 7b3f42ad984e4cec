"""Trains the network that rates correspondences, and writes it into the engine."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import cv2
import numpy as np
import torch
from torch import Tensor

from lacuna.methods.auto.analysis import features
from lacuna.methods.auto.analysis.pyramid import Pyramid
from lacuna.methods.auto.effort import EFFORTS
from lacuna.methods.auto.guidance import layout
from lacuna.methods.auto.guidance.guide import Guide
from lacuna.methods.auto.repetition.correspondences import clues, fusion, rating
from lacuna.methods.auto.repetition.correspondences.clues import CELL
from lacuna.methods.auto.repetition.correspondences.search import Correspondences
from lacuna.pixels.box import Box

from . import arguments, holes, scenes, stock

_MARGIN = 256
_SCENES = 25  # made-up ones, among the photographs
_CELLS = 48  # of each hole
_WITHIN = np.array([[0, 0, 2, 2, 1], [0, 2, 0, 2, 1]])  # the pixels that stand for a cell
_MOST_FOUND = 45
_UNIT = 100  # feature units
_HIDDEN, _BATCH, _RATE, _DECAY = (24, 16), 512, 0.015, 0.1


class Example(NamedTuple):
    """N cells, K correspondences, and P pixels of each cell."""

    clues: np.ndarray  # N×K×CLUES
    offers: np.ndarray  # N×K×P×3: their colours less the guide's; 0 where they have none
    wanted: np.ndarray  # N×P×3: the hidden ones, likewise


def main() -> None:
    args = arguments.parsed(__doc__, rating.WEIGHTS, holes=4000, steps=6000)
    torch.manual_seed(0)
    rng, photographs = np.random.default_rng(0), stock.photographs(args.work)
    pictures = photographs + [scenes.built(photographs, rng) for _ in range(_SCENES)]
    weights = train(list(islice(examples(pictures, rng), args.holes)), args.steps)
    np.savez(args.out, **{name: each.detach().numpy() for name, each in weights.items()})


def examples(pictures: list[np.ndarray], rng: np.random.Generator) -> Iterator[Example]:
    for truth, hole in holes.cut(pictures, rng):
        box = Box.around(hole).grown(_MARGIN, hole.shape).slices
        truth, hole = truth[box], np.ascontiguousarray(hole[box])
        problem, effort = holes.problem(truth, ~hole), EFFORTS[rng.choice(["normal", "best"])]
        found = fusion.sought(pyramid := Pyramid.of(problem), problem.steering, effort.correspondence_depth)
        if found is not None and (guessed := layout.guessed(pyramid, effort.guide_area, None)) is not None:
            hidden = features.describe(holes.problem(truth, np.ones_like(hole)))
            for _ in range(found.level.step.bit_length() - 1):
                hidden = cv2.pyrDown(hidden)
            yield example(found, guessed, hidden[found.level.box.slices], rng)


def example(found: Correspondences, guessed: Guide, hidden: np.ndarray, rng: np.random.Generator) -> Example:
    asked, hole = clues.question(found, guessed), found.level.hole
    rows, columns = rng.choice(np.argwhere(hole), _CELLS).T[..., None] // CELL
    ys, xs = (
        np.minimum(CELL * each + steps, side - 1)
        for each, steps, side in zip((rows, columns), _WITHIN, hole.shape, strict=True)
    )
    counted = hole[ys, xs, None] / np.float32(_UNIT)
    offers = np.nan_to_num(asked.offers[:, ys, xs, :3] - asked.tones[:, rows, columns, :3]) * counted
    wanted = (hidden - guessed.on(found.level).target)[ys, xs, :3] * counted
    return Example(_padded(asked.clues[rows, columns][:, 0]), _padded(offers.swapaxes(0, 1)), wanted)


def _padded(values: np.ndarray) -> np.ndarray:
    padded = np.zeros((len(values), _MOST_FOUND, *values.shape[2:]), np.float16)
    padded[:, : values.shape[1]] = values
    return padded


def train(made: list[Example], steps: int) -> dict[str, Tensor]:
    wide, narrow = _HIDDEN
    shapes = {"first": (clues.CLUES, wide), "own": (wide, narrow), "usual": (wide, narrow), "last": (narrow, 1)}
    weights = {name: torch.randn(shape) * 0.12 for name, shape in shapes.items()}
    weights |= {"first_bias": torch.zeros(wide), "bias": torch.zeros(narrow), "last_bias": torch.full((1,), -3.0)}
    optimizer = torch.optim.AdamW([each.requires_grad_() for each in weights.values()], weight_decay=_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, _RATE, total_steps=steps)
    parts = [torch.from_numpy(np.stack(each)) for each in zip(*made, strict=True)]
    scales = (parts[-1].norm(dim=-1).mean(dim=(1, 2)) + 0.5).sqrt()  # so that faint pictures count too
    for _ in range(steps):
        numbers, cells = torch.randint(len(made), (_BATCH,)), torch.randint(_CELLS, (_BATCH,))
        optimizer.zero_grad()
        (errors(weights, *(each[numbers, cells].float() for each in parts)) / scales[numbers]).mean().backward()
        optimizer.step()
        schedule.step()
    return weights


def errors(weights: dict[str, Tensor], told: Tensor, offers: Tensor, wanted: Tensor) -> Tensor:
    """Of each cell. Distances, not their squares, as for the guide network."""
    are_real = told.any(dim=-1, keepdim=True).float()
    odds = rating.odds(told, weights, are_real).exp() * are_real
    shares = odds / (1 + odds.sum(dim=-2, keepdim=True))
    return (((shares[..., None] * offers).sum(dim=-3) - wanted).square().sum(dim=-1) + 1e-4).sqrt().mean(dim=-1)


if __name__ == "__main__":
    main()
