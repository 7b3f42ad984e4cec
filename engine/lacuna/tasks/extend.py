"""Adding margins to a picture, and filling them."""

from functools import partial

import numpy as np

from lacuna.pipeline import completion
from lacuna.pipeline.request import MissesTheHole, Request
from lacuna.pixels import curves
from lacuna.pixels.box import Box
from lacuna.problem.glimpse import Glimpse, seen_as
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.options import Margins

from . import Result

_LARGEST_AT_ONCE = 6_000_000  # pixels of the result
_STRIP, _LEAST_STRIP = 2, 400  # how much of the picture a margin copies from: in its own widths, and at least


def run(request: Request, margins: Margins) -> Result:
    shape, widths = request.image.shape[:2], [(margins.top, margins.bottom), (margins.left, margins.right)]

    def padded(values: np.ndarray) -> np.ndarray:
        return np.pad(values, widths + [(0, 0)] * (values.ndim - 2))

    hole = np.pad(np.zeros(shape, bool), widths, constant_values=True)
    given = {"source": request.source, "guides": request.guides, "sketch": request.sketch}
    marks = {name: padded(each) for name, each in given.items() if each is not None and each.shape[:2] == shape}
    if "guides" in marks:
        marks["guides"] = curves.carried_on(marks["guides"], hole)
    options = request.options.moved(margins.left, margins.top)
    whole = request.on(padded(request.image), hole, options=options, blend=True, **marks)
    # One margin is a hole like any other, so that a plug-in need send only its surroundings.
    is_split = np.count_nonzero(widths) > 1 and _is_long_and_plain(whole)
    try:
        extended = _side_by_side(whole, margins) if is_split else completion.run(whole, in_place=True)
    except MissesTheHole as error:
        if error.name == "guides":
            text = _(
                "no guide reaches the new margins: draw each out to an edge that gets one, "
                "or over the margins of the result ({size})"
            )
        else:
            text = _(
                "no part of the sketch reaches the new margins: paint over them, "
                "in a picture of the result's size ({size})"
            )
        raise LacunaError(text.format(size=f"{hole.shape[1]}×{hole.shape[0]}")) from None
    return Result(extended, lambda: hole.astype(np.float32), lambda: ~hole)


def _is_long_and_plain(request: Request) -> bool:
    """Whether one fill of all margins would take much memory, and nothing asks for sources from afar."""
    options, steering = request.options, (request.source, request.guides, request.sketch, request.options.point)
    is_plain = all(each is None for each in steering) and (options.sampling, options.wrap) == ("auto", "none")
    return is_plain and not request.mask.spread and request.mask.values.size > _LARGEST_AT_ONCE


def _side_by_side(request: Request, margins: Margins) -> np.ndarray:
    """Left and right, then top and bottom with the corners, each from a strip of the picture beside it."""
    picture, (height, width) = request.image, request.image.shape[:2]
    top, bottom = margins.top, height - margins.bottom
    left, right, above, below = (
        side + max(_LEAST_STRIP, _STRIP * side) for side in (margins.left, margins.right, margins.top, margins.bottom)
    )
    sides = [  # each margin, and how much is read for it
        (Box(top, 0, bottom, margins.left), Box(top, 0, bottom, min(left, width - margins.right))),
        (Box(top, width - margins.right, bottom, width), Box(top, max(width - right, 0), bottom, width)),
        (Box(0, 0, top, width), Box(0, 0, min(above, bottom), width)),
        (Box(bottom, 0, height, width), Box(max(height - below, 0), 0, height, width)),
    ]
    sides = [(margin, strip) for margin, strip in sides if margin.area]
    for number, (margin, strip) in enumerate(sides):
        hole = np.zeros(strip.shape, bool)
        hole[margin.within(strip).slices] = True
        progress = request.progress_during(number / len(sides), (number + 1) / len(sides))
        watcher = seen_as(request.watcher, partial(_moved, strip))
        completion.run(request.on(picture[strip.slices], hole, progress=progress, watcher=watcher), in_place=True)
    return picture


def _moved(strip: Box, glimpse: Glimpse) -> Glimpse:
    return glimpse._replace(box=glimpse.box.moved(*strip[:2]))
