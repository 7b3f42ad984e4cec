"""What makes one source better than another in this fill, besides its likeness."""

import numpy as np

from lacuna.compute.simd import PATCH
from lacuna.patches.features import STEPS_PER_LEVEL
from lacuna.problem import Problem

from ..analysis import sources
from .search import Costs

_REACH, _LEAST_REACH = 2.0, 30.0  # how far a near source lies: in depths of the hole, plus pixels
_OFF_COURSE = 40.0
_LARGE, _VAST, _VAST_OFF_ROW = 0.25, 0.55, 5.0  # between these shares of the crop, a hole comes to keep to its rows
_LEAST_ROWS = 0.9  # the share of a vast hole's rows that must have sources
_TOLERANCE, _SMOOTH_TOLERANCE, _FORCED_TOLERANCE = 3.0, 10.0, 30.0  # levels
_LAST_NEWCOMER, _LAST_REUSE = 1.45, 0.3


def of(problem: Problem, depth: float) -> Costs:
    """With lengths at full size."""
    direction, wish = problem.steering.direction, problem.steering.adapt_color
    return Costs(
        reach=_REACH * depth + _LEAST_REACH,
        off_row=_vast_off_row(problem) if direction == "any" else _OFF_COURSE * (direction == "horizontal"),
        off_column=_OFF_COURSE * (direction == "vertical"),
        changed=0.15,
        remote_factor=1.5,
        remote_cost=30.0 * STEPS_PER_LEVEL**2,
        tolerance=(_TOLERANCE if wish is None else _FORCED_TOLERANCE * wish) * STEPS_PER_LEVEL,
        smooth_tolerance=_SMOOTH_TOLERANCE * (wish is None) * STEPS_PER_LEVEL,
        shift_cost=0.35,
        newcomer=1.2,
        repeater=4.0,
        reuse=0.12,
        lead=1.5,
    )


def on_level(costs: Costs, step: int) -> Costs:
    """At full size the layout is settled. What counts there is grain: in whole pieces, and few of them twice."""
    if step == 1:
        return costs._replace(newcomer=_LAST_NEWCOMER, reuse=_LAST_REUSE)
    return costs._replace(reach=max(costs.reach / step, float(PATCH)))


def _vast_off_row(problem: Problem) -> float:
    """In a vast hole every source is near, and trees would grow in a flower bed. But height tells what belongs."""
    share = np.count_nonzero(problem.hole) / problem.hole.size
    if share <= _LARGE or problem.is_thin or not sources.show_layout(problem):
        return 0.0
    is_served = np.mean(problem.sources.any(axis=1), where=problem.hole.any(axis=1)) > _LEAST_ROWS
    return float(np.interp(share, (_LARGE, _VAST), (0, _VAST_OFF_ROW)) * is_served)
