"""What goes wrong while files are filled, as the user should hear of it."""

from __future__ import annotations

import contextlib
import logging
import warnings
from collections.abc import Iterator

from lacuna_client.errors import known_cause


def describe(error: BaseException) -> str:
    if cause := known_cause(error):
        return cause
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return f"unexpected {type(error).__name__} ({error}): run `lacuna doctor`, or set LACUNA_DEBUG=1 to see where"


@contextlib.contextmanager
def libraries_silenced() -> Iterator[None]:
    """Codecs remark on harmless oddities in files, and on the damage that our own message names."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logging.disable(before)
