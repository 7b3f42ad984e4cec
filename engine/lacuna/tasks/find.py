"""Finding damage, as a mask."""

from collections.abc import Callable, Iterator

import numpy as np

from lacuna import damage
from lacuna.damage.evidence import Evidence
from lacuna.damage.scan import Scan
from lacuna.damage.search import Search
from lacuna.pipeline.request import Request
from lacuna.pixels.box import Box
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.options import DamageOptions

from . import Result

_INSISTING = 75  # the sensitivity from which stars and snow are taken for dust
_SWARM = _(
    "the picture is full of specks that may be its subject, such as stars or snow, so they were left: "
    "if they are dust, raise the sensitivity to {sensitivity}, or mark a few as examples"
).format(sensitivity=_INSISTING)


def run(request: Request, own: DamageOptions) -> Result:
    found, progress = np.zeros(request.image.shape[:2], bool), request.progress_during(0, 1)
    progress(0)
    notices: set[str] = set()
    for piece, marks in findings(request, own, Scan(request.channels, request.layout), progress, notices):
        found[piece.box.slices] |= marks
    if request.clues.marked is not None:
        found |= request.clues.marked
    progress(1)
    return Result(found, lambda: found.astype(np.float32), lambda: ~found, lambda: found, tuple(notices))


def findings(
    request: Request, own: DamageOptions, scan: Scan, progress: Callable[[float], object], notices: set[str]
) -> Iterator[tuple[Evidence, np.ndarray]]:
    """Pieces of evidence at the picture's own size, each with what is found in it. It adds to `notices`."""
    clues = request.clues
    if clues.like is not None and not clues.like.any():
        raise LacunaError("nothing is marked in `like`: mark a few examples of the damage, or leave it out")
    if clues.within is not None and not clues.within.any():
        return
    area = Box.whole(scan.shape) if clues.within is None else Box.around(clues.within)
    search = Search(scan, own.kind, area, own.size, clues.like, clues.infrared, _rising(progress))
    searches, key = clues.searches, (own.kind, own.size, area)
    if searches is not None and key not in searches:
        searches.clear()
        searches[key] = list(damage.evidence_of(search))
    for part in damage.evidence_of(search) if searches is None else searches[key]:
        if part.is_swarm and own.sensitivity < _INSISTING:
            notices.add(_SWARM)
            continue
        for piece in part.in_full(own.sensitivity):
            yield piece, piece.found(own.sensitivity) & allowed(request, scan, piece.box)


def allowed(request: Request, scan: Scan, box: Box) -> np.ndarray:
    within = request.clues.within
    return scan.shows(box) & (True if within is None else within[box.slices])


def _rising(progress: Callable[[float], object]) -> Callable[[float], None]:
    done = 0.0

    def report(fraction: float) -> None:
        nonlocal done
        done = max(done, float(fraction))
        progress(done)

    return report
