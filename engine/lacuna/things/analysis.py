"""The selection model (SAM 2, Ravi et al. 2024). It analyses a picture once, and then answers each prompt quickly."""

from collections.abc import Sequence

import numpy as np

from lacuna_client.models import SELECTION

from ..models.published import Graph, normalized
from ..pixels.box import Box
from ..pixels.look import Look, fitted
from .thing import Point, Thing

_ANALYSIS, _READINGS = Graph("analysis", SELECTION), Graph("readings", SELECTION)
_CANVAS, _CELL, _STEP = 1024, 32, 4  # pixels: what it was trained on, its coarsest level, and its finest
WHOLE_SIDE = 800
ALL, WHOLE, DETAIL, PART = range(4)  # its readings: for a prompt that leaves no doubt, and three for one that does

_last: list[tuple[np.ndarray, "Analysis"]] = []


class Analysis:
    def __init__(self, window: Box, rgb: np.ndarray) -> None:
        self.window, self.shape = window, (len(rgb) // _STEP, rgb.shape[1] // _STEP)  # that of its readings
        self.cell = (window.area / (self.shape[0] * self.shape[1])) ** 0.5
        self._features = dict(zip(("fine", "middle", "coarse"), _ANALYSIS.run(picture=normalized(rgb)), strict=True))
        cells = np.indices(self._features["coarse"].shape[2:], np.float32)
        self._features["grid"] = (cells[::-1].transpose(1, 2, 0) + 0.5) * (16 / _CANVAS)

    @staticmethod
    def of(look: Look, window: Box, side: int) -> "Analysis":
        return Analysis(window, look.rgb(window, fitted(window.shape, side, _CELL, _CANVAS)))

    @staticmethod
    def cell_of(window: Box, side: int) -> float:
        return _STEP * window.area**0.5 / side

    @staticmethod
    def of_whole(look: Look) -> "Analysis":
        """The last one is kept, for further clicks on the same picture."""
        SELECTION.required()
        window = Box.whole(look.shape)
        rgb = look.rgb(window, fitted(look.shape, WHOLE_SIDE, _CELL, _CANVAS))
        for seen, analysis in _last[:]:
            if analysis.window == window and np.array_equal(seen, rgb):
                return analysis
        analysis = Analysis(window, rgb)
        _last[:] = [(rgb.copy(), analysis)]
        _READINGS.loaded()
        return analysis

    def readings(
        self,
        points: Sequence[Point] = (),
        not_points: Sequence[Point] = (),
        box: Box | None = None,
        hint: Thing | None = None,
    ) -> tuple[list[Thing], np.ndarray]:
        """And the model's trust in each, from 0 to 1. Points outside the window are left out."""
        top, left, bottom, right = self.window
        marks = [((x + 0.5, y + 0.5), label) for label, own in ((1, points), (0, not_points)) for x, y in own]
        marks = [((x, y), label) for (x, y), label in marks if left <= x <= right and top <= y <= bottom]
        if box is not None:
            marks = [((box.left, box.top), 2), ((box.right, box.bottom), 3), *marks]
        places = np.array([place for place, _ in marks], float).reshape(-1, 2) - (left, top)
        places *= np.divide(self.shape, self.window.shape)[::-1] * _STEP / _CANVAS
        odds, trust = _READINGS.run(
            **self._features,
            points=places.astype(np.float32),
            labels=np.array([label for _, label in marks], np.int64),
            hint=(np.zeros(self.shape, np.float32) if hint is None else hint.over(self.window, self.shape))[None, None],
            has_hint=np.array([hint is not None], np.float32),
        )
        return [Thing(self.window, each) for each in odds], trust
