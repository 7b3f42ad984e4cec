"""The methods by name. Each loads on first use, so that a fill pays for one method's imports only."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from lacuna.problem import Method, Problem
from lacuna_client.options import FILL


@dataclass(frozen=True)
class _Named:
    """A method asked for by name takes the parameters that suit each hole. Its class's defaults never change."""

    name: str
    kind: Any

    def complete(self, problem: Problem) -> np.ndarray:
        return self.kind.suited_to(problem).complete(problem)


def resolve(method: Any) -> Method:
    """The method of this name, or `method` itself if it is one with parameters of its own."""
    if not isinstance(method, type) and type(method).__module__.startswith(f"{__name__}."):
        return method
    name = FILL["method"].check("auto" if method is None else method)
    kind = getattr(import_module(f".{name}", __name__), name.title())
    return _Named(name, kind) if hasattr(kind, "suited_to") else kind()
