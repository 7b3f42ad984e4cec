"""Evening out a scan's exposure, so that the finders see a dim, linear or orange one much as they see a good one."""

from dataclasses import dataclass

import cv2
import numpy as np

BRIGHTEST = 400  # levels; the scan's margin may be brighter than its white
_MARGIN = 0.12  # of each side; the film's edge or the scanner's lid may show there
_WHITE = 99.9  # percentile
_MOST_CAST = 2.5  # of one channel's gain over another's; an orange mask needs about 2
_LEAST_MEDIAN, _LEAST_POWER = 0.25, 1 / 2.2  # a darker scan is lifted, at most as if it were linear
_TOE = 0.02  # it keeps the power from blowing up the noise in the blacks


@dataclass(frozen=True, eq=False)
class Exposure:
    whites: np.ndarray  # of each channel, in sRGB levels
    power: float

    @staticmethod
    def measured(levels: np.ndarray, shows: np.ndarray) -> "Exposure":
        """From H×W×3 sRGB levels that sample the whole scan, and which of them are there at all."""
        top, left = (round(_MARGIN * side) for side in levels.shape[:2])
        inner = np.s_[top : len(levels) - top, left : levels.shape[1] - left]
        middle = levels[inner][shows[inner]].clip(0, 255)
        if not len(middle) or not (whites := np.percentile(middle, _WHITE, axis=0)).any():
            return Exposure(np.full(3, 255, np.float32), 1)
        whites = np.maximum(whites, whites.max() / _MOST_CAST).astype(np.float32)
        median = np.clip(np.median((middle / whites).max(axis=1)), _TOE, _LEAST_MEDIAN)
        return Exposure(whites, max(float(np.log(_LEAST_MEDIAN) / np.log(median)), _LEAST_POWER))

    def evened(self, levels: np.ndarray) -> np.ndarray:
        """Of H×W×3 float32 levels."""
        shares = cv2.transform(np.maximum(levels, 0), np.diag(1 / self.whites))
        if self.power < 1:
            shares = (cv2.pow(shares + _TOE, self.power) - _TOE**self.power) / self._span
        return shares * 255

    def original(self, evened: np.ndarray) -> np.ndarray:
        """The inverse of `evened`."""
        lifted = np.maximum(evened, 0) / 255 * self._span + _TOE**self.power
        return (lifted ** (1 / self.power) - _TOE) * self.whites

    @property
    def _span(self) -> float:
        return float((1 + _TOE) ** self.power - _TOE**self.power)
