"""How large a picture may be."""

from .errors import LacunaError

MAX_MEGAPIXELS = 500


def check_size(width: int, height: int) -> None:
    if width * height > MAX_MEGAPIXELS * 1_000_000:
        raise LacunaError(f"{width}×{height} pixels is over the limit of {MAX_MEGAPIXELS} megapixels: use a part of it")
