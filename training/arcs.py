"""Fits the weights that tell which two edges are one curved outline, and writes them into the engine."""

import json
from itertools import islice

import numpy as np

from lacuna.methods.auto import arcs, bridges, contours, description, edges, levels
from lacuna.methods.auto.spans import Span
from lacuna.methods.auto.structure import joins
from lacuna.pixels.box import Box
from lacuna.pixels.interpolation import at

from . import arguments, holes, pictures

_MARGIN = 96
_PIECES, _ENDS = 20, 3  # of an arc; so many at each end prove nothing
_SWAYS = np.linspace(-1, 1, 7)[:, None, None]
_LEAST_SWAY, _SWAY = 1.0, 0.05  # the true outline may bulge more or less: by pixels, plus this share of the gap
_SIDE = 2.5  # pixels from the arc, at which the truth is read
_FAINT, _UNLIKE = 0.45, 1.2  # of the ends' contrast: the least step there, and the most that both sides differ in all
_WRONG, _RIGHT = 0.55, 0.85  # the share of the way for which the outline is there
_RIDGE = 0.1


def main() -> None:
    args = arguments.parsed(__doc__, arcs.WEIGHTS, holes=4000)
    pictures.fetch(args.work)
    cut = holes.cut(pictures.photographs(args.work), np.random.default_rng(0))
    rows = [row for truth, hole in islice(cut, args.holes) for row in _examples(truth, hole)]
    names = list(rows[0][0])
    weights = _fitted(np.array([list(clues.values()) for clues, _ in rows]), np.array([right for _, right in rows]))
    args.out.write_text(json.dumps(dict(zip(names, weights.round(2), strict=True)), indent=2) + "\n")


def _examples(truth: np.ndarray, hole: np.ndarray) -> list[tuple[dict[str, float], float]]:
    """Each offer's clues, and how right it is."""
    box = Box.around(hole).grown(_MARGIN, hole.shape).slices
    truth, hole = truth[box], np.ascontiguousarray(hole[box])
    problem = holes.problem(truth, ~hole)
    if (found := edges.find(levels.build(problem, levels.finest(problem, None), None))) is None:
        return []
    lone = found.only(bridges.paired(found)[1])
    offers, step = arcs.offered(lone, contours.of(lone)), found.level.step
    colors = description.describe(holes.problem(truth, np.ones_like(hole)))[..., :3].astype(np.float32)
    return [
        (
            {name: values[number] for name, values in offers.clues.items()},
            _rightness(offers.span(number).scaled(step), colors, step),
        )
        for number in range(len(offers.pairs))
    ]


def _rightness(span: Span, truth: np.ndarray, step: int) -> float:
    """From 0 to 1: whether the truth has an edge along the span, with the colours of either end."""
    curve, shares = span.curve(_PIECES), np.linspace(0, 1, _PIECES + 1)[:, None]
    normals = joins.normals(curve)
    hands = _SIDE * step * np.array([1, -1]).reshape(2, 1, 1, 1)
    first, last = (
        at(truth, np.linspace(far, rim, 7)[1:-1] + hands * normal).mean(axis=2, keepdims=True)
        for far, rim, normal in ((*span.points[:2], normals[0]), (*span.points[:1:-1], normals[-1]))
    )
    sways = _SWAYS * (_LEAST_SWAY * step + _SWAY * np.hypot(*(curve[-1] - curve[0]))) * 4 * shares * (1 - shares)
    there = at(truth, curve + (sways + hands) * normals)
    is_there = _shows(there, first) | _shows(there, last)
    return float(np.interp(is_there[:, _ENDS:-_ENDS].mean(axis=1).max(), (_WRONG, _RIGHT), (0, 1)))


def _shows(there: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Each is 2×…×3: the colours on both hands."""
    step = wanted[0] - wanted[1]
    contrast = np.linalg.norm(step) + 1
    is_strong = ((there[0] - there[1]) * step).sum(axis=-1) > _FAINT * contrast**2
    return is_strong & (np.linalg.norm(there - wanted, axis=-1).sum(axis=0) < _UNLIKE * contrast)


def _fitted(clues: np.ndarray, rightness: np.ndarray) -> np.ndarray:
    """A logistic regression, by Newton's method."""
    weights = np.zeros(clues.shape[1])
    for _ in range(20):
        chances = 1 / (1 + np.exp(-clues @ weights))
        curvature = (clues.T * chances * (1 - chances)) @ clues + _RIDGE * np.eye(len(weights))
        weights += np.linalg.solve(curvature, clues.T @ (rightness - chances) - _RIDGE * weights)
    return weights


if __name__ == "__main__":
    main()
