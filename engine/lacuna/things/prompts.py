"""From clicks or a loop to the things that were meant."""

from collections.abc import Sequence

import numpy as np

from lacuna_client.models import SELECTION

from ..models.published import is_usable
from ..pixels import morphology
from ..pixels.box import Box
from ..pixels.look import Look, share_of
from . import snapping
from .analysis import ALL, DETAIL, PART, WHOLE, WHOLE_SIDE, Analysis
from .thing import NOTHING, Point, Thing

_CLOSE_SIDE, _CLOSE_MARGIN, _WORTH = 256, 0.3, 1.3  # pixels; of the thing's size; the least gain in size
_TINY = 10  # cells; the model takes a smaller thing for a part of its surroundings, or only guesses its outline
_STEADY = 0.5  # a reading is a mere haze unless so much of what is likely is sure
_SLACKS = (0.04, 0.08, 0.12)  # of a loop's size: how far from its thing a hand may draw it
_GROUND = 0.35  # a reading that covers so much of a loop's rim is likely the ground round the thing
_INSIDE = 0.97  # of a reading that a loop holds
_BACKGROUND = 0.2  # of the picture


def clicked(look: Look, points: Sequence[Point], not_points: Sequence[Point] = (), reading: int = 0) -> list[Thing]:
    """Points on things that lie apart select each of them. `reading` counts from the largest, and starts again."""
    whole, groups = Analysis.of_whole(look), list[tuple[Analysis, Thing, list[Point]]]()
    for point in points:
        analysis, own = _first(look, whole, point, 0 if groups else reading)
        joined = next((group for group in groups if group[1].holds(point) or _meet(group[1], own)), None)
        if joined is None:
            groups.append((analysis, own, [point]))
        else:
            joined[2].append(point)
    return [_closer(look, _settled(*group, not_points), group[2], not_points) for group in groups]


def glanced(look: Look, point: Point, reading: int) -> Thing:
    """About what a click would take, sooner."""
    return _first(look, Analysis.of_whole(look), point, reading)[1].tidied()


def looped(look: Look, loop: np.ndarray, not_points: Sequence[Point] = ()) -> Thing:
    """It has no area if the loop holds no thing."""
    if not (not_points or is_usable(SELECTION)):
        return snapping.snapped(look, loop)
    window = _close_window(look, Box.around(loop), Analysis.cell_of(Box.whole(look.shape), WHOLE_SIDE))
    analysis = Analysis.of_whole(look) if window is None else Analysis.of(look, window, _CLOSE_SIDE)
    share = share_of(loop[analysis.window.slices], analysis.shape)
    inside = share > share.max() / 2

    def within(odds: np.ndarray) -> Thing:
        return Thing(analysis.window, np.where(inside, odds, np.minimum(odds, NOTHING / 2)).astype(np.float32))

    def share_held(odds: np.ndarray) -> float:
        return float((odds[inside] > 0).sum() / max((odds > 0).sum(), 1))

    depth, votes = morphology.depth(inside), []
    for slack in _SLACKS:
        core = Thing(analysis.window, depth - min(slack * inside.sum() ** 0.5, depth.max() / 2))
        things = analysis.readings((), not_points, core.box())[0]
        votes += [things[each].odds for each in (ALL, WHOLE, PART)]
    held = np.array([share_held(each) for each in votes])
    # A loop means all that it holds, so a quarter of the votes is enough.
    thing = within(np.percentile(np.compress(held >= min(_INSIDE, held.max()), votes, axis=0), 75, axis=0))
    if thing.area:
        thing = within(analysis.readings((), not_points, thing.box(), thing)[0][WHOLE].odds)
    rest = morphology.depth(inside & (thing.odds < 0))
    if np.mean(thing.odds[inside & (depth < 3)] > 0) > _GROUND and rest.max() > 2:
        y, x = (np.add(np.unravel_index(rest.argmax(), rest.shape), 0.5) * analysis.window.shape) / rest.shape
        inner = _readings(analysis, (x + analysis.window.left, y + analysis.window.top))
        thing = next((each for each in inner if share_held(each.odds) > _INSIDE), thing)
    return thing.tidied()


def boxed(look: Look, whole: Analysis, box: Box) -> Thing:
    """The thing that fills this box."""
    window = _close_window(look, box, whole.cell)
    things = (whole if window is None else Analysis.of(look, window, _CLOSE_SIDE)).readings(box=box)[0]
    return Thing(things[ALL].window, (things[ALL].odds + things[WHOLE].odds) / 2).tidied()


def is_removable(look: Look, thing: Thing) -> bool:
    """A click on the sky or the ground finds that, and no fill could replace it."""
    return thing.area > 0 and (thing.sides_reached < 2 or thing.area < _BACKGROUND * look.shape[0] * look.shape[1])


def _closer(look: Look, thing: Thing, points: Sequence[Point], not_points: Sequence[Point]) -> Thing:
    """A small thing is analysed again, larger."""
    if thing.area and (window := _close_window(look, box := thing.box(), thing.cell)):
        seen = Analysis.of(look, window, _CLOSE_SIDE).readings(points, not_points, box, thing)[0][ALL]
        thing = seen if seen.area else thing
    return thing.tidied()


def _close_window(look: Look, box: Box, cell: float) -> Box | None:
    window = box.grown(round(_CLOSE_MARGIN * max(box.shape) + 2 * cell), look.shape)
    return window if _WORTH * Analysis.cell_of(window, _CLOSE_SIDE) < cell else None


def _first(look: Look, whole: Analysis, point: Point, reading: int) -> tuple[Analysis, Thing]:
    """Where the click finds only background or a speck, it may be on a thing too small to have been seen."""
    things, (x, y) = _readings(whole, point), map(round, point)
    if things[0].sides_reached > 1 or things[0].area < (_TINY * whole.cell) ** 2 or not things[0].holds(point):
        window = Box(y, x, y + 1, x + 1).grown(round(1.5 * _TINY * whole.cell), look.shape)
        near = Analysis.of(look, window, _CLOSE_SIDE)
        if small := [each for each in _readings(near, point) if each.holds(point) and _is_alone(each, look)]:
            return near, (small + things)[reading % len(small + things)]
    return whole, things[reading % len(things)]


def _readings(analysis: Analysis, point: Point) -> list[Thing]:
    """The largest first. The model trusts a shirt more than its wearer, but it is the wearer who is to go."""
    things = [(found := analysis.readings([point])[0])[WHOLE], found[PART], found[DETAIL]]
    return [each for each in things if (each.odds > 1).sum() > _STEADY * (each.odds > -1).sum()] or things


def _is_alone(thing: Thing, look: Look) -> bool:
    """Whether it ends within its window."""
    return thing.window.joined(thing.box().grown(round(2 * thing.cell), look.shape)) == thing.window


def _meet(one: Thing, other: Thing) -> bool:
    return bool(((one.odds > 0) & (other.over(one.window, one.odds.shape) > 0)).any())


def _settled(analysis: Analysis, first: Thing, points: list[Point], not_points: Sequence[Point]) -> Thing:
    if len(points) + len(not_points) == 1:
        return analysis.readings(points, box=first.box(), hint=first)[0][ALL] if first.area else first
    things, trust = analysis.readings(points, not_points, hint=first)
    agreed = [sum(map(each.holds, points)) - sum(map(each.holds, not_points)) for each in things]
    return analysis.readings(points, not_points, hint=things[np.argmax(agreed + trust)])[0][ALL]
