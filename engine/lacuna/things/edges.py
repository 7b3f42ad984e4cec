"""A thing's edge at the picture's own size. Near the model's edge, a pixel sides with the colours that it is like."""

import cv2
import numpy as np

from ..compute import threads
from ..pixels import interpolation
from ..pixels.box import Box
from ..pixels.look import Look, fitted, resampled
from .thing import SURE, Thing

_SIDE = 200  # of the maps of the colours on either side
_SAY, _NOISE = 3.0, 20.0  # the most that a colour adds to the log odds; levels by which the sides must differ for that
_TILE = 128


def mask_of(look: Look, things: list[Thing]) -> np.ndarray:
    """Of the whole picture."""
    whole = np.zeros(look.shape, bool)
    for box, marked in (sharp(look, thing) for thing in things if thing.area):
        whole[box.slices] |= marked
    return whole


def sharp(look: Look, thing: Thing) -> tuple[Box, np.ndarray]:
    """A box, and which of its pixels the thing covers."""
    box = thing.box().grown(round(3 * thing.cell) + 1, look.shape)
    shape = fitted(box.shape, min(_SIDE, box.area**0.5))
    odds, colours = thing.over(box, shape), look.rgb(box, shape).astype(np.float32)
    inside, outside = odds > min(SURE, odds.max() / 2), odds < -SURE
    own, other = (interpolation.spread(colours, each) for each in (inside, outside))
    way = own - other
    way *= 2 * _SAY / (np.square(way).sum(axis=2) + _NOISE**2)[..., None]
    votes = np.dstack([way, -(way * (own + other)).sum(axis=2) / 2])
    marked = np.zeros(box.shape, bool)

    def settle(tile: Box) -> None:
        odds = thing.over(tile, tile.shape)
        if np.abs(odds).min() < _SAY:
            pixels = cv2.cvtColor(look.rgb(tile), cv2.COLOR_RGB2RGBA)
            pixels[..., 3] = 1
            said = cv2.multiply(resampled(votes, box, tile, tile.shape), pixels, dtype=cv2.CV_32F)
            odds += cv2.blur(cv2.transform(said, np.ones((1, 4))).clip(-_SAY, _SAY), (3, 3))
        marked[tile.within(box).slices] = odds > 0

    threads.each(settle, box.tiles(_TILE))
    return box, marked
