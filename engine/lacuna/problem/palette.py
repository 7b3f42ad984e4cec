"""A picture of few colours, such as pixel art or a black and white screen, gets no others."""

import numpy as np

from lacuna.pixels.box import Box
from lacuna.problem import Problem

_MOST_COLORS = 64
_GLANCE = 2000  # so many pixels tell a photograph at once
_LEAST_STEP = 10.0  # levels; where most steps are smaller, the few colours are those of a gradient
_MARGIN = 96
_PIXELS_AT_ONCE = 20_000


def kept(problem: Problem, filled: np.ndarray) -> np.ndarray:
    """`filled`, changed in place: the hole takes the nearest of the picture's colours, if it has but few."""
    palette = _of(problem)
    if palette is not None:
        values = filled[problem.hole]
        for part in np.array_split(values, len(values) // _PIXELS_AT_ONCE + 1):
            part[:] = palette[np.square(part[:, None] - palette).sum(axis=2).argmin(axis=1)]
        filled[problem.hole] = values
        if problem.trace is not None:
            problem.trace.add("picture", "The picture's only colours", palette[None].repeat(8, 0).repeat(8, 1))
    return filled


def _of(problem: Problem) -> np.ndarray | None:
    box = Box.around(problem.hole).grown(_MARGIN, problem.shape).slices
    pixels, sources = problem.pixels[box], problem.sources[box]
    every = int(np.sqrt(sources.size / _GLANCE)) | 1
    if len(np.unique(pixels[::every, ::every, 0][sources[::every, ::every]])) > _MOST_COLORS:
        return None
    steps = np.concatenate(
        [
            np.abs(pixels[1:] - pixels[:-1]).max(axis=2)[sources[1:] & sources[:-1]],
            np.abs(pixels[:, 1:] - pixels[:, :-1]).max(axis=2)[sources[:, 1:] & sources[:, :-1]],
        ]
    )
    steps = steps[steps > 0.01]
    if not len(steps) or np.percentile(steps, 10) < _LEAST_STEP:
        return None
    values = problem.pixels[problem.sources]
    keys = np.rint(values * 4).astype(np.int64) @ 4099 ** np.arange(values.shape[1])
    firsts = np.unique(keys, return_index=True)[1]
    return values[firsts] if len(firsts) <= _MOST_COLORS else None
