"""What the artist's selection and strokes say about damage, as keywords of `perform`."""

from __future__ import annotations

import zlib
from typing import Any

import numpy as np

from lacuna.pixels.convert import to_unit
from lacuna_client.labels import NO, YES
from lacuna_client.options import TaskOptions
from lacuna_client.pixels import Pixels

from . import marks
from .arrays import to_array

_searches: dict[Any, dict[Any, Any]] = {}  # of the last picture that a dialog showed


def keywords(
    pictures: dict[str, Pixels], selection: np.ndarray | None, own: TaskOptions, is_preview: bool
) -> dict[str, Any]:
    within, marked = None if selection is None else selection > 0.5, None
    like = to_unit(to_array(pictures["like"])[..., 0]) > 0.5 if "like" in pictures else None
    if (painted := marks.strokes(pictures, "painted_damage")) is not None:
        within, marked = (painted != NO) & (True if within is None else within), painted == YES
        if getattr(own, "kind", "") == "losses":
            like = marked | (False if like is None else like)
    searches = None
    if is_preview:
        sample = pictures["sample"]
        key = *sample[:2], zlib.crc32(sample.data), None if like is None else zlib.crc32(like.tobytes())
        searches = _searches.get(key, {})
        _searches.clear()
        _searches[key] = searches
    return {"within": within, "like": like, "marked": marked, "searches": searches}
