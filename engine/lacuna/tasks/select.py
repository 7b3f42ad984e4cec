"""Selecting things, as a mask."""

import numpy as np

from lacuna.pipeline.request import Request
from lacuna.things import edges, people, prompts
from lacuna_client.errors import LacunaError
from lacuna_client.options import Pointing, Removal

from . import Result

_NOTHING_THERE = "no thing was found there"
_ONLY_MAIN = "nobody was found but the main subjects: to take them too, give --everyone"


def run(request: Request, own: Pointing) -> Result:
    look, loop, notices = request.look(), request.clues.within, []
    _check(own, loop, look.shape)
    if own.at:
        things = prompts.clicked(look, own.at, own.not_at, own.reading)
        if isinstance(own, Removal):
            things = [each for each in things if prompts.is_removable(look, each)]
    else:
        things = [prompts.looped(look, loop, own.not_at)] if loop is not None and loop.any() else []
    marked = edges.mask_of(look, things)
    if own.people or own.everyone:
        found = people.found(look, request.progress_during(0, 1))
        chosen = [person for person in found if own.everyone or not person.is_main]
        for person in chosen:
            marked[person.box.slices] |= person.marked
        notices += [] if chosen else [_ONLY_MAIN if found else "nobody was found"]
    if loop is not None:
        marked &= loop
    if not notices and not marked.any():
        notices.append(_NOTHING_THERE)
    return Result(marked, lambda: marked.astype(np.float32), lambda: ~marked, lambda: marked, tuple(notices))


def _check(own: Pointing, loop: np.ndarray | None, shape: tuple[int, ...]) -> None:
    if not (own.at or own.people or own.everyone) and loop is None:
        raise LacunaError("nothing is pointed at: give a point on the thing, or a loop round it")
    for x, y in (*own.at, *own.not_at):
        if not (-0.5 <= x < shape[1] and -0.5 <= y < shape[0]):
            raise LacunaError(
                f"the point {x:g},{y:g} is off the picture, which is {shape[1]}×{shape[0]}: "
                "count x from its left edge and y from its top"
            )
