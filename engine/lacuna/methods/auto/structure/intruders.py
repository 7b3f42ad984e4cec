"""What runs straight through the hole and is no part of the pattern round it: a pipe, a beam, the foot of a wall."""

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology

from .ends import distance
from .planes import Lattice
from .view import View

_MOST_PERIODS = 12
_MOST_ENDS = 80
_ONWARD = np.arange(4, 41, 4)[:, None, None]  # pixels past the rim, at which it must show on both sides
_UNLIKE = 12.0  # levels from the pattern's mean colour; a few odd bricks are still the wall


def along_rows(view: View, lattice: Lattice, ways: np.ndarray, bands: np.ndarray) -> np.ndarray:
    """Where the hole hides something that repeats one way only, and shows on both sides. `bands` marks it by way."""
    crossed, places = np.zeros_like(view.hole), np.argwhere(view.hole)
    for periods, band in zip(ways, bands, strict=True):
        hidden = places
        for way in (1, -1):
            landings = lattice.moved(hidden, way * periods)
            for _ in range(_MOST_PERIODS):
                if not (onward := interpolation.at(view.hole, landings)).any():
                    break
                landings[onward] = lattice.moved(landings[onward], way * periods)
            hidden = hidden[interpolation.at(band, landings)]
        crossed[tuple(hidden.T)] = True
    return crossed


def of_other_color(view: View, colors: np.ndarray, regular: np.ndarray, other: np.ndarray, sigma: float) -> np.ndarray:
    """Where it hides something of another colour, at any angle. A blur of `sigma` evens the pattern out."""
    rim = morphology.widened(view.hole, 4)
    places = np.argwhere(other & morphology.widened(view.hole, 2))
    places = places[:: len(places) // _MOST_ENDS + 1]
    stretches = cv2.connectedComponents((other & rim).view(np.uint8))[1][tuple(places.T)]
    starts, ends = places[np.argwhere(stretches[:, None] < stretches).T]  # within one, a round pattern may bulge in
    ways = (ends - starts) / np.hypot(*(ends - starts).T)[:, None]
    beyond = np.concatenate([starts - _ONWARD * ways, ends + _ONWARD * ways])
    marks = np.zeros(regular.shape, np.uint8)
    if (runs_on := interpolation.at(other, beyond).all(axis=0)).any():
        own = interpolation.at(interpolation.blurred(colors, view.known, sigma), beyond[:, runs_on]).mean(axis=0)
        chords = np.stack([starts, ends], axis=1)[runs_on][distance(own, colors[rim & regular].mean(axis=0)) > _UNLIKE]
        cv2.polylines(marks, list(chords[..., ::-1].astype(np.int32)), False, 1)
    return marks.view(bool)
