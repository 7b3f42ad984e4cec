"""Komodakis and Tziritas's claims: pruning loses little and saves much, and the same method removes text and grows
textures."""

import time
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

import lacuna
from lacuna.methods.belief import labels, propagation, pruning
from lacuna.patches import appearance
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.patches.lattice import Lattice

from . import posing

_METHOD = lacuna.Belief(incoherence=0, roughness=0)  # the paper's plain energy
_SIDE, _HOLE = 64, 30  # of the problem that plain BP can still solve: 64 nodes, 16 of them inner ones


def unpruned(choices: pruning.Choices) -> pruning.Field:
    """The field with every label at every node, and no node surer than another: plain belief propagation."""
    lattice, (nodes, count) = choices.lattice, choices.costs.shape
    size, step = lattice.size, lattice.step
    every = np.lib.stride_tricks.sliding_window_view(choices.packed, (size, size), axis=(0, 1))
    patches = every[np.divmod(choices.corners[0], lattice.shape[1])] / np.float32(STEPS_PER_LEVEL)
    patches -= patches.mean(axis=(0, 2, 3), keepdims=True)
    tables = []
    for turned in (patches, patches.swapaxes(2, 3)):  # the hole lies clear of the edges, so all nodes share two tables
        ours, theirs = turned[..., step:].reshape(count, -1), turned[..., :-step].reshape(count, -1)
        tables.append((ours**2).sum(axis=1)[:, None] - 2 * ours @ theirs.T + (theirs**2).sum(axis=1))
    overlaps = np.broadcast_to(np.array(tables), (nodes, 2, count, count))
    corners, counts = np.tile(choices.corners, (nodes, 1)), np.full(nodes, count, np.int32)
    return pruning.Field(lattice, corners, counts, choices.costs, overlaps, np.arange(nodes, dtype=np.int32), 1e30)


def against_plain(image: np.ndarray) -> tuple[float, float, np.ndarray, int]:
    """Priority-BP's energy and time over those of plain BP, its labels left, and how many there were."""
    hole = np.pad(np.ones((_HOLE, _HOLE), bool), (_SIDE - _HOLE) // 2)
    problem = appearance.describe(posing.posed(_middle(image, 4 * _SIDE, _SIDE), hole), roughness=0)
    choices = labels.first(problem, Lattice.touching(hole, _METHOD.patch, _METHOD.patch // 2), 10**9)
    start = time.perf_counter()
    pruned = _METHOD.solve(problem, choices)
    middle = time.perf_counter()
    plain = propagation.solve(unpruned(choices), _METHOD.iterations)
    times = (middle - start) / (time.perf_counter() - middle)
    return (min(pruned.energies) + 1) / (min(plain.energies) + 1), times, pruned.field.counts, choices.costs.shape[1]


def text_removed(image: np.ndarray) -> tuple[list[float], np.ndarray]:
    """The errors of Priority-BP and of a smooth fill, and the picture before and after."""
    truth, ink = _middle(image, 400, 256), np.zeros((256, 256), np.uint8)
    for row, words in enumerate(("Sphinx of black", "quartz, judge", "my vow")):
        cv2.putText(ink, words, (12, 60 + 75 * row), cv2.FONT_HERSHEY_SIMPLEX, 0.9, 255, 2)
    hole = ink > 0
    written = np.where(hole[..., None], np.uint8([255, 0, 0]), truth)
    fills = lacuna.fill(written, hole, "belief"), cv2.inpaint(written, ink, 5, cv2.INPAINT_TELEA)
    return [posing.rmse(filled, truth, hole) for filled in fills], np.hstack([written, fills[0]])


def texture_grown(image: np.ndarray) -> tuple[float, np.ndarray]:
    """The fine detail of a texture grown to 16 times its sample's area over the sample's, and the two side by side."""
    sample = _middle(image, 64, 64)
    grown = lacuna.texture(sample, 256, 256, method=lacuna.Belief(incoherence=200))
    detail = [np.abs(cv2.Laplacian(each, cv2.CV_32F)).mean() + 0.1 for each in (grown, sample)]
    return detail[0] / detail[1], np.hstack([np.pad(sample, ((96, 96), (96, 96), (0, 0)), constant_values=255), grown])


def _middle(image: np.ndarray, side: int, scaled: int) -> np.ndarray:
    top, left = (max((length - side) // 2, 0) for length in image.shape[:2])
    return cv2.resize(image[top : top + side, left : left + side], (scaled, scaled), interpolation=cv2.INTER_AREA)


def main() -> None:
    parser = posing.parser(__doc__)
    parser.add_argument("--save", type=Path, help="a picture of the text removed and the textures grown")
    arguments = parser.parse_args()
    images = [case.load()[0] for case in posing.chosen(arguments)]
    against_plain(images[0])  # loads the kernels
    energies, times, counts, totals = zip(*map(against_plain, images), strict=True)
    left = np.concatenate(counts)
    print(f"{len(images)} pictures; {len(counts[0])} nodes with {totals[0]} labels each")
    print(f"Energy over plain BP's: median {np.median(energies):.2f}, from {min(energies):.2f} to {max(energies):.2f}")
    print(f"Time over plain BP's: median 1/{1 / np.median(times):.0f}")
    print(f"Labels left: median {np.median(left):.0f}; {np.mean(left < _METHOD.most_labels):.0%} of nodes below L_max")
    errors, texts = zip(*map(text_removed, images), strict=True)
    print("Text removed: RMSE {:.1f}; with a smooth fill {:.1f}".format(*np.mean(errors, axis=0)))
    details, textures = zip(*map(texture_grown, images), strict=True)
    print(f"Texture grown: median {np.median(details):.2f} of the sample's fine detail")
    if arguments.save:
        Image.fromarray(np.hstack([np.vstack(texts), np.vstack(textures)])).save(arguments.save)


if __name__ == "__main__":
    main()
