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
_SURE, _LIKELY = 0.7, 0.3
_RIM = 1.0  # cells; a shadow's soft edge goes with it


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
        chances = _chances(Look(pixels[window.slices], layout), own, max(box.shape))
        found = [_likely(each) for each in cv2.split(chances)]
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


def _likely(chances: np.ndarray) -> np.ndarray:
    """What is merely likely counts only where it joins what is sure."""
    count, labels = cv2.connectedComponents(np.uint8(chances > _LIKELY))
    return (np.bincount(labels[chances > _SURE], minlength=count) > 0)[labels]


def _enlarged(marked: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if not marked.any():
        return np.zeros(shape, bool)
    away = morphology.depth(~marked).clip(0, 4) * 50
    return resized(away.astype(np.uint8), shape) <= 50 * (_RIM + 0.5)
