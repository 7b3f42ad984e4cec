"""Finding a pattern that repeats on a plane round the hole, seen from the front or in perspective.

Each likely plane is rectified, and its autocorrelation proposes a lattice. Plane and lattice are then refined
together, by how well the picture repeats.

Places count from an origin, in some unit. A plane's horizon h is the line 1 + h·p = 0, and p / (1 + h·p) shows the
plane from the front but for a shear.
"""

from functools import partial
from itertools import combinations
from typing import NamedTuple

import cv2
import numpy as np

from lacuna.compute import threads
from lacuna.pixels import interpolation, morphology
from lacuna.problem import warp

from .surroundings import SHADING, Surroundings
from .vanishing import Point

_STEEPEST = 4.0  # the view's half side, over the distance to the horizon
_FRONTAL_SIDE, _TILTED_SIDE = 288, 160  # of the rectified pictures
_LEAST_PEAK, _LEAST_DIP = 0.3, 0.25  # of the autocorrelation
FARTHEST = 0.38  # where a pattern is smaller than this, against the origin, it is too fine to follow
_SAMPLES = 3000
_ROUNDS = ((1, 1 / 10), (1, 1 / 20), (2, 1 / 30), (4, 0.0))  # the most periods apart, and the blur in periods
_LEAST_CONTRAST = 1.0


class Lattice(NamedTuple):
    origin: np.ndarray
    unit: float
    terms: np.ndarray  # 3×2: the horizon, and the two periods on the rectified plane

    def moved(self, places: np.ndarray, periods: np.ndarray) -> np.ndarray:
        """Where places (…×2, y and x) recur so many periods (…×2) away. Far off, if that is behind the horizon."""
        horizon, own = self.terms[0], (places - self.origin) / self.unit
        flat = own / np.maximum(1 + own @ horizon, 1e-3)[..., None] + periods @ self.terms[1:]
        return flat / np.maximum(1 - flat @ horizon, 1e-3)[..., None] * self.unit + self.origin

    def nearness(self, places: np.ndarray) -> np.ndarray:
        """How large the pattern is there, against the origin."""
        return 1 + (places - self.origin) @ self.terms[0] / self.unit

    @property
    def period(self) -> float:
        """In pixels, at the origin."""
        return float(np.sqrt(abs(np.linalg.det(self.terms[1:]))) * self.unit)


def find(view: Surroundings, points: list[Point]) -> Lattice | None:
    """In the view's pixels."""
    if not (view.hole.any() and view.known.any()) or view.detail[view.known].std() < _LEAST_CONTRAST:
        return None
    middle, unit = np.argwhere(view.hole).mean(axis=0), max(view.hole.shape) / 2
    even = view.detail / (np.sqrt(interpolation.blurred(view.detail**2, view.known, SHADING)) + _LEAST_CONTRAST)
    soft = cv2.blur(even, (3, 3))
    proposals = [partial(_proposed, even, view.known, middle, unit, np.zeros(2), _FRONTAL_SIDE, 1 / unit)]
    for first, second in combinations(points, 2):
        # The hole's middle may lie beyond the horizon, so the plane is seen from among its own edges.
        origin = (np.median(first.edges, axis=0) + np.median(second.edges, axis=0)) / 2
        line = np.cross(first.place, second.place)
        if np.hypot(*line[:2]) * unit < _STEEPEST * abs(height := line @ np.append(origin, 1)):
            horizon = line[:2] * unit / height
            proposals.append(
                partial(_proposed, soft, view.known, origin, unit, horizon, _TILTED_SIDE, 2 / _TILTED_SIDE)
            )
    peak, lattice = max(threads.each(lambda propose: propose(), proposals), key=lambda each: each[0])
    return _refined(view, lattice) if peak >= _LEAST_PEAK else None


def _proposed(
    detail: np.ndarray, known: np.ndarray, origin: np.ndarray, unit: float, horizon: np.ndarray, side: int, pitch: float
) -> tuple[float, Lattice]:
    """The lattice on this plane, and the lower of the autocorrelation's peaks at its two periods."""
    steps = (np.arange(side, dtype=np.float32) - side // 2) * np.float32(pitch)
    shrink = 1 - np.add.outer(*np.outer(horizon, steps).astype(np.float32))
    scale = np.float32(unit) / np.maximum(shrink, 1e-3)
    ys, xs = steps[:, None] * scale + np.float32(origin[0]), steps * scale + np.float32(origin[1])
    seen = cv2.remap(known.view(np.uint8), xs, ys, cv2.INTER_NEAREST) * (shrink < 2.2).astype(np.float32)
    reach = side // 3
    sums = _autocorrelation(cv2.remap(detail, xs, ys, cv2.INTER_LINEAR) * seen, reach)
    counts = _overlaps(seen, reach)
    likeness = sums / np.maximum(counts, 0.15 * counts.max() + 1)
    likeness /= max(likeness[reach, reach], 1e-6)
    peaks = np.argwhere((likeness >= cv2.dilate(likeness, np.ones((5, 5)))) & (likeness > _LEAST_PEAK))
    peaks = peaks[(np.abs(peaks - reach).max(axis=1) < reach) & (np.hypot(*(peaks - reach).T) > 3)]
    heights = likeness[tuple(peaks.T)]
    ways = np.rint(reach + (peaks - reach)[:, None] * np.linspace(0, 1, 23)[:, None]).astype(int)
    dips = heights - likeness[ways[..., 0], ways[..., 1]].min(axis=1)
    worth = heights * (1 - 0.2 * np.hypot(*(peaks - reach).T) / reach) * (dips > _LEAST_DIP)
    lattice = Lattice(origin, unit, np.vstack([horizon, np.eye(2)]))
    for row in (1, 2):
        if not worth.any():
            return 0.0, lattice
        (y, x), height = peaks[worth.argmax()], float(worth.max())
        between = [_summit(likeness[y - 1 : y + 2, x]), _summit(likeness[y, x - 1 : x + 2])]
        lattice.terms[row] = (np.add((y, x), between) - reach) * pitch
        sines = (peaks - reach) @ [x - reach, reach - y] / np.hypot(*(peaks - reach).T) / np.hypot(y - reach, x - reach)
        worth *= np.abs(sines) > 0.4
    return height, lattice


def _autocorrelation(values: np.ndarray, reach: int) -> np.ndarray:
    """For shifts of up to `reach` each way; none is in the middle."""
    size = cv2.getOptimalDFTSize(len(values) + reach)
    spectrum = cv2.dft(np.pad(values, (0, size - len(values))), nonzeroRows=len(values))
    whole = cv2.idft(cv2.mulSpectrums(spectrum, spectrum, 0, conjB=True), flags=cv2.DFT_SCALE | cv2.DFT_REAL_OUTPUT)
    return np.roll(whole, (reach, reach), (0, 1))[: 2 * reach + 1, : 2 * reach + 1]


def _overlaps(seen: np.ndarray, reach: int) -> np.ndarray:
    """A mask's autocorrelation, which is smooth enough to be taken at half the size."""
    half = reach // 2 + 1
    small = _autocorrelation(cv2.resize(seen, None, None, 0.5, 0.5, cv2.INTER_AREA), half)
    inner, enlarged = slice(2 * half - reach, 2 * half + reach + 1), np.array([[2.0, 0, 0], [0, 2, 0]])
    return 4 * cv2.warpAffine(small, enlarged, (4 * half + 1,) * 2)[inner, inner]


def _summit(three: np.ndarray) -> float:
    return float(np.clip((three[0] - three[2]) / min(2 * (three[0] - 2 * three[1] + three[2]), -1e-9), -0.5, 0.5))


def _refined(view: Surroundings, lattice: Lattice) -> Lattice:
    """Gauss-Newton on the differences between places some periods apart, which weigh less the more they differ."""
    rng, clear = np.random.default_rng(0), ~morphology.widened(~view.known, 2)
    places = np.argwhere(clear)
    weights = np.exp(-morphology.depth(~view.hole)[clear] / (lattice.unit / 3)) * (lattice.nearness(places) > FARTHEST)
    if not weights.any():
        return lattice
    places = places[rng.choice(len(places), _SAMPLES, p=weights / weights.sum(dtype=float))]
    for most, blur in _ROUNDS:
        soft = interpolation.blurred(view.detail, view.known, max(blur * lattice.period, 0.8))
        slopes = [cv2.Sobel(soft, -1, order, 1 - order, scale=1 / 8) for order in (0, 1)]
        planes, periods = cv2.merge([soft, *slopes, np.float32(clear)]), rng.integers(-most, most + 1, places.shape)
        for _ in range(4):
            moved = lattice.moved(places, periods)
            there = warp.sample(planes, moved[None, :, 0], moved[None, :, 1], cv2.INTER_LINEAR)[0]
            seen = (there[:, 3] > 0.99) & (moved >= 0).all(axis=1) & (moved < np.subtract(clear.shape, 1)).all(axis=1)
            seen &= periods.any(axis=1) & (lattice.nearness(moved) > FARTHEST)
            if np.count_nonzero(seen) < 50:
                return lattice
            gaps = there[:, 0] - soft[tuple(places.T)]
            nudged = (lattice._replace(terms=lattice.terms + 1e-6 * each.reshape(3, 2)) for each in np.eye(6))
            rows = np.array([((each.moved(places, periods) - moved) * there[:, 1:3]).sum(1) / 1e-6 for each in nudged])
            weighted = rows * seen / (1 + (gaps / (3 * np.median(np.abs(gaps[seen])) + 0.5)) ** 2)
            normal = weighted @ rows.T
            change = np.linalg.solve(normal + np.diag(1e-4 * normal.diagonal() + 1e-6), -weighted @ gaps)
            lattice = lattice._replace(terms=lattice.terms + change.reshape(3, 2))
    return lattice
