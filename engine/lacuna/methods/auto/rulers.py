"""The edges, measured again along a ruler.

The segment detector needs every pixel to slope one way, so it finds only a crooked stub of a rail before dead leaves.
Summed along the right line, the rail's step stands out for its whole length.
"""

import numpy as np

from lacuna.compute.kernels import tight
from lacuna.compute.simd import load

from .contours import step_share
from .edges import Edges

_TURNS = np.linspace(-0.24, 0.24, 33)  # radians from the stub
_SHIFTS = np.array([-1.0, 0.0, 1.0])  # pixels, at the rim
_STEP, _STEPS = 2.0, 64
_FAINT = 0.55  # of the stub's contrast: a place with less speaks against the line
_PATIENCE = 2.5  # the ruler is lifted once its sum has fallen by this much
_LONGER, _LEAST_LENGTH = 2.0, 32.0  # the stub gives way to an edge so many times as long, and of so many pixels
_SAME = 2.0  # pixels


def lengthened(edges: Edges) -> Edges:
    if not len(edges.far):
        return edges
    steps, rulers = np.pad(np.subtract(*edges.sides()), [(0, 0), (0, 1)]), np.zeros((len(edges.far), 2, 2))
    _lay(edges.level.values, edges.level.sources, edges.rim, np.arctan2(*edges.ways.T), steps, rulers)
    is_longer = np.hypot(*(rulers[:, 0] - rulers[:, 1]).T) >= np.maximum(_LONGER * edges.lengths, _LEAST_LENGTH)
    far, rim = (np.where(is_longer[:, None], rulers[:, end], own) for end, own in enumerate((edges.far, edges.rim)))
    edges = edges._replace(far=far, rim=rim)
    return edges.only(~(is_longer & _is_repeated(edges)))


def _is_repeated(edges: Edges) -> np.ndarray:
    """Whether each lies along a longer one, as two stubs of one edge come to."""
    asides = [abs(((end[:, None] - edges.rim) * edges.normals).sum(axis=2)) for end in (edges.far, edges.rim)]
    ranks = np.argsort(np.argsort(edges.lengths, kind="stable"))
    is_alike = (edges.hands[:, None] == edges.hands) & (np.linalg.norm(edges.rim[:, None] - edges.rim, axis=2) < 8)
    return (is_alike & (np.maximum(*asides) < _SAME) & (ranks[:, None] < ranks)).any(axis=1)


@tight
def _lay(
    values: np.ndarray, sources: np.ndarray, rim: np.ndarray, headings: np.ndarray, steps: np.ndarray, ends: np.ndarray
) -> None:
    """`ends` get the far end and the rim end of the line along which each edge's step sums highest."""
    for i in range(len(rim)):
        best = 0.0
        for turn in _TURNS:
            down, right = np.sin(headings[i] + turn), np.cos(headings[i] + turn)
            for shift in _SHIFTS:
                y, x, summed, peak = rim[i, 0] + shift * right, rim[i, 1] - shift * down, 0.0, 0.0
                for step in range(1, _STEPS):
                    v, u = y - step * _STEP * down, x - step * _STEP * right
                    found = step_share(values, sources, v, u, (down, right), load(steps, i))
                    summed += (0 if found == -1 else min(found, 1)) - _FAINT
                    peak = max(peak, summed)
                    if summed > best:
                        best = summed
                        ends[i, 0, 0], ends[i, 0, 1], ends[i, 1, 0], ends[i, 1, 1] = v, u, y, x
                    elif summed < peak - _PATIENCE:
                        break
