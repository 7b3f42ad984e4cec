"""The public functions."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import pipeline
from .request import Request


def fill(
    image: Any,
    mask: Any,
    method: Any = "auto",
    quality: str = "normal",
    seed: int = 0,
    *,
    progress: Callable[[float], object] | None = None,
    **options: Any,
) -> np.ndarray:
    """Replace the masked pixels with ones that fit the rest of the picture."""
    return pipeline.run(Request.of(image, mask, method, quality=quality, seed=seed, progress=progress, **options))
