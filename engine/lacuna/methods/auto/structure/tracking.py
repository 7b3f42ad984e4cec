"""Finding where strokes leave the hole, and following them. Colours are H×W×4 float32, in levels."""

from typing import Any

import numpy as np

from lacuna.compute.kernels import inline, kernel
from lacuna.compute.simd import load, splat, total

LEAST_CONTRAST = 10.0
_MOST_VARIATION = 28.0
_RAY = 14  # pixels over which a stroke must keep its colour
_WAYS = np.column_stack([np.sin(np.arange(48) * np.pi / 24), np.cos(np.arange(48) * np.pi / 24)])
_SIDES = (2.0, 3.5, 5.5, 8.0)  # distances from a stroke's middle at which its ground is looked for
_STEADINESS = 0.25  # the most that its colour varies, as a share of its contrast
_STEP, _MOST_MISSES = 3.0, 5
_SHIFTS = 4  # half pixels by which one step may correct the course


@inline
def marked_pixel(marks: np.ndarray, y: float, x: float) -> int:
    """The nearest pixel's number, or −1 if it is not marked."""
    row, column = int(y + 1.5) - 1, int(x + 1.5) - 1
    inside = 0 <= row < marks.shape[0] and 0 <= column < marks.shape[1]
    return row * marks.shape[1] + column if inside and marks[row, column] else -1


@inline
def _mean(colors: np.ndarray, known: np.ndarray, y: float, x: float, down: float, right: float) -> tuple[Any, int]:
    summed, count = splat(0), 0
    for length in range(1, _RAY + 1, 2):
        pixel = marked_pixel(known, y + down * length, x + right * length)
        if pixel >= 0:
            summed, count = summed + load(colors, pixel), count + 1
    return summed * (1 / max(count, 1)), count


@kernel
def rays(colors: np.ndarray, known: np.ndarray, places: np.ndarray, outward: np.ndarray) -> np.ndarray:
    """For each place beside the hole, the ray that is most like a stroke: its score, down, right, and contrast."""
    found = np.zeros((len(places), 4))
    for i in range(len(places)):
        y, x = places[i, 0], places[i, 1]
        own = load(colors, y * known.shape[1] + x)
        for way in range(len(_WAYS)):
            down, right = _WAYS[way, 0], _WAYS[way, 1]
            if down * outward[i, 0] + right * outward[i, 1] < 0.2:
                continue
            squares = 0.0
            for length in range(_RAY, 0, -1):
                pixel = marked_pixel(known, y + down * length, x + right * length)
                gap = load(colors, max(pixel, 0)) - own
                squares += total(gap * gap) if pixel >= 0 else np.inf
                if squares > _RAY * _MOST_VARIATION**2:
                    break
            variation = np.sqrt(squares / _RAY)
            for side in _SIDES:
                if variation > _MOST_VARIATION:
                    break
                one, seen = _mean(colors, known, y + right * side, x - down * side, down, right)
                if seen < 3 or total((one - own) * (one - own)) < max(LEAST_CONTRAST, variation / _STEADINESS) ** 2:
                    continue
                other, seen = _mean(colors, known, y - right * side, x + down * side, down, right)
                one, other = one - own, other - own
                contrast = np.sqrt(min(total(one * one), total(other * other)))
                if seen < 3 or total(one * other) < 0 or contrast < max(LEAST_CONTRAST, variation / _STEADINESS):
                    continue
                score = contrast * (1 - side / 60) - 2 * variation  # of equal ones, the closest fit
                if score > found[i, 0]:
                    found[i, 0], found[i, 1], found[i, 2], found[i, 3] = score, down, right, contrast
    return found


@inline
def _likeness(colors: np.ndarray, known: np.ndarray, y: float, x: float, color: Any, contrast: float) -> float:
    """From 1 for the stroke's colour to 0 for its ground's, between pixels too."""
    top, left, summed = np.floor(y), np.floor(x), 0.0
    for corner in range(4):
        pixel = marked_pixel(known, top + corner // 2, left + corner % 2)
        if pixel >= 0:
            gap = load(colors, pixel) - color
            share = (1 - abs(top + corner // 2 - y)) * (1 - abs(left + corner % 2 - x))
            summed += share * min(max(1.25 - 1.5 * np.sqrt(total(gap * gap)) / contrast, 0), 1)
    return summed


@kernel
def follow(
    colors: np.ndarray, known: np.ndarray, start: np.ndarray, ray: np.ndarray, pixel: int, most: int
) -> tuple[np.ndarray, float]:
    """The middle of the stroke that has this pixel's colour, step by step from `start` along `ray`; and its width."""
    color, down, right, contrast = load(colors, pixel), ray[1], ray[2], ray[3]
    y, x, half = _centred(colors, known, start[0], start[1], down, right, color, contrast)
    reach = int(2 * half + 0.5) + 3 + _SHIFTS
    track, section, count, misses = np.empty((most, 2)), np.empty(2 * reach + 1), 0, 0
    while count < most and misses <= _MOST_MISSES and marked_pixel(known, y, x) >= 0:
        section[:] = 0
        for k in range(len(section)):
            across = (k - reach) / 2
            for along in (-4, -2, 0, 2, 4):
                v, u = y + down * along + right * across, x + right * along - down * across
                section[k] += _likeness(colors, known, v, u, color, contrast) / 5
        shift, fit = _best_shift(section, half)
        misses = 0 if fit > 0.4 else misses + 1
        if not misses:
            y, x = y + right * shift, x - down * shift
            track[count, 0], track[count, 1], count = y, x, count + 1
            back = max(count - 4, 0)
            down, right = 4 * down + y - track[back, 0], 4 * right + x - track[back, 1]
            down, right = down / np.hypot(down, right), right / np.hypot(down, right)
        y, x = y + down * _STEP, x + right * _STEP
    return track[:count], 2 * half


@inline
def _centred(
    colors: np.ndarray, known: np.ndarray, y: float, x: float, down: float, right: float, color: Any, contrast: float
) -> tuple[float, float, float]:
    """The stroke's middle a few pixels on, and half its width."""
    reaches = np.zeros(2)
    for side in range(2):
        for quarter in range(48):
            across, like = (quarter + 0.5) / 4 * (1 - 2 * side), 0.0
            for along in range(3, _RAY + 1):
                v, u = y + down * along + right * across, x + right * along - down * across
                like += _likeness(colors, known, v, u, color, contrast) / (_RAY - 2)
            if like < 0.6:
                break
            reaches[side] += 0.25
    across = (reaches[0] - reaches[1]) / 2
    return y + 3 * down + right * across, x + 3 * right - down * across, max((reaches[0] + reaches[1]) / 2, 0.6)


@inline
def _best_shift(section: np.ndarray, half: float) -> tuple[float, float]:
    """Where a bar of this half width lies in the section, and by how much it stands out from what is beside it."""
    fits = np.empty(2 * _SHIFTS + 1)
    for shift in range(len(fits)):
        inside = outside = inner = outer = 0.0
        for k in range(len(section)):
            beyond = abs(k - len(section) // 2 - shift + _SHIFTS) / 2 - half
            share, beside = min(max(0.5 - 2 * beyond, 0), 1), 0.2 < beyond < 1.8
            inside, inner = inside + share * section[k], inner + share
            outside, outer = outside + beside * section[k], outer + beside
        fits[shift] = inside / inner - 0.7 * outside / outer
    best, summed, weights = fits.max(), 0.0, 0.0
    for shift in range(len(fits)):
        weight = max(fits[shift] - best + 0.2, 0)
        summed, weights = summed + weight * (shift - _SHIFTS) / 2, weights + weight
    return summed / weights, best
