"""The largest picture that is read or made."""

from __future__ import annotations

from lacuna_client.errors import LacunaError


def check_size(width: int, height: int, max_megapixels: float) -> None:
    if width < 1 or height < 1:
        raise LacunaError(f"a picture of {width}×{height} pixels holds nothing")
    if width * height > max_megapixels * 1e6:
        raise LacunaError(
            f"{width}×{height} pixels is over the limit of {max_megapixels:g} megapixels: "
            "if that size is right, raise the limit with --max-megapixels"
        )
