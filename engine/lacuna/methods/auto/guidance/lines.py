"""Thin lines that cross the hole: a network finds their course, and their own ink draws them."""

from typing import NamedTuple

import cv2
import numpy as np

from lacuna.pixels import interpolation, morphology
from lacuna.pixels.box import Box
from lacuna.problem import Problem

from ..analysis import features
from ..analysis.pyramid import Pyramid
from . import line_network, windows
from .guide import resampled

_AREA, _COARSEST = 160_000, 4  # the most pixels that it sees of one hole; beyond this step a mark is no pen line
_LEAST_INK, _STANDS_OUT = 12.0, 5.0  # a line's contrast: in levels, and against that of the usual mark
_UNSURE, _SURE = 0.07, 0.16  # peaks of the cover: below the first nothing is drawn, from the second on all
_CLEARER, _WARY = 2, 0.4  # on a reduced level a false line is long: it must stand out more, and peak so much higher
_TEXTURED = 3.0  # times the usual mark's share of the ink: among a texture's marks, peaks must be higher too
_GAIN, _THINNING = 4.0, 0.5  # where the network spreads a line's ink, it is gathered again
_HAZE = np.ones((11, 11), np.uint8)  # what can hold this is a doubt, and no line
_FULL = 0.75  # of the ink's strength: known marks from which its colour is taken
_BESIDE, _ENOUGH = 2, 0.85  # a line is there already if so few pixels from its course have this share of its ink


class Lines(NamedTuple):
    """For a box at full size."""

    box: Box
    step: int  # of the level that they were found on
    cover: np.ndarray  # from 0 to 1: how much ink lies on each pixel of the hole
    mix: np.ndarray  # of the features: the shade in which the lines are dark

    def drawn(self, pixels: np.ndarray, values: np.ndarray, hole: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """The box's H×W×C pixels, with the lines drawn wherever their features lack them."""
        shades, beside = cv2.transform(values, self.mix), _BESIDE * self.step
        marks = line_network.marks(shades, None, self.step * (line_network.WIDTH - 1) + 1)
        marks /= (ink := line_network.strength(marks, hole))
        shown = morphology.greatest(marks, beside) / (morphology.greatest(self.cover, beside) + 0.01)
        # Beside the end of a piece that is there already, no gap may stay.
        is_bare = morphology.greatest((2 * (_ENOUGH - shown)).clip(0, 1) * (self.cover > _SURE), beside + 1)
        lacking = np.maximum(self.cover - marks, 0) * is_bare
        samples = (marks > _FULL) & sources
        colors, darkest = (interpolation.spread(each, samples) for each in (pixels, shades))
        share = lacking * ink / np.maximum(shades - darkest, ink / 2) * ((shades > darkest) & hole & samples.any())
        return pixels + (colors - pixels) * np.minimum(share, 1)[..., None]


def found(pyramid: Pyramid) -> list[Lines]:
    return [lines for each in windows.of(pyramid, _AREA) if (lines := _across(each, pyramid.full.sources.shape))]


def finished(problem: Problem, filled: np.ndarray, crossing: list[Lines]) -> np.ndarray:
    """`filled`, changed in place. Patches can only bend a line as some source does, so what they lack is drawn."""
    for lines in crossing:
        box = lines.box.slices
        pixels = np.where(problem.hole[box][..., None], filled[box], problem.pixels[box])
        filled[box] = lines.drawn(pixels, features.of_pixels(pixels, problem), problem.hole[box], problem.sources[box])
    if crossing and problem.trace is not None:
        problem.trace.add("picture", "Lines that the patches lacked", filled)
    return filled


def _across(window: windows.Window, shape: tuple[int, ...]) -> Lines | None:
    (level, box, _), hole = window, window.hole()
    if level.step > _COARSEST or hole.all() or not hole.any():
        return None
    values = level.values[box.slices].astype(np.float32)
    grounds = (cv2.morphologyEx(values, way, _HAZE[:7, :7]) for way in (cv2.MORPH_OPEN, cv2.MORPH_CLOSE))  # keep edges
    shades = cv2.transform(values, mix := features.mix_of(2 * values - sum(grounds), hole))
    marks = line_network.marks(shades, hole)
    ink = line_network.strength(marks, hole)
    usual = np.median(marks[morphology.widened(hole, 10) & ~hole][::3])
    if ink < max(_LEAST_INK, _STANDS_OUT * (1 if level.step == 1 else _CLEARER) * usual):
        return None
    wariness = _WARY * (level.step > 1) + _TEXTURED * usual / ink
    cover = np.where(hole, line_network.cover(line_network.clues(shades, marks, hole, ink)), marks / ink).clip(0, 1)
    cover = _gathered(cv2.morphologyEx(cover, cv2.MORPH_TOPHAT, _HAZE), wariness)
    strokes = cv2.connectedComponents((cover > _UNSURE).view(np.uint8))[1]
    cover *= np.isin(strokes, strokes[~hole]) & (strokes > 0)  # a line that leaves no known one is made up
    if not cover[hole].any():
        return None
    whole = Box(*(edge * level.step for edge in box)).grown(0, shape)
    if level.step > 1:  # there a line is wider than it is at full size
        cover = (3 * resampled(cover, box, level.step, whole, 1) - 1.6).clip(0, 1)
    return Lines(whole, level.step, cover, mix)


def _gathered(cover: np.ndarray, wariness: float) -> np.ndarray:
    """A line whose course is in doubt comes wide and pale. It becomes narrow and strong, or else nothing."""
    peaks = morphology.greatest(cover, 2) + np.float32(1e-3)
    strengths = np.minimum(_GAIN * peaks, 1) * ((peaks - wariness - _UNSURE) / (_SURE - _UNSURE)).clip(0, 1)
    foot = _THINNING * (1 - peaks)
    return strengths * ((cover / peaks - foot) / (1 - foot + 1e-3)).clip(0, 1)
