"""The methods by name. Each loads on first use, so that a fill pays for one method's imports only."""

from importlib import import_module
from typing import Any

from lacuna.problem import Method
from lacuna_client.options import FILL


def resolve(method: Any) -> Method:
    """The method of this name with its default parameters, or `method` itself if it is one with its own."""
    if not isinstance(method, type) and type(method).__module__.startswith(f"{__name__}."):
        return method
    name = FILL["method"].check("auto" if method is None else method)
    return getattr(import_module(f".{name}", __name__), name.title())()
