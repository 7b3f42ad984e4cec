"""Finding the veil over a selection, from coarse to fine, and taking it away."""

from typing import NamedTuple

import cv2
import numpy as np

from ..compute import threads
from ..models.network import Network
from ..pixels import morphology
from ..pixels.box import Box
from ..pixels.convert import Layout
from ..pixels.look import Look, fitted, resampled, resized, share_of
from . import outline, veil_network
from .veil_network import DOUBT, FOG, GAINS, ODDS, VEIL

_NETWORK = Network(veil_network.WEIGHTS)
_FIRST_SIDE, _STEP, _LAST_SIDE = 120, 2.2, 600
_LEAST_DEPTH = 6  # pixels that a thin selection keeps in the first look
_PRESENT = 0.9  # the chance that a twentieth of the selection must reach, or else there is nothing to lift
_FADE = 0.2, 0.6  # chances between which a pixel's lifting fades in
_LOST = 1.3  # in tenths of white: the error from which a fill does better
_CRUSHED = 2  # levels
_CONTEXT = 0.12  # of the selection's size


class Veil(NamedTuple):
    window: Box
    layers: np.ndarray  # three log gains and the fog, over the window at any size; 0 where the picture is sound
    doubt: np.ndarray  # how wrong the lifted picture may be, with 1 for too wrong

    def lift(self, look: Look, where: np.ndarray, strength: float = 1) -> np.ndarray:
        """`look` shows the window. Returns its pixels, lifted where they are marked."""
        lifted, whole = look.pixels.copy(), Box.whole(look.shape)
        is_plain = lifted.dtype == np.uint8 and look.layout in (Layout(3, False), Layout(3, True))

        def band(rows: slice) -> None:
            box = Box(rows.start, 0, rows.stop, whole.right)
            layers = resampled(self.layers * np.float32(strength), whole, box, box.shape)
            places = np.nonzero(where[rows] & (cv2.transform(np.abs(layers), np.ones((1, 4))) > 0))
            if not len(places[0]):
                return
            own, pixels = layers[places][None], lifted[rows][places][None]

            def unveiled(colours: np.ndarray) -> np.ndarray:
                return veil_network.unveiled(colours, np.exp(own[..., GAINS]), own[..., FOG])

            if is_plain:
                pixels[..., :3] = cv2.convertScaleAbs(
                    unveiled(pixels[..., :3] * np.float32(1 / 255)).clip(0), alpha=255
                )
            else:
                with np.errstate(all="ignore"):
                    pixels = np.where(np.isfinite(pixels), look.scale.recoloured(pixels, unveiled), pixels)
            lifted[rows][places] = pixels[0]

        threads.by_rows(band, look.shape)
        return lifted

    def lost(self, shape: tuple[int, ...]) -> np.ndarray:
        """Where nothing is left to recover, or an edge would show."""
        return resized(self.doubt, shape) > 1 if self.doubt.max() > 1 else np.zeros(shape, bool)


def window_of(box: Box, shape: tuple[int, ...]) -> Box:
    """What is looked at for a selection in this box."""
    return box.grown(min(round(_CONTEXT * max(box.shape)) + 8, 400), shape)


def found(look: Look, selected: np.ndarray, window: Box) -> Veil | None:
    """`look` and `selected` show the window."""
    whole, guess = Box.whole(look.shape), None
    for side in _sides(selected):
        shape = fitted(look.shape, side, 16)
        inside = (share := share_of(selected, shape)) >= share.max() / 2
        guess = None if guess is None else resized(guess, shape)
        seen = look.rgb(whole, shape)
        answers = _NETWORK.of_pixels(veil_network.clues(seen * np.float32(1 / 255), inside, guess))
        chances = 1 / (1 + np.exp(-answers[..., ODDS].clip(-20, 20)))
        if guess is None and np.percentile(chances[inside], 95) < _PRESENT:
            return None
        guess = answers[..., VEIL] + (0 if guess is None else guess)
        guess = guess.reshape(-1, 4)[morphology.nearest(inside)] if not inside.all() else guess
    shares = ((chances - _FADE[0]) / (_FADE[1] - _FADE[0])).clip(0, 1)
    doubt = np.where(_is_crushed(seen, inside), 2, answers[..., DOUBT] * inside / _LOST).astype(np.float32)
    guess *= shares[..., None]
    for _ in range(3):  # gains that follow the picture's joints and grain would weaken them
        guess = cv2.medianBlur(guess, 5)
    guess[..., GAINS] -= outline.left_in(veil_network.logs_under(seen * np.float32(1 / 255), guess), guess[..., GAINS])
    return Veil(window, guess, doubt)


def _is_crushed(seen: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """Wide stretches of pure black, unless the picture has such outside the selection too."""
    reach = max(seen.shape) // 80
    black = morphology.deeper_than(cv2.inRange(seen, (0, 0, 0), (_CRUSHED,) * 3) > 0, reach)
    return morphology.widened(black, reach + 3) & inside & (not black[~inside].any())


def _sides(selected: np.ndarray) -> list[float]:
    own = selected.size**0.5
    depth = float(morphology.depth(share_of(selected, fitted(selected.shape, 256)) > 0).max())
    first = min(max(_FIRST_SIDE, 256 * _LEAST_DEPTH / max(depth, 1)), _LAST_SIDE / _STEP)
    sides = [first, first, first * _STEP]  # only a small look sees all of a wide veil, and so can set its depth right
    return sides + [min(own, _LAST_SIDE)] * (min(own, _LAST_SIDE) > 1.4 * sides[-1])
