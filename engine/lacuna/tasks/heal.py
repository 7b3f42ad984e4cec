"""Making a picture opaque, by laying it over a fill of whatever is transparent."""

import numpy as np

from lacuna.pipeline import completion
from lacuna.pipeline.request import Request
from lacuna.pixels.box import Box
from lacuna.pixels.convert import opaque_in
from lacuna_client.errors import LacunaError
from lacuna_client.language import _
from lacuna_client.options import TaskOptions

from . import Result


def run(request: Request, own: TaskOptions) -> Result:
    if not request.layout.has_alpha:
        raise LacunaError(
            _("the picture has no transparency to fill: give it an alpha channel, or select what to fill")
        )
    alpha, opaque = request.image[..., -1], request.image.copy()
    opaque[..., -1] = full = opaque_in(alpha)
    mask = 1 - np.clip(np.nan_to_num(alpha.astype(np.float32)) / np.float32(full), 0, 1)
    if mask.min() == 1:
        raise LacunaError(_("the picture is wholly transparent, so there is nothing to copy from: give another"))
    healed = completion.run(request.on(opaque, mask, blend=True))
    return Result.of_changes(request.image, healed, Box.whole(mask.shape))
