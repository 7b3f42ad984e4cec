"""The working space: float32, perceptual, premultiplied by alpha, nominally 0 to 255, lightness first."""

from dataclasses import dataclass

import cv2
import numpy as np

from lacuna.compute import threads

from .convert import Layout, nominal_white, to_dtype, to_gamma, to_light

_LIMIT = 1e9  # squares of working values must stay finite
_SCALE_SAMPLES = 20_000
_OUTLIERS = 0.5  # per cent, at each end of the values, that do not set the scale
_FAINT = 64  # with a contrast of less than the peak over this, detail is finer than 8 bits can hold
_STRETCH = 8  # such a contrast then spans white over this; and a picture darker than that sets its own white
_ALPHA_SNAP = 0.03  # blending leaves ripples; nearly opaque and nearly clear become just that


@dataclass(frozen=True, eq=False)
class Space:
    """A way into the working space and back, fitted to the known pixels of one crop."""

    layout: Layout
    dtype: np.dtype
    black: np.ndarray
    white: float
    opaque: float
    low: np.ndarray  # each channel's least and greatest known value; colours count only where they can be seen
    high: np.ndarray

    @staticmethod
    def fit(known: np.ndarray, layout: Layout) -> "Space":
        """`known` is N×C, in the picture's dtype."""
        low, high = _extremes(known)
        opaque = white = nominal_white(known.dtype)
        if layout.has_alpha:
            opaque = high[-1] if high[-1] > opaque else opaque
            if low[-1] <= 0 < high[-1]:
                known = known[known[:, -1] > 0]
                low[:-1], high[:-1] = _extremes(known[:, :-1])
        black = np.zeros(layout.colors)
        if known.dtype != np.uint8:
            black, white = _scale(known[:: len(known) // _SCALE_SAMPLES + 1, : layout.colors].astype(np.float64), white)
        return Space(layout, known.dtype, black, white, opaque, low, high)

    @property
    def alpha_varies(self) -> bool:
        return self.layout.has_alpha and self.low[-1] < self.high[-1]

    @property
    def _curved(self) -> bool:
        return self.layout.linear and self.layout.color_model != "lab"

    @property
    def _basis(self) -> np.ndarray:
        return np.eye(self.layout.colors) if self.layout.color_model == "lab" else basis(self.layout.colors)

    def encode(self, picture: np.ndarray, usable: np.ndarray) -> np.ndarray:
        """Working pixels of an H×W×C picture; zero where not `usable`."""
        pixels = np.empty((*usable.shape, self.layout.colors + int(self.alpha_varies)), np.float32)
        threads.by_rows(lambda rows: np.copyto(pixels[rows], self._encode(picture[rows], usable[rows])), usable.shape)
        return pixels

    def _encode(self, picture: np.ndarray, usable: np.ndarray) -> np.ndarray:
        exact = np.float64 if self.dtype in (np.uint32, np.float64) else np.float32
        if picture.shape[2] == 4 > self.layout.colors and self.dtype == np.uint8 and not self.alpha_varies:
            picture = cv2.cvtColor(picture, cv2.COLOR_RGBA2RGB)  # as editors send it; a slice would be copied slowly
        values: np.ndarray = picture.astype(exact, order="C")
        unusable = np.flatnonzero(~usable)
        values.reshape(-1, values.shape[2])[unusable] = 0
        colors, gain = values[..., : self.layout.colors], 255 / self.white
        if self.dtype != np.uint8 or self._curved:
            with np.errstate(over="ignore"):
                colors = np.clip((colors - self.black.astype(exact)) / exact(self.white), -_LIMIT, _LIMIT)
            colors, gain = to_gamma(colors) if self._curved else colors, 255
        pixels = cv2.transform(colors.astype(np.float32, copy=False), self._basis * gain).reshape(colors.shape)
        if self.alpha_varies:
            alpha = np.clip(values[..., -1:] / self.opaque, 0, 1).astype(np.float32)
            pixels = np.concatenate([pixels * alpha, alpha * 255], axis=2)
        pixels.reshape(-1, pixels.shape[2])[unusable] = 0
        return pixels

    def decode(self, pixels: np.ndarray) -> np.ndarray:
        """N×C pixels in the picture's own dtype and channels, from N working ones."""
        count = self.layout.colors
        values = np.tile(self.high, (len(pixels), 1))  # an alpha that never varies stays as it is
        colors = cv2.transform(pixels[:, None, :count].astype(np.float64), np.linalg.inv(self._basis) / 255)
        colors = colors.reshape(-1, count)
        if self.alpha_varies:
            alpha = pixels[:, -1].astype(np.float64) / 255
            colors /= np.maximum(alpha, _ALPHA_SNAP)[:, None]
            alpha = np.where(alpha < _ALPHA_SNAP, 0, np.where(alpha > 1 - _ALPHA_SNAP, 1, alpha))
            values[:, -1] = alpha * self.opaque
        values[:, :count] = (to_light(colors) if self._curved else colors) * self.white + self.black
        return to_dtype(np.clip(values, *self._bounds(), out=values), self.dtype)

    def _bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """A gradient may run on past the known values, but a flat channel stays flat, and 0 to 1 stays that."""
        if self.alpha_varies:  # dividing by a small alpha magnifies every error
            return self.low, self.high
        span, white = self.high - self.low, nominal_white(self.dtype)
        low, high = self.low - span, self.high + span
        return np.where(self.low >= 0, low.clip(0), low), np.where(self.high <= white, high.clip(None, white), high)


def basis(count: int) -> np.ndarray:
    """Rows: the colours' mean, then their differences. Squared distance is the colours' mean squared one."""
    rows = np.cos(np.pi * np.outer(np.arange(count), np.arange(count) + 0.5) / count) * np.sqrt(2) / count
    rows[0] = 1 / count
    return rows


def _extremes(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    def of_part(part: slice) -> tuple[np.ndarray, np.ndarray]:
        channels = np.ascontiguousarray(pixels[part].T)
        return channels.min(axis=1), channels.max(axis=1)

    found = np.array(threads.by_rows(of_part, (len(pixels), 1)), np.float64)
    return found[:, 0].min(axis=0), found[:, 1].max(axis=0)


def _scale(colors: np.ndarray, white: float) -> tuple[np.ndarray, float]:
    """The black and the white that bring these colours into the range that the methods' constants assume."""
    low, high = np.percentile(colors, [_OUTLIERS, 100 - _OUTLIERS], axis=0)
    contrast, peak = float((high - low).max()), float(np.abs([low, high]).max())
    if 0 < contrast < peak / _FAINT:  # stretch it round a mid grey
        return (low + high) / 2 - _STRETCH / 2 * contrast, _STRETCH * contrast
    return np.zeros(len(low)), white if white / _STRETCH < peak <= white or peak == 0 else peak
