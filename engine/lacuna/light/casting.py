"""The shadows and reflections that selected things cast."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from lacuna_client import reach

from ..models.network import Network
from ..pixels import morphology
from ..pixels.box import Box
from ..pixels.convert import Layout
from ..pixels.look import Look, fitted, resized, share_of
from . import cast_network

_NETWORK = Network(cast_network.WEIGHTS)
_SIZES = (44, 64)  # pixels: the thing is shown at each, and the answers are averaged
_SMALLEST, _MOST = 12, 64  # a thing's size in pixels; things
_FINE = 120  # pixels: the thing's size while its shadow is followed
_SURE, _LIKELY = 0.6, 0.3
_FOOT, _NEAR = 0.15, 0.4  # distances, in the thing's size
_CONTRAST = 0.2  # as a logarithm; a fainter shadow is not followed
_LARGEST, _BEGUN = 3, 0.05  # times the thing's area; and the share of a shadow that the network must have seen
_RIM = 2.0  # pixels at that size; a shadow's soft edge goes with it


class Cast(NamedTuple):
    window: Box
    thing: np.ndarray  # these three are bool, over the window
    shadow: np.ndarray
    reflection: np.ndarray


def of(pixels: np.ndarray, layout: Layout, marked: np.ndarray) -> Iterator[Cast]:
    """For each thing that casts any."""
    for box, thing in morphology.islands(marked)[:_MOST]:
        if max(box.shape) < _SMALLEST:
            continue
        window = box.grown(reach.cast(*box.shape), marked.shape)
        own = np.zeros(window.shape, bool)
        own[box.within(window).slices] = thing
        look = Look(pixels[window.slices], layout)
        shape = fitted(window.shape, window.area**0.5 * min(1, _FINE / max(box.shape)))
        shadow, reflection = cv2.split(resized(_chances(look, own, max(box.shape)), shape))
        covered = share_of(own, shape) > 0
        away = morphology.depth(~covered) / max(Box.around(covered).shape) if covered.any() else np.ones(shape)
        found = _whole(look.rgb(Box.whole(look.shape), shape), shadow, covered, away), _likely(reflection, away)
        if any(each.any() for each in found):
            yield Cast(window, own, *(_enlarged(each, window.shape) & ~own for each in found))


def _chances(look: Look, thing: np.ndarray, size: int) -> np.ndarray:
    whole, answers = Box.whole(look.shape), []
    shapes = [fitted(look.shape, whole.area**0.5 * each / size, 16) for each in _SIZES]
    seen, covered = look.rgb(whole, shapes[-1]) * np.float32(1 / 255), share_of(thing, shapes[-1])
    for shape in shapes if covered.any() else ():
        odds = _NETWORK.of_pixels(cast_network.clues(resized(seen, shape), resized(covered, shape)))
        answers.append(resized(1 / (1 + np.exp(-odds.clip(-20, 20))), shapes[-1]))
    return np.mean(answers, axis=0) if answers else np.zeros((*shapes[-1], 2), np.float32)


def _likely(chances: np.ndarray, away: np.ndarray) -> np.ndarray:
    """What is merely likely counts only where it joins what is sure, and near the thing."""
    count, labels = cv2.connectedComponents(np.uint8(chances > _LIKELY))
    return (np.bincount(labels[(chances > _SURE) & (away < _NEAR)], minlength=count) > 0)[labels]


def _whole(rgb: np.ndarray, chances: np.ndarray, thing: np.ndarray, away: np.ndarray) -> np.ndarray:
    """The network is surest near the thing, so a shadow is followed on by its colour.

    One that then runs on without end is another's, or is mixed with it, and is taken only at the thing's foot.
    """
    likely, hidden = _likely(chances, away), morphology.widened(thing, 1)
    ring = morphology.widened(likely, 6) & ~likely & ~hidden
    if not ((likely & ~hidden).any() and ring.any()):
        return likely
    logs = np.log(cv2.blur(rgb, (2, 2)) + np.float32(10))
    dark, lit = np.percentile(logs[likely & ~hidden], 25, axis=0), np.percentile(logs[ring], 70, axis=0)
    if (lit - dark).mean() < _CONTRAST:
        return likely
    alike = (np.linalg.norm(logs - dark, axis=2) < 0.5 * np.linalg.norm(lit - dark)) & ~hidden
    alike &= likely | (cv2.medianBlur(alike.view(np.uint8), 5) > 0)  # or joints and grain would lead it away
    count, labels = cv2.connectedComponents(morphology.widened(alike, 1).view(np.uint8))
    areas, held = np.bincount(labels[alike], minlength=count), np.bincount(labels[alike & likely], minlength=count)
    is_vast = areas > _LARGEST * thing.sum()
    is_vast[np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = True
    is_ours, is_foreign = ~is_vast & (held > _BEGUN * areas), is_vast & (held < 0.5 * areas)
    foreign = morphology.widened(is_foreign[labels] & alike, 2) & (away > _FOOT) & (chances < _SURE)
    return (likely & ~foreign) | (is_ours[labels] & alike)


def _enlarged(marked: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if not marked.any():
        return np.zeros(shape, bool)
    away = morphology.depth(~marked).clip(0, 5) * 50
    return resized(away.astype(np.uint8), shape) <= 50 * (_RIM + 0.5)
