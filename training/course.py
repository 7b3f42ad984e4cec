"""The course of training that the two networks of the fill share."""

import argparse
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from . import muon, weights
from .unet import UNet

_HEAD_RATE, _DECAY = 0.15, 0.04  # the first is a share of the others' rate
_COOLING = 0.6  # the share of the time, at the end, in which the rates fall to 0
_AVERAGED = 0.99  # what is written is a running mean of the weights, which is steadier than the last

Lesson = Callable[[], tuple[Tensor, np.ndarray]]  # gives the next batch's loss, and figures to print


class Course(NamedTuple):
    work: Path
    minutes: float
    resume: Path | None
    rate: float
    out: Path

    @staticmethod
    def of_command_line(description: str | None, out: Path, minutes: float, rate: float) -> "Course":
        """These are the defaults."""
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("--work", type=Path, required=True, help="a folder for the packages and their stock")
        parser.add_argument("--minutes", type=float, default=minutes)
        parser.add_argument("--resume", type=Path, help="begin with these weights, such as the engine's")
        parser.add_argument("--rate", type=float, default=rate, help="of learning; less for a short last run")
        parser.add_argument("--out", type=Path, default=out)
        return Course(**vars(parser.parse_args()))

    def run(self, model: UNet, lesson: Lesson) -> None:
        """Writes the weights now and then, and at the end."""
        cv2.setNumThreads(1)
        torch.set_flush_denormal(True)
        weights.prepare(model, self.resume)
        inner = [each for each in model.parameters() if each.ndim == 4 and each is not model.head.weight]
        others = torch.optim.Adam([each for each in model.parameters() if all(each is not own for own in inner)])
        momenta, figures = [torch.zeros_like(each) for each in inner], []
        averaged, start = AveragedModel(model, multi_avg_fn=get_ema_multi_avg_fn(_AVERAGED)), time.monotonic()
        for step in count(1):
            model.zero_grad()
            loss, shown = lesson()
            loss.backward()
            figures.append(shown)
            torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
            left = max(1 - (time.monotonic() - start) / 60 / self.minutes, 0)
            rate = self.rate * min(step / 60, 1, left / _COOLING + 0.01)
            others.param_groups[0]["lr"] = _HEAD_RATE * rate
            others.step()
            muon.step(inner, momenta, rate, _DECAY)
            averaged.update_parameters(model)
            if step % 400 == 0 or not left:
                print(f"step {step}, {time.monotonic() - start:.0f} s:", np.mean(figures, axis=0).round(3), flush=True)
                figures.clear()
                weights.export(averaged.module, {"clues": torch.zeros(1, model.clues, 48, 48)}, ["cells"], self.out)
            if not left:
                return


def answers(model: UNet, clues: np.ndarray) -> Tensor:
    """For square examples, one above another."""
    with muon.reduced_precision():
        return model(torch.from_numpy(clues).unflatten(0, (-1, clues.shape[1])).permute(0, 3, 1, 2)).float()
