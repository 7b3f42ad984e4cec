"""Adding margins to a picture, and filling them."""

import numpy as np

from lacuna.pipeline import completion
from lacuna.pipeline.request import MissesTheHole, Request
from lacuna.pixels import curves
from lacuna_client.errors import LacunaError
from lacuna_client.options import Margins

from . import Result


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
    try:
        extended = completion.run(request.on(padded(request.image), hole, options=options, blend=True, **marks))
    except MissesTheHole as error:
        other = "draw each guide out to an edge that gets a margin, or " if error.name == "guides" else ""
        raise LacunaError(
            f"nothing in the {error.name} picture reaches the new margins: {other}draw over them, "
            f"in a picture of the result's size ({hole.shape[1]}×{hole.shape[0]})"
        ) from None
    return Result(extended, lambda: hole.astype(np.float32), lambda: ~hole)
