"""How large a picture may be."""

from .errors import LacunaError
from .language import _

MAX_MEGAPIXELS = 500


def check_size(width: int, height: int) -> None:
    if width * height > MAX_MEGAPIXELS * 1_000_000:
        raise LacunaError(
            _("{size} pixels is over the limit of {limit} megapixels: use a part of it").format(
                size=f"{width}×{height}", limit=MAX_MEGAPIXELS
            )
        )
