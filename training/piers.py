"""Trains the network that tells how far a lone edge runs into the hole, and writes it into the engine."""

from collections.abc import Iterator
from itertools import islice

import cv2
import numpy as np
import torch

from lacuna.methods.auto import bridges, description, edges, levels, pier_clues, piers
from lacuna.methods.auto.edges import Edges
from lacuna.methods.auto.pier_clues import STATIONS
from lacuna.pixels.box import Box
from lacuna.pixels.interpolation import at

from . import arguments, holes
from .layout import scenes, stock

_MARGIN = 160
_SCENES = 60  # made-up ones, among the photographs
_PROBES = 4  # for each station
_SWAYS = np.linspace(-1, 1, 9)[:, None, None, None]
_LEAST_SWAY, _SWAY = 0.5, 0.03  # the true edge may veer: by pixels, plus this share of the way
_SIDE = 2.0  # pixels from the edge, at which the truth is read
_FAINT, _UNLIKE = 0.4, 1.3  # of the edge's contrast: the least step there, and the most that both sides differ in all
_HIDDEN, _BATCH, _RATE, _DECAY = 32, 256, 0.01, 0.1


def main() -> None:
    args = arguments.parsed(__doc__, piers.WEIGHTS, holes=8000, steps=6000)
    torch.manual_seed(0)
    rng, photographs = np.random.default_rng(0), stock.photographs(args.work)
    pictures = photographs + [scenes.built(photographs, rng) for _ in range(_SCENES)]
    made = islice(examples(holes.cut(pictures, rng)), args.holes)
    clues, right, counts = (np.concatenate(each) for each in zip(*made, strict=True))
    np.savez(args.out, **train(clues, right, counts, args.steps))  # type: ignore[arg-type]


def examples(cut: Iterator[tuple[np.ndarray, np.ndarray]]) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """For each hole with lone edges: their clues, how right each station is, and how much each edge counts."""
    for truth, hole in cut:
        box = Box.around(hole).grown(_MARGIN, hole.shape).slices
        truth, hole = truth[box], np.ascontiguousarray(hole[box])
        problem = holes.problem(truth, ~hole)
        if (entering := edges.find(levels.build(problem, levels.finest(problem, None), None))) is None:
            continue
        found, is_lone, _ = bridges.joined(entering)
        if len((lone := piers.candidates(entering.only(is_lone))).far):
            offers = pier_clues.offered(lone, found)
            hidden = description.describe(holes.problem(truth, np.ones_like(hole)))
            for _ in range(lone.level.step.bit_length() - 1):
                hidden = cv2.pyrDown(hidden)
            yield offers.table(), rightness(lone, offers.ways, hidden), np.sqrt(np.hypot(*offers.ways.T))


def rightness(lone: Edges, ways: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """N×STATIONS, from 0 to 1: whether the truth has an edge there, with the colours of the part that shows."""
    gone = ways * ((np.arange(STATIONS * _PROBES) + 0.5) / (STATIONS * _PROBES))[:, None, None]
    sways = _SWAYS * (_LEAST_SWAY + _SWAY * np.linalg.norm(gone, axis=2, keepdims=True))
    places = lone.rim + gone + sways * lone.normals
    there = np.array([at(hidden, places + way * _SIDE * lone.normals)[..., :3] for way in (1, -1)], np.float32)
    own = lone.sides()[:, None, None]
    contrasts = np.linalg.norm(own[0] - own[1], axis=-1) + 1
    is_strong = ((there[0] - there[1]) * (own[0] - own[1])).sum(axis=-1) > _FAINT * contrasts**2
    is_there = is_strong & (np.linalg.norm(there - own, axis=-1).sum(axis=0) < _UNLIKE * contrasts)
    best = is_there[is_there.sum(axis=1).argmax(axis=0), :, np.arange(len(ways))]
    return best.reshape(-1, STATIONS, _PROBES).mean(axis=2)


def train(clues: np.ndarray, right: np.ndarray, counts: np.ndarray, steps: int) -> dict[str, np.ndarray]:
    means, deviations = clues.mean(axis=(0, 1), dtype=float), clues.std(axis=(0, 1), dtype=float)
    told, wanted, says = (torch.tensor(each).float() for each in ((clues - means) / deviations, right, counts))
    weights = {"first": torch.randn(len(means), _HIDDEN) * 0.1, "first_bias": torch.zeros(_HIDDEN)}
    weights |= {"last": torch.randn(_HIDDEN) * 0.1, "last_bias": torch.zeros(1)}
    optimizer = torch.optim.AdamW([each.requires_grad_() for each in weights.values()], weight_decay=_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, _RATE, total_steps=steps)
    for _ in range(steps):
        numbers = torch.randint(len(told), (_BATCH,))
        optimizer.zero_grad()
        odds = piers.odds(told[numbers], weights)
        torch.nn.functional.binary_cross_entropy_with_logits(odds, wanted[numbers], says[numbers, None]).backward()
        optimizer.step()
        schedule.step()
    fitted = {name: each.detach().numpy() for name, each in weights.items()}
    fitted["first"] /= deviations[:, None]  # so that the engine can give the clues as they are
    fitted["first_bias"] -= means @ fitted["first"]
    return fitted


if __name__ == "__main__":
    main()
