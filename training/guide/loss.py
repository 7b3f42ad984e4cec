"""How wrong a guess is."""

from typing import NamedTuple

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import interpolate, pixel_shuffle

from lacuna.methods.auto.guidance import network
from lacuna.methods.auto.guidance.network import OFFERS, SMOOTH_ANSWERS
from lacuna.patches.features import STEPS_PER_LEVEL

from .. import shifts
from .examples import Example

_FULL_CONTRAST = 30 * STEPS_PER_LEVEL  # an example with less counts for less
_THIN_WEIGHT = 1.5  # so much more for a pixel of a thin mark
_IN_PLACE = 0.3  # the share of the loss that allows no shift


class Batch(NamedTuple):
    """Examples of one size, one above another. Colours are in units of each one's contrast."""

    clues: np.ndarray
    hole: np.ndarray
    guess: np.ndarray
    truth: np.ndarray
    shades: np.ndarray  # of the truth
    weights: np.ndarray
    offers: np.ndarray  # this and the rest are for the hole's pixels only
    mixes: np.ndarray  # N×3: the mix of colours that gives the shade

    @staticmethod
    def of(examples: list[Example]) -> "Batch":
        return Batch(*map(np.concatenate, zip(*map(_row, examples), strict=True)))


def _row(example: Example) -> Batch:
    clues, offers, contrast = network.question(example.guess, example.hole)
    guess, truth = example.guess / np.float32(contrast), example.truth / np.float32(contrast)
    steps = (truth[2::2, 2::2, :3] - truth[:-2:2, :-2:2, :3]).reshape(-1, 3)
    mix = np.linalg.eigh(steps.T @ steps)[1][:, -1]
    shades = cv2.transform(truth, np.append(mix, 0)[None])
    coded = cv2.convertScaleAbs(shades - shades.min(), alpha=12)
    marks = cv2.absdiff(coded, cv2.medianBlur(cv2.medianBlur(coded, 5), 5)).astype(np.float32)
    thin = (marks / (2 * cv2.blur(marks, (21, 21)) + 2) - 0.5).clip(0, 1)
    missed = np.linalg.norm((truth - guess)[example.hole][:, :3], axis=1).mean()  # vast if a blank rim hides a thing
    weights = (1 + _THIN_WEIGHT * thin) * np.float32(min(contrast / _FULL_CONTRAST, 1) ** 0.5 / (0.5 + missed))
    return Batch(clues, example.hole, guess, truth, shades, weights, offers, np.tile(mix, (len(offers), 1)))


def of(cells: Tensor, batch: Batch) -> tuple[Tensor, np.ndarray]:
    """The loss of the network's answers; and their error against the interpolation's, in place and shifted."""
    places = np.flatnonzero(batch.hole)
    smooth, fine = (
        each.permute(0, 2, 3, 1).flatten(0, 2).index_select(0, torch.from_numpy(places))
        for each in (
            interpolate(cells[:, :SMOOTH_ANSWERS], scale_factor=2, mode="bilinear"),
            pixel_shuffle(cells[:, SMOOTH_ANSWERS:], 2),
        )
    )
    shares, change, doubt = smooth.split([OFFERS, 4, 1], dim=1)
    before, truth = torch.from_numpy(batch.guess.reshape(-1, 4)[places]), torch.from_numpy(batch.truth).flatten(0, 1)
    colors, energy = (before + (shares[..., None] * torch.from_numpy(batch.offers)).sum(1) / 2 + change).split(3, 1)
    colors, weights = colors + fine, torch.from_numpy(batch.weights).flatten()
    shades = batch.shades.copy()
    shades[batch.hole] = np.einsum("nc,nc->n", colors.detach().numpy(), batch.mixes)
    shifted = shifts.best_places(shades, batch.shades, batch.hole)

    # Distances, not their squares: the answer then sides with the likelier colour, and does not mix them.
    plain, aligned, first = (
        ((each - truth[own, :3]).square().sum(1) + 0.003).sqrt()
        for each, own in ((colors, places), (colors, shifted), (before[:, :3], places))
    )
    excess = plain.detach().log() + 1 - doubt[:, 0]  # Laplace's likelihood, but no one pixel may outweigh the rest
    surprise = doubt[:, 0] + excess.clamp(max=2).exp() + 7.4 * (excess - 2).relu()
    in_place = _IN_PLACE * plain + 0.3 * (energy[:, 0] - truth[places, 3]).abs() + 0.02 * surprise
    loss = (weights[places] * in_place + weights[shifted] * (1 - _IN_PLACE) * aligned).mean()
    return loss, np.array(
        [float(weights[places] @ each.detach() / (weights[places] @ first)) for each in (plain, aligned)]
    )
