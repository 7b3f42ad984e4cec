"""A case as the plain problem that a method sees, for claims that look inside a method."""

import argparse

import numpy as np

from lacuna.pipeline import crop
from lacuna.pipeline.request import Request
from lacuna.pixels.box import Box
from lacuna.problem import Problem
from lacuna_client.options import FillOptions

from .. import cases


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("folders", nargs="+", help="pictures and their masks")
    arguments.add_argument("--every", type=int, default=1, help="take every Nth case")
    return arguments


def chosen(arguments: argparse.Namespace) -> list[cases.Case]:
    return cases.find(arguments.folders)[:: arguments.every]


def posed(image: np.ndarray, hole: np.ndarray, quality: str = "normal") -> Problem:
    request = Request.of(image, hole, FillOptions(quality=quality))
    return crop.pose(request, Box.whole(image.shape), request.amount(), np.random.default_rng(0))[0]


def rmse(filled: np.ndarray, truth: np.ndarray, hole: np.ndarray) -> float:
    return float(np.sqrt(np.mean((filled[hole].astype(np.float64) - truth[hole]) ** 2)))


def paired(errors: np.ndarray, baseline: np.ndarray) -> str:
    """The mean error, and its mean difference from the baseline's on the same cases, with the standard error."""
    change = errors - baseline
    return f"{errors.mean():6.2f}  {change.mean():+.2f} ± {change.std() / np.sqrt(max(len(change) - 1, 1)):.2f}"
