"""People: a detector (DETR, Carion et al. 2020) gives their boxes, and the selection model their outlines."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lacuna_client.models import PEOPLE, SELECTION

from ..models.published import Graph, normalized
from ..pixels.box import Box
from ..pixels.look import Look, fitted
from . import edges, prompts
from .analysis import Analysis

_DETECTION = Graph("detection", PEOPLE, keeps_memory=False)
_PERSON = 1  # among COCO's classes
_SIDE, _LONGEST = 900, 1333
_LIKELY, _SURE = 0.7, 0.95
_PART = 0.6  # of each side of a large picture
_SAME = 0.6  # of a person's pixels; if so many are another's, it is the same person
_MAIN_SIZE, _MAIN_PROMINENCE = 0.3, 0.45  # of the picture's shorter side, and of the first person's


class Person(NamedTuple):
    box: Box
    marked: np.ndarray  # over the box
    prominence: float
    is_main: bool = False  # the picture is of them


def found(look: Look, progress: Callable[[float], object]) -> list[Person]:
    """The most prominent first."""
    SELECTION.required()
    boxes, whole, people = _boxes(look, lambda done: progress(0.6 * done)), None, list[Person]()
    taken = np.zeros(look.shape, bool)
    for number, box in enumerate(boxes):
        progress(0.6 + 0.4 * number / len(boxes))
        if np.mean(taken[box.slices]) > 0.9:
            continue
        whole = whole or Analysis.of_whole(look)
        if not (thing := prompts.boxed(look, whole, box)).area:
            continue
        place, marked = edges.sharp(look, thing)
        if (own := marked & ~taken[place.slices]).sum() > (1 - _SAME) * marked.sum():
            taken[place.slices] |= own
            people.append(Person(place, own, _prominence(place, own, look.shape)))
    people.sort(key=lambda person: -person.prominence)
    return [person._replace(is_main=_is_main(person, people[0], look.shape)) for person in people]


def labels_of(people: list[Person], shape: tuple[int, ...]) -> np.ndarray:
    labels = np.zeros(shape, np.int32)
    for number, person in enumerate(people, 1):
        labels[person.box.slices][person.marked] = number
    return labels


def _boxes(look: Look, progress: Callable[[float], object]) -> list[Box]:
    """The likeliest first. The detector misses small people, so a large picture is also searched in four parts."""
    windows, (height, width) = [Box.whole(look.shape)], (round(_PART * side) for side in look.shape)
    if height * width > _SIDE**2:
        corners = [(top, left) for top in (0, look.shape[0] - height) for left in (0, look.shape[1] - width)]
        windows += [Box(0, 0, height, width).moved(*corner) for corner in corners]
    boxes = []
    for number, window in enumerate(windows):
        progress(number / len(windows))
        chances, places = _DETECTION.run(
            picture=normalized(look.rgb(window, fitted(window.shape, _SIDE, 32, _LONGEST)))
        )
        # In an empty landscape it makes people of rocks, so the less sure count only in company.
        least = _LIKELY if number == 0 and chances[:, _PERSON].max() > _SURE else _SURE
        for index in np.argsort(-chances[:, _PERSON]):
            middle, size = places[index].reshape(2, 2)[:, ::-1] * window.shape
            box = Box(*map(round, [*middle - size / 2, *middle + size / 2])).moved(*window[:2]).grown(0, look.shape)
            is_whole = number == 0 or window.joined(box.grown(max(window.shape) // 100, look.shape)) == window
            if chances[index, _PERSON] > least and is_whole and min(box.shape) > 0:
                boxes.append(box)
    return boxes


def _prominence(box: Box, marked: np.ndarray, shape: tuple[int, ...]) -> float:
    """Their area, which counts less toward the picture's sides."""
    return float(marked.sum() * (1 - 0.7 * ((box.left + box.right) / shape[1] - 1) ** 2))


def _is_main(person: Person, first: Person, shape: tuple[int, ...]) -> bool:
    return max(person.box.shape) >= _MAIN_SIZE * min(shape) and person.prominence >= _MAIN_PROMINENCE * first.prominence
